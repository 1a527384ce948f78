package format

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// taskForce is the beat-to-beat table of CNSystems' Task Force Monitor, in CSV, XLS or MAT.
var taskForce = &dialect{
	name:      "Task Force Monitor",
	interval:  "ecg",
	inSeconds: true,
	matches:   func(l *layout) bool { return l.column(qTime) == 0 && l.has("beat", "rri", "sbp", "dbp") },
	newStage:  taskForceStage,
}

const taskForceHeader = "Time,Beat,RRI,HR,sBP,dBP,mBP,SV,SI,CO,CI,TPR,TPRI"

// housekeeping are the marks that the device puts at both ends of every recording.
var housekeeping = []string{"startrecording", "stoprecording", "beginnderaufzeichnung", "endederaufzeichnung"}

func taskForceStage(next func(row)) func(row) {
	paused := false
	return func(r row) {
		if r.isMarker {
			r.label = strings.TrimSpace(strings.TrimPrefix(r.label, "UM:"))
			r.isMarker = !slices.Contains(housekeeping, squash(r.label))
			paused = paused || squash(r.label) == "continuedaqafterpause"
		}
		if r.isBeat && paused {
			r.Flags, paused = r.Flags|device.AfterBreak, false
		}
		next(r)
	}
}

// isTaskForceRow recognises a row without its header: 13 values, with a rate that matches RR.
func isTaskForceRow(cells []string) bool {
	if text.Filled(cells) != strings.Count(taskForceHeader, ",")+1 || !text.IsValue(cells[0]) {
		return false
	}
	rr, _ := text.Number(cells[2])
	rate, _ := text.Number(cells[3])
	return isRRInMs(rr) && math.Abs(rr*rate/60_000-1) < 0.05
}

// A mark is seconds, spaces and any text, or seconds alone. A spreadsheet may have added quotes and separators.
var markLine = regexp.MustCompile(`^[" ]*(\d+(?:[.,]\d+)?)(?: +([^;,\t ].*?))?[" ;,\t]*$`)

func taskForceMark(l line) (record, bool) {
	if strings.Count(strings.TrimRight(l.Text, " ;"), ";") > 3 {
		return record{}, false
	}
	m := markLine.FindStringSubmatch(l.Text)
	if m == nil {
		return record{}, false
	}
	words := strings.Fields(m[2])
	isSpacedRow := len(words) > 3 && !slices.ContainsFunc(words, func(w string) bool { return !text.IsValue(w) && !text.IsMissing(w) })
	// Seconds alone may be all that is left of a beat.
	mayBeOther := m[2] == "" && (l.End == 0 || l.doubted || strings.HasSuffix(l.Text, ";") && strings.Count(l.Text, ";") == 1)
	return record{line: l.Number, cells: []string{m[1]}, isMark: true, label: m[2]}, !isSpacedRow && !mayBeOther
}

// mayBePreamble reports a mark such as "1990 Smith": a whole number far from the last beat, with unknown words.
func (d *decoder) mayBePreamble(mark record) bool {
	const nearSeconds = 30
	at, _ := text.Number(mark.cells[0])
	last, _ := text.Number(cellAt(d.before.last.cells, 0))
	return text.Decimals(mark.cells[0]) == 0 && math.Abs(at-last) > nearSeconds && !d.wordings.Knows(mark.label)
}

// isSpectral recognises the columns of the .HRV.csv and .BPV.csv files beside an export.
func isSpectral(h heading) bool {
	return slices.ContainsFunc([]string{"lfnu", "hfnu", "vlf", "lfhf", "psd"}, func(band string) bool { return strings.HasPrefix(h.name, band) })
}

// taskForceSibling names what a file beside the export holds, or gives "".
func taskForceSibling(name string) string {
	for suffix, holds := range map[string]string{
		".hrv.": "heart rate variability (HRV)", ".bpv.": "blood pressure variability (BPV)",
		".oscbp.": "arm cuff pressures", ".brs_": "baroreflex sequences",
	} {
		if strings.Contains(strings.ToLower(name), suffix) {
			return holds
		}
	}
	return ""
}
