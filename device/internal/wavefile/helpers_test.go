package wavefile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"tiltwatch/configs"
	"tiltwatch/device"
)

const (
	rate    = 250
	seconds = 20
	// patient stands in every header that has room for a name.
	patient = "Kowalska"
)

// heart is the truth that every test file is drawn from.
var heart = sync.OnceValue(func() (h struct {
	beats         []device.Beat
	ecg, pressure []float32
},
) {
	for i, at := 0, device.Milli(0); at < seconds*1000; i++ {
		rr := device.Milli(800 + 60*math.Sin(float64(i)))
		at += rr
		h.beats = append(h.beats, device.Beat{Time: at, RR: rr * 1000, SBP: 120_000 + 1000*device.Milli(i%7), DBP: 75_000})
	}
	bump := func(at, centre, width float64) float64 {
		return math.Exp(-(at - centre) * (at - centre) / width / width)
	}
	for n, i := 0, 0; n < seconds*rate; n++ {
		if float64(n)/rate >= h.beats[i].Time.Float() {
			i++
		}
		b := h.beats[i]
		until := b.Time.Float() - float64(n)/rate
		since := b.RR.Float()/1000 - until
		ecg := bump(since, 0, 0.012) + bump(until, 0, 0.012) - 0.2*bump(since, 0.03, 0.012) + 0.25*bump(since, 0.25, 0.05) + 0.1*bump(until, 0.16, 0.03)
		// The pulse starts 0.15 s after the R, peaks 0.1 s later, and has run off by the next one.
		pulse := bump(since, 0.25, 0.05)
		if since > 0.25 {
			pulse = bump(since, 0.25, 0.22)
		}
		pressure := b.DBP.Float() + (b.SBP-b.DBP).Float()*pulse
		h.ecg, h.pressure = append(h.ecg, float32(math.Round(ecg*1e4)/1e4)), append(h.pressure, float32(math.Round(pressure*1e3)/1e3))
	}
	return h
})

type files = map[string]string

func folder(content files) fs.FS {
	fsys := fstest.MapFS{}
	for name, data := range content {
		fsys[name] = &fstest.MapFile{Data: []byte(data)}
	}
	return fsys
}

var errNotBeats = errors.New("left to the reader of beats")

func tryFS(fsys fs.FS, name string, waves configs.Waves) (*device.Recording, error) {
	return Read(fsys, name, &configs.Input{Waves: waves}, func() (*device.Recording, error) { return nil, errNotBeats })
}

func try(content string, waves configs.Waves) (*device.Recording, error) {
	return tryFS(folder(files{"f": content}), "f", waves)
}

func readFS(t *testing.T, fsys fs.FS, name string, waves configs.Waves) *device.Recording {
	t.Helper()
	r, err := tryFS(fsys, name, waves)
	if err != nil {
		t.Fatal(err)
	}
	if kept := fmt.Sprint(r.Info, r.Markers); strings.Contains(kept, patient) {
		t.Errorf("the patient is named in %s", kept)
	}
	return r
}

func read(t *testing.T, content string) *device.Recording {
	t.Helper()
	return readFS(t, folder(files{"f": content}), "f", configs.Waves{})
}

func realFiles(t *testing.T) fs.FS {
	t.Helper()
	const dir = "../../../../shared/data/waves"
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the real recordings are absent")
	}
	return os.DirFS(dir)
}

// samplesOf gives a channel from time 0, with NaN where it has nothing.
func samplesOf(t *testing.T, r *device.Recording, channel int) (values []float32) {
	t.Helper()
	for run, err := range r.Waves {
		if err != nil {
			t.Fatal(err)
		}
		if run.Channel != channel {
			continue
		}
		if run.First < int64(len(values)) {
			t.Fatalf("a run starts at %d after %d samples", run.First, len(values))
		}
		values = append(append(values, gap(int(run.First)-len(values))...), run.Values...)
	}
	return values
}

func gap(n int) []float32 { return slices.Repeat([]float32{float32(math.NaN())}, n) }

func checkSamples(t *testing.T, r *device.Recording, channel int, want []float32, within float64) {
	t.Helper()
	got := samplesOf(t, r, channel)
	if len(got) != len(want) {
		t.Fatalf("channel %d has %d samples, want %d", channel, len(got), len(want))
	}
	for i := range want {
		if a, b := float64(got[i]), float64(want[i]); math.Abs(a-b) > within || math.IsNaN(a) != math.IsNaN(b) {
			t.Fatalf("sample %d of channel %d is %v, want %v", i, channel, a, b)
		}
	}
}

// checkHeart wants the heart's intervals and pressures, but for the first and last few.
func checkHeart(t *testing.T, r *device.Recording) {
	t.Helper()
	for _, want := range heart().beats[3:22] {
		i := slices.IndexFunc(r.Beats, func(b device.Beat) bool { return max(b.Time-want.Time, want.Time-b.Time) < 20 })
		if i < 0 || math.Abs((r.Beats[i].RR-want.RR).Float()) > 3 || math.Abs((r.Beats[i].SBP-want.SBP).Float()) > 1 {
			t.Fatalf("no beat like %v in %v; %q", want, r.Beats, r.Info.Columns)
		}
	}
}

func checkMarkers(t *testing.T, r *device.Recording, want string) {
	t.Helper()
	var got []string
	for _, m := range r.Markers {
		got = append(got, fmt.Sprint(m.Time, " ", m.Kind, " ", m.Label))
	}
	if strings.Join(got, "; ") != want {
		t.Errorf("markers %q, want %s", got, want)
	}
}

func checkNote(t *testing.T, r *device.Recording, want string) {
	t.Helper()
	if notes := strings.Join(r.Info.Notes, "\n"); !strings.Contains(notes, want) || want == "" && notes != "" {
		t.Errorf("notes %q, want %q", notes, want)
	}
}

func checkRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), patient) {
		t.Errorf("got %v, want an error with %q and no name", err, want)
	}
}

// rowsOf writes a line for each of the heart's samples.
func rowsOf(row func(at float64, ecg, pressure float32) string) string {
	var text strings.Builder
	for i, ecg := range heart().ecg {
		text.WriteString(row(float64(i)/rate, ecg, heart().pressure[i]) + "\n")
	}
	return text.String()
}
