package report

import (
	"fmt"
	"slices"

	"tiltwatch/device"
	"tiltwatch/web/report/internal/sheet"
)

const (
	// rowLength is what the page's width holds at 25 mm/s.
	rowLength = 7 * second
	// A longer strip than so many rows keeps its first and last.
	firstRows, lastRows = 6, 2
)

// strip is a stretch of the waves to print.
type strip struct {
	title  string
	period period
}

// stripAround adds some beats on both sides, and fills whole rows. It starts on a whole second, so that the seconds fall on the grid.
func (t *test) stripAround(title string, about period) strip {
	const leastContext = 2 * second
	length := (about.to - about.from + 2*leastContext + second + rowLength - 1) / rowLength * rowLength
	from := max(0, (about.from+about.to-length)/2-t.result.Start+second/2)/second*second + t.result.Start
	return strip{title, period{from, from + length}}
}

// strips gives the longest time without a beat, the headline's pause if that is another, and the faint.
func (t *test) strips() (strips []strip) {
	pause, wait := t.result.Outcome.LongestPause, t.Record.LongestWait()
	if wait != nil && (pause == nil || wait.To-wait.From > max(device.FromFloat(pause.Value+0.1), longInterval)) {
		length := number((wait.To-wait.From).Float(), 1) + " s"
		if wait.Open {
			length = "at least " + length
		}
		strips = append(strips, t.stripAround("Longest time without a beat: "+length+", from "+t.clock(wait.From), period{wait.From, wait.To}))
	}
	if pause != nil && (strips == nil || pause.Value >= longInterval.Float()) {
		title := fmt.Sprintf("Longest pause: %s s, ending at %s", number(pause.Value, 1), t.clock(pause.Time))
		if pause.Doubt != "" {
			title += " (in doubt)"
		}
		strips = append(strips, t.stripAround(title, period{pause.Time - device.FromFloat(pause.Value), pause.Time}))
	}
	if at, title, how, ok := t.faint(); ok {
		title += ", " + how + " at " + t.clock(at)
		if i := slices.IndexFunc(strips, func(s strip) bool { return s.whole() && s.period.holds(at-second) && s.period.holds(at+second) }); i >= 0 {
			strips[i].title += ". " + title
		} else {
			// What led to it matters more than what followed.
			strips = append(strips, t.stripAround(title, period{at - 11*second, at + 3*second}))
		}
	}
	return strips
}

func (s strip) whole() bool { return s.period.to-s.period.from <= (firstRows+lastRows)*rowLength }

// waves is the section of strips, for a test that has waves.
func (t *test) waves() (blocks []sheet.Block) {
	if t.Waves == nil {
		return nil
	}
	for i, s := range t.strips() {
		lead := sheet.Stack{apart}
		if i == 0 {
			lead = sheet.Stack{apart, sheet.Heading{Title: "Waves", Section: true}, note("The scales are true when this is printed on A4 at 100%. " +
				"A small square is 1 mm and 0.04 s. A wedge marks each beat that was found, with its interval in ms. Grey is time without samples."), apart}
		}
		rows := t.stripRows(s)
		blocks = append(append(blocks, append(lead, heading(s.title, ""), rows[0])), rows[1:]...)
	}
	if blocks != nil {
		blocks = append(blocks, apart)
	}
	return blocks
}

// stripRows gives at least one block. Waves that cannot be read must not cost the rest of the report.
func (t *test) stripRows(s strip) (rows []sheet.Block) {
	parts := []period{s.period}
	if !s.whole() {
		parts = []period{{s.period.from, s.period.from + firstRows*rowLength}, {s.period.to - lastRows*rowLength, s.period.to}}
	}
	var runs []device.Samples
	for _, part := range parts {
		read, err := t.Waves.Between(part.from, part.to)
		if err != nil {
			return []sheet.Block{body("The waves cannot be read: " + err.Error())}
		}
		runs = append(runs, read...)
	}
	lanes := waveLanes(t.Waves.Channels, runs, s.period)
	if len(lanes) == 0 {
		return []sheet.Block{body("No samples were kept from this time.")}
	}
	for i, part := range parts {
		if i > 0 {
			omitted := fmt.Sprintf("%s s are left out here. Review shows them.", part.from-parts[0].to)
			rows = append(rows, sheet.Stack{sheet.Text{Style: bold(sheet.Body.Size), Body: omitted}, tight})
		}
		for from := part.from; from < part.to; from += rowLength {
			rows = append(rows, t.stripRow(lanes, period{from, from + rowLength}))
		}
	}
	return rows
}
