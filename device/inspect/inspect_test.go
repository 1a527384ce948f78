package inspect

import (
	"fmt"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
)

func TestWhatCouldNameAPatientIsMasked(t *testing.T) {
	for line, want := range map[string]string{
		"Name: Żółć, Anna":          "xxxx: xxxx, xxxx",
		"Height 170 cm":             "xxxxxx ### xx",
		"31.01.1990;90013112345;1":  "##########;###########;1",
		"Time;RRI;sBP":              "Time;RRI;sBP",
		"0.92; 1; 920; 65.22; NaN;": "0.92; 1; 920; 65.22; NaN;",
		"A\x00n\x00n\x00a\x00":      "xxxx",
	} {
		if got := mask(line); got != want {
			t.Errorf("%q: got %q, want %q", line, got, want)
		}
	}
}

// tapped gives what is shown of a feed that comes a byte at a time, and the conclusion.
func tapped(link device.EventKind, feed string) string {
	var shown strings.Builder
	tap := NewTap(&shown, format.NewDecoder(configs.Input{}))
	tap.Show(device.Event{Kind: link, Text: "COM3"})
	for _, b := range []byte(feed) {
		tap.Decode([]byte{b}, tap.Show)
	}
	err := tap.Conclude()
	return strings.Join(strings.Fields(fmt.Sprint(&shown, err)), " ")
}

func TestATapSaysWhatBecameOfEachLineOrWhatToTry(t *testing.T) {
	for _, c := range []struct {
		link       device.EventKind
		feed, want string
	}{
		{device.LinkDown, "", "the link never came up"},
		{device.LinkUp, "", "nothing was sent"},
		{device.LinkUp, "\xfe\x80\xf8\n", "4 bytes came, but no beat"},
		{device.LinkUp, "Kowalska", `sent "xxxxxxxx"`},
		{device.LinkUp, "time_s,rr_ms,sbp_mmhg\n1,800,120\n1.81,810,121\n", `sent "1.81,810,121" beat 1.810 s RR 810 ms, SBP 121 mmHg, DBP absent`},
	} {
		if got := tapped(c.link, c.feed); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %q, want %q", c.feed, got, c.want)
		}
	}
}

func TestASummaryCountsWhatIsMissing(t *testing.T) {
	var text strings.Builder
	Summary(&text, &device.Recording{
		Info:    device.Info{Format: "Plain CSV", Simulated: true, Skipped: 2},
		Beats:   []device.Beat{{Time: 800, RR: 800_000, SBP: 120_000}, {Time: 1604, RR: 804_000}, {Time: 9000, RR: 808_000, SBP: 120_500}},
		Markers: []device.Marker{{Time: 1000, Kind: device.TiltUp, Label: "HUT"}},
	})
	got := strings.Join(strings.Fields(text.String()), " ")
	for _, want := range []string{"SIMULATED", "RR 4 ms, SBP 0.5 mmHg", "3, from 0.8 to 9 s; 0 without RR, 1 without SBP", "Gaps 1", "Skipped 2", `1.000 s tilt_up "HUT"`} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in %q", want, got)
		}
	}
}
