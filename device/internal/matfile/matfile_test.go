package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

// writer lays files out after MathWorks' "MAT-File Format", with the numbers spelt out, so that a wrong constant shows.
type writer struct{ order binary.ByteOrder }

var little, big = writer{binary.LittleEndian}, writer{binary.BigEndian}

func (w writer) bytes(value any) []byte {
	data, err := binary.Append(nil, w.order, value)
	if err != nil {
		panic(err)
	}
	return data
}

func (w writer) element(kind uint32, value any) []byte {
	data := w.bytes(value)
	if n := len(data); n > 0 && n <= 4 {
		return slices.Concat(w.bytes(uint32(n)<<16|kind), data, make([]byte, 4-n))
	}
	return slices.Concat(w.bytes([]uint32{kind, uint32(len(data))}), data, make([]byte, -len(data)&7))
}

func (w writer) array(name string, class uint32, rows int32, content ...[]byte) []byte {
	head := slices.Concat(w.element(6, []uint32{class, 0}), w.element(5, []int32{rows, 1}), w.element(1, []byte(name)))
	return w.element(14, append(head, slices.Concat(content...)...))
}

func (w writer) number(name string, value float64) []byte {
	return w.array(name, 6, 1, w.element(9, value))
}

func (w writer) compressed(variable []byte) []byte {
	var packed bytes.Buffer
	z := zlib.NewWriter(&packed)
	_, _ = z.Write(variable)
	_ = z.Close()
	return append(w.bytes([]uint32{15, uint32(packed.Len())}), packed.Bytes()...)
}

func (w writer) file(variables ...[]byte) []byte {
	return slices.Concat(bytes.Repeat([]byte(" "), 124), w.bytes([]uint16{0x0100, 'M'<<8 | 'I'}), slices.Concat(variables...))
}

type sample struct {
	variable []byte
	want     *Array
}

func (w writer) samples() map[string]sample {
	numbers := func(values ...float64) *Array { return &Array{Numbers: values} }
	stored := func(kind uint32, values any) []byte { return w.array("x", 6, 2, w.element(kind, values)) }
	return map[string]sample{
		"int8":            {stored(1, []int8{-5, 7}), numbers(-5, 7)},
		"uint8":           {stored(2, []uint8{250, 7}), numbers(250, 7)},
		"int16":           {stored(3, []int16{-800, 7}), numbers(-800, 7)},
		"uint16":          {stored(4, []uint16{65000, 7}), numbers(65000, 7)},
		"int32":           {stored(5, []int32{-70000, 7}), numbers(-70000, 7)},
		"uint32":          {stored(6, []uint32{4e9, 7}), numbers(4e9, 7)},
		"single":          {stored(7, []float32{812.5, -1}), numbers(812.5, -1)},
		"double":          {stored(9, []float64{0.1, math.Inf(1)}), numbers(0.1, math.Inf(1))},
		"int64":           {stored(12, []int64{-5e12, 7}), numbers(-5e12, 7)},
		"uint64":          {stored(13, []uint64{1e19, 7}), numbers(1e19, 7)},
		"UTF-8":           {w.array("x", 4, 1, w.element(16, []byte("Übelkeit"))), &Array{Lines: []string{"Übelkeit"}}},
		"text by columns": {w.array("x", 4, 2, w.element(4, utf16.Encode([]rune("HŻUłT ")))), &Array{Lines: []string{"HUT", "Żł"}}},
		"cells":           {w.array("x", 1, 2, w.number("", 1), w.element(14, []byte{})), &Array{Cells: []*Array{numbers(1), {}}}},
		"two structs": {
			w.array("x", 2, 2, w.element(5, int32(4)), w.element(1, []byte("RR\x00\x00sBP\x00")), w.number("", 800), w.number("", 120), w.number("", 810), w.number("", 121)),
			&Array{Fields: map[string][]*Array{"RR": {numbers(800), numbers(810)}, "sBP": {numbers(120), numbers(121)}}},
		},
		"a sparse matrix": {w.array("x", 5, 1, w.element(9, 1.0)), &Array{}},
	}
}

func TestEveryKindOfArrayIsReadInBothOrdersPackedOrNot(t *testing.T) {
	for _, w := range []writer{little, big} {
		for name, c := range w.samples() {
			for _, variable := range [][]byte{c.variable, w.compressed(c.variable)} {
				found, err := Read(bytes.NewReader(w.file(w.number("before", 1), variable)), "x", "absent")
				if err != nil || len(found) != 1 || !reflect.DeepEqual(found["x"], c.want) {
					t.Errorf("%s, %v: got %+v, %v; want %+v", name, w.order, found["x"], err, c.want)
				}
			}
		}
	}
}

func TestAVariableThatIsNotWantedIsNotRead(t *testing.T) {
	unreadable := little.array("signal", 6, 1, little.element(99, make([]byte, 4000)))
	if found, err := Read(bytes.NewReader(little.file(unreadable, little.number("x", 2))), "x"); err != nil || found["x"].Numbers[0] != 2 {
		t.Errorf("got %v, %v", found, err)
	}
}

func TestWhatCannotBeReadWholeIsRefused(t *testing.T) {
	w := little
	long := w.array("x", 6, 200, w.element(9, make([]float64, 200)))
	whole, badSum, boastful := w.file(long), w.file(w.compressed(long)), slices.Clone(long)
	badSum[len(badSum)-1]++
	w.order.PutUint32(boastful[4:], math.MaxUint32)
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"text":                      {bytes.Repeat([]byte("800\n"), 100), "damaged"},
		"half a header":             {whole[:64], "damaged"},
		"half a tag":                {whole[:132], "damaged"},
		"cut in the name":           {whole[:128+44], "damaged"},
		"cut in the numbers":        {whole[:len(whole)-8], "damaged"},
		"cut in another variable":   {w.file(w.array("y", 6, 200, w.element(9, make([]float64, 200))))[:1000], "damaged"},
		"a wrong checksum":          {badSum, "damaged"},
		"an unknown type":           {w.file(w.array("x", 6, 1, w.element(99, 1.0))), "damaged"},
		"version 7.3":               {append(slices.Clone(whole[:124]), "\x00\x02IM"...), "-v7"},
		"four gigabytes, it claims": {w.file(w.compressed(boastful)), "more than any recording"},
	} {
		if _, err := Read(bytes.NewReader(c.data), "x"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func depthOf(a *Array) (depth int) {
	inner := slices.Clone(a.Cells)
	for _, values := range a.Fields {
		inner = append(inner, values...)
	}
	for _, each := range inner {
		depth = max(depth, 1+depthOf(each))
	}
	return depth
}

func FuzzRead(f *testing.F) {
	for _, w := range []writer{little, big} {
		for _, c := range w.samples() {
			f.Add(w.file(c.variable))
		}
	}
	nested := little.number("", 1)
	for range 40 {
		nested = little.array("x", 1, 1, nested)
	}
	f.Add(little.file(nested))
	exported, err := os.ReadFile("../../format/testdata/tfm_german_compressed.mat")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(exported)
	f.Fuzz(func(t *testing.T, data []byte) {
		names := []string{"x", "BeatToBeat", "IV"}
		found, _ := Read(bytes.NewReader(data), names...)
		for name, array := range found {
			if !slices.Contains(names, name) || depthOf(array) > deepestNesting+1 {
				t.Fatalf("%q, %d deep", name, depthOf(array))
			}
		}
	})
}
