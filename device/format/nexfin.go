package format

import (
	"path"
	"slices"
	"strings"
)

// nexfin is the *_100.csv of a BMEYE Nexfin. Its markers are in *_040.csv.
var nexfin = &dialect{
	name:         "Nexfin",
	interval:     "pulse",
	inSeconds:    true,
	timesAtStart: true,
	matches: func(l *layout) bool {
		return l.hasWhole("time") && l.hasWhole("ibi") && l.has("hr", "sys", "dia") &&
			slices.ContainsFunc(l.headings, func(h heading) bool { return squash(h.title) == "map" })
	},
}

// nexfinMarkerFile names the marker file that belongs to a file of beats, or gives "".
func nexfinMarkerFile(name string) string {
	extension := path.Ext(name)
	if stem, ok := strings.CutSuffix(strings.TrimSuffix(name, extension), "_100"); ok {
		return stem + "_040" + extension
	}
	return ""
}
