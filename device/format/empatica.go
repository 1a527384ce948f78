package format

import (
	"errors"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// empatica is the IBI.csv of an Empatica E4. Its first line is the start and the word IBI, and it leaves out the beats that it doubts.
var empatica = &dialect{name: "Empatica IBI", interval: "pulse", inSeconds: true}

// empaticaLayout gives the layout under such a first line, or nil.
func empaticaLayout(line string) *layout {
	if !strings.Contains(line, "IBI") {
		return nil
	}
	separator := text.Separator(strings.ReplaceAll(line, " ", ""))
	cells, _ := text.Split(line, separator)
	start, period, ok := parseTime(cells[0])
	if !ok || text.Filled(cells) != 2 || cells[1] != "IBI" || period == 0 && start < firstDate.Float() {
		return nil
	}
	l := inferredLayout(empatica, "time,ibi (s)", separator, "The first line gives the start. Times of day count from it in UTC.")
	l.start = new(device.FromFloat(start) % day)
	return l
}

// errEmpaticaSignal is for the files beside it, which start with a date and a sampling rate.
var errEmpaticaSignal = errors.New("this is a sampled signal under its start and its rate, and holds no beats: of an Empatica, give IBI.csv")

func isEmpaticaSignal(values []float64) bool {
	return len(values) > 2 && values[0] > firstDate.Float() && (values[1] == 1 || values[1] == 4 || values[1] == 64)
}
