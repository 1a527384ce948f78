package stream

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/analysis"
)

// Metric describes one measure of one signal.
type Metric struct {
	Key string `json:"key"`
	// Signal is "rr" or "sbp".
	Signal string `json:"signal"`
	Label  string `json:"label"`
	// Unit is in plain ASCII, as data files have it.
	Unit string `json:"unit"`
	// Help is a sentence of explanation.
	Help     string `json:"help"`
	Topic    Topic  `json:"topic"`
	Decimals int    `json:"decimals"`
	// Axis is empty for a single number. At is where a column of a table reads the curve.
	Axis string  `json:"axis,omitempty"`
	At   float64 `json:"at,omitempty"`
	// Symmetric is what an index is when rises and falls are alike.
	Symmetric *float64 `json:"symmetric,omitempty"`
	// Describes marks a number that only tells of another's quality.
	Describes bool `json:"describes,omitempty"`
}

// The axes that a curve can run along.
const (
	AlongQ     = "q"
	AlongHz    = "hz"
	AlongTau   = "tau_s"
	AlongDelta = "delta_ms"
)

// Topic gathers measures into tables.
type Topic string

// The topics. Asymmetry is of windows, ByLength of phases and Response of tilts; the rest are of windows and phases.
const (
	Asymmetry Topic = "asymmetry"
	Rhythm    Topic = "rhythm"
	Power     Topic = "power"
	Decay     Topic = "decay"
	Reflex    Topic = "reflex"
	ByLength  Topic = "by_length"
	Response  Topic = "response"
)

// View is a place where measures are shown.
type View uint8

// The views. Data files have every measure, and the others what they have room for.
const (
	DataView View = 1 << iota
	TextView
	ReportView
	PageView
)

const (
	inData     = DataView
	inText     = inData | TextView
	inReport   = inData | ReportView
	onPage     = inData | PageView
	everywhere = inText | inReport | onPage
)

// ownUnit stands for the unit of the signal.
const ownUnit = "~"

type declaration struct {
	Metric
	// rr and sbp say where it is shown for each signal. With none, it is not taken of that signal.
	rr, sbp View
	// Either compute takes it from the cleaned beats, or read finds it among a result's fields.
	compute func(analysis.Series) (float64, error)
	read    reader

	// after is the key that it follows in tables, if not the one before it.
	after string
	// A table reads a curve at these places, and calls it by its symbol if it has one.
	at, atInText []float64
	symbol       string
	labelOfRR    string
	wholeInRR    bool
	// classic gives an index that is also taken over several lengths of a phase.
	classic  func(*ClassicIndices) float64
	byLength View
}

// signals names RR and SBP in measures, with their units.
var signals = [...]struct{ name, unit string }{{"rr", "ms"}, {"sbp", "mmHg"}}

// of gives the declaration for signals[i], and where it is shown.
func (d *declaration) of(i int) (Metric, View) {
	m := d.Metric
	m.Signal, m.Unit = signals[i].name, strings.ReplaceAll(m.Unit, ownUnit, signals[i].unit)
	if i > 0 {
		return m, d.sbp
	}
	if m.Label = cmp.Or(d.labelOfRR, m.Label); d.wholeInRR {
		m.Decimals = 0
	}
	return m, d.rr
}

// Metrics lists what a view shows, RR first and in the order of its tables. A table has a
// column for each place at which it reads a curve; DataView has each curve once.
func Metrics(view View) []Metric {
	var metrics []Metric
	ordered := inTableOrder()
	for i := range signals {
		for _, d := range ordered {
			m, shown := d.of(i)
			if shown&view != 0 {
				metrics = append(metrics, d.columns(m, view)...)
			}
			if m.Topic = ByLength; d.byLength&view != 0 {
				metrics = append(metrics, m)
			}
		}
	}
	return metrics
}

// MetricOf describes a measure, or gives the zero Metric for an unknown one.
func MetricOf(signal, key string) Metric {
	for i := range catalogue {
		for j := range signals {
			if m, shown := catalogue[i].of(j); shown != 0 && m.Signal == signal && m.Key == key {
				return m
			}
		}
	}
	return Metric{}
}

func inTableOrder() []declaration {
	ordered := slices.DeleteFunc(slices.Clone(catalogue), func(d declaration) bool { return d.after != "" })
	for _, d := range catalogue {
		if d.after != "" {
			ordered = slices.Insert(ordered, slices.IndexFunc(ordered, func(other declaration) bool { return other.Key == d.after })+1, d)
		}
	}
	return ordered
}

func (d *declaration) columns(m Metric, view View) (columns []Metric) {
	if m.Axis == "" || view == DataView {
		return []Metric{m}
	}
	places, name, unit := d.at, cmp.Or(d.symbol, m.Label), map[string]string{AlongTau: " s"}[m.Axis]
	if view == TextView && d.atInText != nil {
		places = d.atInText
	}
	for _, m.At = range places {
		m.Label = strings.Replace(fmt.Sprintf("%s(%g%s)", name, m.At, unit), "-", "−", 1)
		columns = append(columns, m)
	}
	return columns
}

// ShownUnit is the unit as people read it.
func (m Metric) ShownUnit() string {
	return strings.NewReplacer("^2", "²", "1/", "per ").Replace(m.Unit)
}
