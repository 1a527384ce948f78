package format

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func readString(content string, in configs.Input) (*device.Recording, error) {
	return ReadFS(fstest.MapFS{"a.csv": {Data: []byte(content)}}, "a.csv", in)
}

func mustRead(t testing.TB, content string) *device.Recording {
	t.Helper()
	r, err := readString(content, configs.Input{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// outline gives beats as "time rr sbp dbp (map)" with | for a gap, and then markers as "@time kind label".
func outline(r *device.Recording) string {
	var parts []string
	for i, b := range r.Beats {
		if i > 0 && b.GapAfter(r.Beats[i-1]) {
			parts = append(parts, "|")
		}
		parts = append(parts, strings.TrimSuffix(strings.TrimSuffix(fmt.Sprint(b.Time, b.RR, b.SBP, b.DBP), " 0"), " 0"))
		if b.MAP != 0 {
			parts[len(parts)-1] += fmt.Sprintf(" (%s)", b.MAP)
		}
	}
	for _, m := range r.Markers {
		parts = append(parts, fmt.Sprintf("@%s %s %s", m.Time, m.Kind, m.Label))
	}
	return strings.Join(parts, ", ")
}

// feed is a live decoder and all that it has emitted.
type feed struct {
	device.Decoder
	device.Recording
	events []device.Event
}

func newFeed(in configs.Input) *feed { return &feed{Decoder: NewDecoder(in)} }

func (f *feed) send(text string) *feed {
	f.Decode([]byte(text), f.take)
	return f
}

func (f *feed) end() *feed {
	f.Finish(f.take)
	return f
}

func (f *feed) take(e device.Event) {
	f.events = append(f.events, e)
	switch e.Kind {
	case device.BeatArrived:
		f.Beats = append(f.Beats, e.Beat)
	case device.MarkerPlaced:
		f.Markers = append(f.Markers, e.Marker)
	case device.Recognised:
		f.Info = *e.Info
	}
}

func (f *feed) badLines() (texts []string) {
	for _, e := range f.events {
		if e.Kind == device.BadLine {
			texts = append(texts, e.Text)
		}
	}
	return texts
}

func wantSame(t testing.TB, got, want *device.Recording) {
	t.Helper()
	if !slices.Equal(got.Beats, want.Beats) || !slices.Equal(got.Markers, want.Markers) {
		t.Errorf("got  %.900s\nwant %.900s", outline(got), outline(want))
	}
}

func wantError(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}
