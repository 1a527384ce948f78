package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"tiltwatch/device"
	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
	"tiltwatch/web/report/internal/sheet"
)

// The widths of the two columns.
const (
	leftWidth  = 225.0
	rightWidth = sheet.Width - sheet.Gutter - leftWidth
)

// The heights of page one's plots, which give way to a long conclusion as far as the least.
const (
	leastTrace, usualTrace, mostTrace = 105.0, 150.0, 225.0
	leastCloseUp, usualCloseUp        = 96.0, 132.0
	// belowCloseUp holds the headings of the left column, and the start of its list.
	belowCloseUp = 72.0
)

// front is page one. Each block on it has a bound. The conclusion takes what it needs, then
// the lists, and the trace and the remarks share what is left.
func (t *test) front() []sheet.Block {
	const rounding, leastColumns = 3, leastCloseUp + belowCloseUp
	const give = usualTrace - leastTrace + usualCloseUp - leastCloseUp
	top := sheet.Stack{t.title(), tight, t.facts(), apart, t.findings(), apart, heading("Whole test", t.traceAside())}
	spare := sheet.Room - rounding - sheet.Height(sheet.Stack{top, apart}, sheet.Width)
	closing := t.closing(spare - leastTrace - leastColumns)
	spare -= sheet.Height(closing(0), sheet.Width)
	share := min(1, max(0, spare-leastTrace-leastColumns)/give)
	trace := math.Floor(leastTrace + share*(usualTrace-leastTrace))
	columns := t.columns(spare-trace, math.Floor(leastCloseUp+share*(usualCloseUp-leastCloseUp)))
	spare -= trace + sheet.Height(columns, sheet.Width)
	grown := min(spare, mostTrace-trace)
	return []sheet.Block{top, t.overview(t.whole, trace+grown), apart, columns, closing(spare - grown)}
}

func (t *test) title() sheet.Block {
	style := fitted(t.subject(), sheet.Width, 18, 9)
	label := "Subject"
	if t.Session == nil {
		label = "File"
	}
	return sheet.Stack{note(label), sheet.Text{Style: style, Body: style.Shorten(t.subject(), sheet.Width, 2)}}
}

// fitted gives the largest bold style in which text takes one line, or else the smallest.
func fitted(text string, width, largest, smallest float64) sheet.Style {
	style := bold(largest)
	for style.Size > smallest && style.Width(text) > 0.98*width {
		style.Size--
	}
	return style
}

// fact is a labelled value with a line of detail. Anything shortened here stands whole in a later section.
func fact(width, size float64, label, value, detail string) sheet.Column {
	style := fitted(value, width, size, 7)
	return sheet.Column{Width: width, Block: sheet.Stack{
		note(label), sheet.Text{Style: style, Body: style.Shorten(value, width, 1)}, note(sheet.Small.Shorten(detail, width, 2)),
	}}
}

func (t *test) facts() sheet.Block {
	const size = 9
	date, hourOfDay, age := "not known", "", noValue
	if s := t.Session; s != nil {
		date, hourOfDay = s.Started.Format("2 Jan 2006"), s.Started.Format("15:04 MST")
		if s.Age != nil {
			age = fmt.Sprint(*s.Age)
		}
	}
	if years := t.protocol.Outcome.AgeYears; years > 0 && age == noValue {
		age = fmt.Sprint(years)
	}
	dateLabel := "Date"
	if t.Session != nil && t.Session.IsDated() {
		hourOfDay = ""
	} else if t.Session != nil && t.Session.Source == archive.Imported {
		dateLabel = "Imported"
	}
	drug, drugDetail := t.moment(device.Nitroglycerine)
	up, upDetail := t.moment(device.TiltUp)
	down, downDetail := t.moment(device.TiltDown)
	return sheet.Columns{
		fact(62, size, dateLabel, date, hourOfDay),
		fact(18, size, "Age", age, ""),
		fact(86, size, "Protocol", cmp.Or(t.protocol.Title, t.protocol.Name), t.plan()),
		fact(58, size, "Tilt up", up, upDetail),
		fact(70, size, "Nitroglycerine", drug, drugDetail),
		fact(64, size, "Tilt down", down, downDetail),
		fact(62, size, "Recorded", duration(t.whole.from, t.whole.to), phrase.Count(len(t.beats), "beat")),
	}
}

// plan is what the protocol intends, which the markers may not bear out.
func (t *test) plan() string {
	steps := t.protocol.Steps
	text := fmt.Sprintf("plan: %g min at %g°", steps.TiltMin, steps.Angle)
	if steps.NitroglycerineMin > 0 {
		text += fmt.Sprintf(", then %g min after %s", steps.NitroglycerineMin, cmp.Or(steps.Dose, "the drug"))
	}
	return text
}

