package format

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
)

var (
	sectionTitle = regexp.MustCompile(`^\[([A-Za-z][\w .-]*)\][\s,;]*$`)
	// A Polar file holds RR only at this "interval". At any other, it holds the rate every few seconds.
	polarInterval = regexp.MustCompile(`(?m)^Interval=(\d+)`)
)

// section is a [Title] and the lines under it.
type section struct {
	name  string
	lines [][]byte
}

// sectionsOf gives the sections of a file that starts with one, as those of Polar and Suunto do.
func sectionsOf(data []byte) (sections []section) {
	const mostSections = 100
	if !bytes.HasPrefix(bytes.TrimLeft(data, "\uFEFF \t\r\n"), []byte("[")) && !bytes.Contains(data[:min(len(data), maxHeaderBytes)], []byte("[HRData]")) {
		return nil
	}
	sections = []section{{}}
	data = bytes.ReplaceAll(bytes.ReplaceAll(bytes.TrimPrefix(data, []byte("\uFEFF")), []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	for line := range bytes.Lines(data) {
		if m := sectionTitle.FindSubmatch(bytes.TrimSpace(line)); m != nil && unitNames[squash(string(m[1]))] == "" {
			sections = append(sections, section{name: squash(string(m[1]))})
		}
		last := &sections[len(sections)-1]
		last.lines = append(last.lines, line)
	}
	if len(sections) < 3 || len(sections) > mostSections {
		return nil
	}
	return sections
}

// onlySections gives the file with all other lines empty, so that each line keeps its number.
func onlySections(sections []section, keep func(i int) bool) (out []byte) {
	var titled bool // the first title would pass for a header, and the others show where a section ends
	for i, s := range sections {
		for n, line := range s.lines {
			if !keep(i) || n == 0 && !titled {
				line = []byte("\n")
			}
			out = append(out, line...)
		}
		titled = titled || keep(i)
	}
	return out
}

// readSections reads the sections that are named for RR, or else those that hold beats.
func readSections(data []byte, sections []section, in *configs.Input) (*device.Recording, error) {
	isNamed := func(s section) bool {
		return slices.Contains([]string{"hrdata", "custom1"}, s.name) || slices.Contains(usualNames[qRR], strings.TrimSuffix(s.name, "data"))
	}
	if i := slices.IndexFunc(sections, func(s section) bool { return s.name == "hrdata" }); i >= 0 {
		if m := polarInterval.FindSubmatch(data); m != nil && string(m[1]) != "238" {
			return nil, errors.New("this Polar file holds the heart rate every few seconds, and no beats: record with the R-R setting")
		}
		for n, line := range sections[i].lines {
			if rr, _, found := bytes.Cut(line, []byte("\t")); found {
				sections[i].lines[n] = slices.Concat(rr, []byte("\n")) // speed and altitude follow
			}
		}
	}
	keep := func(i int) bool { return isNamed(sections[i]) }
	if !slices.ContainsFunc(sections, isNamed) {
		beats := make([]int, len(sections))
		for i, s := range sections {
			if r, err := readText(bytes.Join(s.lines, nil), in); err == nil {
				beats[i] = len(r.Beats)
			}
		}
		if slices.Max(beats) == 0 {
			return readText(data, in)
		}
		keep = func(i int) bool { return 4*beats[i] > slices.Max(beats) || beats[i] > 60 }
	}
	r, err := readText(onlySections(sections, keep), in)
	if err == nil {
		r.Info.Notes = append(r.Info.Notes, "The file has sections, and only those with intervals were read.")
	}
	return r, err
}
