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
// A key that is newer than session files of format 2 is left out while it is empty, so that their readers do not refuse it.
type Input struct {
	// A column is given by its name in the header, or by its number from 1.
	TimeColumn   string `toml:"time_column" json:"time_column"`
	RRColumn     string `toml:"rr_column" json:"rr_column"`
	SBPColumn    string `toml:"sbp_column" json:"sbp_column"`
	DBPColumn    string `toml:"dbp_column" json:"dbp_column"`
	MAPColumn    string `toml:"map_column" json:"map_column"`
	MarkerColumn string `toml:"marker_column" json:"marker_column"`

	TimeUnit     string `toml:"time_unit" json:"time_unit"`
	RRUnit       string `toml:"rr_unit" json:"rr_unit"`
	PressureUnit string `toml:"pressure_unit" json:"pressure_unit"`
	TimeAt       string `toml:"time_at" json:"time_at"`
	Separator    string `toml:"separator" json:"separator"`
	Encoding     string `toml:"encoding" json:"encoding"`

	// RRSampleRate is the rate in Hz of the samples that RR is counted in, or 0 where RR is a time.
	RRSampleRate float64 `toml:"rr_sample_rate,omitempty" json:"rr_sample_rate"`
	// Rows is "beats" where each row is a beat, and "held" where rows repeat a beat's values until the next.
	Rows      string `toml:"rows,omitempty" json:"rows"`
	BeatFlags string `toml:"beat_flags,omitempty" json:"beat_flags"`
	// Part chooses, from 1, among a workbook's sheets or a file's copies of one recording.
	Part int `toml:"part,omitempty" json:"part"`

	// Markers maps a whole label to a marker kind, ahead of the built-in wordings.
	Markers map[string]string `toml:"markers" json:"-"`

	Waves Waves `toml:"waves,omitempty" json:"-"`
}

// Validate says what is wrong with the settings.
func (in *Input) Validate() error {
	var c checker
	in.check(&c)
	return c.err()
}

func (in *Input) check(c *checker) {
	optional := func(key, value string, choices ...string) {
		if value != "" {
			c.oneOf("input."+key, value, choices...)
		}
	}
	in.Waves.check(c)
	optional("time_unit", in.TimeUnit, "s", "ms", "us", "ns", "min", "h")
	optional("rr_unit", in.RRUnit, "ms", "s", "us", "bpm")
	optional("pressure_unit", in.PressureUnit, "mmHg", "kPa")
	optional("time_at", in.TimeAt, "end", "start", "arrival")
	optional("rows", in.Rows, "beats", "held")
	optional("beat_flags", in.BeatFlags, "as-written", "reversed", "none")
	if rate := in.RRSampleRate; rate != 0 && !(rate >= 10 && rate <= 1e6) {
		c.failf("input.rr_sample_rate is %g: give the samples a second, such as 500", rate)
	}
	if in.Part < 0 {
		c.failf("input.part is %d: parts are numbered from 1", in.Part)
	}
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
