package report

import (
	"strings"

	"tiltwatch/web/report/internal/sheet"
)

// settings lists every key of the protocol, so that the report can be made again.
func (t *test) settings() []sheet.Block {
	versions := "Report made by " + t.program() + "."
	if t.Session != nil && t.Session.Version != "" {
		versions += " Test stored by tiltwatch " + t.Session.Version + "."
	}
	table := &sheet.Table{Fields: []sheet.Field{words("", 1), words("", 4)}}
	group, keys := "protocol", []string(nil)
	flush := func() {
		if len(keys) > 0 {
			table.Add(group, strings.Join(keys, ";  "))
		}
	}
	for line := range strings.Lines(t.protocol.Text()) {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, "["):
			flush()
			group, keys = strings.Trim(line, "[]"), nil
		case line != "" && !strings.HasSuffix(line, " = ''") && !strings.HasSuffix(line, " = []"):
			keys = append(keys, strings.Replace(line, " = ", "\u00a0=\u00a0", 1))
		}
	}
	flush()
	return sheet.Together(append(section("Settings and version", "keys left empty are not listed"), body(versions), tight, table)...)
}
