package sheet

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestLettersAreAsWideAsHelveticas(t *testing.T) {
	// Adobe's metrics, in thousandths of the size.
	for _, c := range []struct {
		text string
		bold bool
		want float64
	}{{"0", false, 556}, {"Wi", false, 944 + 222}, {"Wi", true, 944 + 278}} {
		if got := (Style{Size: 1000, Bold: c.bold}).Width(c.text); math.Abs(got-c.want) > 1 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
	if Body.Width("ż\ue000") != Body.Width("ż[U+E000]") {
		t.Error("a letter that every font lacks is not measured as it is printed")
	}
}

// fiveDigits holds five digits of body text, and not six.
var fiveDigits = Body.Width("00000") + 1

func TestLinesBreak(t *testing.T) {
	for text, want := range map[string][]string{
		"":                  nil,
		"11 22 333":         {"11 22 ", "333"},
		"1\r\n2\u20283":     {"1\n", "2\n", "3"},
		"123456789":         {"12345", "6789"},
		"1\x002\u202e":      {"1 2"},
		"s\u0301\u00ad\n\n": {"ś\n", "\n"},
	} {
		if got := Body.wrap(text, fiveDigits); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestChineseBreaksBetweenLettersAndNotBeforeAComma(t *testing.T) {
	const text = "1 心率，下降"
	room := Body.face().width("1 ") + Body.face().room('心') + Body.face().room('率') + 0.1
	if got := text[:Body.face().lineEnd(text, room)]; got != "1 心" {
		t.Errorf("the first line is %q", got)
	}
}

func TestShortenSaysThatItHas(t *testing.T) {
	for text, want := range map[string]string{"11\n 22 333": "11 22 333", "11111 22222 33333": "11111 222…"} {
		if got := Body.Shorten(text, fiveDigits, 2); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func rows(n int) *Table {
	table := &Table{Fields: []Field{{Title: "n", Share: 1}}}
	for i := range n {
		table.Add(fmt.Sprint(i))
	}
	return table
}

func TestPagesBreak(t *testing.T) {
	high := func(height float64) Block { return &Figure{Height: height} }
	heading := Heading{Title: "Events"}
	for name, c := range map[string]struct {
		blocks []Block
		want   string
	}{
		"a full page":                         {[]Block{high(Room - 10), high(10)}, "Figure Figure"},
		"a point too many":                    {[]Block{high(Room - 10), high(11)}, "Figure | Figure"},
		"no gap at the top":                   {[]Block{Gap(5), high(Room - 10), Gap(5), high(11)}, "Figure | Figure"},
		"a heading stays with what follows":   {[]Block{high(Room - 40), heading, high(100)}, "Figure | Heading Figure"},
		"a table goes on":                     {[]Block{high(Room - 100), rows(20)}, "Figure Table | Table"},
		"but does not start in a sliver":      {[]Block{high(Room - 50), rows(20)}, "Figure | Table"},
		"unless it is kept together":          {append([]Block{high(Room - 100)}, Together(rows(20))...), "Figure | Table"},
		"what no page holds gets one of them": {[]Block{high(10), high(2 * Room), high(10)}, "Figure | Figure | Figure"},
	} {
		var pages []string
		for _, page := range flow(c.blocks) {
			var kinds []string
			for _, b := range page {
				_, kind, _ := strings.Cut(fmt.Sprintf("%T", b), ".")
				kinds = append(kinds, kind)
			}
			pages = append(pages, strings.Join(kinds, " "))
		}
		if got := strings.Join(pages, " | "); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestNoPageOverflowsAndNoWordIsLost(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		_ = seed.Value.Set("1")
	}
	rapid.Check(t, func(t *rapid.T) {
		var blocks []Block
		var want, got int
		words := func(most int) string {
			n := rapid.IntRange(0, most).Draw(t, "words")
			want += n
			return strings.Repeat("word\n", n)
		}
		for range rapid.IntRange(1, 6).Draw(t, "blocks") {
			table := &Table{Fields: []Field{{Title: "a", Share: 1}, {Title: "b", Share: 3}}}
			for range rapid.IntRange(0, 4).Draw(t, "rows") {
				table.Add(words(2), words(100))
			}
			blocks = append(blocks, Heading{Title: "h"}, Text{Body, words(100)}, Gap(9), table)
		}
		for i, page := range flow(blocks) {
			if height := page.height(Width); height > Room {
				t.Fatalf("page %d is %g high", i+1, height)
			}
			var c canvas
			page.draw(&c, 0, 0, Width)
			for _, shape := range c.Shapes {
				if shape.Label != nil && shape.Label.Text == "word" {
					got++
				}
			}
		}
		if got != want {
			t.Fatalf("%d of %d words are drawn", got, want)
		}
	})
}

func TestAPathIsInRelativeTenths(t *testing.T) {
	if got := (runs{{{1, 2}, {1.5, 1}, {3, 1}}, {{4, 4}}}).path(); got != "M10 20l5 -10 15 0M40 40h0" {
		t.Errorf("got %q", got)
	}
}

func TestBothFormatsHaveTheSamePages(t *testing.T) {
	d := &Document{Title: "T", Stamps: []string{"SIMULATED"}, Blocks: []Block{
		Panel{&Pointer{Lead: "See", Section: "Late"}}, Text{Body, "<script>"}, &Figure{Height: Room - 100}, Heading{Title: "Late", Section: true}, &Figure{Height: 200},
	}}
	var html, pdf bytes.Buffer
	for _, err := range []error{d.HTML(&html), d.PDF(&pdf)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	for words, want := range map[string]int{"See on page 2.": 1, "Page 2 of 2": 1, "SIMULATED": 2, "&lt;script&gt;": 1, "<script": 0} {
		if got := strings.Count(html.String(), words); got != want {
			t.Errorf("the HTML has %q %d times, want %d", words, got, want)
		}
	}
	if pages := bytes.Count(pdf.Bytes(), []byte("/Type /Page\n")); pages != 2 {
		t.Errorf("the PDF has %d pages", pages)
	}
}

func TestAPictureDrawsOtherScriptsWhereTheirLabelIs(t *testing.T) {
	style := Style{Size: 20, Bold: true}
	f := &Figure{Width: 200, Height: 40}
	f.Label(style, 190, 30, Right, "אב") // the embedded font has these, so no other is needed
	var file bytes.Buffer
	if err := f.PNG(&file); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	var inked image.Rectangle
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if red, _, _, _ := picture.At(x, y).RGBA(); red < 0x8000 {
				inked = inked.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	// Their codes would be over 150 wide.
	if left, right := float64(inked.Min.X)/dotsPerPoint, float64(inked.Max.X)/dotsPerPoint; left < 160 || left > 175 || math.Abs(right-189) > 2 {
		t.Errorf("the letters reach from %g to %g", left, right)
	}
}
