package sheet

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// canvas is one page as shapes, with the figures that lie on it.
type canvas struct {
	Figure
	placed []placed
}

type placed struct {
	figure *Figure
	at     Point
}

func (c *canvas) rule(colour Colour, x, y, width float64) {
	c.Line(Pen{Colour: colour, Width: 0.5}, Segment(x, y, x+width, y))
}

var stampStyle = Style{Size: 9, Bold: true, Colour: White}

const (
	stampPadding = 6
	footerWidth  = Width - 70
)

// furnish draws what stands on every page.
func (d *Document) furnish(c *canvas, page, pages int) {
	const headerY, footerY = marginTop - 14, marginTop + Room + 16
	c.Label(Small, marginLeft, headerY, Left, d.Header)
	right := marginLeft + Width
	for _, stamp := range d.Stamps {
		width := stampStyle.Width(stamp) + 2*stampPadding
		c.Fill(Ink, 1, Box(right-width, headerY-10.5, width, 15))
		c.Label(stampStyle, right-stampPadding, headerY, Right, stamp)
		right -= width + stampPadding
	}
	c.rule(Rule, marginLeft, footerY-9, Width)
	c.Label(Small, marginLeft, footerY, Left, Small.Shorten(d.Footer, footerWidth, 1))
	c.Label(Small, marginLeft+Width, footerY, Right, fmt.Sprintf("Page %d of %d", page, pages))
	c.Label(Small, marginLeft, footerY+Small.Leading(), Left, d.Notice)
}

const fontFamily = "sans"

// PDF writes the document with its fonts embedded.
func (d *Document) PDF(w io.Writer) error {
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: pageWidth, Ht: pageHeight}})
	pdf.SetAutoPageBreak(false, 0)
	inOneUnit := func(r rune) bool { return utf16.RuneLen(r) == 1 } // fpdf garbles any other
	pdf.SetTitle(withCodes(clean(d.Title), inOneUnit), true)
	pdf.SetCreator(withCodes(clean(d.Creator), inOneUnit), true)
	pdf.SetLang("en-GB")
	pdf.SetCreationDate(d.Date)
	pdf.SetModificationDate(d.Date)
	pdf.SetCatalogSort(true)
	// fpdf writes into a font's bytes as it takes a subset, and reports may be made side by side.
	pdf.AddUTF8FontFromBytes(fontFamily, "", bytes.Clone(liberationsansregular.TTF))
	pdf.AddUTF8FontFromBytes(fontFamily, "B", bytes.Clone(liberationsansbold.TTF))
	pdf.SetFont(fontFamily, "", Body.Size)
	pdf.SetLineCapStyle("round")
	pdf.SetLineJoinStyle("round")
	pages := d.paginate()
	for i, page := range pages {
		var c canvas
		page.draw(&c, marginLeft, marginTop, Width)
		d.furnish(&c, i+1, len(pages))
		pdf.AddPage()
		for _, title := range page.sections() {
			pdf.Bookmark(title, 0, 0)
		}
		for _, p := range append([]placed{{figure: &c.Figure}}, c.placed...) {
			painter{pdf, p.at}.paint(p.figure)
		}
	}
	return pdf.Output(w)
}

type painter struct {
	*fpdf.Fpdf
	origin Point
}

func (p painter) paint(f *Figure) {
	for _, shape := range f.Shapes {
		switch {
		case shape.Stroke != nil:
			p.SetDrawColor(shape.Stroke.Colour.rgb())
			p.SetLineWidth(shape.Stroke.Width)
			p.SetDashPattern(shape.Stroke.Dash, 0)
			p.trace(shape.Stroke.Runs, "D")
		case shape.Area != nil:
			p.SetFillColor(shape.Area.Colour.rgb())
			p.SetAlpha(shape.Area.Opacity, "Normal")
			p.trace(shape.Area.Runs, "F")
			p.SetAlpha(1, "Normal")
		default:
			p.write(shape.Label)
		}
	}
}

func (p painter) trace(lines runs, operation string) {
	for _, run := range lines {
		p.MoveTo(p.origin.X+run[0].X, p.origin.Y+run[0].Y)
		for _, point := range run[min(1, len(run)-1):] {
			p.LineTo(p.origin.X+point.X, p.origin.Y+point.Y)
		}
	}
	p.DrawPath(operation)
}

func (p painter) write(l *label) {
	weight := ""
	if l.Bold {
		weight = "B"
	}
	p.SetFont(fontFamily, weight, l.Size)
	p.SetTextColor(l.Colour.rgb())
	if l.Upright {
		p.TransformBegin()
		p.TransformRotate(90, p.origin.X+l.At.X, p.origin.Y+l.At.Y)
		defer p.TransformEnd()
	}
	for _, part := range l.parts() {
		if part.drawing == nil {
			p.Text(p.origin.X+part.at.X, p.origin.Y+part.at.Y, part.text)
		} else {
			p.paint(part.drawing)
			p.underlay(l.Style, part)
		}
	}
}

// underlay puts drawn letters into the page as unseen text too, so that they can be found, copied and read out.
func (p painter) underlay(style Style, drawn part) {
	const carrier = "x" // a reader takes their place from a letter of the embedded font, stretched to their width
	var units strings.Builder
	for _, unit := range utf16.Encode([]rune(drawn.text)) {
		fmt.Fprintf(&units, "%04X", unit)
	}
	p.RawWriteStr(fmt.Sprintf("q 3 Tr %.1f Tz /Span <</ActualText <FEFF%s>>> BDC", max(1, 100*drawn.width/style.Width(carrier)), &units))
	p.Text(p.origin.X+drawn.at.X, p.origin.Y+drawn.at.Y, carrier)
	p.RawWriteStr("EMC Q")
}
