package sheet

import (
	"fmt"
	"strings"
)

// Block is a piece of content that knows its height at a width.
type Block interface {
	height(width float64) float64
	draw(c *canvas, x, y, width float64)
}

// divisible is a block that can go on over a page's end.
type divisible interface {
	// split gives the part that fits in room, or nil if none does, and the rest.
	split(width, room float64) (head, tail Block)
}

// Height measures a block.
func Height(b Block, width float64) float64 { return b.height(width) }

// Head gives as much of a block as fits in room, and whether that is all of it.
func Head(b Block, width, room float64) (head Block, whole bool) {
	if b.height(width) <= room {
		return b, true
	}
	if d, ok := b.(divisible); ok {
		if head, _ := d.split(width, room); head != nil {
			return head, false
		}
	}
	return Gap(0), false
}

// Gap is empty space.
type Gap float64

func (g Gap) height(float64) float64                { return float64(g) }
func (Gap) draw(*canvas, float64, float64, float64) {}

// Text is a paragraph. Newlines in it are kept.
type Text struct {
	Style
	Body string
}

func (t Text) height(width float64) float64 {
	return float64(len(t.wrap(t.Body, width))) * t.Leading()
}

func (t Text) draw(c *canvas, x, y, width float64) { c.Paragraph(t.Style, x, y, width, Left, t.Body) }

func (t Text) split(width, room float64) (head, tail Block) {
	lines, fit := t.wrap(t.Body, width), int(room/t.Leading())
	if fit <= 0 {
		return nil, t
	}
	return Text{t.Style, strings.Join(lines[:fit], "")}, Text{t.Style, strings.Join(lines[fit:], "")}
}

// Heading is one line over a rule. It stays with what follows it.
type Heading struct {
	Title string
	// Aside is set small at the right.
	Aside string
	// Section marks a main part, which the PDF's outline lists and a [Pointer] can name.
	Section bool
}

// Small is the style of captions and notes.
var Small = Style{Size: 7, Colour: Muted}

const belowHeading = 3.75

// Style gives the style of the title.
func (h Heading) Style() Style {
	if h.Section {
		return Style{Size: 13, Bold: true, Colour: Ink}
	}
	return Style{Size: 9, Bold: true, Colour: Ink}
}

func (h Heading) height(float64) float64 { return h.Style().Leading() + 3*pixel + belowHeading }

func (h Heading) draw(c *canvas, x, y, width float64) {
	style := h.Style()
	c.Label(style, x, y+style.baseline(), Left, h.Title)
	c.Label(Small, x+width, y+style.baseline(), Right, h.Aside)
	c.rule(Ink, x, y+h.height(width)-belowHeading-pixel/2, width)
}

// Pointer is a sentence that says on which page a section is.
type Pointer struct {
	Lead, Section string
	page          int
}

// Text gives the line as it is printed.
func (p *Pointer) Text() Text {
	return Text{Style{Size: Small.Size, Bold: true, Colour: Ink}, fmt.Sprintf("%s on page %d.", p.Lead, p.page)}
}

// height allows for any page's number, which is not known yet.
func (p *Pointer) height(width float64) float64 {
	return (&Pointer{Lead: p.Lead, page: 9999}).Text().height(width)
}

func (p *Pointer) draw(c *canvas, x, y, width float64) { p.Text().draw(c, x, y, width) }

// Stack is blocks one below another, kept on one page.
type Stack []Block

func (s Stack) height(width float64) float64 {
	var sum float64
	for _, b := range s {
		sum += b.height(width)
	}
	return sum
}

func (s Stack) draw(c *canvas, x, y, width float64) {
	for _, b := range s {
		b.draw(c, x, y, width)
		y += b.height(width)
	}
}

// Gutter is the space between [Columns].
const Gutter = 15

// Columns is blocks side by side.
type Columns []Column

// Column is one of [Columns].
type Column struct {
	Width float64
	Block Block
}

func (columns Columns) height(float64) float64 {
	var tallest float64
	for _, column := range columns {
		tallest = max(tallest, column.Block.height(column.Width))
	}
	return tallest
}

func (columns Columns) draw(c *canvas, x, y, _ float64) {
	for _, column := range columns {
		column.Block.draw(c, x, y, column.Width)
		x += column.Width + Gutter
	}
}

// Padding is the margin inside a [Panel].
const Padding = 7.5

// Panel sets a block on a tint.
type Panel struct{ Block Block }

func (p Panel) height(width float64) float64 { return p.Block.height(width-2*Padding) + 2*Padding }

func (p Panel) draw(c *canvas, x, y, width float64) {
	c.Fill(Tint, 1, Box(x, y, width, p.height(width)))
	p.Block.draw(c, x+Padding, y+Padding, width-2*Padding)
}
