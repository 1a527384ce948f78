package lettering

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
)

func isASCII(r rune) bool { return r <= unicode.MaxASCII }

// libraryOf has only the installed font file of this name. CI installs those that are needed.
func libraryOf(t *testing.T, name string, needed bool) *Library {
	t.Helper()
	fonts := findInstalled(SystemFolders())
	i := slices.IndexFunc(fonts, func(f *installed) bool { return filepath.Base(f.path) == name })
	if i < 0 && needed && os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", name)
	} else if i < 0 {
		t.Skipf("%s is not installed", name)
	}
	folder := t.TempDir()
	content, err := os.ReadFile(fonts[i].path)
	// Files that are cut short, or are no fonts, lie beside it.
	if err := errors.Join(err, os.WriteFile(filepath.Join(folder, strings.ToUpper(name)), content, 0o600),
		os.WriteFile(filepath.Join(folder, "0.ttc"), content[:len(content)/50], 0o600), os.WriteFile(filepath.Join(folder, "1.ttf"), []byte("words"), 0o600)); err != nil {
		t.Fatal(err)
	}
	return NewLibrary(liberationsansregular.TTF, []string{folder, filepath.Join(folder, "absent")})
}

func texts(pieces []Piece) string {
	var all []string
	for _, p := range pieces {
		all = append(all, map[bool]string{true: "*"}[p.Drawn]+p.Text)
	}
	return strings.Join(all, "|")
}

func TestChineseIsDrawnFromEachKindOfFile(t *testing.T) {
	for name, needed := range map[string]bool{"wqy-microhei.ttc": true, "NotoSansCJK-Regular.ttc": false, "DroidSansFallbackFull.ttf": false} {
		t.Run(name, func(t *testing.T) {
			library := libraryOf(t, name, needed)
			pieces := library.Set("Dr 王伟\ufe00 \ue000", isASCII)
			if got := texts(pieces); got != "Dr |*王伟\ufe00| \ue000" || math.Abs(pieces[1].Width-2) > 0.01 {
				t.Fatalf("got %q", got)
			}
			// 一 is one level stroke across its square, and 口 is a frame: an outline with a hole.
			var left, right, top, bottom float64 = 1, 0, 0, -1
			for _, p := range slices.Concat(library.Set("一", isASCII)[0].Outlines...) {
				left, right, top, bottom = min(left, p.X), max(right, p.X), min(top, p.Y), max(bottom, p.Y)
			}
			if frame := library.Set("口", isASCII)[0].Outlines; right-left < 0.8 || bottom-top > 0.15 || bottom > -0.2 || len(frame) != 2 {
				t.Errorf("the stroke is from %g to %g and %g to %g, and the frame has %d outlines", left, right, top, bottom, len(frame))
			}
		})
	}
}

func TestALetterThatNoFontHasIsLeftToTheCaller(t *testing.T) {
	library := NewLibrary(liberationsansregular.TTF, []string{t.TempDir()})
	if _, has := library.Advance('王'); has || texts(library.Set("a王", isASCII)) != "a王" {
		t.Error("it was drawn")
	}
}

func TestHebrewRunsFromRightToLeftAndItsNumbersDoNot(t *testing.T) {
	library := NewLibrary(liberationsansregular.TTF, nil)
	if got := texts(library.Set("Dr אב 12 גד.", isASCII)); got != "Dr |*גד|* |12|* |*אב|." {
		t.Errorf("got %q", got)
	}
	word, last := library.Set("אב", isASCII)[0], library.Set("ב", isASCII)[0]
	if !reflect.DeepEqual(word.Outlines[0], last.Outlines[0]) {
		t.Error("the last letter is not at the left")
	}
}

func TestArabicLettersAreJoined(t *testing.T) {
	library := libraryOf(t, "DejaVuSans.ttf", true)
	alone, _ := library.Advance('ب')
	if word := library.Set("ببب", isASCII); len(word) != 1 || alone == 0 || word[0].Width > 2*alone {
		t.Errorf("%q is %g wide, and one letter %g", texts(word), word[0].Width, alone)
	}
}
