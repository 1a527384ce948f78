package fit

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pelletier/go-toml/v2"

	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/configs"
	"tiltwatch/stream/alert"
)

// Report is the result of a fit.
type Report struct {
	tests    []*test
	settings *configs.Warning
	repeats  int
	// trials has the chosen model first, and the same without DBP last.
	trials []trial
}

// trial is one variant, fitted on every test and cross-validated.
type trial struct {
	variant
	model model
	leads [][]float64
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
	r.writeErrors(table)
	r.writeAlertCounts(table)
	r.writeOutcomes(table)
	return table.Flush()
}

func (r *Report) count(holds func(*test) bool) int {
	n := 0
	for _, t := range r.tests {
		if holds(t) {
			n++
		}
	}
	return n
}

func (e estimate) in(unit string) string {
	return fmt.Sprintf("%.0f%s (%.0f to %.0f)", e.value, unit, e.low, e.high)
}

func (r *Report) writeFigures(w io.Writer) {
	faints := r.count(func(t *test) bool { return t.fainted })
	fmt.Fprintf(w, "%d tests: %d with a faint, %d without.\n", len(r.tests), faints, len(r.tests)-faints)
	if unlabelled := r.count(func(t *test) bool { return t.outcome == "" }); unlabelled > 0 {
		fmt.Fprintf(w, "%d have no outcome given: a syncope marker counts as a faint, and none as no faint.\n", unlabelled)
	}
	fmt.Fprintf(w, "Cross-validated by patient, %d folds %d times over, with 95%% intervals.\n\n", folds, r.repeats)
	fmt.Fprintf(w, "MODEL\tSENSITIVITY\tSPECIFICITY\tMEDIAN LEAD\t%d TO %d S AHEAD\n", timelyFrom, timelyTo)
	line := func(name any, leads [][]float64) {
		f := measure(r.tests, leads)
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", name, f.sensitivity.in("%"), f.specificity.in("%"), f.lead.in(" s"), f.timely.in("%"))
	}
	for _, t := range r.trials {
		line(t.variant, t.leads)
	}
	inForce := make([][]float64, len(r.tests))
	for i, t := range r.tests {
		inForce[i] = []float64{t.leadInForce(r.settings.Threshold)}
	}
	line("Weights in force, not refitted", inForce)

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

func (r *Report) writeErrors(w io.Writer) {
	fmt.Fprintln(w, "\nMISS OR FALSE ALARM\tTEST\tOF THE REPEATS\tWARNED BEFORE THE END")
	for _, fainted := range [...]bool{true, false} {
		for i, t := range r.tests {
			leads := r.trials[0].leads[i]
			what, share, when := "miss", 1-shareOf(leads, isWarned), "–"
			if !t.fainted {
				what, share = "false alarm", shareOf(leads, isWarned)
			}
			if lead := median(slices.DeleteFunc(slices.Clone(leads), func(l float64) bool { return !isWarned(l) })); lead > 0 {
				when = fmt.Sprintf("%.0f s", lead)
			}
			if t.fainted == fainted && share > 0 {
				fmt.Fprintf(w, "%s\t%s\t%.0f%%\t%s\n", what, render.Printable(t.name), 100*share, when)
			}
		}
	}
}

func (r *Report) writeAlertCounts(w io.Writer) {
	raised, tests := map[alert.Kind]int{}, map[alert.Kind]int{}
	others := slices.DeleteFunc(slices.Clone(r.tests), func(t *test) bool { return t.fainted })
	for _, t := range others {
		for i, a := range t.alerts {
			raised[a.Kind]++
			if !slices.ContainsFunc(t.alerts[:i], func(earlier alert.Alert) bool { return earlier.Kind == a.Kind }) {
				tests[a.Kind]++
			}
		}
	}
	fmt.Fprintf(w, "\nALERTS WITHOUT A FAINT\tRAISED\tPER TEST\tTESTS OF %d\n", len(others))
	for _, kind := range slices.Sorted(maps.Keys(raised)) {
		fmt.Fprintf(w, "%s\t%d\t%.2f\t%d\n", kind, raised[kind], float64(raised[kind])/float64(len(others)), tests[kind])
	}
}

func (r *Report) writeOutcomes(w io.Writer) {
	classes := alert.Classes()
	fmt.Fprint(w, "\nGIVEN \\ SUGGESTED")
	for _, class := range classes {
		fmt.Fprintf(w, "\t%s", class)
	}
	for _, given := range slices.Concat(otherWords, faintWords) {
		if r.count(func(t *test) bool { return t.outcome == given }) == 0 {
			continue
		}
		fmt.Fprintf(w, "\n%s", given)
		for _, class := range classes {
			fmt.Fprintf(w, "\t%d", r.count(func(t *test) bool { return t.outcome == given && t.suggested == class }))
		}
	}
	agreed := r.count(func(t *test) bool { return t.fainted == slices.Contains(faintWords, string(t.suggested)) })
	fmt.Fprintf(w, "\n\nSuggested outcome: faint or not %s", wilson(float64(agreed), len(r.tests)).in("%"))
	if classed := r.count(func(t *test) bool { return slices.Contains(classes, alert.Class(t.outcome)) }); classed > 0 {
		same := r.count(func(t *test) bool { return t.outcome == string(t.suggested) })
		fmt.Fprintf(w, ", same class %s", wilson(float64(same), classed).in("%"))
	}
	fmt.Fprintln(w, ".")
}

const configHeading = "# Weights from `tiltwatch fit`"

// WriteConfig writes the weights as a file for --config, with the settings that they were fitted under.
func (r *Report) WriteConfig(w io.Writer) error {
	fitted := *r.settings
	fitted.WithDBP, fitted.WithoutDBP = r.trials[0].model.weights(fitted.Threshold), r.trials[len(r.trials)-1].model.weights(fitted.Threshold)
	text, err := toml.Marshal(map[string]any{"alerts": map[string]any{"warning": fitted}})
	if err != nil {
		return err
	}
	// Without the empty parent table, the text can be pasted under a lab's own [alerts].
	_, err = fmt.Fprintf(w, "%s on %d tests.\n%s", configHeading, len(r.tests), strings.TrimPrefix(string(text), "[alerts]\n"))
	return err
}
