package wavefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/samples"
)

var errNoSamples = errors.New("there is a header, but no samples to read under it: copy or export the recording again, as plain numbers")

// gatherer keeps what a reader finds beside the samples.
type gatherer struct {
	markers          []device.Marker
	samples, skipped int
	problems         []string
	failure          error
}

func (g *gatherer) take(e device.Event) {
	const mostProblems = 5
	if e.Kind == device.BadLine {
		if g.skipped++; g.skipped <= mostProblems {
			g.problems = append(g.problems, e.Text)
		}
	} else if len(g.markers) <= device.MaxMarkers {
		g.markers = append(g.markers, e.Marker)
	}
}

// verdict refuses a file that was not read, or cannot have been read rightly.
func (g *gatherer) verdict(plan *samples.Plan, r *device.Recording) error {
	switch {
	case g.failure != nil:
		return g.failure
	case len(g.markers) > device.MaxMarkers:
		return fmt.Errorf("there are over %d comments: export the recording without the automatic ones", device.MaxMarkers)
	case g.skipped > 0 && 4*g.skipped > g.samples:
		return fmt.Errorf("%d rows cannot be read, first %s", g.skipped, g.problems[0])
	case g.samples == 0:
		return errNoSamples
	case len(r.Beats) == 0:
		return plan.Refusal("no beat was found (" + strings.Join(plan.Columns, "; ") + "): check that these are the right channels, or choose others with --ecg-channel and --pressure-channel")
	}
	return nil
}

// comment is a label at so many seconds.
type comment struct {
	at    float64
	label string
}

// placeComments makes markers in order of time, since what a label means can depend on those before it.
func placeComments(comments []comment, account *samples.Account) {
	slices.SortStableFunc(comments, func(a, b comment) int { return cmp.Compare(a.at, b.at) })
	for _, c := range slices.Compact(comments) {
		account.Comment(c.at, c.label)
	}
}
