package sheet

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
)

// SVG writes the figure as a file of its own.
func (f *Figure) SVG(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	// Arial has the same widths, and is on the computers that lack Liberation.
	fmt.Fprintf(buffered, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%gpt" viewBox="0 0 %.0f %.0f" `+
		`font-family="Liberation Sans,Arial,sans-serif" stroke-linecap="round" stroke-linejoin="round"><rect width="100%%" height="100%%" fill="#fff"/>`,
		f.Width, f.Height, 10*f.Width, 10*f.Height)
	if err := pageTemplate().ExecuteTemplate(buffered, "shapes", f); err != nil {
		return err
	}
	fmt.Fprintln(buffered, "</svg>")
	return buffered.Flush()
}

// dotsPerPoint makes 180 dots an inch.
const dotsPerPoint = 2.5

// PNG writes the figure as a picture.
func (f *Figure) PNG(w io.Writer) error {
	p := picture{gg.NewContext(int(dotsPerPoint*f.Width), int(dotsPerPoint*f.Height)), map[Style]font.Face{}}
	p.colour(White, 1)
	p.Clear()
	if err := p.paint(f); err != nil {
		return err
	}
	return p.EncodePNG(w)
}

func (p picture) paint(f *Figure) error {
	for _, shape := range f.Shapes {
		switch {
		case shape.Stroke != nil:
			p.stroke(shape.Stroke)
		case shape.Area != nil:
			p.colour(shape.Area.Colour, shape.Area.Opacity)
			p.trace(shape.Area.Runs)
			p.Fill()
		default:
			if err := p.label(shape.Label); err != nil {
				return err
			}
		}
	}
	return nil
}

type picture struct {
	*gg.Context
	faces map[Style]font.Face
}

func (p picture) colour(c Colour, opacity float64) {
	r, g, b := c.rgb()
	p.SetRGBA255(r, g, b, int(255*opacity))
}

func (p picture) trace(lines runs) {
	for _, run := range lines {
		p.NewSubPath()
		for _, point := range run {
			p.LineTo(dotsPerPoint*point.X, dotsPerPoint*point.Y)
		}
	}
}

func (p picture) stroke(s *stroke) {
	p.colour(s.Colour, 1)
	dash := make([]float64, len(s.Dash))
	for i, length := range s.Dash {
		dash[i] = dotsPerPoint * length
	}
	p.SetDash(dash...)
	p.SetLineWidth(dotsPerPoint * s.Width)
	for i, run := range s.Runs {
		if len(run) == 1 {
			p.DrawCircle(dotsPerPoint*run[0].X, dotsPerPoint*run[0].Y, dotsPerPoint*s.Width/2)
			p.Fill()
		} else {
			p.trace(s.Runs[i : i+1])
			p.Stroke()
		}
	}
}

func (p picture) label(l *label) error {
	if p.faces[l.Style] == nil {
		parsed, err := opentype.Parse(map[bool][]byte{false: liberationsansregular.TTF, true: liberationsansbold.TTF}[l.Bold])
		if err != nil {
			return err
		}
		if p.faces[l.Style], err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: l.Size, DPI: 72 * dotsPerPoint}); err != nil {
			return err
		}
	}
	p.Push()
	defer p.Pop()
	x, y := dotsPerPoint*l.At.X, dotsPerPoint*l.At.Y
	if l.Upright {
		p.RotateAbout(-math.Pi/2, x, y)
	}
	p.SetFontFace(p.faces[l.Style])
	for _, part := range l.parts() {
		if part.drawing == nil {
			p.colour(l.Colour, 1)
			p.DrawString(part.text, dotsPerPoint*part.at.X, y)
		} else if err := p.paint(part.drawing); err != nil {
			return err
		}
	}
	return nil
}
