package matfile

import (
	"cmp"
	"encoding/binary"
	"math"
	"strings"
)

// Types of data element.
const (
	typeInt8       = 1
	typeUint8      = 2
	typeInt16      = 3
	typeUint16     = 4
	typeInt32      = 5
	typeUint32     = 6
	typeSingle     = 7
	typeDouble     = 9
	typeInt64      = 12
	typeUint64     = 13
	typeCompressed = 15
	typeUTF8       = 16
	typeUTF16      = 17
	typeUTF32      = 18
)

// Classes of array.
const (
	classCell         = 1
	classStruct       = 2
	classChar         = 4
	classFirstNumeric = 6
	classLastNumeric  = 15
)

const (
	deepestNesting = 16
	// arrayCost is charged for each array, however small, to bound their number.
	arrayCost = 1024
)

var typeBytes = map[uint32]int{
	typeInt8: 1, typeUint8: 1, typeInt16: 2, typeUint16: 2, typeInt32: 4, typeUint32: 4,
	typeSingle: 4, typeDouble: 8, typeInt64: 8, typeUint64: 8, typeUTF16: 2, typeUTF32: 4,
}

// parser keeps its first error, after which it finds only empty elements.
type parser struct {
	order  binary.ByteOrder
	budget int64 // bytes that may still be allocated
	err    error
}

func (p *parser) fail(err error) { p.err = cmp.Or(p.err, err) }

func (p *parser) spend(bytes int64) {
	if p.budget -= bytes; p.budget < 0 {
		p.fail(errTooLarge)
	}
}

type element struct {
	kind uint32
	data []byte
}

func (p *parser) next(data []byte) (e element, rest []byte) {
	if len(data) < 8 || p.err != nil {
		p.fail(errDamaged)
		return e, nil
	}
	kind, size := p.order.Uint32(data), int64(p.order.Uint32(data[4:]))
	if small := kind >> 16; small > 0 { // up to four bytes share the tag
		return element{kind & 0xFFFF, data[4 : 4+min(small, 4)]}, data[8:]
	}
	if data = data[8:]; size > int64(len(data)) {
		p.fail(errDamaged)
		return e, nil
	}
	return element{kind, data[:size]}, data[min((size+7)&^7, int64(len(data))):]
}

type head struct {
	class, rows int
	name        string
}

func (p *parser) head(data []byte) (h head, rest []byte) {
	flags, data := p.next(data)
	dimensions, data := p.next(data)
	name, data := p.next(data)
	if len(flags.data) < 4 || len(dimensions.data) < 4 {
		return h, nil
	}
	return head{int(p.order.Uint32(flags.data) & 0xFF), int(p.order.Uint32(dimensions.data) & math.MaxInt32), string(name.data)}, data
}

func (p *parser) array(data []byte, depth int) *Array {
	a := &Array{}
	if p.spend(arrayCost); len(data) == 0 || depth > deepestNesting {
		return a
	}
	switch h, data := p.head(data); {
	case h.class == classCell:
		a.Cells = p.arrays(data, depth)
	case h.class == classStruct:
		a.Fields = p.fields(data, depth)
	case h.class == classChar && len(data) > 0:
		characters, _ := p.next(data)
		a.Lines = p.lines(characters, h.rows)
	case h.class >= classFirstNumeric && h.class <= classLastNumeric:
		values, _ := p.next(data)
		a.Numbers = p.numbers(values)
	}
	return a
}

func (p *parser) arrays(data []byte, depth int) (arrays []*Array) {
	for len(data) > 0 {
		var e element
		e, data = p.next(data)
		arrays = append(arrays, p.array(e.data, depth+1))
	}
	return arrays
}

func (p *parser) fields(data []byte, depth int) map[string][]*Array {
	length, data := p.next(data)
	names, data := p.next(data)
	if len(length.data) < 4 {
		p.fail(errDamaged)
		return nil
	}
	width := int(p.order.Uint32(length.data) & math.MaxInt32)
	if width == 0 || len(names.data) < width {
		return nil
	}
	fields := map[string][]*Array{}
	for i, value := range p.arrays(data, depth) {
		at := i % (len(names.data) / width) * width
		name, _, _ := strings.Cut(string(names.data[at:at+min(width, 64)]), "\x00")
		fields[name] = append(fields[name], value)
	}
	return fields
}

func (p *parser) numbers(e element) []float64 {
	width := typeBytes[e.kind]
	if width == 0 {
		p.fail(errDamaged)
		return nil
	}
	if p.spend(int64(len(e.data) / width * 8)); p.err != nil {
		return nil
	}
	values := make([]float64, len(e.data)/width)
	for i := range values {
		values[i] = p.number(e.kind, e.data[i*width:])
	}
	return values
}

func (p *parser) number(kind uint32, b []byte) float64 {
	switch kind {
	case typeInt8:
		return float64(int8(b[0]))
	case typeUint8:
		return float64(b[0])
	case typeInt16:
		return float64(int16(p.order.Uint16(b)))
	case typeUint16, typeUTF16:
		return float64(p.order.Uint16(b))
	case typeInt32:
		return float64(int32(p.order.Uint32(b)))
	case typeUint32, typeUTF32:
		return float64(p.order.Uint32(b))
	case typeSingle:
		return float64(math.Float32frombits(p.order.Uint32(b)))
	case typeInt64:
		return float64(int64(p.order.Uint64(b)))
	case typeUint64:
		return float64(p.order.Uint64(b))
	}
	return math.Float64frombits(p.order.Uint64(b))
}

// lines undoes MATLAB's storing of a character array column by column.
func (p *parser) lines(e element, rows int) []string {
	if p.spend(int64(len(e.data)) * 24); p.err != nil || len(e.data) == 0 {
		return nil
	}
	var characters []rune
	if e.kind == typeUTF8 {
		characters = []rune(string(e.data))
	} else {
		for _, code := range p.numbers(e) {
			characters = append(characters, rune(code))
		}
	}
	lines := make([]string, min(rows, len(characters)))
	for row := range lines {
		var line []rune
		for i := row; i < len(characters); i += rows {
			line = append(line, characters[i])
		}
		lines[row] = strings.TrimRight(string(line), " \x00")
	}
	return lines
}
