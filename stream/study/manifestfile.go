package study

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const maxManifestBytes = 16 << 20

// readRows takes a workbook or a text table apart, however it was saved.
func readRows(file io.Reader) (rows []manifestRow, warnings []string, err error) {
	data, err := io.ReadAll(io.LimitReader(file, maxManifestBytes+1))
	switch {
	case err != nil:
		return nil, nil, err
	case len(data) > maxManifestBytes:
		return nil, nil, errors.New("it is over 16 MB, too large for a list of recordings")
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, nil, errors.New("it is an old workbook (.xls), or has a password: save it as .xlsx or CSV")
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		rows, err = workbookRows(data)
		return rows, nil, err
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err != nil {
		return nil, nil, err
	}
	if !utf8.Valid(data) {
		page := codePageOf(data)
		data, _ = page.NewDecoder().Bytes(data) // a bad byte becomes U+FFFD
		warnings = []string{fmt.Sprintf("the manifest is not UTF-8 and was read as %s: if a name looks wrong, save it as CSV UTF-8", page)}
	}
	rows, err = textRows(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)))
	return rows, warnings, err
}

// codePageOf knows Polish by ą, ł, ś, ź and ż, whose bytes are rare signs in Western text.
func codePageOf(data []byte) *charmap.Charmap {
	if slices.ContainsFunc(data, func(b byte) bool {
		return strings.ContainsRune("ąłśźżĄŁŚŹŻ", charmap.Windows1250.DecodeByte(b))
	}) {
		return charmap.Windows1250
	}
	return charmap.Windows1252
}

// textRows starts at the header, so that a title above it need not be a sound table.
func textRows(text string) ([]manifestRow, error) {
	above := 0
	for line := range strings.Lines(text) {
		for _, separator := range ",;\t" {
			if header, err := splitRows(line, separator, above); err == nil && len(header) == 1 && header[0].isHeader() {
				return splitRows(text, separator, above)
			}
		}
		text, above = text[len(line):], above+1
	}
	return nil, nil
}

func splitRows(text string, separator rune, linesAbove int) ([]manifestRow, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord = separator, '#', -1
	reader.TrimLeadingSpace = separator != '\t'
	var rows []manifestRow
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fmt.Errorf("line %d: %w", linesAbove+bad.StartLine, bad.Err)
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		rows = append(rows, manifestRow{line: linesAbove + line, cells: cells})
	}
}

func workbookRows(data []byte) ([]manifestRow, error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: 4 * maxManifestBytes})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		if rows, err := sheetRows(book, sheet); err != nil || slices.ContainsFunc(rows, manifestRow.isHeader) {
			return rows, err
		}
	}
	return nil, nil
}

func sheetRows(book *excelize.File, sheet string) ([]manifestRow, error) {
	table, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	rows := make([]manifestRow, len(table))
	for i, cells := range table {
		rows[i] = manifestRow{line: i + 1, cells: cells, notes: map[int]string{}}
		for column, cell := range cells {
			cells[column], rows[i].notes[column] = asShown(book, sheet, column+1, i+1, cell)
		}
	}
	return rows, err
}
