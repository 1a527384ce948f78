package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tiltwatch/stream"
)

// sheet is a table with a row for each window or phase.
type sheet struct {
	title, signal, legend string
	fields                []field
}

// field is a column: a measure, read at x if it is a curve.
type field struct {
	title, measure string
	x              float64
	decimals       int
}

func asymmetryFields(extra ...field) []field {
	return slices.Concat(
		[]field{{"MI(-3)", "mi", -3, 2}, {"MI(0)", "mi", 0, 2}, {"MI(3)", "mi", 3, 2}}, extra,
		[]field{{"Porta", "porta", 0, 3}, {"Guzik", "guzik", 0, 3}},
	)
}

// fractalFields are three points of the default grid.
var fractalFields = []field{{"α(5 s)", "fractal_alpha", 5, 2}, {"α(16 s)", "fractal_alpha", 16, 2}, {"α(31 s)", "fractal_alpha", 31, 2}}

var sheets = []sheet{
	{
		"Asymmetry of RR (± SD between like windows)", "rr",
		"MI over 0.5: decelerations prevail, among the smallest changes at q = -3 and the largest at q = 3.",
		asymmetryFields(field{"GPI(-1)", "gpi", -1, 2}, field{"GPI(1)", "gpi", 1, 2}, field{"GPI(2)", "gpi", 2, 2}),
	},
	{
		"Asymmetry of SBP (± SD between like windows)", "sbp", "MI over 0.5: rises prevail.",
		append(asymmetryFields(), field{"Costa", "costa", 0, 3}, field{"Ehlers", "ehlers", 0, 3}),
	},
	{"Variability of RR (ms)", "rr", "", slices.Concat([]field{
		{"mean", "mean", 0, 0}, {"SDNN", "sd", 0, 1}, {"RMSSD", "rmssd", 0, 1}, {"pNN50 %", "pnn50", 0, 1}, {"SD1", "sd1", 0, 1}, {"SD2", "sd2", 0, 1},
	}, fractalFields)},
	{"Spectrum of RR (ms²)", "rr", "", []field{
		{"VLF", "vlf", 0, 0}, {"LF", "lf", 0, 0}, {"HF", "hf", 0, 0},
		{"VLF %", "vlf_percent", 0, 0}, {"LF %", "lf_percent", 0, 0}, {"HF %", "hf_percent", 0, 0}, {"LF/HF", "lf_hf", 0, 2},
	}},
	{"Variability of SBP (mmHg) and baroreflex sensitivity", "sbp", "", []field{
		{"mean", "mean", 0, 0}, {"SD", "sd", 0, 1}, {"RMSSD", "rmssd", 0, 1}, {"LF mmHg²", "lf", 0, 1}, {"HF mmHg²", "hf", 0, 1},
		{"BRS ms/mmHg", "baroreflex", 0, 1}, {"sequences", "baroreflex_sequences", 0, 0},
	}},
	{"Decay of the RR increments (per ms)", "rr", "", []field{
		{"α acce", "alpha_acce", 0, 4}, {"± 95%", "alpha_acce_margin", 0, 4}, {"R²", "alpha_acce_r2", 0, 2}, {"tail", "tail_acce", 0, 3},
		{"α dece", "alpha_dece", 0, 4}, {"± 95%", "alpha_dece_margin", 0, 4}, {"R²", "alpha_dece_r2", 0, 2}, {"tail", "tail_dece", 0, 3},
	}},
}

// place is a window or a phase with its measures, by signal and name.
type place struct {
	label    string
	measures map[[2]string]Measure
}

// places leaves out the windows that have no beats, which the table of windows has shown.
func (p *page) places() []place {
	var places []place
	for _, m := range Measures(p.result) {
		i := slices.IndexFunc(p.result.Windows, func(w stream.Window) bool { return w.Name == m.Window && w.Episode == m.Episode })
		label := p.label(m.Window, m.Episode)
		if i >= 0 && p.result.Windows[i].Beats == 0 {
			continue
		} else if i >= 0 && p.result.Windows[i].Provisional {
			label += "*"
		}
		if len(places) == 0 || places[len(places)-1].label != label {
			places = append(places, place{label, map[[2]string]Measure{}})
		}
		places[len(places)-1].measures[[2]string{m.Signal, m.Name}] = m
	}
	return places
}

