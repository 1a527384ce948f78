package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// inferredLayout builds the layout that the given header would have.
func inferredLayout(d *dialect, header, separator, note string) *layout {
	l := newLayout(strings.Split(header, ","), separator, &configs.Input{})
	l.dialect, l.headless, l.note = d, true, note
	return l
}

func rowSeparator(line string, in *configs.Input) string {
	return cmp.Or(givenSeparator(in), text.Separator(line))
}

// evidentLayout gives the layout that one row shows by its shape, or that the user numbered.
func evidentLayout(line string, in *configs.Input) *layout {
	separator := rowSeparator(line, in)
	cells, _ := text.Split(line, separator)
	if n, err := strconv.Atoi(in.RRColumn); err == nil {
		return numberedLayout(cells, n, separator, in)
	}
	_, isOhmeda := ohmedaCells(line)
	switch {
	case givenColumns(in) != [quantities]string{}:
		return nil
	case isOhmeda:
		return inferredLayout(ohmeda, ohmedaHeader, text.Whole, "")
	case isTaskForceRow(cells):
		return inferredLayout(taskForce, taskForceHeader, separator, "")
	case separator == "," && isPlainRow(cells):
		return plainLayout(cells)
	}
	return annotationLayout(line)
}

// plainLayout is that of a plain row. What its optional columns hold differs, so one can be read as any of them.
func plainLayout(cells []string) *layout {
	const optional = 5 // the first of them
	l := inferredLayout(plain, plainHeader+strings.Repeat(",", len(cells)-optional), ",", "")
	last := len(cells) - 1
	if last < optional {
		return l
	}
	l.columns[qKind], l.columns[qFlags] = []int{optional}, []int{optional, min(optional+1, last)}
	if cells[last] == "" || text.IsValue(cells[last]) {
		l.columns[qMAP] = []int{last}
	}
	return l
}

func numberedLayout(cells []string, rrColumn int, separator string, in *configs.Input) *layout {
	if _, ok := text.Number(cellAt(cells, rrColumn-1)); !ok {
		return nil
	}
	width := len(cells)
	if n, err := strconv.Atoi(in.MarkerColumn); err == nil && n == width+1 {
		width = n // most rows leave it off
	}
	l := newLayout(make([]string, width), separator, in)
	if l.unusable(in) != nil {
		return nil
	}
	l.headless = true
	return l
}

func isPlainRow(cells []string) bool {
	if len(cells) < 5 || len(cells) > 8 || text.IsValue(cells[4]) || !text.IsValue(cells[0]) {
		return false
	}
	rr, _ := text.Number(cells[1])
	isMarker := cells[1]+cells[2]+cells[3] == "" && cells[4] != ""
	return isMarker || rr >= shortestUsualRR && rr <= longestUsualRR && strings.Contains(cells[0], ".")
}

