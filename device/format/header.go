package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device/internal/text"
)

var (
	wideSpaces    = regexp.MustCompile(`\s{2,}`)
	spaceThenUnit = regexp.MustCompile(`\s+([(\[])`)
)

// maxHeaderBytes keeps long lines of other things from being taken apart five ways.
const maxHeaderBytes = 8 << 10

// parseHeader gives the layout of line, split in whichever way names most
// quantities, or nil if it is no header.
func parseHeader(line string, in *configs.Input) (best *layout) {
	if len(line) > maxHeaderBytes {
		return nil
	}
	try := func(titles []string, separator string) {
		if slices.ContainsFunc(titles, text.IsValue) {
			return
		}
		if l := newLayout(titles, separator, in); l.isHeader(in) && (best == nil || l.found() > best.found()) {
			best = l
		}
	}
	separators := []string{";", "\t", "|", text.Whole, ","}
	if given := givenSeparator(in); given != "" && given != text.Space {
		separators = []string{given}
	}
	for _, separator := range separators {
		titles, _ := text.Split(line, separator)
		if separator == text.Whole && !isOneTitle(line) {
			continue
		}
		if len(titles) > 1 || separator == text.Whole && !strings.HasSuffix(line, ",") {
			try(titles, separator)
		}
	}
	// Names apart by spaces, perhaps since saved as a spreadsheet's first cell.
	if spaced := strings.Trim(line, "\t ;,\""); !strings.ContainsAny(spaced, ";,|") {
		try(wideSpaces.Split(spaced, -1), text.Space)
		titles, _ := text.Split(spaceThenUnit.ReplaceAllString(strings.TrimRight(line, ";,"), "$1"), text.Space)
		try(titles, text.Space)
	}
	if inner := text.Unwrap(line); inner != line && !strings.HasPrefix(inner, `"""`) {
		if l := parseHeader(inner, in); l != nil && len(l.headings) > 1 && l.separator != text.Space && (best == nil || l.found() > best.found()) {
			best, l.wrapped = l, true
		}
	}
	return best
}

// isOneTitle reports a line in which a comma can only stand before the unit: "RR, ms" is one column, and ",rr" and "beat,rr" are two.
func isOneTitle(line string) bool {
	before, after, found := strings.Cut(line, ",")
	titles, _ := text.Split(line, ",")
	return !found || len(titles) == 1 || squash(before) != "" && unitNames[squash(after)] != "" && (!isUsualName(squash(after)) || after[0] == ' ') && parseHeading(before).unit == ""
}

// isHeader tells a header, usable or not, from a line of a preamble.
func (l *layout) isHeader(in *configs.Input) bool {
	if _, err := strconv.Atoi(in.RRColumn); err == nil {
		// Any line has a column of that number, so only a name tells.
		given := givenColumns(in)
		isGiven := func(h heading) bool {
			return h.whole != "" && slices.ContainsFunc(given[:], func(name string) bool { return name != noColumn && squash(name) == h.whole })
		}
		return l.column(qRR) >= 0 && slices.ContainsFunc(l.headings, func(h heading) bool { return isUsualName(h.name) && !h.isVague() || isGiven(h) })
	}
	namesRR := in.RRColumn == "" && slices.ContainsFunc(l.headings, func(h heading) bool { return slices.Contains(usualNames[qRR], h.name) })
	return namesRR || l.column(qRR) >= 0 || l.column(qSBP) >= 0 || l.column(qRate) >= 0 || l.column(qTime) == 0
}

// takeUnits reads a row of units under the header, and reports whether line is one.
func (l *layout) takeUnits(line string, in *configs.Input) bool {
	if l.separator == text.Space {
		line = strings.Trim(line, "\t ;,\"")
	}
	cells, _ := text.Split(line, l.separator)
	isUnit := func(cell string) bool { return unitNames[squash(cell)] != "" }
	if slices.ContainsFunc(cells, func(cell string) bool { return cell != "1" && text.IsValue(cell) }) || !slices.ContainsFunc(cells, isUnit) {
		return false
	}
	// Between spaces, a column without a unit would shift the others.
	if l.separator != text.Space || len(cells) == len(l.headings) {
		for i, cell := range cells[:min(len(cells), len(l.headings))] {
			if isUnit(cell) {
				l.headings[i].unit = unitNames[squash(cell)]
			} else if strings.Trim(cell, "-[]() ") != "" {
				l.headings[i].strange = true
			}
		}
		l.assign(in)
	}
	return true
}
