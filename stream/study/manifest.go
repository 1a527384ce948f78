package study

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Each column's names, the preferred one first.
var (
	fileColumn  = []string{"file", "path", "filename", "recording", "session"}
	groupColumn = []string{"group", "outcome", "class", "diagnosis"}
	timeColumns = [][]string{
		{"tilt_s", "tilt", "tilt_up_s", "tilt_up"},
		{"ntg_s", "ntg", "nitroglycerine_s", "nitroglycerine"},
		{"down_s", "down", "tilt_down_s", "tilt_down"},
	}
)

type manifestRow struct {
	line  int
	cells []string
	// notes are doubts about cells, by column.
	notes map[int]string
}

// cell gives the row's cell under the first of names that the header has.
func (r manifestRow) cell(header manifestRow, names []string) string {
	if i := header.column(names); i >= 0 && i < len(r.cells) {
		return strings.TrimSpace(strings.ReplaceAll(r.cells[i], "\x00", ""))
	}
	return ""
}

func (r manifestRow) column(names []string) int {
	for _, name := range names {
		if i := slices.IndexFunc(r.cells, func(c string) bool { return clockUnit.ReplaceAllString(bare(c), "") == bare(name) }); i >= 0 {
			return i
		}
	}
	return -1
}

// clockUnit ends a title such as "Tilt (mm:ss)".
var clockUnit = regexp.MustCompile(`h{0,2}mmss$`)

// bare makes "Tilt (s)" and "tilt_s" the same.
func bare(name string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func (r manifestRow) isHeader() bool { return r.column(fileColumn) >= 0 && r.column(groupColumn) >= 0 }

// isFiller reports a row that is blank, or holds only the unit of the times.
func (r manifestRow) isFiller() bool {
	return !slices.ContainsFunc(r.cells, func(c string) bool { return !slices.Contains([]string{"", "s", "mmss", "hmmss", "hhmmss"}, bare(c)) })
}

// unreadTimes warns of columns such as down_min: passing over one in silence would shift the windows.
func (r manifestRow) unreadTimes() (warnings []string) {
	for i, cell := range r.cells {
		for _, names := range timeColumns {
			alike := slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(bare(cell), bare(name)) })
			read := slices.ContainsFunc(timeColumns, func(names []string) bool { return r.column(names) == i })
			if alike && !read && r.column(names) < 0 {
				warnings = append(warnings, fmt.Sprintf("the manifest's column %.40q is not read: if it is a time, give it in seconds as tilt_s, ntg_s or down_s", cell))
				break
			}
		}
	}
	return warnings
}

// ReadManifest reads a table of tests. Paths are relative to its folder, and
// usual stands in for the times that a row lacks. A bad row becomes an entry with a fault.
// Doubts about the table itself are among the first entry's notes.
func ReadManifest(path string, usual Times) ([]Entry, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the manifest %s: %w", path, err)
	}
	defer file.Close()
	files := knownFiles{}
	return readManifest(path, file, usual, func(name string) string { return files.firstName(locate(name, filepath.Dir(path))) })
}

