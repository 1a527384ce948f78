package format

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// feeds are the samples that can be joined with no header seen.
func feeds(t testing.TB) map[string]string {
	var list, table strings.Builder
	for _, b := range mustRead(t, fixture(t, "expected.csv")).Beats {
		fmt.Fprintln(&list, b.RR)
		fmt.Fprintf(&table, "%.2f,%s,%s,%s\n", b.Time.Float(), b.RR, b.SBP, b.DBP)
	}
	return map[string]string{
		"plain": fixture(t, "expected.csv"), "plain with mean": fixture(t, "expected_map.csv"),
		"Task Force": fixture(t, "tfm.BeatToBeat.csv"), "Ohmeda": fixture(t, "ohmeda.txt"),
		"list": list.String(), "four columns": "time_s,rr_ms,sbp_mmhg,dbp_mmhg\n" + table.String(),
	}
}

// wantOnlyTrueBeats checks that got is whole less some beats, with a gap wherever one is left out.
func wantOnlyTrueBeats(t *testing.T, name string, got, whole *device.Recording, atLeast int) {
	t.Helper()
	timed := name != "Ohmeda" && name != "list"
	var fits func(i, from int) bool
	fits = func(i, from int) bool {
		if i == len(got.Beats) {
			return true
		}
		b := got.Beats[i]
		for at := from; at < len(whole.Beats) && (at == from || i == 0 || b.GapAfter(got.Beats[i-1])); at++ {
			if w := whole.Beats[at]; w.RR == b.RR && w.SBP == b.SBP && w.DBP == b.DBP && w.MAP == b.MAP && (!timed || w.Time == b.Time) && fits(i+1, at+1) {
				return true
			}
		}
		return false
	}
	invented := slices.ContainsFunc(got.Markers, func(m device.Marker) bool { return !slices.Contains(whole.Markers, m) })
	if !fits(0, 0) || invented || len(got.Beats) < atLeast {
		t.Fatalf("%s: want at least %d true beats, got %s", name, atLeast, outline(got))
	}
}

func beatsIn(content string) int { return len(newFeed(configs.Input{}).send(content).Beats) }

func TestJoinedAtAnyByte(t *testing.T) {
	for name, content := range feeds(t) {
		whole := mustRead(t, content)
		for start := range min(len(content)*3/4, 2400) {
			f := newFeed(configs.Input{}).send(content[start:])
			if name == "four columns" && start > 0 && start < 8 {
				continue // half of this header is a header too, under which every row is refused
			}
			wantOnlyTrueBeats(t, name, &f.Recording, whole, len(whole.Beats)-max(beatsIn(content[:start]), strings.Count(content[:min(start, 16)], "\n"))-1)
		}
	}
}

func TestAFirstLineOnAWholeSecondIsKeptIfTheNextAddsUp(t *testing.T) {
	const rest = ",829,107.71,65.26,\n38.795,795,107.25,65.95,\n39.564,769,105.49,62.91,\n40.35,786,106.1,63.2,\n"
	for start, want := range map[string]int{"38": 4, "37": 3, "8": 3} {
		if got := beatsIn(start + rest); got != want {
			t.Errorf("from %s: %d beats, want %d", start, got, want)
		}
	}
}

func TestBrokenAnywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, content := range feeds(t) {
		whole := mustRead(t, content)
		for range 200 {
			cut := len(content)/5 + random.IntN(len(content)/3)
			resume := cut + random.IntN(len(content)/3)
			before, lost := beatsIn(content[:cut]), beatsIn(content[:resume])-beatsIn(content[:cut])
			f := newFeed(configs.Input{}).send(content[:cut])
			f.Break(time.Duration(lost) * time.Second)
			f.send(content[resume:])
			wantOnlyTrueBeats(t, name, &f.Recording, whole, len(whole.Beats)-lost-1)
			if f.Beats[before].Flags&device.AfterBreak == 0 {
				t.Fatalf("%s: the beat after the break is not flagged", name)
			}
		}
	}
}

func TestNoiseAnywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, content := range feeds(t) {
		whole := mustRead(t, content)
		for range 200 {
			at := len(content)/5 + random.IntN(len(content)/2)
			noise := []string{"\x00\xFE\x13", "\x80\x01\n", "\x02\r\xFF\x1B", "\"\x05\x06"}[random.IntN(4)]
			f := newFeed(configs.Input{}).send(content[:at] + noise + content[at:])
			wantOnlyTrueBeats(t, name, &f.Recording, whole, len(whole.Beats)-2)
			if len(f.badLines()) == 0 {
				t.Fatalf("%s: noise at %d was not reported", name, at)
			}
		}
	}
}

func TestABeatComesAsItsLineEnds(t *testing.T) {
	for _, name := range lineFormats {
		f, content := newFeed(configs.Input{}), fixture(t, name)
		for i := range len(content) {
			if f.send(content[i : i+1]); content[i] != '\r' && content[i] != '\n' {
				continue
			}
			if r, err := readString(content[:i+1], configs.Input{}); err == nil && len(f.Beats) != len(r.Beats) {
				t.Fatalf("%s: after %d bytes, %d of %d beats are out", name, i, len(f.Beats), len(r.Beats))
			}
		}
		if f.events[0].Kind != device.Recognised || len(f.badLines()) > 0 {
			t.Errorf("%s: the first event is %v, and the bad lines are %q", name, f.events[0], f.badLines())
		}
	}
}

func TestAnOutageMovesTimeOn(t *testing.T) {
	for _, c := range [][3]string{
		{":120 75 90 75 800-12\r:12", ":121 75 90 74 810-12\r", "0.8 800 120 75 (90), |, 10.8 810 121 75 (90)"},
		{"time_s,rr_ms\n50.0,800\n50", "time_s,rr_ms\n0.8,800\n1.6,800\n", "50 800, |, 60 800, 60.8 800"},
		{"time_s,rr_ms\n50.0,800\n50", "60.4,800\n", "50 800, |, 60.4 800"},
	} {
		f := newFeed(configs.Input{}).send(c[0])
		f.Break(10 * time.Second)
		if got := outline(&f.send(c[1]).Recording); got != c[2] {
			t.Errorf("got %s, want %s", got, c[2])
		}
	}
}

func TestAPreambleIsNeverRepeated(t *testing.T) {
	content := fixture(t, "tfm.BeatToBeat.csv")
	f := newFeed(configs.Input{}).send(content + "1990 Erika\n" + content).end()
	for _, e := range f.events {
		if said := fmt.Sprint(e.Text, e.Marker.Label, e.Info); strings.Contains(said, "Erika") || strings.Contains(said, "1990") {
			t.Errorf("an event says %s", said)
		}
	}
	if len(f.Beats) != 80 {
		t.Errorf("got %d beats", len(f.Beats))
	}
}

func TestSimulatedIsAnnounced(t *testing.T) {
	for _, says := range []string{"# SIMULATED patient\n", "12.000,,,,SIMULATED patient\n"} {
		f := newFeed(configs.Input{}).send("0,80,\n10.800,800,120,80,\n11.600,800,120,80,\n")
		if f.Info.Simulated || !f.send(says).Info.Simulated {
			t.Errorf("%q: got %+v", says, f.Info)
		}
	}
}

func TestAFeedThatCannotBeReadSaysSo(t *testing.T) {
	var fast strings.Builder
	for i := range 20 {
		fmt.Fprintf(&fast, "%.1f,400\n", float64(i)*0.8)
	}
	for content, want := range map[string]string{
		"time_s,rr_ms\n" + fast.String():           "disagree",
		strings.Repeat("1 2 3 4 5 6\n", 5):         "--rr-column",
		strings.Repeat("hello\n", 40):              "no known layout",
		"\xF8\x00\x80\x1F\xF8\x80\x80\x80\n":       "--baud",
		strings.Repeat("x", device.MaxLineBytes+1): "over 64 KiB",
	} {
		f := newFeed(configs.Input{}).send(content)
		if bad := strings.Join(f.badLines(), "\n"); !strings.Contains(bad, want) || len(f.Beats) > liveSteps {
			t.Errorf("%.30q: got %d beats and %q", content, len(f.Beats), bad)
		}
	}
}
