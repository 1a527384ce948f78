package report

import (
	"slices"
	"strings"

	"tiltwatch/web/report/internal/sheet"
)

const conclusionTitle = "Conclusion"

// closing ends page one: the doctor's conclusion in a height of at most room, or without one, lines to write on.
// It gives the block for the height that the page then has to spare.
func (t *test) closing(room float64) func(spare float64) sheet.Block {
	c := t.result.Conclusion
	if c == nil {
		return signOff
	}
	var stated []string
	for _, f := range c.Stated()[1:] { // the class is the headline
		stated = append(stated, f.Label+": "+squeeze(f.Value)+".")
	}
	top := sheet.Stack{apart, heading(conclusionTitle, "as saved by the physician")}
	if len(c.Changed) > 0 {
		top = append(top, t.outOfDate(), tight)
	}
	top = append(top, sheet.Text{Style: bold(sheet.Body.Size), Body: strings.Join(stated, " ")}, tight)
	signature := t.signature()
	text := t.conclusionText(room - sheet.Height(sheet.Stack{top, signature}, sheet.Width))
	return func(spare float64) sheet.Block { return sheet.Stack{top, text, sheet.Gap(max(0, spare)), signature} }
}

func squeeze(text string) string { return strings.Join(strings.Fields(text), " ") }

// conclusionText sets the text smaller, and then runs its lines together, before it sends any of it to a later page.
func (t *test) conclusionText(room float64) sheet.Block {
	text, small := t.result.Conclusion.Text, sheet.Style{Size: sheet.Small.Size, Colour: sheet.Ink}
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.TrimSpace(line) == "" })
	for _, set := range []sheet.Text{body(text), {Style: small, Body: text}, {Style: small, Body: squeeze(strings.Join(lines, " ¶ "))}} {
		if sheet.Height(set, sheet.Width) <= room {
			return set
		}
	}
	return t.excerpt(conclusionTitle, sheet.Width, room, body(text))
}

// outOfDate names what has changed, and puts the values on a later page.
func (t *test) outOfDate() sheet.Block {
	const title = "Changes since the conclusion"
	table := &sheet.Table{Fields: []sheet.Field{words("Finding", 1), words("When it was saved", 2), words("Now", 2)}}
	var labels []string
	for _, change := range t.result.Conclusion.Changed {
		table.Add(change.Label, change.Was, change.Value)
		labels = append(labels, change.Label)
	}
	t.continued = append(append(t.continued, section(title, "")...), table)
	warning := "OUT OF DATE: these findings have changed since it was saved: " + strings.Join(labels, ", ") + "."
	return sheet.Stack{
		sheet.Text{Style: sheet.Style{Size: sheet.Body.Size, Bold: true, Colour: alarmColour}, Body: warning},
		&sheet.Pointer{Lead: "The values then and now are", Section: title},
	}
}

// signature has the name and the date, and leaves a line to sign on: a typed name is no signature.
func (t *test) signature() sheet.Block {
	const nameWidth, dateWidth, lineHeight = 260, 85, 22
	c := t.result.Conclusion
	line := &sheet.Figure{Width: sheet.Width - nameWidth - dateWidth - 2*sheet.Gutter, Height: lineHeight, Description: "A line for the signature"}
	line.Label(sheet.Small, 0, 7, sheet.Left, "Signature")
	line.Line(sheet.Pen{Colour: sheet.Ink, Width: 0.5}, sheet.Segment(36, lineHeight-1, line.Width, lineHeight-1))
	name := squeeze(c.Doctor)
	return sheet.Stack{tight, tight, sheet.Columns{
		{Width: nameWidth, Block: sheet.Stack{note("Physician"), sheet.Text{Style: fitted(name, nameWidth, 9, 7), Body: name}}},
		fact(dateWidth, 9, "Saved", c.Saved.Format("2 Jan 2006, 15:04"), ""),
		{Width: line.Width, Block: line},
	}}
}