// ParseManifest is [ReadManifest] for a table that is not on the disk. Each path is as written, with forward slashes.
func ParseManifest(name string, table io.Reader) ([]Entry, error) {
	return readManifest(name, table, Times{}, func(name string) string { return strings.ReplaceAll(name, `\`, "/") })
}

func readManifest(path string, table io.Reader, usual Times, find func(name string) string) ([]Entry, error) {
	rows, warnings, err := readRows(table)
	if err != nil {
		return nil, fmt.Errorf("cannot read the manifest %s: %w", path, err)
	}
	header := slices.IndexFunc(rows, manifestRow.isHeader)
	if header < 0 {
		return nil, fmt.Errorf("%s is no manifest: a row must name the columns file and group, and may name tilt_s, ntg_s and down_s", path)
	}
	if rows = slices.DeleteFunc(rows[header:], manifestRow.isFiller); len(rows) == 1 {
		return nil, fmt.Errorf("%s lists no recording: add a row for each", path)
	}
	var entries []Entry
	seen, spelling := map[string][]Entry{}, map[string]string{}
	for _, row := range rows[1:] {
		e, err := row.entry(rows[0], find, usual)
		folded := foldGroup(e.Group)
		spelling[folded] = cmp.Or(spelling[folded], e.Group)
		e.Group = spelling[folded]
		if err == nil {
			err = e.compareWithEarlier(seen[e.Path])
			seen[e.Path] = append(seen[e.Path], e)
		}
		if err != nil {
			e.Fault = fmt.Errorf("line %d of the manifest: %w", row.line, err)
		}
		entries = append(entries, e)
	}
	entries[0].Notes = slices.Concat(warnings, rows[0].unreadTimes(), entries[0].Notes)
	return entries, nil
}

func (r manifestRow) entry(header manifestRow, find func(string) string, usual Times) (Entry, error) {
	e := Entry{Name: r.cell(header, fileColumn), Group: norm.NFC.String(r.cell(header, groupColumn)), Times: usual}
	switch {
	case e.Name == "":
		return e, errors.New("the file is empty: give its path")
	case e.Group == "":
		return e, errors.New("the group is empty: give it one")
	case strings.TrimSpace(strings.Join(r.cells[min(len(r.cells), len(header.cells)):], "")) != "":
		return e, errors.New("it has more cells than the header: put quotes around a cell that holds a comma")
	}
	e.Path = find(e.Name)
	previous := -1
	for i, names := range timeColumns {
		if text := r.cell(header, names); !slices.Contains([]string{"", "na", "n/a", "nan", "-", "–"}, strings.ToLower(text)) {
			seconds, err := parseSeconds(text)
			if err != nil {
				return e, fmt.Errorf("%s is %.40q: %w", names[0], text, err)
			}
			if note := r.notes[header.column(names)]; note != "" {
				e.Notes = append(e.Notes, note)
			}
			e.Times[i] = &seconds
		}
		if e.Times[i] == nil {
			continue
		}
		if previous >= 0 && *e.Times[i] <= *e.Times[previous] {
			return e, fmt.Errorf("%s %g is not after %s %g", names[0], *e.Times[i], timeColumns[previous][0], *e.Times[previous])
		}
		previous = i
	}
	return e, nil
}

// locate takes either kind of slash. A bare word that names no file may be a stored session's ID.
func locate(name, dir string) string {
	within := func(name string) string {
		path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(dir, path)
	}
	// A Mac writes an accent as a character of its own, in file names too.
	for _, form := range []string{name, norm.NFC.String(name), norm.NFD.String(name)} {
		if _, err := os.Stat(within(form)); err == nil {
			return within(form)
		}
	}
	if !strings.ContainsAny(name, `/\.`) {
		return name
	}
	return within(name)
}

// knownFiles are those listed so far, by size.
type knownFiles map[int64][]knownFile

type knownFile struct {
	path string
	info os.FileInfo
}

// firstName gives the path under which the same file was first listed. Only the
// file system knows whether s1.csv and S1.CSV are one file.
func (k knownFiles) firstName(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return path
	}
	for _, known := range k[info.Size()] {
		if os.SameFile(known.info, info) {
			return known.path
		}
	}
	k[info.Size()] = append(k[info.Size()], knownFile{path, info})
	return path
}

// foldGroup is the same for names that differ only in letter case, Unicode form or spacing.
func foldGroup(name string) string {
	visible := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, name)
	return strings.Join(strings.Fields(norm.NFKC.String(cases.Fold().String(norm.NFKC.String(visible)))), " ")
}

// compareWithEarlier refuses a plain repeat. One file with other times may hold two tests.
func (e *Entry) compareWithEarlier(sameFile []Entry) error {
	sameTime := func(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
	for _, earlier := range sameFile {
		if earlier.Group == e.Group && slices.EqualFunc(earlier.Times[:], e.Times[:], sameTime) {
			return errors.New("it repeats an earlier row")
		}
	}
	if len(sameFile) > 0 {
		e.Notes = append(e.Notes, "it is listed more than once, and the statistics take each row for another person")
	}
	return nil
}
