package configs

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

// Input describes a layout that is not recognised by itself, and a lab's own
// marker wordings. Whatever is empty is found from the data.
type Input struct {
	// A column is given by its name in the header, or by its number from 1.
	TimeColumn   string `toml:"time_column"`
	RRColumn     string `toml:"rr_column"`
	SBPColumn    string `toml:"sbp_column"`
	DBPColumn    string `toml:"dbp_column"`
	MAPColumn    string `toml:"map_column"`
	MarkerColumn string `toml:"marker_column"`

	TimeUnit     string `toml:"time_unit"`
	RRUnit       string `toml:"rr_unit"`
	PressureUnit string `toml:"pressure_unit"`
	TimeAt       string `toml:"time_at"`
	Separator    string `toml:"separator"`
	Encoding     string `toml:"encoding"`

	// Markers maps a whole label to a marker kind, ahead of the built-in wordings.
	Markers map[string]string `toml:"markers"`

	Waves Waves `toml:"waves"`
}

func (in *Input) check(c *checker) {
	optional := func(key, value string, choices ...string) {
		if value != "" {
			c.oneOf("input."+key, value, choices...)
		}
	}
	in.Waves.check(c)
	optional("time_unit", in.TimeUnit, "s", "ms", "min", "h")
	optional("rr_unit", in.RRUnit, "ms", "s", "bpm")
	optional("pressure_unit", in.PressureUnit, "mmHg", "kPa")
	optional("time_at", in.TimeAt, "end", "start")
	if r, size := utf8.DecodeRuneInString(in.Separator); size != len(in.Separator) && in.Separator != `\t` || unicode.IsDigit(r) || strings.ContainsRune(".\"\r\n", r) {
		c.oneOf("input.separator", in.Separator, "comma", "semicolon", "tab", "space")
	}
	if _, err := htmlindex.Get(in.Encoding); in.Encoding != "" && err != nil {
		c.failf("input.encoding is %q: give a name such as utf-8, windows-1250 or windows-1252", in.Encoding)
	}
	for _, column := range []string{in.TimeColumn, in.RRColumn, in.SBPColumn, in.DBPColumn, in.MAPColumn, in.MarkerColumn} {
		if n, err := strconv.Atoi(column); err == nil && n < 1 {
			c.failf("input has column %d: columns are numbered from 1", n)
		}
	}
	for _, label := range slices.Sorted(maps.Keys(in.Markers)) {
		c.oneOf("input.markers."+strconv.Quote(label), in.Markers[label], "tilt_up", "nitroglycerine", "tilt_down", "symptom", "syncope", "note")
	}
}
