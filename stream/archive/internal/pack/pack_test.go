package pack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func sameBits(a, b []float32) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) })
}

func TestAnyBitsComeBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.OneOf(
			rapid.Map(rapid.Uint32(), math.Float32frombits),
			rapid.Map(rapid.Int16(), func(n int16) float32 { return float32(n) / 200 }),
			rapid.SampledFrom([]float32{float32(math.NaN()), float32(math.Inf(-1)), float32(math.Copysign(0, -1)), math.MaxFloat32, -math.MaxFloat32, 1e-45}),
		)).Draw(t, "values")
		if got, err := Values(Samples(values)); err != nil || !sameBits(got, values) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

// counts is a slow wave with two counts of noise, as a converter gives it.
func counts(scale func(count float64) float64) []float32 {
	random := rand.New(rand.NewPCG(1, 2))
	values := make([]float32, 5000)
	for i := range values {
		values[i] = float32(scale(math.Round(400*math.Sin(float64(i)/100) + 2*random.NormFloat64())))
	}
	return values
}

func TestAConvertersSamplesTakeUnderAByteEachHoweverTheyAreScaled(t *testing.T) {
	for name, scale := range map[string]func(float64) float64{
		"decimals":      func(n float64) float64 { return n / 200 },
		"an odd gain":   func(n float64) float64 { return n / 7247.3 },
		"and an offset": func(n float64) float64 { return n*0.0305176 + 81.237 },
		"volts":         func(n float64) float64 { return n * 10 / 32768 },
		"with holes":    func(n float64) float64 { return n/200 + 0*math.Sqrt(390-n) },
	} {
		values := counts(scale)
		block := Samples(values)
		if got, err := Values(block); err != nil || !sameBits(got, values) || len(block) >= len(values) {
			t.Errorf("%s: %d bytes for %d samples, %v", name, len(block), len(values), err)
		}
	}
}

func TestADamagedBlockNeverGivesOtherSamples(t *testing.T) {
	values := counts(func(n float64) float64 { return n / 7247.3 })[:300]
	block := Samples(values)
	for i := range block {
		flipped := slices.Clone(block)
		flipped[i] ^= 0x10
		for _, damaged := range [][]byte{flipped, block[:i]} {
			if got, err := Values(damaged); err == nil && !sameBits(got, values) {
				t.Fatalf("damage at byte %d went unseen", i)
			}
		}
	}
}

func FuzzValues(f *testing.F) {
	f.Add(Samples([]float32{1, 2.5, float32(math.NaN()), 0.1234567}))
	f.Fuzz(func(t *testing.T, block []byte) {
		if values, _ := Values(block); len(values) > MaxSamples {
			t.Errorf("%d samples", len(values))
		}
	})
}

func BenchmarkSamples(b *testing.B) {
	values := counts(func(n float64) float64 { return n / 7247.3 })
	for b.Loop() {
		Samples(values)
	}
}
