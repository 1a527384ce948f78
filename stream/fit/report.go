package fit

import (
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"tiltwatch/configs"
	"tiltwatch/device/phrase"
)

// Report is the result of a fit.
type Report struct {
	// aside are the tests that were kept out of it.
	tests, aside []*test
	centres      []string
	settings     *configs.Alerts
	repeats      int
	// trials has the chosen model first, and for the sway model the same without DBP last.
	trials []trial
}

// trial is one variant, fitted on every test and cross-validated.
type trial struct {
	variant
	fitted fitted
	leads  leads
}

func (v variant) String() string {
	name := "Trends"
	if v.asymmetry {
		name += " and asymmetry"
	}
	if !v.dbp {
		name += ", without DBP"
	}
	return name
}

// Write prints the figures, the tests that went wrong, and how the other alerts and the outcome did.
func (r *Report) Write(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	r.writeFigures(table)
	r.writeTransfer(table)
	r.writeErrors(table)
	judged := r.tests
	if len(r.aside) > 0 {
		judged = r.aside
		fmt.Fprintf(table, "\nAll that follows is of the patients set aside. %s\n\n", census(r.aside))
		writeHeading(table, "SET ASIDE")
		r.writeLevels(table, r.aside, r.trials[0].fitted.leadsOn(r.aside, r.trials[0].variant, &r.settings.Warning))
	}
	for _, centre := range r.centres {
		own, title := atCentre(judged, centre), ""
		if len(r.centres) > 1 {
			title = phrase.Printable(centre) + ": "
		}
		writeAlertCounts(table, title, own)
		writeOutcomes(table, title, own)
	}
	return table.Flush()
}

func those(tests []*test, holds func(*test) bool) []*test {
	return slices.DeleteFunc(slices.Clone(tests), func(t *test) bool { return !holds(t) })
}

func atCentre(tests []*test, centre string) []*test {
	return those(tests, func(t *test) bool { return t.centre == centre })
}

func fainted(t *test) bool { return t.fainted }

func census(tests []*test) string {
	faints := len(those(tests, fainted))
	return fmt.Sprintf("%d tests: %d with a faint, %d without.", len(tests), faints, len(tests)-faints)
}

func (e estimate) in(unit string) string {
	if math.IsNaN(e.value) {
		return "–"
	}
	return fmt.Sprintf("%.0f%s (%.0f to %.0f)", e.value, unit, e.low, e.high)
}

func writeHeading(w io.Writer, title string) {
	fmt.Fprintf(w, "%s\tSENSITIVITY\tSPECIFICITY\tMEDIAN LEAD\t%d TO %d S AHEAD\n", title, timelyFrom, timelyTo)
}

func writeLine(w io.Writer, name string, tests []*test, leads map[*test][]float64) {
	f := measure(tests, leads)
	fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", phrase.Printable(name), f.sensitivity.in("%"), f.specificity.in("%"), f.lead.in(" s"), f.timely.in("%"))
}

// levels gives those that the model has.
func (r *Report) levels() []level {
	if r.settings.Warning.Model == configs.SwayModel {
		return []level{warning}
	}
	return []level{warning, caution}
}

// writeLevels gives each level's figures in all, and then at each centre.
func (r *Report) writeLevels(w io.Writer, tests []*test, all leads) {
	for _, l := range r.levels() {
		writeLine(w, l.String(), tests, all[l])
		for i := 0; i < len(r.centres) && len(r.centres) > 1; i++ {
			writeLine(w, "  at "+r.centres[i], atCentre(tests, r.centres[i]), all[l])
		}
	}
}

func (r *Report) writeFigures(w io.Writer) {
	fmt.Fprintln(w, census(r.tests))
	if unlabelled := len(those(r.tests, func(t *test) bool { return t.outcome == "" })); unlabelled > 0 {
		fmt.Fprintf(w, "%d have no outcome given: a syncope marker counts as a faint, and none as no faint.\n", unlabelled)
	}
	fmt.Fprintf(w, "Cross-validated by patient, %d folds %d times over, with 95%% intervals.\n\n", folds, r.repeats)
	writeHeading(w, "MODEL")
	for _, t := range r.trials {
		writeLine(w, t.String(), r.tests, t.leads[warning])
	}
	inForce := leadsOf(r.tests, func(i int, _ level) []float64 { return []float64{r.tests[i].leadInForce(r.settings.Warning.Threshold)} })
	writeLine(w, "Weights in force, not refitted", r.tests, inForce[warning])
	fmt.Fprintln(w)
	writeHeading(w, "LEVEL")
	r.writeLevels(w, r.tests, r.trials[0].leads)

	var beats, withAsymmetry float64
	for _, t := range r.tests {
		for _, m := range t.moments {
			if beats++; m.signs.SmallSBPFalls != 0 {
				withAsymmetry++
			}
		}
	}
	fmt.Fprintf(w, "\nSBP had a whole, usable rolling window at %.0f%% of the upright beats.\n", 100*withAsymmetry/beats)
}

// writeTransfer scores each centre with weights and thresholds that were fitted on the others alone.
func (r *Report) writeTransfer(w io.Writer) {
	if len(r.centres) < 2 {
		return
	}
	fmt.Fprintln(w)
	writeHeading(w, "FITTED ON THE OTHER CENTRES")
	kind, all := r.trials[0].variant, slices.Concat(r.tests, r.aside)
	for _, centre := range r.centres {
		own, others := atCentre(all, centre), those(all, func(t *test) bool { return t.centre != centre })
		if requireEnough(others) != nil {
			fmt.Fprintf(w, "At %s\tthe others have too few patients\n", phrase.Printable(centre))
			continue
		}
		f := train(casesOf(others, kind, &r.settings.Warning), r.settings)
		found := f.leadsOn(own, kind, &r.settings.Warning)
		for _, l := range r.levels() {
			writeLine(w, l.String()+" at "+centre, own, found[l])
		}
	}
}

func (r *Report) writeErrors(w io.Writer) {
	fmt.Fprintln(w, "\nMISS OR FALSE ALARM\tTEST\tOF THE REPEATS\tWARNED BEFORE THE END")
	for _, faint := range [...]bool{true, false} {
		for _, t := range r.tests {
			leads := r.trials[0].leads[warning][t]
			what, share, when := "miss", 1-shareOf(leads, isWarned), "–"
			if !t.fainted {
				what, share = "false alarm", shareOf(leads, isWarned)
			}
			if lead := median(slices.DeleteFunc(slices.Clone(leads), func(l float64) bool { return !isWarned(l) })); lead > 0 {
				when = fmt.Sprintf("%.0f s", lead)
			}
			if t.fainted == faint && share > 0 {
				fmt.Fprintf(w, "%s\t%s\t%.0f%%\t%s\n", what, phrase.Printable(t.name), 100*share, when)
			}
		}
	}
}
