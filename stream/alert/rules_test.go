package alert

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
)

func (p *patient) told(events ...device.Event) *patient {
	for _, event := range events {
		p.Event(event, p.clock+event.Span)
	}
	return p
}

// history words every alert so far, with "over" after one that has ended.
func (p *patient) history() string {
	var all []string
	for _, a := range p.Alerts() {
		words := fmt.Sprint(a.Priority, " ", a.Kind)
		if a.Ended != nil {
			words += " over"
		}
		all = append(all, words)
	}
	return strings.Join(all, ", ")
}

// jumping gives n beats that alternate between two rates or pressures.
func (p *patient) jumping(n int, ms, sbp device.Milli) *patient {
	for range n / 2 {
		p.steady(1, ms, sbp).steady(1, 800, 120)
	}
	return p
}

func TestEachRuleOnEitherSideOfItsLimit(t *testing.T) {
	type event = device.Event
	silence := func(span device.Milli) event { return event{Kind: device.Silence, Span: span} }
	batched := func(span device.Milli) event { return event{Kind: device.Silence, Span: span, Batched: true} }
	down, up := event{Kind: device.LinkDown}, event{Kind: device.LinkUp}
	full, lead := event{Kind: device.StorageFailed, Text: "full"}, event{Kind: device.LeadLost}
	for name, c := range map[string]struct {
		patient *patient
		want    string
	}{
		"an interval of 3 s":            {resting().steady(1, 3000, 120), ""},
		"a longer one":                  {resting().steady(1, 3001, 120), "high pause"},
		"a pause, and a usual beat":     {resting().steady(1, 3001, 120).steady(1, 800, 120), "high pause over"},
		"SBP 80":                        {resting().steady(30, 800, 80), ""},
		"SBP 79 for six beats":          {resting().steady(6, 800, 79), ""},
		"SBP 79 for seven":              {resting().steady(7, 800, 79), "medium hypotension"},
		"SBP back within the margin":    {resting().steady(7, 800, 79).steady(60, 800, 84), "medium hypotension"},
		"SBP back beyond it":            {resting().steady(7, 800, 79).steady(60, 800, 86), "medium hypotension over"},
		"SBP 59":                        {resting().steady(7, 800, 59), "high hypotension"},
		"40 bpm":                        {resting().steady(30, 1500, 120), ""},
		"39 bpm":                        {resting().steady(5, 1540, 120), "medium bradycardia"},
		"39 bpm, and 75 again":          {resting().steady(5, 1540, 120).steady(15, 800, 120), "medium bradycardia over"},
		"139 bpm":                       {resting().steady(30, 431, 120), ""},
		"141 bpm for eleven beats":      {resting().steady(11, 425, 120), ""},
		"141 bpm for twelve":            {resting().steady(12, 425, 120), "medium tachycardia"},
		"182 bpm":                       {resting().steady(12, 330, 120), "high tachycardia"},
		"ten jumps in sixty beats":      {resting().jumping(10, 1100, 120), ""},
		"twelve":                        {resting().jumping(12, 1100, 120), "low poor_signal"},
		"twelve of the pressure":        {resting().jumping(12, 800, 160).steady(60, 800, 120), "low poor_signal over"},
		"steps of a quarter":            {resting().jumping(60, 1000, 150), ""},
		"no pressure for 14 s":          {resting().steady(18, 800, 0), ""},
		"no pressure for 16 s":          {resting().steady(21, 800, 0), "medium signal_lost"},
		"the pressure is back":          {resting().steady(21, 800, 0).steady(1, 800, 120), "medium signal_lost over"},
		"silence for under 3 s":         {resting().told(silence(2999)), ""},
		"silence for 3 s":               {resting().told(silence(3000)), "high no_beat"},
		"silence, and a beat":           {resting().told(silence(3000)).steady(1, 3000, 120), "high no_beat over"},
		"between batches":               {resting().told(batched(14_999)), ""},
		"a batch that is overdue":       {resting().told(batched(15_000)), "medium signal_lost"},
		"silence while unplugged":       {resting().told(down, silence(3000)), "medium signal_lost"},
		"silence once plugged in again": {resting().told(down, up, silence(3000)), "medium signal_lost, high no_beat"},
		"a full disk, said twice":       {resting().told(full, full), "high storage"},
		"a disk that is back":           {resting().told(full, event{Kind: device.StorageBack}), "high storage over"},
		"the end of the test":           {resting().told(full, down, event{Kind: device.Ended}), "high storage, medium signal_lost over"},
		"a lost lead, said twice":       {resting().told(lead, lead), "medium lead_lost"},
		"a lead that is back":           {resting().told(lead, event{Kind: device.LeadBack}), "medium lead_lost over"},
	} {
		if got := c.patient.history(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func flatCurve(value float64) *analysis.Curve {
	var c analysis.Curve
	for i := range c {
		c[i] = value
	}
	return &c
}

func TestAPrecursorIsRaisedOnceAndOnlyClearOfOneHalf(t *testing.T) {
	protocol := configs.Default()
	// With an SD of 0.05, the 95% interval reaches 0.098 to either side.
	for value, want := range map[float64][2]string{
		0.40: {likeVasovagal, "low asymmetry_precursor"}, 0.41: {unclear, ""}, 0.59: {unclear, ""}, 0.60: {likeHealthy, "low asymmetry_precursor"},
	} {
		p, verdict := resting(), NewPrecursor(WholeWindow{Name: "H", RR: flatCurve(1 - value), SBP: flatCurve(value), SBPSD: flatCurve(0.05)}, &protocol)
		p.Precursor(verdict)
		p.Precursor(verdict)
		if got := [2]string{verdict.Verdict, p.history()}; got != want || math.Abs(*verdict.Mirror-1) > 1e-9 {
			t.Errorf("MI %g: got %q with a mirror of %g, want %q", value, got, *verdict.Mirror, want)
		}
		if alarms := p.steady(76, 800, 120).Alerts(); len(alarms) > 0 && alarms[0].Ended == nil {
			t.Errorf("MI %g: the advisory is up after a minute", value)
		}
	}
	if verdict := NewPrecursor(WholeWindow{Name: "H", SBPRejected: true}, &protocol); verdict.Verdict != noVerdict || !strings.Contains(verdict.Message, "artefacts") {
		t.Errorf("a rejected window gives %+v", verdict)
	}
}

// shifted moves MI of SBP by so many standard deviations of the difference, from q = −5 to −3, for some beats.
func (p *patient) shifted(beats int, by float64) *patient {
	reference := analysis.Estimate{Value: *flatCurve(0.5), SD: *flatCurve(0.03)}
	rolling := analysis.Estimate{Value: *flatCurve(0.5), SD: *flatCurve(0.04)}
	for i := range analysis.QIndex(-3) + 1 {
		rolling.Value[i] += by * 0.05
	}
	for range beats {
		p.Curves(Comparison{}, Comparison{}, Comparison{Rolling: &rolling, Reference: &reference, Fresh: 1, Against: "H"})
	}
	return p
}

func TestAShiftMustBeFarAndHeld(t *testing.T) {
	for name, c := range map[string]struct {
		patient *patient
		want    string
	}{
		"4.1 SD":              {resting().shifted(100, 4.1), ""},
		"4.3 SD for 14 beats": {resting().shifted(14, 4.3).shifted(1, 0).shifted(14, 4.3), ""},
		"4.3 SD for 15":       {resting().shifted(15, 4.3), "low asymmetry_shift"},
		"back to 2.6 SD":      {resting().shifted(15, 4.3).shifted(100, 2.6).shifted(100, 5), "low asymmetry_shift"},
		"back to 2.4 SD":      {resting().shifted(15, 4.3).shifted(15, 2.4), "low asymmetry_shift over"},
	} {
		if got := c.patient.history(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	a := resting().shifted(15, -5).Alerts()[0]
	if *a.Stretch != (Stretch{"mi_sbp", -5, -3}) || !strings.Contains(a.Message, "has fallen by 0.25") || !strings.Contains(a.Message, "falls have gained among the smallest") {
		t.Errorf("got %q over %v", a.Message, a.Stretch)
	}
}
