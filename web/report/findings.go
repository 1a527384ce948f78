package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/web/report/internal/sheet"
)

// findings is the outcome, the extremes and the evidence, with the source that they rest on.
func (t *test) findings() sheet.Block {
	const size, inner, narrow, evidenceLines = 13, sheet.Width - 2*sheet.Padding, 72, 5
	outcome := t.result.Outcome
	var doubts []string
	extreme := func(label string, e *alert.Extreme, decimals int, unit, none string) sheet.Column {
		if e == nil {
			return fact(narrow, size, label, noValue, none)
		}
		value, detail := number(e.Value, decimals)+" "+unit, "at "+t.clock(e.Time)
		if e.Doubt != "" {
			value, detail = value+" ?", detail+", in doubt"
			doubts = append(doubts, label+" is in doubt: "+e.Doubt+".")
		}
		return fact(narrow, size, label, value, detail)
	}
	pressure, pressureKey, lowest, noPressure := "Lowest systolic", "lowest_sbp_mmhg", outcome.LowestSBP, ""
	if t.meanOnly() {
		pressure, pressureKey, lowest = "Lowest mean", "lowest_map_mmhg", outcome.LowestMAP
	} else if !t.hasSystolic {
		noPressure = "not recorded"
	}
	label, class, detail := t.verdict()
	headline := sheet.Stack{sheet.Columns{
		fact(inner-3*(narrow+sheet.Gutter), size, label, class, detail),
		extreme(pressure, lowest, 0, "mmHg", noPressure),
		extreme("Lowest rate", outcome.LowestRate, 0, "bpm", ""),
		extreme("Longest pause", outcome.LongestPause, 1, "s", ""),
	}}
	if len(doubts) > 0 {
		headline = append(headline, tight, sheet.Text{Style: bold(sheet.Small.Size), Body: strings.Join(doubts, " ")})
	}
	evidence := body(strings.Join(evidenceBeside(outcome, []string{pressureKey, "lowest_rate_bpm", "longest_pause_s"}), " "))
	return sheet.Panel{Block: append(headline,
		tight, t.excerpt("Evidence", inner, evidenceLines*sheet.Body.Leading(), evidence), t.pausesInBrief(),
		tight, note(t.scopeOfExtremes()+"Source: "+t.sourceInBrief()+" "+t.qualityInBrief()),
	)}
}

// evidenceBeside leaves out the sentences with the given keys, which stand in large figures above it.
func evidenceBeside(o alert.Outcome, shown []string) (sentences []string) {
	for i, key := range o.EvidenceKeys {
		if !slices.Contains(shown, key) {
			sentences = append(sentences, o.Evidence[i])
		}
	}
	return sentences
}

// scopeOfExtremes explains why the raw trace may show lower values, and owns up to any longer pause elsewhere.
func (t *test) scopeOfExtremes() string {
	outcome := t.result.Outcome
	if outcome.LongestPause == nil && outcome.LowestSBP == nil && outcome.LowestMAP == nil {
		return ""
	}
	scope := "the whole recording"
	if _, tilted := t.tiltPeriod(1); tilted {
		scope = fmt.Sprintf("the tilt and the %g min after it", t.protocol.Outcome.RecoveryS/60)
	}
	text := "The three values are from " + scope + "; the lowest are medians over a few seconds."
	longest := slices.MaxFunc(t.beats, func(a, b device.Beat) int { return cmp.Compare(a.RR, b.RR) })
	if interval := longest.RR / 1000; interval >= longInterval && (outcome.LongestPause == nil || interval.Float() > outcome.LongestPause.Value+0.1) {
		text += " The longest interval recorded was " + number(interval.Float(), 1) + " s, at " + t.clock(longest.Time) + "."
	}
	return text + "\n"
}

// verdict never lets a suggestion pass for a confirmed outcome, nor hides that the two differ.
func (t *test) verdict() (label, class, detail string) {
	outcome := t.result.Outcome
	suggested := outcome.Class.With(outcome.Subtype)
	switch c := t.result.Conclusion; {
	case c != nil && c.Class == outcome.Confirmed:
		return concluded(c, outcome)
	case outcome.Confirmed == "" && t.unfinished():
		return "Outcome so far: suggested", suggested, "The test has not ended, and this may change."
	case outcome.Confirmed == "":
		return "Outcome: suggested", suggested, "By the program's rules; not confirmed."
	case outcome.Confirmed == outcome.Class:
		return "Outcome: confirmed", outcome.Confirmed.Label(), "By the operator. The rules also suggest: " + suggested + "."
	}
	return "Outcome: confirmed", outcome.Confirmed.Label(), "By the operator. The rules and the evidence below suggest otherwise: " + suggested + "."
}

func concluded(c *stream.Concluded, rules alert.Outcome) (label, class, detail string) {
	class, suggested := c.Class.With(c.Subtype), rules.Class.With(rules.Subtype)
	switch {
	case len(c.Changed) > 0:
		return "Outcome: confirmed before the findings changed", class, "By the physician. The rules now suggest: " + suggested + "."
	case class == suggested || c.Class == rules.Class && c.Subtype == "":
		return "Outcome: confirmed", class, "By the physician. The rules also suggest: " + suggested + "."
	}
	return "Outcome: confirmed", class, "By the physician. The rules and the evidence below suggest otherwise: " + suggested + "."
}
