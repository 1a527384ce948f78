package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/biff"
)

const (
	mostColumns = 256
	// tableBytes is more than a cover sheet holds.
	tableBytes = 2000
	// mostCells counts empty ones too: one cell in the last column makes a row of 16,384.
	mostCells = 25_000_000
)

var errSheetTooLarge = fmt.Errorf("a sheet holds over %d MiB: save the beats alone", device.MaxFileBytes>>20)

// sheet is a worksheet that can be rendered as text, one line a row.
type sheet struct {
	name   string
	hidden bool
	render func() ([]byte, error)
}

// appendRow renders cells for the text reader, apart by semicolons.
func appendRow(out []byte, cells []string) []byte {
	for i, cell := range cells[:min(len(cells), mostColumns)] {
		if i > 0 {
			out = append(out, ';')
		}
		if cell = strings.TrimSpace(cell); strings.ContainsAny(cell, ";\"\t\r\n") {
			cell = quoted(cell)
		}
		out = append(out, cell...)
	}
	return append(out, '\n')
}

// renderedInput drops the settings that describe a text file, not its rendering.
func renderedInput(in *configs.Input) *configs.Input {
	rendered := *in
	rendered.Separator, rendered.Encoding = "", ""
	return &rendered
}

// readSheets reads the first sheet that holds beats, or the chosen one of them. Visible sheets come before
// hidden ones, and one named Beat-To-Beat leaves out the others of its kind.
func readSheets(sheets []sheet, container string, in *configs.Input) (*device.Recording, error) {
	isDevices := func(s sheet) bool { return squash(s.name) == "beattobeat" }
	order := make([]int, len(sheets))
	for i := range order {
		order[i] = i
	}
	rank := func(i int) int { return 2*oneIf(sheets[i].hidden) + oneIf(!isDevices(sheets[i])) }
	slices.SortStableFunc(order, func(a, b int) int { return rank(a) - rank(b) })
	if len(order) > 0 && isDevices(sheets[order[0]]) {
		order = order[:1]
	}
	each := renderedInput(in)
	if len(order) > 1 {
		each.Part = 0
	}
	var found *device.Recording
	var failure error
	budget, longest, parts, wanted := device.MaxUnpackedBytes, 0, 0, max(1, in.Part*oneIf(len(order) > 1))
	for _, i := range order {
		s := sheets[i]
		if s.hidden && found == nil && in.Part == 0 && longest > tableBytes {
			break // a visible table that cannot be read is to be mended, not replaced unseen
		}
		rendered, err := s.render()
		if budget -= len(rendered); err != nil || budget < 0 {
			return nil, cmp.Or(err, errSheetTooLarge)
		}
		r, err := readText(rendered, each)
		if err != nil {
			if len(rendered) > longest {
				failure, longest = fmt.Errorf("sheet %d: %w", i+1, err), len(rendered)
			}
			continue
		}
		if parts++; parts > wanted {
			found.Info.Notes = append(found.Info.Notes, fmt.Sprintf("More than one sheet holds beats, and only %s was read; for the next, which is %s, give --part %d.",
				map[bool]string{true: "the first visible one", false: "the chosen one"}[wanted == 1], map[bool]string{true: "hidden", false: "visible"}[s.hidden], parts))
			break
		}
		if parts == wanted {
			found = r
			if found.Info.Format += " (" + container + ")"; s.hidden {
				found.Info.Notes = append(found.Info.Notes, "The beats were read from a hidden sheet: check that it is the right one.")
			}
		}
	}
	switch {
	case found != nil:
		return found, nil
	case parts > 0:
		return nil, fmt.Errorf("--part is %d, but the number of sheets with beats is %d", wanted, parts)
	}
	return nil, cmp.Or(failure, errors.New("the workbook is empty: "+whatIsWanted))
}

// orDamaged turns a library's panic over a damaged workbook into an error.
func orDamaged(err *error) {
	if recover() != nil {
		*err = errors.New("the workbook is damaged: save it again")
	}
}

func readXLS(data []byte, in *configs.Input) (_ *device.Recording, err error) {
	defer orDamaged(&err)
	stored, err := biff.Read(data)
	if err != nil {
		return nil, err
	}
	var sheets []sheet
	for _, s := range stored {
		if len(s.Cells) > 0 {
			sheets = append(sheets, sheet{s.Name, s.Hidden, func() ([]byte, error) { return renderCells(s.Cells) }})
		}
	}
	return readSheets(sheets, "XLS", in)
}

func renderCells(cells []biff.Cell) (out []byte, err error) {
	slices.SortStableFunc(cells, func(a, b biff.Cell) int { return cmp.Compare(a.Row, b.Row) })
	width := min(mostColumns, 1+slices.MaxFunc(cells, func(a, b biff.Cell) int { return cmp.Compare(a.Column, b.Column) }).Column)
	row := make([]string, width)
	for number := 0; len(cells) > 0; number++ {
		clear(row)
		for ; len(cells) > 0 && cells[0].Row == number; cells = cells[1:] {
			if cells[0].Column < width {
				row[cells[0].Column] = cells[0].Text
			}
		}
		if out = appendRow(out, row); len(out) > device.MaxFileBytes {
			return nil, errSheetTooLarge
		}
	}
	return out, nil
}

func readXLSX(data []byte, in *configs.Input) (_ *device.Recording, err error) {
	defer orDamaged(&err)
	// With equal limits, nothing of a patient's is unpacked to a temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: device.MaxUnpackedBytes, UnzipXMLSizeLimit: device.MaxUnpackedBytes})
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged (%w): save it again", err)
	}
	defer book.Close()
	var sheets []sheet
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name) // the name is the workbook's own
		sheets = append(sheets, sheet{name, !visible, func() ([]byte, error) { return renderSheet(book, name) }})
	}
	return readSheets(sheets, "XLSX", in)
}

func renderSheet(book *excelize.File, name string) (out []byte, err error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged (%w): save it again", err)
	}
	defer rows.Close()
	width, total := 0, 0
	for number := 1; rows.Next(); number++ {
		// Raw values, since a cell's format may round what it shows.
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil || number > excelize.TotalRows {
			return nil, fmt.Errorf("row %d of the workbook is damaged: save it again", number)
		}
		if total += len(cells); total > mostCells {
			return nil, fmt.Errorf("a sheet has over %d cells: save the beats alone", mostCells)
		}
		// Empty cells at a row's end are not stored, and must not look like a cut.
		width = min(mostColumns, max(width, len(cells)))
		if out = appendRow(out, append(cells, make([]string, max(0, width-len(cells)))...)); len(out) > device.MaxFileBytes {
			return nil, errSheetTooLarge
		}
	}
	return out, rows.Error()
}
