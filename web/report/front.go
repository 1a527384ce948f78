package report

import (
	"cmp"
	"fmt"
	"slices"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/web/report/internal/sheet"
)

const half = (sheet.Width - sheet.Gutter) / 2

// front is page one. Each block on it has a bound, and the lists share what the others leave.
func (t *test) front() []sheet.Block {
	top := sheet.Stack{
		t.title(), tight, t.facts(), apart, t.findings(), apart,
		heading("Whole test", "raw beats; time in "+t.clockUnit()), t.overview(t.whole, 150), apart,
		t.closeUpAndPhases(), apart,
	}
	bottom := sheet.Stack{apart, signOff(0)}
	const spare = 3 // for a browser's rounding
	room := sheet.Room - spare - sheet.Height(top, sheet.Width) - sheet.Height(bottom, sheet.Width)
	lists := t.lists(room)
	bottom[1] = signOff(room - sheet.Height(lists, sheet.Width))
	return []sheet.Block{top, lists, bottom}
}

func (t *test) title() sheet.Block {
	style := sheet.Style{Size: 18, Bold: true, Colour: sheet.Ink}
	if style.Width(t.subject()) > sheet.Width {
		style.Size = 10
	}
	return sheet.Text{Style: style, Body: style.Shorten(t.subject(), sheet.Width, 2)}
}

// fact is a labelled value with a line of detail. Anything shortened here stands whole in a later section.
func fact(width, size float64, label, value, detail string) sheet.Column {
	style := sheet.Style{Size: size, Bold: true, Colour: sheet.Ink}
	return sheet.Column{Width: width, Block: sheet.Stack{
		note(label), sheet.Text{Style: style, Body: style.Shorten(value, width, 1)}, note(sheet.Small.Shorten(detail, width, 2)),
	}}
}

func (t *test) facts() sheet.Block {
	const size = 9
	date, hourOfDay, age := "not in the file", "", noValue
	if s := t.Session; s != nil {
		date, hourOfDay = s.Started.Format("2 Jan 2006"), s.Started.Format("15:04 MST")
		if s.Age != nil {
			age = fmt.Sprint(*s.Age)
		}
	}
	dateLabel := "Date"
	if t.Session != nil && t.Session.Source == "import" {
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
		fact(62, size, "Recorded", duration(t.whole.to-t.whole.from), count(len(t.beats), "beat")),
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
		return t.clock(phases[0].Start), ""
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
	return duration(at-tilt.Start) + " into the tilt"
}

// excerpt gives a block if it fits in room. If not, it gives the start of the
// block's summary, and the whole goes into a later section.
func (t *test) excerpt(title string, whole, summary sheet.Block, width, room float64) sheet.Block {
	if _, fits := sheet.Head(whole, width, room); fits {
		return whole
	}
	t.continued = append(append(t.continued, section(title, "continued from page 1")...), whole)
	pointer := &sheet.Pointer{Lead: title + " in full", Section: title}
	head, _ := sheet.Head(summary, width, room-sheet.Height(sheet.Stack{tight, pointer}, width))
	return sheet.Stack{head, tight, pointer}
}

func (t *test) closeUpAndPhases() sheet.Block {
	const height = 122
	title, aside, around := t.closeUp()
	phases := t.phaseTable()
	return sheet.Columns{
		{Width: half, Block: sheet.Stack{heading(title, aside), t.detail(around, half, height)}},
		{Width: half, Block: sheet.Stack{heading("Rate and pressure by phase", "medians"), t.excerpt("Phases", phases, phases, half, height)}},
	}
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
	}{{"Physician", 0, 160}, {"Date", 175, half - 175}, {"Signature", half + sheet.Gutter, half}} {
		f.Line(sheet.Pen{Colour: sheet.Ink, Width: 0.5}, sheet.Segment(field.x, f.Height-10, field.x+field.width, f.Height-10))
		f.Label(sheet.Small, field.x, f.Height-2, sheet.Left, field.label)
	}
	return sheet.Stack{heading("Remarks", ""), f}
}