func (p *page) measureTables() {
	places := p.places()
	if reason := p.nothingMeasured(); reason != "" {
		p.heading("Asymmetry and variability")
		p.line(indent+noValue+" ", reason)
		return
	}
	for _, s := range sheets {
		if s.signal == "rr" || p.hasPressure() {
			p.sheet(s, places)
		}
	}
	p.classic()
}

// nothingMeasured gives the reason if a recording of one phase has no value for any table, so that it is said once.
func (p *page) nothingMeasured() string {
	phases := p.result.Variability.Phases
	if len(phases) != 1 || slices.ContainsFunc(p.result.Windows, func(w stream.Window) bool { return w.Provisional || w.RR.MI != nil || w.SBP.MI != nil }) {
		return ""
	}
	if v := phases[0]; v.SBP.Time.Value == nil {
		return v.RR.Time.Reason
	}
	return ""
}

func (p *page) sheet(s sheet, places []place) {
	table, blanks := Table{Left: 1, Rows: [][]string{{""}}}, reasons{}
	for _, f := range s.fields {
		table.Rows[0] = append(table.Rows[0], f.title)
	}
	for _, at := range places {
		row, filled := []string{at.label}, false
		for _, f := range s.fields {
			m := at.measures[[2]string{s.signal, f.measure}]
			row, filled = append(row, f.cell(m)), filled || len(m.Values) > 0
			blanks.add(m.Note, at.label)
		}
		if filled {
			table.Add(row...)
		}
	}
	p.table(s.title, table, blanks)
	if s.legend != "" && len(table.Rows) > 1 {
		p.line(indent, s.legend)
	}
}

func (f field) cell(m Measure) string {
	i := 0
	if m.Axis != "" {
		i = slices.IndexFunc(m.X, func(x float64) bool { return x == f.x || m.Axis == alongTau && math.Abs(x/f.x-1) < 0.05 })
	}
	if i < 0 || len(m.Values) == 0 {
		return noValue
	}
	text := fmt.Sprintf("%.*f", f.decimals, m.Values[i])
	if m.SD != nil {
		text += fmt.Sprintf(" ±%.*f", f.decimals, m.SD[i])
	}
	return text
}

// reasons gathers why cells are blank, so that each reason is said once.
type reasons struct {
	order []string
	where map[string][]string
}

func (r *reasons) add(reason, label string) {
	if reason == "" || slices.Contains(r.where[reason], label) {
		return
	}
	if r.where == nil {
		r.where = map[string][]string{}
	}
	if r.where[reason] == nil {
		r.order = append(r.order, reason)
	}
	r.where[reason] = append(r.where[reason], label)
}

func (p *page) table(title string, t Table, blanks reasons) {
	if len(t.Rows) > 1 || len(blanks.order) > 0 {
		p.heading(title)
	}
	if len(t.Rows) > 1 {
		p.WriteString(t.String())
	}
	for _, reason := range blanks.order {
		p.line(indent+noValue+" ", strings.Join(blanks.where[reason], ", ")+": "+reason)
	}
}

func (p *page) classic() {
	table, blanks := Table{Left: 1}, reasons{}
	header := []string{"", "beats", "RR Porta", "Guzik", "Costa"}
	if p.hasPressure() {
		header = append(header, "SBP Porta", "Guzik", "Costa")
	}
	table.Add(header...)
	cells := func(m stream.Measure[stream.ClassicIndices]) []string {
		if c := m.Value; c != nil {
			return strings.Fields(fmt.Sprintf("%.3f %.3f %.3f", c.Porta, c.Guzik, c.Costa))
		}
		return []string{noValue, noValue, noValue}
	}
	names := phaseNames(p.result.Variability.Phases)
	for i, phase := range p.result.Variability.Phases {
		label := p.label(names[i], phase.Episode)
		for _, c := range phase.Classic {
			if c.RR.Value == nil && c.SBP.Value == nil && c.Beats > phase.Beats {
				blanks.add(c.RR.Reason, label)
				break // nor is it long enough for the rest
			}
			at := fmt.Sprintf("%s at %d", label, c.Beats)
			if blanks.add(c.RR.Reason, at); p.hasPressure() {
				blanks.add(c.SBP.Reason, at)
			}
			if c.RR.Value != nil || c.SBP.Value != nil {
				table.Add(slices.Concat([]string{label, fmt.Sprint(c.Beats)}, cells(c.RR), cells(c.SBP))[:len(header)]...)
			}
		}
	}
	p.table("Porta, Guzik and Costa by length", table, blanks)
}

func (p *page) hasPressure() bool { return p.result.Source.SBPStep > 0 }
