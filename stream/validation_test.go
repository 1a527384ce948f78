package stream

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream/alert"
)

// These tests log the figures of docs/validation.md: go test ./stream -v -run RealRest

// realRest gives the resting recordings, which are kept beside the repository.
func realRest(t *testing.T) (recordings [][]device.Beat) {
	t.Helper()
	t.Parallel()
	pattern := filepath.Join("..", "..", "shared", "data", "rest", "*.csv")
	files, _ := filepath.Glob(pattern)
	if len(files) == 0 {
		t.Skipf("the real recordings are not at %s", pattern)
	}
	for _, file := range files {
		recording, err := format.ReadFile(file, configs.Input{})
		if err != nil {
			t.Fatal(err)
		}
		recordings = append(recordings, recording.Beats)
	}
	return recordings
}

func TestRealRestRaisesNoShift(t *testing.T) {
	for i, beats := range realRest(t) {
		if shifts := ofKind(engineAfter(beats).Alerts(), alert.AsymmetryShift); len(shifts) > 0 {
			t.Errorf("recording %d: %+v", i+1, shifts)
		}
	}
}

func TestRealRestStaysWithinItsUncertainty(t *testing.T) {
	type curve struct{ value, sd *analysis.Curve }
	inside, all := map[string]int{}, map[string]int{}
	for _, beats := range realRest(t) {
		e, previous := New(configs.Default()), map[string]curve{}
		for i, b := range beats {
			if e.Apply(device.Event{Kind: device.BeatArrived, Beat: b}); i%300 != 10 || i < 300 {
				continue
			}
			w := windowNamed(e.Windows(), Rolling, 1)
			now := map[string]curve{"MI of RR": {w.RR.MI, w.RR.MISD}, "GPI": {w.RR.GPI, w.RR.GPISD}, "MI of SBP": {w.SBP.MI, w.SBP.MISD}}
			for name, c := range now {
				for q := 0; c.value != nil && previous[name].value != nil && q < analysis.NumQ; q++ {
					p := previous[name]
					if all[name]++; math.Abs(c.value[q]-p.value[q]) <= 1.96*math.Hypot(c.sd[q], p.sd[q]) {
						inside[name]++
					}
				}
			}
			previous = now
		}
	}
	for _, name := range []string{"MI of RR", "GPI", "MI of SBP"} {
		share := 100 * float64(inside[name]) / float64(all[name])
		t.Logf("%s: %.1f%% of the differences between successive windows lie within the 95%% interval (%d pairs)", name, share, all[name]/analysis.NumQ)
		if !(share >= 90 && share <= 99.5) {
			t.Errorf("%s: the uncertainty is not calibrated", name)
		}
	}
}

const plantedFrom, plantedFor = 750, 400

// planting alters one signal's values from plantedFrom on. sizes are its increments' sizes, sorted.
type planting func(values, sizes []device.Milli)

func plantSawtooth(medians float64) planting {
	return func(values, sizes []device.Milli) {
		for i := plantedFrom; i < len(values); i++ {
			values[i] += sawtooth(medians*float64(sizes[len(sizes)/2]), i)
		}
	}
}

// plantRises turns a share of the falls in one third of the sizes into rises.
// To keep the level, rises of the largest third turn into falls, or of the others if that third is planted.
func plantRises(third int, share float64) planting {
	return func(values, sizes []device.Milli) {
		random, original := rand.New(rand.NewPCG(3, 3)), slices.Clone(values)
		low, high := sizes[third*len(sizes)/3], sizes[(third+1)*len(sizes)/3-1]
		for i := plantedFrom; i < len(values); i++ {
			change := original[i] - original[i-1]
			inThird := max(change, -change) >= low && max(change, -change) <= high
			repays := change > 0 && (change >= sizes[2*len(sizes)/3]) != (third == 2) && values[i-1]-original[i-1] >= 2*change
			if inThird && change < 0 && random.Float64() < share || repays {
				change = -change
			}
			values[i] = values[i-1] + change
		}
	}
}

// found reports whether the planted shift raises an advisory on its signal in time.
func found(beats []device.Beat, signal string, plant planting) bool {
	beats = slices.Clone(beats[:plantedFrom+plantedFor])
	field := func(i int) *device.Milli {
		if signal == "SBP" {
			return &beats[i].SBP
		}
		return &beats[i].RR
	}
	values, sizes := make([]device.Milli, len(beats)), []device.Milli{}
	for i := range beats {
		if values[i] = *field(i); i > 0 && values[i] == 0 {
			values[i] = values[i-1]
		} else if i > 0 && values[i] != values[i-1] {
			sizes = append(sizes, max(values[i]-values[i-1], values[i-1]-values[i]))
		}
	}
	slices.Sort(sizes)
	plant(values, sizes)
	for i := range beats {
		if *field(i) != 0 {
			*field(i) = values[i]
		}
	}
	return slices.ContainsFunc(ofKind(engineAfter(retimed(beats)).Alerts(), alert.AsymmetryShift), func(a alert.Alert) bool {
		return a.Time >= beats[plantedFrom].Time && (a.Stretch.Curve == "mi_sbp") == (signal == "SBP")
	})
}

func TestRealRestShowsPlantedShifts(t *testing.T) {
	recordings := realRest(t)
	for _, signal := range []string{"RR", "SBP"} {
		row := func(name string, floor int, strengths []float64, plant func(float64) planting) {
			text, count := "", 0
			for _, strength := range strengths {
				count = 0
				for _, beats := range recordings {
					if found(beats, signal, plant(strength)) {
						count++
					}
				}
				text += fmt.Sprintf("  %g: %d", strength, count)
			}
			t.Logf("%s, %s, found of %d:%s", signal, name, len(recordings), text)
			if count < floor {
				t.Errorf("%s, %s: the strongest is found in %d only", signal, name, count)
			}
		}
		row("sawtooth of so many median steps", 8, []float64{0.5, 1, 1.5, 2}, plantSawtooth)
		// Turning the middle third moves no q far: the falls that keep the level offset it. The sawtooth is what moves the middle q.
		for third, name := range []string{"small", "middle", "large"} {
			row("share of the "+name+" falls turned", [...]int{8, 1, 8}[third], []float64{0.5, 0.75, 1}, func(share float64) planting { return plantRises(third, share) })
		}
	}
}
