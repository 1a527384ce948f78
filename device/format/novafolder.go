package format

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// novaSignals are the files that are read, the better of each pair first.
var novaSignals = [][]string{{"RR-int", "IBI"}, {"reSYS", "fiSYS"}, {"reDIA", "fiDIA"}, {"reMAP", "fiMAP"}, {"PhysioCalActive"}, {"noBeatDetected"}}

// novaPrefix gives what the names of an export's files share, if name is one of them.
func novaPrefix(name string) (string, bool) {
	stem := strings.TrimSuffix(name, path.Ext(name))
	for _, signal := range append(slices.Concat(novaSignals...), "Markers") {
		if cut := len(stem) - len(signal); cut >= 0 && strings.EqualFold(stem[cut:], signal) {
			return stem[:cut], true
		}
	}
	return "", false
}

// novaSample is a row of one signal's file.
type novaSample struct {
	time   float64
	column int
	// cells are the time, the value and the marker.
	cells []string
}

// novaColumns finds the time, the signal and the marker in the header of a file that holds no other signal.
func novaColumns(titles []string, signal string) []int {
	columns := []int{-1, -1, -1}
	for i, title := range titles {
		switch h := parseHeading(title); {
		case h.whole == "timesec":
			columns[0] = i
		case h.name == squash(signal):
			columns[1] = i
		case h.name == "marker":
			columns[2] = i
		case slices.ContainsFunc(slices.Concat(novaSignals...), func(other string) bool { return h.name == squash(other) }):
			return nil
		}
	}
	if columns[0] < 0 || columns[1] < 0 {
		return nil
	}
	return columns
}

// readNovaSignal gives the title and samples of a file that holds one signal.
func readNovaSignal(data []byte, signal, codePage string) (title string, samples []novaSample) {
	splitter, separator := text.Splitter{CodePage: codePage}, ""
	var columns []int
	take := func(l text.Line) {
		if columns == nil {
			if l.Number > longestTitle || len(l.Text) > maxHeaderBytes {
				return
			}
			separator = text.Separator(l.Text)
			titles, _ := text.Split(l.Text, separator)
			if columns = novaColumns(titles, signal); columns != nil {
				title = titles[columns[1]]
			}
			return
		}
		cells, _ := text.Split(l.Text, separator)
		last := max(columns[0], columns[1])
		if isCut := len(cells) <= last || l.End == 0 && len(cells) == last+1; isCut || cells[columns[0]] == "" {
			return
		}
		time, _, ok := parseTime(cells[columns[0]])
		if !ok && len(samples) > 0 {
			time = samples[len(samples)-1].time // it keeps its place, to be counted as skipped
		}
		samples = append(samples, novaSample{time: time, cells: []string{cells[columns[0]], cells[columns[1]], cellAt(cells, columns[2])}})
	}
	splitter.Write(data, take)
	splitter.Flush(take)
	return title, samples
}

// combineNova renders the signals that share a prefix as the combined export. It gives nil if they have no intervals.
func (f *folder) combineNova(prefix string) ([]byte, error) {
	titles := []string{"Time(sec)", "Marker", "Region"}
	var all []novaSample
	for i, choices := range novaSignals {
		title, samples, err := f.bestNovaSignal(prefix, choices)
		if err != nil || i == 0 && title == "" {
			return nil, err
		}
		for _, s := range samples {
			s.column = len(titles)
			all = append(all, s)
		}
		if title != "" {
			titles = append(titles, title)
		}
	}
	slices.SortStableFunc(all, func(a, b novaSample) int { return cmp.Compare(a.time, b.time) })
	out := appendRow(nil, titles)
	for _, s := range all {
		cells := make([]string, len(titles))
		cells[0], cells[s.column] = s.cells[0], s.cells[1]
		if s.column == 3 && f.find(prefix+"Markers.csv") == "" {
			cells[1] = s.cells[2] // every signal repeats them
		}
		out = appendRow(out, cells)
	}
	return out, nil
}

func (f *folder) bestNovaSignal(prefix string, choices []string) (string, []novaSample, error) {
	for _, signal := range choices {
		name := f.find(prefix + signal + ".csv")
		if name == "" {
			continue
		}
		data, err := f.load(name)
		if err != nil {
			return "", nil, fmt.Errorf("the %s file: %w", signal, err)
		}
		title, samples := readNovaSignal(data, signal, f.in.Encoding)
		if slices.ContainsFunc(samples, func(s novaSample) bool { return len(numbers(s.cells[1:2])) > 0 }) {
			return title, samples, nil
		}
	}
	return "", nil, nil
}

// readNova gives nil if the files with this prefix are no NOVA export.
func (f *folder) readNova(prefix string) (*device.Recording, error) {
	combined, err := f.combineNova(prefix)
	if combined == nil {
		return nil, err
	}
	r, err := readText(combined, renderedInput(f.in))
	if err != nil {
		return nil, fmt.Errorf("with the other signals of its export: %w", err)
	}
	for i, column := range r.Info.Columns {
		// The columns were files, and their numbers mean nothing to a user.
		quantity, _, _ := strings.Cut(column, ":")
		_, title, _ := strings.Cut(column, `"`)
		r.Info.Columns[i] = quantity + `: "` + title
	}
	return r, f.addMarkers(r, f.find(prefix+"Markers.csv"))
}
