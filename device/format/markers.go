package format

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
	"tiltwatch/device/internal/wording"
)

const markersWanted = "give a text file with a time in seconds and a label on each line"

var errNoMarkers = errors.New("there are no markers in it: " + markersWanted)

// AddMarkers adds a file's markers to r, less those that it has. They may have
// times of day if r was read from a file that has them too.
func AddMarkers(r *device.Recording, path string, in configs.Input) error {
	f := &folder{fsys: disk(filepath.Dir(path)), dir: ".", in: &in}
	list, err := f.readMarkerList(filepath.Base(path), r.Start)
	if err == nil && len(list.markers) == 0 {
		err = errNoMarkers
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return list.addTo(r)
}

// Remap gives markers that are already read the kinds of the lab's own wordings.
func Remap(markers []device.Marker, in configs.Input) {
	wordings := wording.NewReader(in.Markers)
	for i, m := range markers {
		markers[i].Kind = wordings.Next(m.Label, m.Kind)
	}
}

// addMarkers adds a device's own file of markers, which may have none. It does nothing where name is empty.
func (f *folder) addMarkers(r *device.Recording, name string) error {
	if name == "" {
		return nil
	}
	list, err := f.readMarkerList(name, r.Start)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return list.addTo(r)
}

// markerSlack is how far outside the beats a marker may lie without remark, in seconds.
const markerSlack device.Milli = 60_000

func (m *markerList) addTo(r *device.Recording) error {
	known := map[device.Marker]bool{}
	for _, own := range r.Markers {
		known[device.Marker{Time: own.Time, Label: own.Label}] = true
	}
	outside := 0
	for _, added := range m.markers {
		if !known[device.Marker{Time: added.Time, Label: added.Label}] {
			r.Markers = append(r.Markers, added)
			r.Info.Simulated = r.Info.Simulated || wording.SaysSimulated(added.Label)
			outside += oneIf(len(r.Beats) > 0 && (added.Time < r.Beats[0].Time-markerSlack || added.Time > r.Beats[len(r.Beats)-1].Time+markerSlack))
		}
	}
	if outside > 0 {
		r.Info.Notes = append(r.Info.Notes, fmt.Sprintf("Of the separate file's markers, %d lie outside the recording: check the unit and the clock of their times.", outside))
	}
	if m.guessed && !slices.Contains(r.Info.Notes, codePageNote) {
		r.Info.Notes = append(r.Info.Notes, codePageNote)
	}
	sortMarkers(r)
	return overLimit(r)
}

// listsMarkers reports a file whose header names a time and a label, and no measurement.
func (f *folder) listsMarkers(name string) bool {
	list, _ := f.readMarkerList(name, new(device.Milli))
	return list.header != nil && list.header.column(qMarker) >= 0 && list.header.column(qRR) < 0 && list.header.column(qSBP) < 0
}

// markerList is a marker file being read. A line lost here would shift a window, so any fault refuses the file.
type markerList struct {
	wordings *wording.Reader
	start    *device.Milli
	header   *layout
	markers  []device.Marker
	open     string // a label that spans lines, so far
	guessed  bool   // its code page
	err      error
}

func (f *folder) readMarkerList(name string, start *device.Milli) (*markerList, error) {
	list := &markerList{wordings: wording.NewReader(f.in.Markers), start: start}
	data, err := f.load(name)
	if err != nil {
		return list, err
	}
	if text.IsBinary(data) {
		return list, errors.New("this is not text: " + markersWanted)
	}
	splitter := text.Splitter{CodePage: f.in.Encoding}
	splitter.Write(data, list.take)
	splitter.Flush(list.take)
	switch {
	case list.err == nil && list.open != "":
		return list, errOpenQuote
	case list.err == nil && list.header == nil && len(list.markers) == 0 && len(data) > 0:
		return list, errNoMarkers
	}
	return list, list.err
}

// longestTitle is how many lines may come before the first marker.
const longestTitle = 200

func (m *markerList) take(l text.Line) {
	content := strings.Trim(l.Text, " \t,;\"")
	if m.err != nil || m.open == "" && !l.TooLong && (content == "" || isComment(content)) {
		return
	}
	var err error
	switch {
	case l.TooLong:
		err = errLongLine
	case len(m.markers) > device.MaxMarkers:
		err = errTooManyMarkers
	case len(m.markers) == 0 && l.Number > longestTitle:
		err = errNoMarkers
	default:
		err = m.read(l)
	}
	if err != nil {
		m.err = fmt.Errorf("line %d: %w", l.Number, err)
	}
}

func (m *markerList) read(l text.Line) error {
	line := m.open + strings.ReplaceAll(l.Text, "\x00", "")
	m.guessed = m.guessed || l.Guessed
	if len(m.markers) == 0 && m.open == "" && !startsWithValue(line, "") {
		if header := markerHeader(line); header != nil {
			m.header = header
			return nil
		}
		if m.isAboveList(line) {
			return nil
		}
	}
	at, label, kind, open := m.split(line)
	if m.open = ""; open && len(line) < 8*device.MaxLabelRunes {
		m.open = line + string(l.End)
		return nil
	}
	time, err := m.time(at)
	switch {
	case err != nil:
		return err
	case open || utf8.RuneCountInString(label) > device.MaxLabelRunes:
		return errLongLabel
	case label != "":
		label = fromSafeCell(label)
		m.markers = append(m.markers, device.Marker{Time: time, Kind: m.wordings.Next(label, kind), Label: label})
	}
	return nil
}

// isAboveList tells a title or a row of units from a first marker whose time is not readable.
func (m *markerList) isAboveList(line string) bool {
	if m.header != nil {
		return m.header.takeUnits(line, &configs.Input{}) || strings.Trim(line, "-=_|,;: \t") == ""
	}
	cells, _ := text.Split(line, text.Separator(line))
	return !unitAfterTime.MatchString(line) && (len(cells) < 2 || text.Separator(line) == text.Space || !slices.ContainsFunc(cells[1:], m.wordings.Knows))
}

// unitAfterTime matches a line or cell that starts as "10 min" or "600s" does.
var unitAfterTime = regexp.MustCompile(`(?i)^\s*(\d+(?:[.,]\d+)?) ?(ms|s|sec|min)\b`)

// markerHeader gives the layout of a line that names a time and at least one more column.
func markerHeader(line string) *layout {
	for _, separator := range []string{";", "\t", ",", "|", text.Space} {
		titles, _ := text.Split(spaceThenUnit.ReplaceAllString(line, "$1"), separator)
		if len(titles) > 1 && len(line) < maxHeaderBytes && !slices.ContainsFunc(titles, text.IsValue) {
			if l := newLayout(titles, separator, &configs.Input{}); l.column(qTime) >= 0 {
				return l
			}
		}
	}
	return nil
}

func (m *markerList) split(line string) (at, label string, kind device.MarkerKind, open bool) {
	line = unitAfterTime.ReplaceAllString(line, "$1$2")
	separator, timeColumn, labelColumn, width := text.Separator(line), 0, 1, 2
	h := m.header
	if h != nil {
		separator, timeColumn, width = h.separator, h.column(qTime), len(h.headings)
		if labelColumn = h.column(qMarker); labelColumn < 0 {
			labelColumn = 1 - min(timeColumn, 1)
		}
	}
	cells, open := text.Split(line, separator)
	label = cellAt(cells, labelColumn)
	if separator == "," && len(cells) > width && text.IsValue(cellAt(cells, timeColumn+1)) {
		return "", "", "", false // a decimal comma, which leaves the time unclear
	}
	if labelColumn == width-1 && text.Filled(cells) > width {
		label = strings.Join(cells[labelColumn:text.Filled(cells)], strings.TrimSpace(separator)+" ")
	}
	if h != nil && device.MarkerKind(h.cell(cells, qKind)).Label() != "" {
		kind = device.MarkerKind(h.cell(cells, qKind))
	}
	return cellAt(cells, timeColumn), label, kind, open
}

func (m *markerList) time(cell string) (device.Milli, error) {
	value, period, ok := parseTime(cell)
	if found := unitAfterTime.FindStringSubmatch(cell); found != nil && found[0] == cell {
		value, ok = text.Number(found[1])
		value *= secondsPer[unitNames[squash(found[2])]]
	} else if period == 0 && m.header != nil {
		value *= cmp.Or(secondsPer[m.header.unit(qTime)], 1)
	}
	// Without a time of day to go by, h:mm:ss can only be the time since the start.
	const longestTest = 3 * text.Hour
	switch {
	case !ok:
		return 0, errors.New("the time cannot be read: write seconds with a decimal point, or h:mm:ss")
	case period == text.Hour && m.start != nil && value == float64(int(value)) && (device.FromFloat(value*60)-*m.start+day)%day < longestTest*1000:
		return 0, errors.New("the time may be h:mm or mm:ss: write h:mm:ss for a time of day, or seconds")
	case period == text.Day && m.start != nil && (value >= longestTest || (device.FromFloat(value)-*m.start+day)%day < longestTest*1000):
		return (device.FromFloat(value)-*m.start+day+longestWrap)%day - longestWrap, nil
	case period == text.Day && value >= longestTest:
		return 0, errors.New("this is a time of day, and the recording has none: give seconds on the recording's clock")
	}
	return device.FromFloat(value), nil
}
