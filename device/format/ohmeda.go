package format

import (
	"errors"
	"math"
	"regexp"
	"strings"

	"tiltwatch/device/internal/text"
)

// ohmeda is the serial feed of a Finometer: fixed fields, no header and no clock.
var ohmeda = &dialect{name: "Finometer Ohmeda feed", interval: "pulse"}

const ohmedaHeader = "SBP,DBP,mean,HR,pulse interval (ms),flags"

const ohmedaField = `(\d{3}| \d\d|  \d)`

// Status, three pressures or nine stars, rate, interval, and perhaps a height correction.
var ohmedaLine = regexp.MustCompile(`^([:?!])(?:` + ohmedaField + ohmedaField + ohmedaField + `|\*{9})` + ohmedaField + `([ \d]\d{3}|\d{3})(?:[+-][ \d]\d)? *$`)

// ohmedaCells gives a line's cells in the order of ohmedaHeader.
func ohmedaCells(line string) ([]string, bool) {
	m := ohmedaLine.FindStringSubmatch(strings.TrimLeft(line, " "))
	if m == nil {
		return nil, false
	}
	var cells []string
	for _, field := range m[2:] {
		cells = append(cells, strings.TrimSpace(field))
	}
	if m[1] != ":" {
		return append(cells, "doubtful_rr doubtful_pressure"), true
	}
	return append(cells, ""), true
}

func ohmedaRecord(l line) record {
	cells, ok := ohmedaCells(l.Text)
	if !ok {
		return record{line: l.Number, problem: errors.New("not a line of the Ohmeda feed: check the cable")}
	}
	// 1040 less its last digit is a well-formed 104, which only the rate beside it exposes.
	rate, _ := text.Number(cells[3])
	interval, _ := text.Number(cells[4])
	if rate > 0 && interval > 0 && math.Abs(math.Log(rate*interval/60_000)) > math.Log(5) && interval < shortestUsualRR {
		return record{line: l.Number, problem: errCut}
	}
	return record{line: l.Number, cells: cells}
}
