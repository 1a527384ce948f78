package wavefile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// foundTable is the first table of numbers in a text file.
type foundTable struct {
	rows
	// cells are those of its first rows.
	cells [][]string
}

func (f *file) findTable() *foundTable {
	const longestPreamble, fewestRows = 200, 8
	var above, lines []text.Line
	separator := ""
	for _, l := range f.firstLines() {
		l.Text = strings.TrimRight(text.Unwrap(l.Text), " ")
		switch own := cmp.Or(separator, samples.SeparatorOf(l.Text, f.in)); {
		case strings.Trim(l.Text, " \t,;\"-=") == "" || len(lines) > 0 && l.Text[0] == '#':
		case len(lines) >= fewestRows || isRow(l.Text, own):
			lines, separator = append(lines, l), own
		case len(above) > longestPreamble:
			return nil
		case len(lines) < 2: // further down, it is a bad row
			above, lines, separator = append(append(above, lines...), l), nil, ""
		}
	}
	if len(lines) < fewestRows {
		return nil
	}
	t := &foundTable{rows: rows{file: f, firstLine: lines[0].Number}}
	t.readHeader(above, lines, separator)
	if t.layout.Time < 0 {
		t.layout.Rate = cmp.Or(statedRate(above), t.layout.Rate)
	}
	return t
}

// isRow reports a line that starts with a value, and has more values than words.
func isRow(line, separator string) bool {
	values, words := 0, 0
	for i, cell := range samples.Cells(line, separator) {
		if _, _, ok := samples.Time(cell); ok {
			values++
		} else if !text.IsMissing(cell) {
			if words++; i == 0 && (cell[0] < '0' || cell[0] > '9') {
				return false
			}
		}
	}
	return values > 0 && values >= words
}

// spacedUnit joins "Time (s)" into one title, where spaces part the titles.
var spacedUnit = regexp.MustCompile(` ([(\[])`)

// readHeader takes the line or two above the rows for their titles and units, if they are surely that.
func (t *foundTable) readHeader(above, lines []text.Line, separator string) {
	cellsOf := func(fromEnd int) []string {
		if fromEnd > len(above) {
			return nil
		}
		line := strings.TrimLeft(above[len(above)-fromEnd].Text, "#% ")
		if separator == text.Space {
			line = spacedUnit.ReplaceAllString(line, "$1")
		}
		return samples.Cells(line, separator)
	}
	at := 1
	var units []string
	if samples.AreUnits(cellsOf(1)) && t.areTitles(cellsOf(2)) {
		at, units = 2, cellsOf(1)
	}
	// Comments may stand between the header and the rows.
	for at < len(above) && strings.HasPrefix(above[len(above)-at].Text, "#") && (text.Filled(cellsOf(at)) < 2 || !t.areTitles(cellsOf(at))) {
		at++
	}
	titles := cellsOf(at)
	if titles = titles[:text.Filled(titles)]; len(titles) == 1 && separator == "," && t.areTitles(titles) && strings.Count(lines[0].Text, ",") <= 1 {
		separator = "\t" // one column may have decimal commas
	}
	const mostRows = 1000
	width := math.MaxInt
	for i, l := range lines[:min(len(lines), mostRows)] {
		t.cells = append(t.cells, samples.Cells(l.Text, separator))
		if i < 4 {
			width = min(width, len(t.cells[i]))
		}
	}
	if len(titles) == width-1 && t.counts(0) {
		titles = append([]string{""}, titles...) // R leaves its row numbers without a title
	}
	if t.areTitles(titles) && len(titles) <= width+1 && (len(titles) > 1 || text.Filled(t.cells[0]) == 1) {
		t.header = above[len(above)-at].Text
	} else {
		titles, units = t.inventTitles(text.Filled(t.cells[0])), nil
	}
	t.layout = samples.NewLayout(titles, units, separator, t.in)
}

