package finder_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/internal/finder"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

// eachReal reads the real recordings that match, which are kept beside the repository.
func eachReal(t *testing.T, pattern string, check func(path string, r *device.Recording)) {
	t.Helper()
	pattern = filepath.Join("..", "..", "..", "..", "shared", "data", "waves", pattern)
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Skipf("the real recordings are not at %s", pattern)
	}
	for _, path := range paths {
		r, err := format.ReadFile(path, configs.Default().Input)
		if err != nil {
			t.Fatal(err)
		}
		check(path, r)
	}
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// marksIn gives the beats' times in an MIT annotation file at 360 Hz.
func marksIn(data []byte) (marks []device.Milli) {
	const skip, aux = 59, 63
	for at, sample := 0, 0; at+1 < len(data); at += 2 {
		word := int(binary.LittleEndian.Uint16(data[at:]))
		switch code, value := word/1024, word%1024; {
		case code == skip:
			sample += int(binary.LittleEndian.Uint16(data[at+2:]))<<16 | int(binary.LittleEndian.Uint16(data[at+4:]))
			at += 4
		case code == aux:
			at += value + value%2
		case code < skip:
			if sample += value; code >= 1 && code <= 13 || code == 34 || code == 38 {
				marks = append(marks, device.Milli(sample*1000/360))
			}
		}
	}
	return marks
}

func TestTheCardiologistsBeatsAreFound(t *testing.T) {
	var matched, wanted, given int
	// These have paced beats, tall P waves, ventricular runs and noise.
	eachReal(t, "mitdb/[12]0[0-8].hea", func(path string, r *device.Recording) {
		if strings.Contains(path, "207") {
			return // its flutter is not marked as beats
		}
		marks := marksIn(contentOf(t, strings.TrimSuffix(path, "hea")+"atr"))
		wanted, given = wanted+len(marks), given+len(r.Beats)
		for _, b := range r.Beats {
			if i, _ := slices.BinarySearch(marks, b.Time-150); i < len(marks) && marks[i] <= b.Time+150 {
				matched, marks = matched+1, marks[i+1:]
			}
		}
	})
	if 1000*matched < 995*max(wanted, given) {
		t.Errorf("%d of our %d beats are among the %d marked", matched, given, wanted)
	}
}

func TestTrueAsystolesAreRaisedAndFalseOnesAreNot(t *testing.T) {
	wrong := map[bool][]string{}
	eachReal(t, "alarms/*.hea", func(path string, r *device.Recording) {
		raised := slices.ContainsFunc(stream.Run(r, protocol(t, "")).Result().Alerts, func(a alert.Alert) bool {
			return (a.Kind == alert.NoBeat || a.Kind == alert.Pause) && a.Time >= 280_000 && a.Time <= 302_000
		})
		if isTrue := bytes.Contains(contentOf(t, path), []byte("#True")); raised != isTrue {
			wrong[isTrue] = append(wrong[isTrue], filepath.Base(path))
		}
	})
	if len(wrong[true]) > 1 || len(wrong[false]) > 3 {
		t.Errorf("missed %v, and falsely raised %v", wrong[true], wrong[false])
	}
}

func TestValsalvaManoeuvresRaiseNoAlarmOfTheBeats(t *testing.T) {
	eachReal(t, "labchart/*.mat", func(path string, r *device.Recording) {
		without := slices.DeleteFunc(slices.Clone(r.Beats), func(b device.Beat) bool { return b.SBP > b.MAP && b.MAP > b.DBP })
		if len(r.Beats) < 100 || len(r.Notices) > 0 || 100*len(without) > 15*len(r.Beats) {
			t.Errorf("%s: %d beats, %d without pressure, notices %+v", path, len(r.Beats), len(without), r.Notices)
		}
	})
}

func TestAFingerCuffsOwnPressuresAreFound(t *testing.T) {
	eachReal(t, "nexfin/*_100.csv", func(path string, own *device.Recording) {
		data := contentOf(t, strings.TrimSuffix(path, "100.csv")+"103.bin")
		values := make([]float32, len(data)/2)
		for i := range values {
			values[i] = float32(int16(binary.LittleEndian.Uint16(data[2*i:]))) / 4
		}
		r := &device.Recording{Info: device.Info{Channels: []device.Channel{{Kind: device.Pressure, Rate: 200}}}}
		r.Waves = func(yield func(device.Samples, error) bool) { yield(device.Samples{Values: values}, nil) }
		if err := finder.Fill(r); err != nil {
			t.Fatal(err)
		}
		checkKinds(t, stream.Analyze(r, protocol(t, "")))
		var given, right int
		for _, b := range r.Beats {
			if b.SBP > 0 {
				given++
				i, _ := slices.BinarySearchFunc(own.Beats, b.Time-150, func(o device.Beat, at device.Milli) int { return int(o.Time - at) })
				if i < len(own.Beats) && own.Beats[i].Time <= b.Time+150 && math.Abs((own.Beats[i].SBP-b.SBP).Float()) <= 2 {
					right++
				}
			}
		}
		// The device repeats a pressure for each beat of a calibration, some 5% of them.
		if 100*right < 97*given || 100*right < 90*len(own.Beats) {
			t.Errorf("%d of our %d pressures are among the device's %d", right, given, len(own.Beats))
		}
	})
}