// moment gives when a kind of marker first came.
func (t *test) moment(kind device.MarkerKind) (at, detail string) {
	name := map[device.MarkerKind]stream.PhaseName{
		device.TiltUp: stream.Tilted, device.Nitroglycerine: stream.Nitroglycerine, device.TiltDown: stream.Recovery,
	}[kind]
	phases := slices.DeleteFunc(slices.Clone(t.result.Phases), func(p stream.Phase) bool { return p.Name != name })
	switch {
	case len(phases) == 0 && len(t.markers(kind)) > 0:
		return t.clock(t.markers(kind)[0].Time), "outside the test"
	case len(phases) == 0:
		return "not marked", ""
	case len(phases) > 1:
		return t.clock(phases[0].Start), fmt.Sprintf("first of %d", len(phases))
	case kind == device.TiltUp:
		return t.clock(phases[0].Start), "from the start of the test"
	}
	return t.clock(phases[0].Start), t.intoTilt(phases[0].Start)
}

// intoTilt says how long the patient had been upright at a time, if at all.
func (t *test) intoTilt(at device.Milli) string {
	var tilt *stream.Phase
	for i, p := range t.result.Phases {
		switch {
		case p.Start >= at:
		case p.Name == stream.Tilted:
			tilt = &t.result.Phases[i]
		case !p.Upright:
			tilt = nil
		}
	}
	if tilt == nil {
		return ""
	}
	return duration(tilt.Start, at) + " into\u00a0the\u00a0tilt"
}

// excerpt gives a block if it fits in room. If not, the whole goes into a later
// section, and it gives the first summary that fits, or else the start of the last.
func (t *test) excerpt(title string, width, room float64, whole sheet.Block, summaries ...sheet.Block) sheet.Block {
	if sheet.Height(whole, width) <= room {
		return whole
	}
	t.continued = append(append(t.continued, section(title, "continued from page 1")...), whole)
	pointer := &sheet.Pointer{Lead: title + " in full", Section: title}
	room -= sheet.Height(sheet.Stack{tight, pointer}, width)
	var head sheet.Block
	for _, summary := range append([]sheet.Block{whole}, summaries...) {
		var fits bool
		if head, fits = sheet.Head(summary, width, room); fits {
			break
		}
	}
	return sheet.Stack{head, tight, pointer}
}

// columns has the close-up over the symptoms, and the phases over the alerts, in a height of at most room.
func (t *test) columns(room, closeUpHeight float64) sheet.Block {
	leastForPhases := min(96, closeUpHeight-12)
	title, aside, around := t.closeUp()
	left := sheet.Stack{heading(title, aside), t.detail(around, leftWidth, closeUpHeight), apart, heading(remarksTitle, "")}
	phasesHeading, alertsHeading := heading("Rate and pressure by phase", "medians of raw beats"), heading("Alerts", t.alertsOrigin())
	alerts, named := t.alertTable(t.alerts, t.alertMessage), t.alertTable(t.alerts, alertName)
	forPhases := max(leastForPhases, room-sheet.Height(sheet.Stack{phasesHeading, apart, alertsHeading, alerts}, rightWidth))
	right := sheet.Stack{phasesHeading, t.excerpt("Phases", rightWidth, forPhases, t.phaseTable()), apart, alertsHeading}
	left = append(left, t.excerpt(remarksTitle, leftWidth, room-sheet.Height(left, leftWidth), t.remarkTable(false), t.remarkTable(true)))
	right = append(right, t.excerpt("Alerts", rightWidth, room-sheet.Height(right, rightWidth), alerts, named, t.alertSummary()))
	return sheet.Columns{{Width: leftWidth, Block: left}, {Width: rightWidth, Block: right}}
}

// signOff gives the lines to write on, with more of them where the page has room to spare.
func signOff(spare float64) sheet.Block {
	const line, fewest, signing = 16.5, 2, 36
	f := &sheet.Figure{Width: sheet.Width, Height: fewest*line + signing + max(0, spare), Description: "Lines for remarks, a name, a date and a signature"}
	for y := line - 3; y < f.Height-signing; y += line {
		f.Line(sheet.Pen{Colour: sheet.Rule, Width: 0.5}, sheet.Segment(0, y, f.Width, y))
	}
	for _, field := range []struct {
		label    string
		x, width float64
	}{{"Physician", 0, 145}, {"Date", 160, leftWidth - 160}, {"Signature", leftWidth + sheet.Gutter, rightWidth}} {
		f.Line(sheet.Pen{Colour: sheet.Ink, Width: 0.5}, sheet.Segment(field.x, f.Height-10, field.x+field.width, f.Height-10))
		f.Label(sheet.Small, field.x, f.Height-2, sheet.Left, field.label)
	}
	return sheet.Stack{apart, heading("Remarks", ""), f}
}