// areTitles is strict, since a line above the rows that is no header may name the patient.
func (t *foundTable) areTitles(cells []string) bool {
	isKnown := func(cell string) bool {
		return samples.IsTitle(cell) || cell != "" && (strings.EqualFold(cell, t.in.Waves.ECG.Source) || strings.EqualFold(cell, t.in.Waves.Pressure.Source))
	}
	isSentence := func(cell string) bool {
		name, _, _ := strings.Cut(strings.ReplaceAll(cell, "[", "("), "(")
		return text.IsValue(cell) && text.Filled(cells) <= 2 && !isKnown(cells[0]) || strings.Contains(name+" ", ": ") || strings.Contains(name, "=") ||
			text.Filled(cells) == 1 && len(strings.Fields(name)) > 2
	}
	return slices.ContainsFunc(cells, isKnown) && !slices.ContainsFunc(cells, isSentence)
}

// inventTitles names a first column that counts the rows, or that rises as times do.
func (t *foundTable) inventTitles(width int) []string {
	titles := make([]string, width)
	for i := range titles {
		titles[i] = samples.Untitled(i)
	}
	first := 0
	if width > 1 && t.counts(0) && t.in.TimeUnit == "" && t.in.TimeColumn == "" {
		titles[0], first = "index", 1
	}
	if steps := t.steps(first); width > first+1 && len(steps) > 0 && t.in.TimeColumn == "" && slices.Min(steps) >= 0 && slices.Max(steps) > 0 {
		titles[first] = "time"
	}
	return titles
}

// steps gives how a column changes from each of the first rows to the next.
func (t *foundTable) steps(column int) (steps []float64) {
	last := math.NaN()
	for _, cells := range t.cells {
		if v, _, ok := samples.Time(field(cells, column)); ok {
			if !math.IsNaN(last) {
				steps = append(steps, v-last)
			}
			last = v
		}
	}
	return steps
}

func (t *foundTable) counts(column int) bool {
	steps := t.steps(column)
	return len(steps) > 0 && slices.Min(steps) == 1 && slices.Max(steps) == 1
}

// step gives the mean step of the times as they are written.
func (t *foundTable) step() (mean float64) {
	steps := t.steps(t.layout.Time)
	for _, step := range steps {
		mean += math.Abs(step) / float64(len(steps))
	}
	return mean
}

// isEven reports times whose steps are nearly all of one size, or of two through rounding.
func (t *foundTable) isEven() bool {
	steps := t.steps(t.layout.Time)
	slices.Sort(steps)
	steps = steps[len(steps)/50 : len(steps)-len(steps)/50]
	return len(slices.CompactFunc(steps, func(a, b float64) bool { return math.Abs(a-b) <= 1e-3*math.Abs(b) })) <= 2
}

// isSmooth reports a column in which each change is much like the one before, as in a wave and not from beat to beat.
func (t *foundTable) isSmooth() bool {
	return slices.ContainsFunc(t.layout.Columns, func(column int) bool {
		var products, squares, last float64
		for _, step := range t.steps(column) {
			products, squares, last = products+step*last, squares+step*step, step
		}
		return products > 0.45*squares && !t.counts(column)
	})
}

var rateLine = regexp.MustCompile(`(?i)(?:sampl\w*[ _]?(?:rate|freq\w*)|abtast\w+|\bfs|\bsrate)\W{0,4}(?:hz\W{0,4})?(\d+(?:[.,]\d+)?) ?(khz)?`)

// statedRate finds a line such as "Sampling rate: 500 Hz".
func statedRate(preamble []text.Line) float64 {
	for _, l := range preamble {
		if found := rateLine.FindStringSubmatch(l.Text); found != nil {
			rate, _ := text.Number(found[1])
			if found[2] != "" {
				rate *= 1000
			}
			if rate >= samples.MinRate && rate <= samples.MaxRate {
				return rate
			}
		}
	}
	return 0
}
