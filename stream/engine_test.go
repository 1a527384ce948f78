package stream

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
)

// steadyBeats comes one a second, so that beat i has time i+1.
func steadyBeats(n int) []device.Beat {
	random := rand.New(rand.NewPCG(7, 7))
	beats := make([]device.Beat, n)
	for i := range beats {
		sbp := device.FromFloat(120 + 2*random.NormFloat64())
		beats[i] = device.Beat{Time: device.Milli(i+1) * 1000, RR: device.FromFloat(1000 + 20*random.NormFloat64()), SBP: sbp, DBP: sbp - 45_000}
	}
	return beats
}

func markerAt(kind device.MarkerKind, seconds float64) device.Marker {
	return device.Marker{Kind: kind, Time: device.FromFloat(seconds)}
}

func withArtefacts(mode string) configs.Protocol {
	p := configs.Default()
	p.Artefacts.Mode = mode
	return p
}

func engineAfter(beats []device.Beat, markers ...device.Marker) *Engine {
	e := New(configs.Default())
	events := (&device.Recording{Beats: beats, Markers: markers}).Events()
	for _, event := range events[:len(events)-1] {
		e.Apply(event)
	}
	return e
}

func windowNamed(windows []Window, name string, episode int) Window {
	return windows[slices.IndexFunc(windows, func(w Window) bool { return w.Name == name && w.Episode == episode })]
}

type placing struct {
	status      Status
	first, last int
}

func requirePlacings(t *testing.T, windows []Window, episode int, want map[string]placing) {
	t.Helper()
	for name, wanted := range want {
		w := windowNamed(windows, name, episode)
		got := placing{status: w.Status}
		if w.FirstBeat != nil {
			got.first, got.last = *w.FirstBeat, *w.LastBeat
		}
		if got != wanted {
			t.Errorf("%s: %+v, want %+v", name, got, wanted)
		}
	}
}

func TestWindowsOfAWholeTest(t *testing.T) {
	e := engineAfter(steadyBeats(2800), markerAt(device.TiltUp, 600), markerAt(device.Nitroglycerine, 1800), markerAt(device.TiltDown, 2400))
	requirePlacings(t, e.Record().Result().Windows, 1, map[string]placing{
		"H": {OK, 240, 539}, "T1": {OK, 659, 958}, "T2": {OK, 959, 1258}, "T3": {OK, 1440, 1739}, "N": {OK, 1859, 2158},
		"pre": {OK, 299, 598}, "p0": {OK, 599, 898}, "p5": {OK, 899, 1198}, "p10": {OK, 1199, 1498}, "p15": {OK, 1499, 1798},
		"h": {OK, 2399, 2698}, Rolling: {OK, 2500, 2799},
	})
}

func TestNoWindowCrossesAMarker(t *testing.T) {
	e := engineAfter(steadyBeats(760), markerAt(device.TiltUp, 200), markerAt(device.Nitroglycerine, 500), markerAt(device.TiltDown, 600))
	windows := e.Record().Result().Windows
	requirePlacings(t, windows, 1, map[string]placing{
		"H": {Short, 0, 139}, "T1": {Short, 259, 498}, "T2": {Short, 0, 0}, "T3": {Short, 199, 439}, "N": {Short, 559, 598},
		"pre": {Short, 0, 198}, "p0": {OK, 199, 498}, "p5": {Short, 0, 0}, "h": {Filling, 599, 759}, Rolling: {Filling, 659, 759},
	})
	if t3 := windowNamed(windows, "T3", 1); !slices.Equal(t3.Overlaps, []string{"T1"}) || !t3.Provisional || t3.RR.MI == nil {
		t.Errorf("T3 overlaps %v, provisional %v", t3.Overlaps, t3.Provisional)
	}
	if n := windowNamed(windows, "N", 1); n.RR.MI != nil || n.RR.Porta != nil {
		t.Error("40 beats have values")
	}
	e.Apply(device.Event{Kind: device.Ended})
	requirePlacings(t, e.Record().Result().Windows, 1, map[string]placing{"h": {Short, 599, 759}})
}

func TestWindowsWaitForTheirMarker(t *testing.T) {
	e := engineAfter(steadyBeats(400))
	e.Apply(device.Event{Kind: device.MarkerPlaced, Marker: markerAt(device.TiltUp, 900)})
	requirePlacings(t, e.Record().Result().Windows, 1, map[string]placing{
		"H": {Missing, 0, 0}, "T1": {Missing, 0, 0}, "h": {Missing, 0, 0}, Rolling: {OK, 100, 399},
	})
	if e.Phase().Name != Supine {
		t.Errorf("a marker that lies ahead began the phase %s", e.Phase().Name)
	}
}

func TestASecondTiltIsANewEpisodeAndARepeatedMarkerIsNot(t *testing.T) {
	e := engineAfter(steadyBeats(2000), markerAt(device.TiltDown, 5), markerAt(device.TiltUp, 400), markerAt(device.TiltUp, 402),
		markerAt(device.TiltDown, 900), markerAt(device.TiltDown, 903), markerAt(device.TiltUp, 1100))
	windows := e.Record().Result().Windows
	requirePlacings(t, windows, 1, map[string]placing{"H": {OK, 40, 339}, "T1": {OK, 459, 758}, "h": {Short, 899, 1098}})
	requirePlacings(t, windows, 2, map[string]placing{"H": {Short, 899, 1039}, "T1": {OK, 1159, 1458}, "h": {Missing, 0, 0}})
}

