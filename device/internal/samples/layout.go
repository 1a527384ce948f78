package samples

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device/internal/text"
	"tiltwatch/device/internal/wording"
)

// Layout says what the cells of a row are. Columns count from 0, and -1 is none.
type Layout struct {
	Separator string
	// Width is the number of cells. Text after them is a comment.
	Width        int
	Time, Marker int
	// TimeUnit is in seconds, and 0 where it is not stated.
	TimeUnit float64
	// Rate is 0 where the times must show it.
	Rate float64
	// Columns has the column of each of Signals.
	Columns []int
	Signals []Signal
	// Plain is set for the header of plain samples, whose names are taken at their word.
	Plain bool

	// setRate is the settings', which comes before a guess at the unit of the times.
	setRate float64
}

var (
	timeWords   = strings.Fields(`time times zeit czas tid tijd temps tiempo tempo aika cas timestamp elapsed uhrzeit datetime время`)
	indexWords  = strings.Fields(`sample samples sampleno samplenumber sampleindex index idx n no nr nseq seq counter frame row date datum unnamed0`)
	markerWords = strings.Fields(`marker markers mark event events label annotation annotations comment comments note notes remark remarks
		markierung ereignis kommentar znacznik zdarzenie komentarz`)
)

// Cells splits a line, and takes off the single quotes that some programs put around each cell.
func Cells(line, separator string) []string {
	cells, _ := text.Split(line, separator)
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, "'")
	}
	return cells
}

// SeparatorOf gives the separator that the settings name, or else the line's own.
func SeparatorOf(line string, in *configs.Input) string {
	named := map[string]string{"comma": ",", "semicolon": ";", "tab": "\t", `\t`: "\t", "space": text.Space}
	if strings.Contains(line, "\t") && !strings.Contains(line, ";") {
		return cmp.Or(named[in.Separator], in.Separator, "\t")
	}
	return cmp.Or(named[in.Separator], in.Separator, text.Separator(line))
}

// NewLayout reads the titles of columns, and their units where those have a row of their own.
func NewLayout(titles, units []string, separator string, in *configs.Input) *Layout {
	l := &Layout{Separator: separator, Width: len(titles), Time: -1, Marker: -1, Plain: true, setRate: in.Waves.Rate}
	for i, title := range titles {
		name, unit := splitUnit(title)
		if i < len(units) {
			unit = cmp.Or(unit, strings.Trim(units[i], "()[]"))
		}
		key := unitKey(name)
		switch {
		case l.Time < 0 && isColumn(in.TimeColumn, i, title, namesTime(name) || key == "" && Seconds(unit) != 0):
			l.Time, l.TimeUnit = i, cmp.Or(Seconds(in.TimeUnit), Seconds(unit), Seconds(name), Seconds(strings.TrimPrefix(key, "time")))
		case l.Marker < 0 && isColumn(in.MarkerColumn, i, title, slices.Contains(markerWords, key)):
			l.Marker = i
		case namesTime(name), slices.Contains(indexWords, key), title == "#", title == "" && text.Filled(titles) > 0:
		case len(l.Signals) < MaxSignals:
			l.Columns = append(l.Columns, i)
			l.Signals = append(l.Signals, Signal{Name: cmp.Or(name, Untitled(i)), Unit: unit})
			l.Plain = l.Plain && slices.Contains([]string{"ecgmv", "pressuremmhg"}, unitKey(title))
		}
	}
	if l.Plain = l.Plain && len(l.Signals) > 0 && l.Time >= 0; l.Time < 0 {
		l.Rate = in.Waves.Rate
	}
	return l
}

// Untitled names a column that has no title.
func Untitled(column int) string { return fmt.Sprintf("column %d", column+1) }

// isColumn goes by the setting where there is one.
func isColumn(setting string, i int, title string, isUsual bool) bool {
	if setting == "" {
		return isUsual
	}
	name, _ := splitUnit(title)
	return setting == strconv.Itoa(i+1) || strings.EqualFold(setting, title) || strings.EqualFold(setting, name)
}

func namesTime(name string) bool {
	key := unitKey(name)
	return key == "t" || Seconds(key) != 0 || Seconds(strings.TrimPrefix(key, "time")) != 0 ||
		slices.ContainsFunc(wording.Words(name), func(w string) bool { return slices.Contains(timeWords, w) })
}

// IsTitle reports a cell that is known as the title of a column, and so is no patient's name.
func IsTitle(cell string) bool {
	name, unit := splitUnit(cell)
	words := wording.Words(name)
	return unit != "" || namesTime(name) || meaningOf(name) != unknownName ||
		len(words) > 0 && slices.Contains([]string{"ch", "chan", "channel", "kanal", "canal", "signal", "ai", "a", "col", "column", "value", "sample"}, words[0])
}

// AreUnits reports a row of units under a header.
func AreUnits(cells []string) bool {
	units := 0
	for _, cell := range cells {
		units += points(1, isUnit(cell) || unitKey(cell) == "nu" || strings.HasPrefix(cell, "hh:mm"))
	}
	return units > 0 && 2*units >= text.Filled(cells) && !slices.ContainsFunc(cells, func(c string) bool { return c != "V" && NamesWave(Signal{Name: c}) })
}

// headerLayout reads a header that is enough by itself: it names a wave, no beats, and a time unless the rate is set.
func headerLayout(line string, in *configs.Input) *Layout {
	const longestHeader = 4 << 10
	if line = strings.TrimSpace(text.Unwrap(line)); len(line) > longestHeader {
		return nil
	}
	separator := SeparatorOf(line, in)
	if in.Separator == "" && separator == text.Space && strings.Contains(line, ",") {
		separator = ","
	}
	titles := Cells(line, separator)
	if slices.ContainsFunc(titles, text.IsValue) {
		return nil
	}
	l := NewLayout(titles[:text.Filled(titles)], nil, separator, in)
	isChosen := func(s Signal) bool {
		return strings.EqualFold(s.Name, in.Waves.ECG.Source) || strings.EqualFold(s.Name, in.Waves.Pressure.Source)
	}
	hasWave := slices.ContainsFunc(l.Signals, NamesWave) || slices.ContainsFunc(l.Signals, isChosen)
	hasVoltage := slices.ContainsFunc(l.Signals, func(s Signal) bool { return millivolts[unitKey(s.Unit)] != 0 })
	if !hasWave || slices.ContainsFunc(l.Signals, NamesBeats) && !hasVoltage || l.Time < 0 && l.Rate == 0 {
		return nil
	}
	return l
}

// IsHeader reports whether a [Decoder] with these settings would take line for the header of samples.
func IsHeader(line string, in configs.Input) bool { return headerLayout(line, &in) != nil }
