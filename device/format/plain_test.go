package format

import (
	"encoding/csv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func written(t testing.TB, r *device.Recording) string {
	t.Helper()
	var out strings.Builder
	if err := WritePlain(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var awkwardLabels = []string{
	"tilt up soon", "Tilt up", "supine", "nausea", "=1+1", "'=x", "''=x", "'x", " +1", "@a", "-", "0", "60", "NaN", "#1", `a "b"`, `"`, "a,b", "a;b",
	"one\ntwo", "one\r\ntwo\r", "\n# no comment\n\n", "x\nrr_ms\n", "zawroty głowy", " ", "", "\tx", "\x00\x1b", "\uFEFFx\u200B", "x\n\uFEFFy",
}

func TestPlainRoundTrip(t *testing.T) {
	kinds := []device.MarkerKind{device.TiltUp, device.Nitroglycerine, device.TiltDown, device.Symptom, device.Syncope, device.Note}
	generator := rapid.Custom(func(t *rapid.T) *device.Recording {
		r := &device.Recording{Info: device.Info{Simulated: rapid.Bool().Draw(t, "simulated")}}
		orMissing := func(low, high int64) device.Milli {
			return device.Milli(rapid.OneOf(rapid.Int64Range(low, high), rapid.Int64Range(low, high), rapid.Just[int64](0)).Draw(t, "value"))
		}
		var now device.Milli
		withMeans := rapid.Bool().Draw(t, "means")
		for range rapid.IntRange(1, 12).Draw(t, "beats") {
			if rapid.Bool().Draw(t, "marked") {
				label := rapid.OneOf(rapid.SampledFrom(awkwardLabels), rapid.String()).Draw(t, "label")
				r.Markers = append(r.Markers, device.Marker{Time: now + 1, Kind: rapid.SampledFrom(kinds).Draw(t, "kind"), Label: label})
			}
			b := device.Beat{RR: orMissing(250_000, 9e6), SBP: orMissing(100_000, 399_999), DBP: orMissing(1, 99_999)}
			if withMeans {
				b.MAP = orMissing(1, 399_999)
			}
			b.Flags = rapid.SampledFrom([]device.Flags{0, 0, 0, 1, 2, 4, 8, 15}).Draw(t, "flags")
			now += max(b.RR/1000, 250)
			b.Time = now
			r.Beats = append(r.Beats, b)
		}
		return r
	})
	for seed := range 2000 {
		r := generator.Example(seed)
		got, err := readString(written(t, r), configs.Input{})
		if err != nil {
			t.Fatalf("%v\n%q", err, written(t, r))
		}
		if wantSame(t, got, r); t.Failed() || got.Info.Simulated != r.Info.Simulated {
			t.Fatalf("seed %d: %+v\n%q", seed, got.Info, written(t, r))
		}
	}
}

func TestLabelsAreInertAndSurvive(t *testing.T) {
	for _, label := range awkwardLabels {
		r := &device.Recording{Beats: []device.Beat{{Time: 800, RR: 800_000}}, Markers: []device.Marker{{Time: 5, Kind: device.Note, Label: label}}}
		rows, err := csv.NewReader(strings.NewReader(written(t, r))).ReadAll()
		if err != nil || len(rows) != 3 || strings.IndexAny(strings.TrimSpace(rows[1][4]), "=+-@") == 0 {
			t.Errorf("%q was written as %q, %v", label, rows, err)
		}
		wantSame(t, mustRead(t, written(t, r)), r)
		wantSame(t, &newFeed(configs.Input{}).send(written(t, r)).Recording, r)
	}
}
