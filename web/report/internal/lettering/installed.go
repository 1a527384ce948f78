package lettering

import (
	"cmp"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/font/opentype/tables"
)

// installed is one font of a file, which may be a collection. Its letters are listed, and then loaded, only once they are wanted.
type installed struct {
	path  string
	index int
	font.Description
	letters font.Cmap
	face    *font.Face
	broken  bool
}

// preferred are the starts of the names of plain families that suit the report's own. Any other font comes after them.
var preferred = []string{
	"microsoftyahei", "pingfangsc", "hiraginosansgb", "notosanscjksc", "notosanscjk", "wenquanyi", "simsun",
	"segoeui", "arial", "notosans", "dejavusans", "droidsans",
}

// placeholders have a box or a blank for every letter.
var placeholders = []string{"lastresort", "adobeblank", "adobenotdef"}

func (f *installed) family() string { return font.NormalizeFamily(f.Family) }

func (f *installed) rank() int {
	if i := slices.IndexFunc(preferred, func(name string) bool { return strings.HasPrefix(f.family(), name) }); i >= 0 {
		return i
	}
	return len(preferred)
}

func (f *installed) oddness() float64 {
	a := f.Aspect
	return float64(a.Style-font.StyleNormal)*1000 + math.Abs(float64(a.Weight-font.WeightNormal)) + 100*math.Abs(float64(a.Stretch-font.StretchNormal))
}

// findInstalled lists the fonts under some folders, the most suitable first. What cannot be read is passed over.
func findInstalled(folders []string) (fonts []*installed) {
	for _, folder := range slices.Compact(slices.Sorted(slices.Values(folders))) {
		_ = fs.WalkDir(os.DirFS(folder), ".", func(name string, _ fs.DirEntry, _ error) error {
			if slices.Contains([]string{".ttf", ".ttc", ".otf", ".otc"}, strings.ToLower(filepath.Ext(name))) {
				fonts = append(fonts, describe(filepath.Join(folder, name))...)
			}
			return nil
		})
	}
	fonts = slices.DeleteFunc(fonts, func(f *installed) bool {
		return slices.ContainsFunc(placeholders, func(name string) bool { return strings.Contains(f.family(), name) })
	})
	slices.SortStableFunc(fonts, func(a, b *installed) int {
		return cmp.Or(a.rank()-b.rank(), cmp.Compare(a.oddness(), b.oddness()), len(a.Family)-len(b.Family))
	})
	return fonts
}

func eachFont(path string, visit func(index int, loader *opentype.Loader)) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer file.Close()
	loaders, _ := opentype.NewLoaders(file) // none, if it is no font
	for i, loader := range loaders {
		visit(i, loader)
	}
}

func describe(path string) (fonts []*installed) {
	eachFont(path, func(index int, loader *opentype.Loader) {
		description, _ := font.Describe(loader, nil)
		fonts = append(fonts, &installed{path: path, index: index, Description: description})
	})
	return fonts
}

// read marks the font as broken unless work succeeds on it.
func (f *installed) read(work func(*opentype.Loader) error) {
	f.broken = true
	eachFont(f.path, func(index int, loader *opentype.Loader) {
		if index == f.index {
			f.broken = work(loader) != nil
		}
	})
}

func (f *installed) listLetters(loader *opentype.Loader) error {
	raw, err := loader.RawTable(opentype.MustNewTag("cmap"))
	if err != nil {
		return err
	}
	table, _, err := tables.ParseCmap(raw)
	if err == nil {
		f.letters, _, err = font.ProcessCmap(table, tables.FPNone)
	}
	return err
}

func (f *installed) load(loader *opentype.Loader) error {
	loaded, err := font.NewFont(loader)
	if err == nil {
		f.face = font.NewFace(loaded)
	}
	return err
}

// faceWith gives the font if it can draw a letter, and otherwise nil.
func (f *installed) faceWith(r rune) *font.Face {
	if f.letters == nil && !f.broken {
		f.read(f.listLetters)
	}
	if f.broken {
		return nil
	}
	if glyph, listed := f.letters.Lookup(r); !listed || glyph == 0 {
		return nil
	}
	if f.face == nil {
		f.read(f.load)
	}
	if f.broken || !draws(f.face, r) {
		return nil
	}
	return f.face
}
