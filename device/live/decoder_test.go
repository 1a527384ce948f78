package live

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/internal/finder"
	"tiltwatch/device/sim"
)

// simulated gives the first n beats of a made-up test, with their waves.
func simulated(t testing.TB, n int) *device.Recording {
	t.Helper()
	r, err := sim.Generate(sim.Healthy, 1, configs.Steps{SupineMin: 4, TiltMin: 1})
	if err != nil {
		t.Fatal(err)
	}
	r.Beats, r.Markers = r.Beats[:n], nil
	sim.AddWaves(r)
	return r
}

func linesOf(t testing.TB, r *device.Recording) string {
	t.Helper()
	var text strings.Builder
	if err := sim.Write(&text, r); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// heard gathers what a source or a decoder emits.
type heard []device.Event

func (h *heard) emit(e device.Event) { *h = append(*h, e) }

func (h *heard) decode(d device.Decoder, text string, piece int) {
	for data := range slices.Chunk([]byte(text), piece) {
		d.Decode(data, h.emit)
	}
}

func (h *heard) of(kind device.EventKind) heard {
	return slices.DeleteFunc(slices.Clone(*h), func(e device.Event) bool { return e.Kind != kind })
}

func (h *heard) beats() (beats []device.Beat) {
	for _, e := range h.of(device.BeatArrived) {
		beats = append(beats, e.Beat)
	}
	return beats
}

func (h *heard) info(t *testing.T) *device.Info {
	t.Helper()
	all := h.of(device.Recognised)
	if len(all) == 0 {
		t.Fatal("nothing was recognised")
	}
	return all[len(all)-1].Info
}

func decoded(text string, piece int) (h heard) {
	d := NewDecoder(configs.Input{}, 0)
	h.decode(d, text, piece)
	d.Finish(h.emit)
	return h
}

func TestLinesOfSamplesGiveTheBeatsOfTheirWavesInAnyPieces(t *testing.T) {
	r := simulated(t, 20)
	text := linesOf(t, r)
	if err := finder.Fill(r); err != nil || len(r.Beats) < 17 {
		t.Fatal(len(r.Beats), err)
	}
	for name, variant := range map[string]string{
		"LF": text, "CRLF and a mark": "\uFEFF" + strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"),
		"a greeting": "Sender 1.0\n" + text,
	} {
		for _, piece := range []int{1, 37, 1 << 20} {
			h := decoded(variant, piece)
			if info := h.info(t); !slices.Equal(h.beats(), r.Beats) || !info.Simulated || info.Interval != "ecg" || len(h.of(device.WaveFault)) > 0 {
				t.Errorf("%s in pieces of %d: %d beats of %d, %+v, faults %v", name, piece, len(h.beats()), len(r.Beats), info, h.of(device.WaveFault))
			}
		}
	}
}

// requireTrue holds each found beat with an interval and a pressure to the simulated one of its time.
func requireTrue(t *testing.T, found, truth []device.Beat, least int) {
	t.Helper()
	near := func(a, b, by device.Milli) bool { return max(a-b, b-a) <= by }
	for _, b := range found {
		if !slices.ContainsFunc(truth, func(w device.Beat) bool {
			return near(b.Time, w.Time, 10) && (b.RR == 0 || near(b.RR, w.RR, 2000)) && (b.SBP == 0 || near(b.SBP, w.SBP, 1000))
		}) {
			t.Fatalf("there was no beat %+v", b)
		}
	}
	if len(found) < least {
		t.Fatalf("%d beats, want at least %d", len(found), least)
	}
}

func TestALinkMayBeJoinedAtAnyByte(t *testing.T) {
	r := simulated(t, 30)
	text := linesOf(t, r)
	from := strings.Index(text, "\n12.000,")
	for _, skip := range []int{3, 9, 20, from, from + 2, from + 3, from + 5, from + 8, from + 11, from + 17} {
		h := decoded(text[skip:], 500)
		requireTrue(t, h.beats(), r.Beats, 13)
		if notes := h.info(t).Notes; skip > 9 && !strings.Contains(fmt.Sprint(notes), "No header came") {
			t.Errorf("from byte %d the notes are %q", skip, notes)
		}
	}
	noisy := decoded(strings.Replace(text[from:], "\n12.020,", "\n1\xff2.020,", 1), 500)
	requireTrue(t, noisy.beats(), r.Beats, 13)
}

func TestSamplesWithoutAHeaderAreNeverTakenForBeatsHoweverTheyAreSpelt(t *testing.T) {
	r := simulated(t, 10)
	_, rows, _ := strings.Cut(linesOf(t, r), "# SIMULATED\n")
	for name, text := range map[string]string{
		"semicolons": strings.NewReplacer(",", ";", ".", ",").Replace(rows), "tabs": strings.ReplaceAll(rows, ",", "\t"),
		"spaces": strings.ReplaceAll(rows, ",", " "), "a comma at the end": strings.ReplaceAll(rows, "\n", ",\n"),
		"a further column": strings.ReplaceAll(rows, "\n", ",17\n"), "UTF-16": "\xFF\xFE" + strings.Join(strings.Split(rows, ""), "\x00") + "\x00",
	} {
		t.Run(name, func(t *testing.T) {
			h := decoded(text, 500)
			requireTrue(t, h.beats(), r.Beats, 8)
		})
	}
}

func TestBeatsThatAreTimedInMinutesAreNotTakenForSamples(t *testing.T) {
	var rows strings.Builder
	for _, b := range simulated(t, 40).Beats {
		fmt.Fprintf(&rows, "%.5f,%s,%s\n", b.Time.Float()/60, b.RR, b.SBP)
	}
	d := NewDecoder(configs.Input{}, 0)
	if new(heard).decode(d, rows.String(), 500); d.(*decoder).samples != nil {
		t.Error("they were")
	}
}

func TestALoneSignalWithoutAHeaderIsToldByItsLevel(t *testing.T) {
	for place, kind := range []device.ChannelKind{device.ECG, device.Pressure} {
		r := simulated(t, 10)
		r.Info.Channels[1-place].Kind = ""
		_, rows, _ := strings.Cut(linesOf(t, r), "\n")
		h := decoded(rows, 500)
		if channels := h.info(t).Channels; len(channels) != 1 || channels[0].Kind != kind || len(h.beats()) < 6 {
			t.Errorf("%s gave %+v and %d beats", kind, channels, len(h.beats()))
		}
	}
}

func TestAPressureBeforeTheECGIsNotTakenForIt(t *testing.T) {
	var rows strings.Builder
	for i := range 600 {
		fmt.Fprintf(&rows, "%.3f,80,0.1\n", float64(i)/250)
	}
	h := decoded(rows.String(), 500)
	if channels := h.info(t).Channels; channels[0].Kind != device.Pressure || channels[1].Kind != device.ECG {
		t.Errorf("%+v", channels)
	}
}

func TestABreakLeavesAGapAndNoFalseBeat(t *testing.T) {
	r := simulated(t, 40)
	text := linesOf(t, r)
	d := NewDecoder(configs.Input{}, 0)
	var h heard
	h.decode(d, text[:strings.Index(text, "\n10.000,")+9], 500)
	d.Break(5 * time.Second)
	h.decode(d, text[strings.Index(text, "\n15.000,")+2:], 500) // "5.000" would be a clock that went back
	d.Finish(h.emit)
	requireTrue(t, h.beats(), r.Beats, 28)
	after := h.beats()[slices.IndexFunc(h.beats(), func(b device.Beat) bool { return b.Time > 15_000 })]
	if faults := h.of(device.WaveFault); after.Flags&device.AfterBreak == 0 || len(faults) == 0 || !strings.HasPrefix(faults[0].Text, "5.004 s of samples were lost") {
		t.Errorf("the beat after the break is %+v, and the faults are %+v", after, faults)
	}
}

func TestLinesOfBeatsAreReadAsBeforeAndNoLater(t *testing.T) {
	r := simulated(t, 30)
	r.Waves = nil
	plain := linesOf(t, r)
	for _, text := range []string{
		plain, plain[100:], "time_s,rr_ms\n0.8,800\n1.61,810\n2.4,790\n", "0.8,800,120\n1.61,810,121\n2.4,790,119\n3.2,800,118\n4.0,800,118\n4.8,800,117\n",
		"800\n810\n790\n805\n800\n812\n799\n", "time_s,rr_ms,sbp_mmhg\n0.8,800,120\n# Tilt up\n1.6,800,120\n",
	} {
		either, beats := NewDecoder(configs.Input{}, 0), format.NewDecoder(configs.Input{})
		var got, want heard
		for line := range strings.Lines(text) {
			got.decode(either, line, 7)
			if want.decode(beats, line, 7); !reflect.DeepEqual(got, want) {
				t.Fatalf("after %q there are %d events, want %d", line, len(got), len(want))
			}
		}
	}
}

func FuzzDecoder(f *testing.F) {
	lines := linesOf(f, simulated(f, 4))
	f.Add(lines, 100, 3000)
	f.Add(lines[50:], 7, 10)
	f.Add("time_s,rr_ms\n0.8,800\n", 1, 5)
	f.Fuzz(func(t *testing.T, text string, piece, cut int) {
		d, at := NewDecoder(configs.Input{}, 9600), min(max(cut, 0), len(text))
		var h heard
		h.decode(d, text[:at], max(piece, 1))
		d.Break(time.Second)
		h.decode(d, text[at:], max(piece, 1))
		d.Finish(h.emit)
		channels := 0
		for _, e := range h {
			if e.Kind == device.Recognised {
				channels = len(e.Info.Channels)
			} else if e.Kind == device.Sampled && e.Samples.Channel >= channels {
				t.Fatalf("samples of channel %d, of %d", e.Samples.Channel, channels)
			}
		}
	})
}
