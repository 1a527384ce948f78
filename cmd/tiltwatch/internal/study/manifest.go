package study

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxManifestBytes = 16 << 20

// Each column's names, the preferred one first.
var (
	fileColumn  = []string{"file", "path", "filename", "recording", "session"}
	groupColumn = []string{"group", "outcome", "class", "diagnosis"}
	timeColumns = [][]string{{"tilt_s", "tilt"}, {"ntg_s", "ntg"}, {"down_s", "down"}}
)

type manifestRow struct {
	line  int
	cells []string
}

// cell gives the row's cell under the first of names that the header has.
func (r manifestRow) cell(header manifestRow, names []string) string {
	if i := header.column(names); i >= 0 && i < len(r.cells) {
		return strings.TrimSpace(r.cells[i])
	}
	return ""
}

func (r manifestRow) column(names []string) int {
	for _, name := range names {
		if i := slices.IndexFunc(r.cells, func(c string) bool { return strings.EqualFold(strings.TrimSpace(c), name) }); i >= 0 {
			return i
		}
	}
	return -1
}

// ReadManifest reads a table of tests. Paths are relative to its folder, and
// usual stands in for the times that a row lacks. A bad row becomes an entry with a fault.
func ReadManifest(path string, usual Times) ([]Entry, error) {
	rows, err := readRows(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the manifest %s: %w", path, err)
	}
	rows = slices.DeleteFunc(rows, func(r manifestRow) bool { return strings.TrimSpace(strings.Join(r.cells, "")) == "" })
	if len(rows) == 0 || rows[0].column(fileColumn) < 0 || rows[0].column(groupColumn) < 0 {
		return nil, fmt.Errorf("%s is no manifest: its first row must name the columns file and group, and may name tilt_s, ntg_s and down_s", path)
	}
	if len(rows) == 1 {
		return nil, fmt.Errorf("%s lists no recording: add a row for each", path)
	}
	var entries []Entry
	seen, spelling := map[string][]Entry{}, map[string]string{}
	for _, row := range rows[1:] {
		e, err := row.entry(rows[0], filepath.Dir(path), usual)
		folded := strings.ToLower(e.Group)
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
	return entries, nil
}

func (r manifestRow) entry(header manifestRow, dir string, usual Times) (Entry, error) {
	e := Entry{Name: r.cell(header, fileColumn), Group: r.cell(header, groupColumn), Times: usual}
	switch {
	case e.Name == "":
		return e, errors.New("the file is empty: give its path")
	case e.Group == "":
		return e, errors.New("the group is empty: give it one")
	case strings.TrimSpace(strings.Join(r.cells[min(len(r.cells), len(header.cells)):], "")) != "":
		return e, errors.New("it has more cells than the first row: put quotes around a cell that holds a comma")
	}
	e.Path = locate(e.Name, dir)
	previous := -1
	for i, names := range timeColumns {
		if text := r.cell(header, names); !slices.Contains([]string{"", "na", "n/a", "nan", "-", "–"}, strings.ToLower(text)) {
			seconds, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
			if err != nil || seconds < 0 || math.IsInf(seconds, 0) {
				return e, fmt.Errorf("%s is %.40q: give seconds on the recording's clock, or leave it empty", names[0], text)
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
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if _, err := os.Stat(path); err != nil && !strings.ContainsAny(name, `/\.`) {
		return name
	}
	return path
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

func readRows(path string) ([]manifestRow, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxManifestBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > maxManifestBytes:
		return nil, errors.New("it is over 16 MB, too large for a list of recordings")
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return workbookRows(data)
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err == nil && !utf8.Valid(data) {
		data, err = charmap.Windows1252.NewDecoder().Bytes(data)
	}
	if err != nil {
		return nil, err
	}
	return textRows(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)))
}

func textRows(text string) ([]manifestRow, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord = separatorOf(text), '#', -1
	reader.TrimLeadingSpace = reader.Comma != '\t'
	var rows []manifestRow
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		rows = append(rows, manifestRow{line, cells})
	}
}

func separatorOf(text string) rune {
	for line := range strings.Lines(text) {
		if i := strings.IndexAny(line, ",;\t"); i >= 0 && !strings.HasPrefix(line, "#") {
			return rune(line[i])
		}
	}
	return ','
}

func workbookRows(data []byte) ([]manifestRow, error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: 4 * maxManifestBytes})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	table, err := book.GetRows(book.GetSheetName(0), excelize.Options{RawCellValue: true})
	rows := make([]manifestRow, len(table))
	for i, cells := range table {
		rows[i] = manifestRow{i + 1, cells}
	}
	return rows, err
}
