package sheet

import (
	"bufio"
	"embed"
	"fmt"
	"html/template"
	"io"
	"reflect"
	"strings"
	"sync"
)

//go:embed page.html page.css
var files embed.FS

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.html").Funcs(template.FuncMap{
		"kind":   func(b Block) string { return reflect.Indirect(reflect.ValueOf(b)).Type().Name() },
		"clean":  clean,
		"css":    Style.css,
		"path":   runs.path,
		"header": func(t *Table) []cell { return t.header(Width) },
		"cells":  func(t *Table, row Row) []cell { return t.cells(row, Width) },
		"footer": func(text string) string { return Small.Shorten(text, footerWidth, 1) },
		"next":   func(i int) int { return i + 1 },
		"tenths": func(v float64) string { return fmt.Sprintf("%.0f", 10*v) },
		"anchor": func(a Anchor) string { return [...]string{"start", "middle", "end"}[int(2*a)] },
	}).ParseFS(files, "page.html", "page.css"))
})

// HTML writes the document as one file, with no script and no outside reference.
func (d *Document) HTML(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	err := pageTemplate().Execute(buffered, struct {
		*Document
		Pages []Stack
	}{d, d.paginate()})
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// css is made of numbers alone, so it is safe in an attribute.
func (s Style) css() template.CSS {
	var b strings.Builder
	fmt.Fprintf(&b, "font-size:%gpt;line-height:%gpt;color:%s", s.Size, s.Leading(), s.Colour)
	if s.Bold {
		b.WriteString(";font-weight:700")
	}
	return template.CSS(b.String())
}