func TestCorrectedMarkersGiveWhatRightOnesWouldHave(t *testing.T) {
	beats := steadyBeats(1500)
	want := engineAfter(beats, markerAt(device.TiltUp, 500), markerAt(device.Nitroglycerine, 1200))
	got := engineAfter(beats, markerAt(device.TiltUp, 640), markerAt(device.TiltDown, 900))
	got.Windows()
	got.Apply(device.Event{Kind: device.MarkerRemoved, Marker: device.Marker{ID: 2}})
	got.Apply(device.Event{Kind: device.MarkerPlaced, Marker: device.Marker{ID: 1, Kind: device.TiltUp, Time: 500_000}})
	got.Apply(device.Event{Kind: device.MarkerPlaced, Marker: markerAt(device.Nitroglycerine, 1200)})
	if !reflect.DeepEqual(got.Windows(), want.Windows()) || !reflect.DeepEqual(got.Heat(), want.Heat()) || len(want.Heat()) < 200 {
		t.Error("the windows or the heat map keep a trace of the wrong markers")
	}
}

func TestWindowsFollowedBeatByBeatEqualTheResult(t *testing.T) {
	beats := steadyBeats(1400)
	for i := 30; i < len(beats); i += 71 {
		beats[i].RR, beats[i+9].SBP, beats[i+20].Flags = 1_900_000, 0, device.AfterBreak
	}
	recording := &device.Recording{Beats: beats, Markers: []device.Marker{markerAt(device.TiltUp, 400), markerAt(device.Nitroglycerine, 1000)}}
	for _, mode := range []string{configs.ArtefactsPaper, configs.ArtefactsDrop, configs.ArtefactsKeep} {
		e := New(withArtefacts(mode))
		for i, event := range recording.Events() {
			e.Apply(event)
			e.Windows()
			if i%100 == 0 {
				e.Record()
			}
		}
		for i, want := range Run(recording, withArtefacts(mode)).Result().Windows {
			got := e.Windows()[i]
			if got.Status != want.Status || !reflect.DeepEqual([]any{got.RR.MI, got.RR.GPISD, got.SBP.MI}, []any{want.RR.MI, want.RR.GPISD, want.SBP.MI}) {
				t.Errorf("%s: window %s differs", mode, want.Name)
			}
		}
	}
}

func TestNoIncrementSpansAMissingValueOrAGap(t *testing.T) {
	p := withArtefacts(configs.ArtefactsKeep)
	p.Windows.ProvisionalBeats = 2
	for name, events := range map[string][]device.Event{
		"missing":   beatEvents(0, 800, 810, 0, 900, 890, 880),
		"time step": append(beatEvents(0, 800, 810), beatEvents(1610+251, 900, 890, 880)...),
		"link down": slices.Concat(beatEvents(0, 800, 810), []device.Event{{Kind: device.LinkDown}}, beatEvents(1610, 900, 890, 880)),
	} {
		e := New(p)
		for _, event := range events {
			e.Apply(event)
		}
		rr := windowNamed(e.Record().Result().Windows, Rolling, 1).RR
		if math.Abs(*rr.Guzik-1.0/3) > 1e-12 || math.Abs(rr.MI[analysis.QIndex(2)]-1.0/3) > 1e-9 {
			t.Errorf("%s: G = %v, want 1/3", name, *rr.Guzik)
		}
	}
}

func beatEvents(clock device.Milli, rr ...device.Milli) (events []device.Event) {
	for _, v := range rr {
		clock += v
		events = append(events, device.Event{Kind: device.BeatArrived, Beat: device.Beat{Time: clock, RR: v * 1000}})
	}
	return events
}

func TestConstantOrNoBeatsGiveNoValues(t *testing.T) {
	for _, n := range []int{0, 1, 300} {
		e := New(configs.Default())
		for _, event := range beatEvents(0, slices.Repeat([]device.Milli{800}, n)...) {
			e.Apply(event)
		}
		result := e.Record().Result()
		if _, err := json.Marshal(result); err != nil {
			t.Fatal(err)
		}
		if w := windowNamed(result.Windows, Rolling, 1); w.RR.MI != nil || w.RR.GPI != nil || w.RR.Porta != nil || n > 0 && w.SBP.Status != Absent {
			t.Errorf("%d beats: %+v", n, w)
		}
	}
}

func TestALinkIsNotUpAfterARestartUntilItSaysSo(t *testing.T) {
	e := engineAfter(steadyBeats(3))
	for _, step := range []struct {
		event device.Event
		want  string
	}{
		{device.Event{Kind: device.LinkUp, Text: "COM3"}, "up"},
		{device.Event{Kind: device.Silence, Span: 4000}, "up"},
		{device.Event{Kind: device.Silence, Span: 9000, Restarted: true}, ""},
		{device.Event{Kind: device.LinkUp, Text: "COM3"}, "up"},
	} {
		if e.Apply(step.event); e.Feed().Link != step.want {
			t.Errorf("after %+v the link is %q, want %q", step.event, e.Feed().Link, step.want)
		}
	}
}
