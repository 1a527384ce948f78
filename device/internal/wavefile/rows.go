package wavefile

import (
	"slices"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// rows is a text file that is one table of samples from a line on.
type rows struct {
	*file
	layout    *samples.Layout
	firstLine int
	// header is passed over where it comes again.
	header string
	// revised is set once the whole file has shown another rate than its start.
	revised bool
}

// rateFinder gives a table that reads only until it can fill in the signals with their rates.
func rateFinder(layout *samples.Layout, signals *[]samples.Signal) *samples.Table {
	out := &samples.Sink{}
	out.Run = func(int, int64, []float32) { out.Done = true }
	table := samples.NewTable(layout, out)
	table.Ready = func(found []samples.Signal) { *signals = found }
	return table
}

// source reads as many rows as show the rate.
func (r *rows) source(format string) *source {
	s, known := &source{format: format}, false
	table := rateFinder(r.layout, &s.signals)
	_, _ = r.eachLine(&known, func(l text.Line) { // the reading proper reports a fault
		r.give(table, l)
		known = s.signals != nil
	})
	table.Finish()
	s.timeOfDay = table.TimeOfDay
	s.read = func(out *samples.Sink) error {
		table, err := r.readTable(out)
		if err != nil || out.Done || out.Account == nil {
			return err
		}
		if r.revised {
			out.Notef("The times drift against the rate of their first seconds, so the rate of the whole file was used: %.6g Hz.", r.layout.Rate)
		} else if rate, differs := table.TrueRate(); differs {
			r.layout.Rate, r.revised = rate, true
			s.signals = r.source(format).signals
			return errRateRevised
		}
		return nil
	}
	return s
}

func (r *rows) give(table *samples.Table, l text.Line) {
	if l.Number >= r.firstLine && (l.Text != r.header || l.TooLong) {
		table.Line(l)
	}
}

func (r *rows) readTable(out *samples.Sink) (*samples.Table, error) {
	table := samples.NewTable(r.layout, out)
	unended, err := r.eachLine(&out.Done, func(l text.Line) {
		if l.Number < r.firstLine {
			out.Preamble(l.Text)
		}
		r.give(table, l)
	})
	finishRows(table, unended, out)
	return table, err
}

func finishRows(table *samples.Table, unended bool, out *samples.Sink) {
	if table.Finish(); unended {
		out.CutOff(table.End())
	}
}

// unlessBeats gives nil for a file whose channels hold values of beats, and no wave.
func (f *file) unlessBeats(s *source) *source {
	if (slices.ContainsFunc(s.signals, samples.NamesBeats) || f.in.RRColumn != "") && !s.survey().SawWave() && f.holdsBeats() {
		return nil
	}
	return s
}

func (f *file) holdsBeats() bool {
	_, err := f.beats()
	f.isBeats = err == nil
	return f.isBeats
}
