package sim

import (
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

type table struct {
	*Rehearsal
	last    device.Beat
	markers []device.Marker
	longest device.Milli
}

func tableWith(t *testing.T, patient Patient) *table {
	t.Helper()
	r, err := Rehearse(patient, 1, configs.Default().Steps)
	if err != nil {
		t.Fatal(err)
	}
	return &table{Rehearsal: r}
}

// after marks, waits, and gives the median SBP of the last beats.
func (b *table) after(kind device.MarkerKind, seconds float64) float64 {
	b.markers = append(b.markers, device.Marker{Kind: kind, Time: b.last.Time})
	var sbp []float64
	for until := b.last.Time + device.FromFloat(seconds); b.last.Time < until; {
		b.last = b.Next(b.last, b.markers)
		sbp, b.longest = append(sbp, b.last.SBP.Float()), max(b.longest, b.last.RR)
	}
	sbp = sbp[max(0, len(sbp)-9):]
	slices.Sort(sbp)
	return sbp[len(sbp)/2]
}

func (b *table) looks() string { return b.Looks(b.last.Time, b.markers) }

func TestARehearsedFaintWaitsForTheTiltAndLastsUntilTheTableIsLowered(t *testing.T) {
	for _, patient := range []Patient{Mixed, Cardioinhibitory, Vasodepressor} {
		b := tableWith(t, patient)
		if supine, upright := b.after(device.Nitroglycerine, 3600), b.after(device.TiltUp, 300); min(supine, upright) < 95 || b.looks() != "" {
			t.Errorf("%s: %.0f supine and %.0f upright: %q", patient, supine, upright, b.looks())
		}
		if sbp := b.after(device.Nitroglycerine, 400); sbp > 65 || !strings.Contains(b.looks(), "lost consciousness") {
			t.Errorf("%s: %.0f mmHg while left upright: %q", patient, sbp, b.looks())
		}
		if paused := b.longest > 3_000_000; paused != (patient == Cardioinhibitory) {
			t.Errorf("%s: the longest interval is %s ms", patient, b.longest)
		}
		if sbp := b.after(device.TiltDown, 60); sbp < 95 || b.looks() != "" {
			t.Errorf("%s: %.0f mmHg a minute after lowering: %q", patient, sbp, b.looks())
		}
	}
}

func TestLoweringInTimeSparesTheFaint(t *testing.T) {
	b := tableWith(t, Cardioinhibitory)
	b.after(device.TiltUp, 100)
	for b.after(device.Nitroglycerine, 1); b.looks() == ""; {
		b.after(device.Note, 1)
	}
	b.after(device.TiltDown, 20)
	if looks := b.looks(); b.after(device.Note, 200) < 95 || b.longest > 2_000_000 || !strings.Contains(looks, "feels better") {
		t.Errorf("%q, with an interval of %s ms", looks, b.longest)
	}
}
