package fit

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"tiltwatch/stream/alert"
)

// writeAlertCounts gives the burden of alerts where nobody fainted, and what a shift of asymmetry is worth.
func writeAlertCounts(w io.Writer, title string, tests []*test) {
	raised, inTests := map[alert.Kind]int{}, map[alert.Kind]int{}
	faints, others := those(tests, fainted), those(tests, func(t *test) bool { return !t.fainted })
	for _, t := range others {
		for i, a := range t.alerts {
			raised[a.Kind]++
			if !slices.ContainsFunc(t.alerts[:i], func(earlier alert.Alert) bool { return earlier.Kind == a.Kind }) {
				inTests[a.Kind]++
			}
		}
	}
	fmt.Fprintf(w, "\n%sALERTS WITHOUT A FAINT\tRAISED\tPER TEST\tTESTS OF %d\n", title, len(others))
	for _, kind := range slices.Sorted(maps.Keys(raised)) {
		fmt.Fprintf(w, "%s\t%d\t%.2f\t%d\n", kind, raised[kind], float64(raised[kind])/float64(len(others)), inTests[kind])
	}
	shifted := func(t *test) bool {
		return slices.ContainsFunc(t.alerts, func(a alert.Alert) bool { return a.Kind == alert.AsymmetryShift && t.up <= a.Time && a.Time < t.end })
	}
	fmt.Fprintf(w, "\nWhile upright, %s came before %d of %d faints, and in %d of %d tests without one.\n",
		alert.AsymmetryShift, len(those(faints, shifted)), len(faints), len(those(others, shifted)), len(others))
}

func writeOutcomes(w io.Writer, title string, tests []*test) {
	count := func(holds func(*test) bool) int { return len(those(tests, holds)) }
	classes := alert.Classes()
	fmt.Fprint(w, "\n"+title+"GIVEN \\ SUGGESTED")
	for _, class := range classes {
		fmt.Fprintf(w, "\t%s", class)
	}
	for _, given := range slices.Concat(otherWords, faintWords) {
		if count(func(t *test) bool { return t.outcome == given }) == 0 {
			continue
		}
		fmt.Fprintf(w, "\n%s", given)
		for _, class := range classes {
			fmt.Fprintf(w, "\t%d", count(func(t *test) bool { return t.outcome == given && t.suggested == class }))
		}
	}
	agreed := count(func(t *test) bool { return t.fainted == slices.Contains(faintWords, string(t.suggested)) })
	fmt.Fprintf(w, "\n\nSuggested outcome: faint or not %s", wilson(float64(agreed), len(tests)).in("%"))
	if classed := count(func(t *test) bool { return slices.Contains(classes, alert.Class(t.outcome)) }); classed > 0 {
		same := count(func(t *test) bool { return t.outcome == string(t.suggested) })
		fmt.Fprintf(w, ", same class %s", wilson(float64(same), classed).in("%"))
	}
	fmt.Fprintln(w, ".")
}
