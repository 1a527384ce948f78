// Package report writes one test as a document to file, in PDF or in self-contained HTML.
//
// Both formats have the same pages. The first is complete in itself: what does
// not fit on it goes to a later page, which it names.
package report

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
	"tiltwatch/web/report/internal/sheet"
)

// Input is a test, and what is known of it beside its beats.
type Input struct {
	Record *stream.Record
	// Session is nil for a file that is not stored.
	Session *archive.Session
	// Name is the file's name, where there is no session.
	Name string
	// Raised is a stored test's alerts as raised at the time. Nil means those of the Record.
	Raised []alert.Alert
	// Running says that the test has not ended.
	Running bool
	// Conclusion is the doctor's, if one was saved.
	Conclusion *stream.Conclusion
	// ForViewer leaves out the list of pauses and the minutes upright.
	ForViewer bool
	// Waves, if given, are printed at the longest pause and at the faint.
	Waves *archive.Waves
	// Reference, if given, is drawn as bands behind the curves.
	Reference *cohort.Reference
	// Version is that of the program that makes the report.
	Version string
}

var errNoRecord = errors.New("there is no test to report")

// PDF writes the report on A4 pages, with its fonts embedded.
func PDF(w io.Writer, in Input) error {
	if in.Record == nil {
		return errNoRecord
	}
	return newTest(in).document().PDF(w)
}

// HTML writes the report as one file, with no script and no outside reference.
func HTML(w io.Writer, in Input) error {
	if in.Record == nil {
		return errNoRecord
	}
	return newTest(in).document().HTML(w)
}

// test is the input with all that is computed from it.
type test struct {
	Input
	result    *stream.Result
	stretches []stream.Stretch
	protocol  configs.Protocol
	beats     []device.Beat
	alerts    []alert.Alert
	pauses    []alert.ListedPause
	// whole runs from the first beat to the last.
	whole                period
	hasSystolic, hasMean bool
	// continued is the sections that hold what page one had no room for.
	continued []sheet.Block
}

// period is a stretch of the recording's clock.
type period struct{ from, to device.Milli }

func (p period) holds(t device.Milli) bool { return p.from <= t && t <= p.to }

func (p period) within(outer period) period {
	return period{min(max(p.from, outer.from), outer.to), max(min(p.to, outer.to), outer.from)}
}

func newTest(in Input) *test {
	t := &test{Input: in, result: in.Record.Result(), protocol: in.Record.Protocol(), beats: in.Record.Beats(), alerts: in.Raised}
	if in.Session != nil && in.Session.Source == archive.Imported {
		t.Raised = nil // nobody was alerted at the time
	}
	if t.Raised == nil {
		t.alerts = t.result.Alerts
	}
	if in.Session != nil {
		t.result.Outcome.Confirmed = in.Session.Confirmed
	}
	if pauses := t.result.Outcome.Pauses; pauses != nil {
		t.pauses = pauses.List
	}
	if in.ForViewer {
		t.result.Outcome.Pauses, t.result.Outcome.Upright = nil, nil
	}
	t.result.Conclude(in.Conclusion)
	if n := len(t.beats); n > 0 {
		t.whole = period{t.beats[0].Time - t.beats[0].RR/1000, t.beats[n-1].Time}
	}
	t.hasSystolic = slices.ContainsFunc(t.beats, func(b device.Beat) bool { return b.SBP > 0 })
	t.stretches = t.result.Stretches()
	t.hasMean = t.result.Source.MAPStep > 0
	return t
}

// meanOnly reports a test whose mean pressure stands in for the systolic.
func (t *test) meanOnly() bool { return t.hasMean && !t.hasSystolic }

func (t *test) document() *sheet.Document {
	d := &sheet.Document{
		Title:   "Tilt test report: " + t.subject(),
		Creator: t.program(),
		Header:  "Tilt test report · tiltwatch",
		Footer:  t.subject(),
		Notice:  "Made by research software, not by a certified medical device.",
	}
	if s := t.Session; s != nil {
		d.Date, d.Footer = s.Started, "Test "+s.ID+" · "+d.Footer
	}
	if t.result.Source.Simulated || t.Session != nil && t.Session.Simulated {
		d.Stamps = append(d.Stamps, "SIMULATED: NOT A PATIENT")
	}
	if t.Running {
		d.Stamps = append(d.Stamps, "TEST STILL RUNNING")
	} else if t.unfinished() {
		d.Stamps = append(d.Stamps, "TEST STILL RUNNING, OR INTERRUPTED")
	}
	if c := t.result.Conclusion; c != nil && len(c.Changed) > 0 && len(d.Stamps) < 2 { // a third has no room; page one says it too
		d.Stamps = append(d.Stamps, "CONCLUSION OUT OF DATE")
	}
	d.Blocks = t.front()
	d.Blocks = slices.Concat(d.Blocks, t.clinical(), t.waves(), sheet.Together(t.asymmetry()...), t.variability(), t.quality(), t.continued, t.settings())
	return d
}

func (t *test) unfinished() bool { return t.Running || t.Session != nil && !t.Session.Ended }

func (t *test) subject() string {
	if t.Session != nil {
		return cmp.Or(t.Session.Subject, "No subject code")
	}
	return cmp.Or(t.Name, "No subject code")
}

func (t *test) program() string { return "tiltwatch " + cmp.Or(t.Version, "(version unknown)") }

func (t *test) episodes() int { return t.result.Phases[len(t.result.Phases)-1].Episode }

func (t *test) markers(kinds ...device.MarkerKind) []device.Marker {
	return slices.DeleteFunc(slices.Clone(t.result.Markers), func(m device.Marker) bool { return !slices.Contains(kinds, m.Kind) })
}