// guessLayout tells the columns of rows without a header from their values.
func guessLayout(lines []string, in *configs.Input) (*layout, error) {
	separator := rowSeparator(lines[len(lines)/2], in)
	var rows [][]string
	widths := make([]float64, len(lines))
	for i, line := range lines {
		cells, _ := text.Split(line, separator)
		rows, widths[i] = append(rows, cells), float64(text.Filled(cells))
	}
	width := int(median(widths))
	header := guessHeader(rows, width)
	if header == "" && width > 2 && countsRows(stampsOf(columnAt(rows, 0), columnAt(rows, 0), func(string) float64 { return 0 })) {
		var rest [][]string
		for _, row := range rows {
			rest = append(rest, row[1:])
		}
		if header = guessHeader(rest, width-1); header != "" {
			header = "beat," + header
		}
	}
	isWholeSeconds := header == "rr,sbp" && !strings.Contains(strings.Join(lines, ""), ".") && !mostly(numbers(columnAt(rows, 0)), isRRInMs)
	switch {
	case separator == "," && (header == "rr" || in.Separator == "" && (header == "" && width <= 2 || isWholeSeconds)):
		// One column, perhaps with decimal commas.
		separator, header = text.Whole, ""
		if mostly(numbers(lines), isUsualRR) || in.RRSampleRate > 0 {
			header = "rr"
		}
	case header == "" && areLists(lines, widths):
		separator, header = text.Whole, "rr"
	}
	for _, name := range givenColumns(in) {
		if _, err := strconv.Atoi(name); err != nil && name != "" && name != noColumn {
			return nil, fmt.Errorf("no header has a column %q: give a name from the header, or a number from 1", name)
		}
	}
	l := inferredLayout(anyTable, header, separator, "No header names the columns: they were told from their values.")
	switch values := numbers(lines); {
	case width == 1 && isEmpaticaSignal(values):
		return nil, errEmpaticaSignal
	case width == 1 && areBeatTimes(values):
		return nil, errors.New("the numbers only rise, so they are the times of beats: give the intervals between them")
	case width == 1 && header == "":
		return nil, errors.New("the numbers do not look like RR intervals in ms or s: " + whatIsWanted + "; " + ifSamples)
	case header == "" || !l.takeNumbers(in):
		advice := "give their numbers with --rr-column, --time-column and --sbp-column or --map-column"
		if separator == "," && width > 2 && !strings.Contains(strings.Join(lines, ""), ".") {
			advice += "; if the numbers have a decimal comma, save the file with semicolons between the columns"
		}
		return nil, fmt.Errorf("no header names the %d columns, and their values do not tell which is RR: %s", width, advice)
	case header == "rr":
		l.dialect, l.note = bareList, ""
	}
	return l, nil
}

// takeNumbers lays the user's numbers over guessed columns, and reports whether RR is left.
func (l *layout) takeNumbers(in *configs.Input) bool {
	l.assign(in)
	l.dialect = anyTable
	l.lonePressure = l.column(qSBP) >= 0 && l.column(qDBP) < 0 && in.SBPColumn == ""
	return l.unusable(in) == nil
}

// areLists reports lines that each hold a run of intervals. Two or three on every line are more likely columns.
func areLists(lines []string, widths []float64) bool {
	lists := 0
	for _, line := range lines {
		line = strings.Trim(strings.ReplaceAll(line, "\t", " "), " ,;")
		lists += oneIf(partsOf(line) != nil || mostly(numbers([]string{line}), isUsualRR))
	}
	return 10*lists >= 9*len(lines) && (median(widths) > 3 || slices.Min(widths) != slices.Max(widths))
}

// areBeatTimes reports values that rise by a heartbeat each time.
func areBeatTimes(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !isUsualRR(values[i] - values[i-1]) {
			return false
		}
	}
	return len(values) > 5
}

var bareList = &dialect{name: "List of RR intervals"}

// guessHeader knows only an optional time or beat number, RR, and then SBP and DBP, with perhaps
// the rate, a second copy of RR or beat labels among them.
func guessHeader(rows [][]string, width int) string {
	column := func(i int) []string { return columnAt(rows, i) }
	var names []string
	// passOver names the next columns that hold none of the quantities.
	passOver := func() {
		for rr := slices.Index(names, "rr"); len(names) < width; {
			switch next := column(len(names)); {
			case areSymbols(next), rr >= 0 && areSameIntervals(column(rr), next):
				names = append(names, "other")
			case rr >= 0 && isRate(next, column(rr)):
				names = append(names, "hr")
			case rr >= 0 && !slices.Contains(names, "sbp") && isPressurePair(next[len(next)/2]):
				names = append(names, "pressures")
			case rr > 0 && names[0] == "time" && leadingColumn(next, column(rr)) == "time":
				names[0] = "start" // of the interval, and then its end
				names = append(names, "time")
			default:
				return
			}
		}
	}
	second := 1 + oneIf(areSymbols(column(1)))
	if width > second && mostly(numbers(column(second)), isUsualRR) && !areSameIntervals(column(0), column(second)) {
		if names = append(names, leadingColumn(column(0), column(second))); names[0] == "" {
			return ""
		}
	}
	looksRight := []func(float64) bool{isUsualRR, func(v float64) bool { return v >= 80 && v <= 260 }, func(v float64) bool { return v >= 20 && v <= 150 }}
	for i, name := range []string{"rr", "sbp", "dbp"} {
		if passOver(); len(names) == width || !mostly(numbers(column(len(names))), looksRight[i]) {
			break
		}
		names = append(names, name)
	}
	if passOver(); len(names) != width || !slices.Contains(names, "rr") {
		return ""
	}
	return strings.Join(names, ",")
}

