package report

import "tiltwatch/web/report/internal/sheet"

const clinicalTitle = "Pauses and the first minutes upright"

// clinical prints the tables that Review and the terminal show too.
func (t *test) clinical() (blocks []sheet.Block) {
	for _, each := range t.result.ClinicalTables() {
		blocks = append(blocks, apart, heading(each.Title, ""))
		if last := len(each.Columns) - 1; len(each.Rows) > 0 {
			table := &sheet.Table{Fields: []sheet.Field{words(each.Columns[0], 5)}}
			for _, title := range each.Columns[1:last] {
				table.Fields = append(table.Fields, words(title, max(6, float64(len(title))/2.4)))
			}
			table.Fields = append(table.Fields, words(each.Columns[last], 18))
			for _, row := range each.Rows {
				table.Add(row.Cells...)
			}
			blocks = append(blocks, table, tight)
		}
		for _, text := range each.Notes {
			blocks = append(blocks, body(text))
		}
	}
	if blocks == nil {
		return nil
	}
	return append(section(clinicalTitle, ""), blocks...)
}

// pausesInBrief is page one's word on the pauses, if there are any.
func (t *test) pausesInBrief() sheet.Block {
	text := t.result.PausesInBrief()
	if text == "" {
		return sheet.Gap(0)
	}
	return sheet.Stack{tight, &sheet.Pointer{Lead: text + " See the list", Section: clinicalTitle}}
}
