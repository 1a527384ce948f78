package stream

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
)

// posed gives 20 minutes of beats, upright from 5 to 9 and from 13 to 17.
func posed(change func(b *device.Beat, upright bool)) (beats []device.Beat) {
	for at := device.Milli(0); at < 1200_000; {
		b, upright := device.Beat{RR: 1000_000, SBP: 120_000, DBP: 65_000}, at >= 300_000 && at < 540_000 || at >= 780_000 && at < 1020_000
		if upright {
			b.RR, b.DBP = 800_000, 75_000
		}
		at += b.RR / 1000
		b.Time = at
		change(&b, upright)
		beats = append(beats, b)
	}
	return beats
}

func TestTiltsAreSuggestedWhereMarkersLack(t *testing.T) {
	whole, both := func(*device.Beat, bool) {}, []float64{300, 540, 780, 1020}
	for name, c := range map[string]struct {
		change  func(*device.Beat, bool)
		markers []device.Marker
		want    []float64
	}{
		"two tilts":          {whole, []device.Marker{markerAt(device.Note, 5)}, both},
		"RR alone":           {func(b *device.Beat, _ bool) { b.SBP, b.DBP = 0, 0 }, nil, both},
		"no response":        {func(b *device.Beat, _ bool) { b.RR, b.DBP = 1000_000, 65_000 }, nil, nil},
		"a missed tilt-down": {whole, []device.Marker{markerAt(device.TiltUp, 770)}, both[3:]},
		"marked":             {whole, []device.Marker{markerAt(device.TiltUp, 300), markerAt(device.TiltDown, 500)}, nil},
	} {
		got := engineAfter(posed(c.change), c.markers...).Record().SuggestedMarkers()
		if !slices.EqualFunc(got, c.want, func(m device.Marker, want float64) bool {
			return math.Abs((m.Time+responseLag).Float()-want) <= 4 && (m.Kind == device.TiltUp) == (want == 300 || want == 780)
		}) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	for _, n := range []int{0, 1, 40} {
		if got := engineAfter(steadyBeats(n)).Record().SuggestedMarkers(); got != nil {
			t.Errorf("%d beats give %v", n, got)
		}
	}
}

// The tests below log the figures of docs/review.md: go test ./stream -v -run RealPosture

func realRows(t *testing.T, name string) [][]string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "shared", "data", name))
	if err != nil {
		t.Skip(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func suggestedFor(t *testing.T, name string) []device.Marker {
	t.Helper()
	recording, err := format.ReadFile(filepath.Join("..", "..", "shared", "data", name), configs.Input{})
	if err != nil {
		t.Fatal(err)
	}
	return Run(recording, configs.Default()).SuggestedMarkers()
}

// logErrors gives how many of the errors, in seconds, are within 30.
func logErrors(t *testing.T, what string, errors []float64, of int) (near int) {
	t.Helper()
	for i, e := range errors {
		if errors[i] = math.Abs(e); errors[i] <= 30 {
			near++
		}
	}
	if slices.Sort(errors); len(errors) > 0 {
		t.Logf("%s: %d of %d suggested, %d within 30 s; off by %.0f s in the median, %.0f s at worst", what, len(errors), of, near, errors[len(errors)/2], errors[len(errors)-1])
	}
	return near
}

func TestRealPosturesOfTiltTests(t *testing.T) {
	seen, tests, surplus := map[string]int{}, 0, 0
	var errors [2][]float64
	for _, row := range realRows(t, "tilt/index.csv") {
		if seen[row[1]]++; seen[row[1]]%3 != 0 { // the rules were made on these
			continue
		}
		tests++
		got := suggestedFor(t, "tilt/"+row[0])
		if len(got) > 2 {
			surplus++
		}
		for i, m := range got[:min(len(got), 2)] {
			want, _ := strconv.ParseFloat(row[2+i], 64)
			errors[i] = append(errors[i], m.Time.Float()-want)
		}
	}
	t.Logf("a second tilt is suggested in %d", surplus)
	for i, what := range []string{"tilt-up", "tilt-down"} {
		if near := logErrors(t, what, errors[i], tests); 2*near < tests {
			t.Errorf("%s is found in under half", what)
		}
	}
}

func TestRealPosturesOfAVolunteer(t *testing.T) {
	events := realRows(t, "posture/12726_events.csv")
	got := suggestedFor(t, "posture/12726_beats.csv")
	for kind, labels := range map[device.MarkerKind][]string{
		device.TiltUp:   {"Initiate slow tilt up", "Initiate rapid tilt up", "Stand up"},
		device.TiltDown: {"Initiate slow tilt down", "Initiate rapid tilt down", "Transition back to supine"},
	} {
		var errors []float64
		for _, m := range slices.DeleteFunc(slices.Clone(got), func(m device.Marker) bool { return m.Kind != kind }) {
			least := math.Inf(1)
			for _, event := range events {
				if at, _ := strconv.ParseFloat(event[0], 64); slices.Contains(labels, event[1]) {
					least = min(least, math.Abs(m.Time.Float()-at))
				}
			}
			errors = append(errors, least)
		}
		if logErrors(t, string(kind), errors, 6) < 3 {
			t.Errorf("%s is found in under half", kind)
		}
	}
}

func TestRealPosturesAtRest(t *testing.T) {
	recordings, wrong := realRest(t), 0
	for _, beats := range recordings {
		if len(engineAfter(beats).Record().SuggestedMarkers()) > 0 {
			wrong++
		}
	}
	if t.Logf("a tilt is suggested in %d of %d", wrong, len(recordings)); 3*wrong > len(recordings) {
		t.Error("that is over a third")
	}
}
