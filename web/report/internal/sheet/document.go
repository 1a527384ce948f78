// Package sheet lays blocks of text, tables and drawings out on A4 pages, and
// writes the same pages as PDF or as HTML. Lengths are in points.
package sheet

import "time"

const (
	pageWidth, pageHeight = 595.28, 841.89
	// The left margin leaves room for a hole punch.
	marginLeft, marginTop = 51, 51
)

// The size of the part of a page that holds blocks.
const (
	Width = 510.0
	Room  = 744.0
)

// Document is the content of a report.
type Document struct {
	Title   string
	Creator string
	// Date is stamped into a PDF.
	Date time.Time
	// Header, Stamps, Footer and Notice stand on every page; the stamps are white on black.
	Header, Footer, Notice string
	Stamps                 []string
	Blocks                 []Block
}

// paginate breaks the blocks into pages, and tells each pointer where its section fell.
func (d *Document) paginate() []Stack {
	pages := flow(d.Blocks)
	sections := map[string]int{}
	for i, page := range pages {
		for _, title := range page.sections() {
			sections[title] = i + 1
		}
	}
	for _, page := range pages {
		walk(page, func(b Block) {
			if p, ok := b.(*Pointer); ok {
				p.page = sections[p.Section]
			}
		})
	}
	return pages
}

func (s Stack) sections() (titles []string) {
	walk(s, func(b Block) {
		if h, ok := b.(Heading); ok && h.Section {
			titles = append(titles, h.Title)
		}
	})
	return titles
}

func walk(b Block, visit func(Block)) {
	visit(b)
	switch b := b.(type) {
	case Stack:
		for _, inner := range b {
			walk(inner, visit)
		}
	case Columns:
		for _, column := range b {
			walk(column.Block, visit)
		}
	case Panel:
		walk(b.Block, visit)
	}
}

// needed starts a new page unless this much of the present one is left.
type needed float64

func (needed) height(float64) float64                  { return 0 }
func (needed) draw(*canvas, float64, float64, float64) {}

// Together starts blocks on a new page, where that spares them a break.
func Together(blocks ...Block) []Block {
	const leastStart = Room / 2 // for those that no page holds
	need := Stack(blocks).height(Width)
	if need > Room {
		need = leastStart
	}
	return append([]Block{needed(need)}, blocks...)
}

// pager fills pages one block at a time.
type pager struct {
	pages []Stack
	page  Stack
	used  float64
}

func flow(blocks []Block) []Stack {
	var p pager
	for _, b := range blocks {
		for b != nil {
			b = p.take(b)
		}
	}
	if len(p.page) > 0 {
		p.pages = append(p.pages, p.page)
	}
	return p.pages
}

// take puts what fits of b on the page, and gives back the rest.
func (p *pager) take(b Block) Block {
	const worthStarting = 70 // less of a table or a text is better on the next page
	room := Room - p.used
	if need, ok := b.(needed); ok {
		if float64(need) > room && p.leadIn() > 0 {
			p.turn()
		}
		return nil
	}
	if _, isGap := b.(Gap); isGap && (len(p.page) == 0 || b.height(Width) > room) {
		return nil
	}
	d, canSplit := b.(divisible)
	if b.height(Width) <= room || !canSplit && p.leadIn() == 0 {
		p.page, p.used = append(p.page, b), p.used+b.height(Width)
		return nil
	}
	if canSplit && room >= worthStarting {
		if head, tail := d.split(Width, room); head != nil {
			p.page, b = append(p.page, head), tail
		}
	}
	p.turn()
	return b
}

// leadIn gives where the headings and gaps that end the page begin.
func (p *pager) leadIn() int {
	for i := len(p.page); i > 0; i-- {
		switch p.page[i-1].(type) {
		case Heading, Gap:
		default:
			return i
		}
	}
	return 0
}

// turn starts a new page, and takes along any heading that would be left with nothing under it.
func (p *pager) turn() {
	end := p.leadIn()
	carried := p.page[end:]
	p.pages, p.page, p.used = append(p.pages, p.page[:end]), nil, 0
	for _, b := range carried {
		p.take(b)
	}
}
