package pack

import (
	"math"
	"slices"

	"tiltwatch/device"
)

// grid is evenly spaced values. A poor one only makes a block larger.
type grid struct{ Origin, Step float64 }

// finest is the most steps from 0 that a float32 tells apart.
const finest = 1 << 23

func (g grid) place(v float32) int64 { return int64(math.Round((float64(v) - g.Origin) / g.Step)) }

// value rounds the product by itself: a processor that fused it with the sum would give other bits.
func (g grid) value(place int64) float32 { return float32(g.Origin + float64(float64(place)*g.Step)) }

func finite(v float32) bool { return v-v == 0 }

func gridOf(values []float32) grid {
	present := slices.DeleteFunc(slices.Clone(values), func(v float32) bool { return !finite(v) })
	if len(present) == 0 {
		return grid{Step: 1}
	}
	peak := float64(max(slices.Max(present), -slices.Min(present)))
	// Text has few decimals. Where they are too many, a converter's coarser steps may lie beneath.
	for scale := 1.0; scale <= 1e9 && peak*scale < finest/16; scale *= 10 {
		if g, ok := decimalGrid(present, scale); ok {
			return g
		}
	}
	return converterGrid(present, peak)
}

func decimalGrid(values []float32, scale float64) (grid, bool) {
	var common device.Milli
	first := math.Round(float64(values[0]) * scale)
	for _, v := range values {
		whole := math.Round(float64(v) * scale)
		if float32(whole/scale) != v {
			return grid{}, false
		}
		if common != 1 {
			common = device.CommonStep(device.Milli(math.Abs(whole-first)), common)
		}
	}
	step := float64(max(1, common))
	return grid{math.Mod(first, step) / scale, step / scale}, true
}

// converterGrid takes the least distance between values for a step, and refines it over their whole range.
func converterGrid(values []float32, peak float64) grid {
	slices.Sort(values)
	values = slices.Compact(values)
	g := grid{Origin: float64(values[0]), Step: math.MaxFloat32}
	for i := 1; i < len(values); i++ {
		g.Step = min(g.Step, float64(values[i])-float64(values[i-1]))
		if math.Abs(float64(values[i])) < math.Abs(g.Origin) {
			g.Origin = float64(values[i]) // a float's bits are finest there
		}
	}
	if g.Step < peak/finest {
		return grid{Step: peak / finest}
	}
	const trusted = 64 // so many steps give their size better than one
	var steps float64
	for i := 1; i < len(values); i++ {
		if steps += math.Round((float64(values[i]) - float64(values[i-1])) / g.Step); steps >= trusted || i == len(values)-1 {
			g.Step = (float64(values[i]) - float64(values[0])) / max(1, steps)
		}
	}
	return g
}
