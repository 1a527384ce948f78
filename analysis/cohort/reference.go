package cohort

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"tiltwatch/analysis"
)

// The curves that a reference holds for a window.
const (
	MIRR  = "mi_rr"
	MISBP = "mi_sbp"
	GPI   = "gpi"
)

const referenceSchema = 1

// Reference is what a lab's own groups look like, to draw behind a patient's curves.
type Reference struct {
	Schema int       `json:"schema"`
	Q      []float64 `json:"q"`
	// Spread says in words what each band's Low and High are.
	Spread string `json:"spread"`
	// Protocol and Artefacts are the settings under which the groups were analysed.
	Protocol  string `json:"protocol"`
	Artefacts string `json:"artefacts"`
	// Simulated is set if any recording in it was made up. A display must then say so.
	Simulated bool `json:"simulated,omitempty"`
	// Control names the group that the others were tested against.
	Control string           `json:"control"`
	Groups  []ReferenceGroup `json:"groups"`
}

// ReferenceGroup is one group of a reference.
type ReferenceGroup struct {
	Name string `json:"name"`
	// N counts its recordings. A band may rest on fewer.
	N       int               `json:"n"`
	Windows []ReferenceWindow `json:"windows"`
}

// ReferenceWindow has a band under [MIRR], [MISBP] and [GPI], where the group had enough whole windows.
type ReferenceWindow struct {
	Name   string          `json:"name"`
	Curves map[string]Band `json:"curves"`
}

// Band is the mean of N people at each q. Low and High are the 10th and 90th
// percentiles of those individuals, not the uncertainty of the mean.
type Band struct {
	N    int       `json:"n"`
	Mean []float64 `json:"mean"`
	Low  []float64 `json:"low"`
	High []float64 `json:"high"`
}

// NewReference gives a reference with no groups yet.
func NewReference() *Reference {
	r := &Reference{Schema: referenceSchema, Spread: "10th to 90th percentile of individuals", Groups: []ReferenceGroup{}}
	for i := range analysis.NumQ {
		r.Q = append(r.Q, analysis.Q(i))
	}
	return r
}

// NewBand sums up, to four decimals, the same people's values at each q.
func NewBand(byQ [][]float64) Band {
	rounded := func(v float64) float64 { return math.Round(v*1e4) / 1e4 }
	b := Band{N: len(byQ[0])}
	for _, values := range byQ {
		sorted := slices.Sorted(slices.Values(values))
		b.Mean = append(b.Mean, rounded(Describe(values).Mean))
		b.Low, b.High = append(b.Low, rounded(quantile(sorted, 0.1))), append(b.High, rounded(quantile(sorted, 0.9)))
	}
	return b
}

// Band gives the group's band for a window and a curve, if it has one.
func (g ReferenceGroup) Band(window, curve string) (Band, bool) {
	for _, w := range g.Windows {
		if w.Name == window {
			b, ok := w.Curves[curve]
			return b, ok
		}
	}
	return Band{}, false
}

// ParseReference reads a reference file, and checks that every band can be drawn.
func ParseReference(text []byte) (*Reference, error) {
	var r Reference
	if err := r.decode(text); err != nil {
		return nil, fmt.Errorf("not a usable reference file (%w): give the reference.json that `tiltwatch cohort` writes", err)
	}
	return &r, nil
}

// decode follows a byte-order mark, which a Windows editor may have added.
func (r *Reference) decode(text []byte) error {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil || !utf8.Valid(text) {
		return errors.New("it is not saved as UTF-8")
	}
	if err := json.Unmarshal(text, r); err != nil {
		return err
	}
	return r.check()
}

func (r *Reference) check() error {
	if r.Schema != referenceSchema {
		return fmt.Errorf("its schema is %d, and this version reads %d", r.Schema, referenceSchema)
	}
	if !slices.EqualFunc(r.Q, NewReference().Q, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		return errors.New("its q is not −5.0, −4.9 … 5.0")
	}
	bands := 0
	for i, g := range r.Groups {
		if strings.TrimSpace(g.Name) == "" {
			return fmt.Errorf("group %d has no name", i+1)
		}
		for _, w := range g.Windows {
			for curve, b := range w.Curves {
				if err := b.check(); err != nil {
					return fmt.Errorf("group %q, window %q, %s: %w", g.Name, w.Name, curve, err)
				}
				bands++
			}
		}
	}
	if bands == 0 {
		return errors.New("it has no group with a band")
	}
	return nil
}

func (b Band) check() error {
	if b.N < 1 {
		return errors.New("n is under 1")
	}
	for _, values := range [][]float64{b.Mean, b.Low, b.High} {
		if len(values) != analysis.NumQ || slices.Min(values) < 0 || slices.Max(values) > 1 {
			return fmt.Errorf("mean, low and high each need %d values from 0 to 1", analysis.NumQ)
		}
	}
	for i, low := range b.Low {
		if low > b.High[i] {
			return fmt.Errorf("low is above high at q = %g", analysis.Q(i))
		}
	}
	return nil
}