// isRate reports a column that is 60/RR, which at a fast rate looks like a pressure.
func isRate(cells, intervals []string) bool {
	const enoughRows = 5
	rates, rrs := numbers(cells), numbers(intervals)
	if len(rates) != len(rrs) || len(rates) < enoughRows || slices.Min(rates) == slices.Max(rates) {
		return false
	}
	for i, rr := range rrs {
		if rr < shortestUsualRR {
			rr *= 1000
		}
		rates[i] -= 60_000 / rr
	}
	return 10*count(rates, func(misfit float64) bool { return math.Abs(misfit) <= 1 }) >= 9*len(rates)
}

// printedIndex starts each line of a vector that R prints, or of a numbered list.
var printedIndex = regexp.MustCompile(`(?m)^ *(\[\d+\]|\d+[:)])[ \t]+`)

// listOnOneLine gives one interval a line for a file that is a single row of them, and any other file as it is.
func listOnOneLine(data []byte) []byte {
	const fewest = 20
	if first := printedIndex.FindIndex(data[:min(len(data), 16)]); first != nil && first[0] == 0 {
		data = printedIndex.ReplaceAll(data, nil)
	}
	line := bytes.Trim(data, "\uFEFF[] \t\r\n,;")
	if bytes.ContainsAny(line, "\r\n") || len(line) > device.MaxLineBytes {
		return data
	}
	cells, _ := text.Split(string(line), text.Separator(strings.ReplaceAll(string(line), ", ", ",")))
	if len(cells) < fewest || count(numbers(cells), isUsualRR) < len(cells)*9/10 {
		return data
	}
	return []byte(strings.Join(cells, "\n") + "\n")
}

func columnAt(rows [][]string, i int) (cells []string) {
	for _, row := range rows {
		cells = append(cells, cellAt(row, i))
	}
	return cells
}

// leadingColumn names a column that counts the beats or keeps pace with their intervals.
func leadingColumn(cells, intervals []string) string {
	stamps := stampsOf(cells, intervals, func(cell string) float64 {
		rr, _ := text.Number(cell)
		if rr < shortestUsualRR {
			return rr * 1000
		}
		return rr
	})
	steps := stepsOf(stamps)
	var sum float64
	for _, s := range stamps[min(1, len(stamps)):] {
		sum += s.rr / 1000
	}
	// Whole seconds at a slow rate look like an index with holes, but add up to the intervals.
	isEven := count(steps, func(step float64) bool { return step == 1 }) == len(steps)
	if countsRows(stamps) && (isEven || math.Abs(stamps[len(steps)].time-stamps[0].time-sum) > 1) {
		return "beat"
	}
	rises, falls := count(steps, func(step float64) bool { return step > 0 }), count(steps, func(step float64) bool { return step < 0 })
	if _, fits := fittingTimeUnit(stamps); fits && (3*rises >= 2*(len(cells)-1) || falls == 0 && 3*rises >= len(cells) && rises > 3) {
		return "time"
	}
	return ""
}

// numbers gives the positive numbers among cells.
func numbers(cells []string) (values []float64) {
	for _, cell := range cells {
		if v, ok := text.Number(strings.Trim(cell, "\" ,\t")); ok && v > 0 {
			values = append(values, v)
		}
	}
	return values
}

func count(values []float64, test func(float64) bool) (n int) {
	for _, v := range values {
		if test(v) {
			n++
		}
	}
	return n
}

func mostly(values []float64, test func(float64) bool) bool {
	return 2*count(values, test) > len(values)
}

func median(values []float64) float64 {
	_, upper := analysis.Middle(slices.Clone(values))
	return upper
}
