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

// nova is the export of a Finapres NOVA: one file a signal, or all of them in one.
var nova = &dialect{
	name:         "Finapres NOVA",
	inSeconds:    true,
	timesAtStart: true,
	matches: func(l *layout) bool {
		return l.column(qTime) >= 0 && (l.has("rrint") && l.hasWhole("timesec") || l.has("resys") || l.has("fisys") || l.has("physiocalactive") || l.has("ibi", "region"))
	},
	newStage: novaStage,
}

// novaLead is how long before its interval begins a beat's pressure may be stamped, in seconds.
const novaLead device.Milli = 50

// novaStage joins each pressure to the interval in which it falls, since they may be on separate rows.
func novaStage(next func(row)) func(row) {
	var open row
	finish := func() {
		if open.isBeat && open.RR+open.SBP+open.DBP > 0 {
			next(open)
		}
		open = row{}
	}
	return func(r row) {
		if r.isMarker {
			next(row{line: r.line, Beat: device.Beat{Time: r.Time}, timed: r.timed, period: r.period, isMarker: true, label: r.label})
			r.isMarker = false
		}
		if r.last {
			finish()
		}
		if !r.hasValues && r.Flags == 0 {
			return
		}
		if r.isBeat = true; !sameNovaBeat(open, r) {
			finish()
			open = r
			return
		}
		if r.RR > 0 {
			open.Time = r.Time
		}
		open.RR, open.SBP, open.DBP, open.Flags = cmp.Or(open.RR, r.RR), cmp.Or(open.SBP, r.SBP), cmp.Or(open.DBP, r.DBP), open.Flags|r.Flags
	}
}

func sameNovaBeat(open, r row) bool {
	step := r.Time - open.Time
	switch {
	case !open.isBeat, step < 0, open.RR > 0 && r.RR > 0, open.SBP > 0 && r.SBP > 0, open.DBP > 0 && r.DBP > 0:
		return false
	case open.RR > 0:
		return step < toSeconds(open.RR)-novaLead
	case r.RR > 0:
		return step <= novaLead
	}
	return step <= jitter
}

// novaSignals are the files that are read, the better of each pair first.
var novaSignals = [][]string{{"RR-int", "IBI"}, {"reSYS", "fiSYS"}, {"reDIA", "fiDIA"}, {"PhysioCalActive"}, {"noBeatDetected"}}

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
	cells  []string
}

// readNovaSignal gives the title and samples of a file that holds one signal.
func readNovaSignal(data []byte, signal, codePage string) (title string, samples []novaSample) {
	splitter, separator := text.Splitter{CodePage: codePage}, ""
	take := func(l text.Line) {
		if title == "" {
			separator = text.Separator(l.Text)
		}
		cells, _ := text.Split(l.Text, separator)
		switch {
		case len(cells) < 2, l.End == 0 && len(cells) == 2: // cut off
		case title != "" && cells[0] != "":
			time, _, ok := parseTime(cells[0])
			if !ok && len(samples) > 0 {
				time = samples[len(samples)-1].time // it keeps its place, to be counted as skipped
			}
			samples = append(samples, novaSample{time: time, cells: cells})
		case parseHeading(cells[0]).whole == "timesec" && parseHeading(cells[1]).name == squash(signal) && text.Filled(cells) <= 4:
			title = cells[1]
		}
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
			cells[1] = cellAt(s.cells, 2) // every signal repeats them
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
