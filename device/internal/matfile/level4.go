package matfile

import (
	"encoding/binary"
	"io"
	"slices"
	"strings"

	"tiltwatch/device"
)

const level4HeadBytes = 20

// level4Types are the types of element, by their number in a level 4 file.
var level4Types = []uint32{typeDouble, typeSingle, typeInt32, typeInt16, typeUint16, typeUint8}

// level4Head starts each matrix of a level 4 file, which has no header of its own.
type level4Head struct {
	order     binary.ByteOrder
	kind      uint32
	isText    bool
	rows      int
	count     int64
	nameBytes int64
	dataBytes int64
}

func readLevel4Head(data []byte) (h level4Head, ok bool) {
	if len(data) < level4HeadBytes {
		return h, false
	}
	for machine, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		code := int64(order.Uint32(data)) - 1000*int64(machine)
		rows, columns, imaginary, name := order.Uint32(data[4:]), order.Uint32(data[8:]), order.Uint32(data[12:]), order.Uint32(data[16:])
		count := uint64(rows) * uint64(columns)
		if code >= 0 && code/10 < int64(len(level4Types)) && code%10 <= 1 && imaginary <= 1 && name >= 2 && name <= 64 && count < 1<<40 && rows < 1<<31 {
			kind := level4Types[code/10]
			return level4Head{order, kind, code%10 == 1, int(rows), int64(count), int64(name), int64(count) * int64(typeBytes[kind]) << imaginary}, true
		}
	}
	return h, false
}

// IsLevel4 reports whether a file with this start is a MAT file of level 4.
func IsLevel4(start []byte) bool {
	h, ok := readLevel4Head(start)
	return ok && int64(len(start)) >= level4HeadBytes+h.nameBytes && start[level4HeadBytes] >= 'A' && start[level4HeadBytes+h.nameBytes-1] == 0
}

// eachLevel4 visits the matrices, with the file at the data of each, for as long as visit returns true.
func eachLevel4(file io.ReadSeeker, visit func(name string, h level4Head, offset int64) bool) {
	const mostMatrices = 10_000
	var offset int64
	for range mostMatrices {
		var start [level4HeadBytes]byte
		if _, err := file.Seek(offset, io.SeekStart); err != nil {
			return
		}
		n, _ := io.ReadFull(file, start[:])
		h, ok := readLevel4Head(start[:n])
		name := make([]byte, h.nameBytes)
		if _, err := io.ReadFull(file, name); !ok || err != nil {
			return
		}
		if offset += level4HeadBytes + h.nameBytes; !visit(strings.TrimRight(string(name), "\x00"), h, offset) {
			return
		}
		offset += h.dataBytes
	}
}

// ReadLevel4 is [Read] for a file of level 4, as far as that is whole.
func ReadLevel4(file io.ReadSeeker, names ...string) (map[string]*Array, error) {
	p, found := &parser{budget: device.MaxUnpackedBytes / 8}, map[string]*Array{}
	eachLevel4(file, func(name string, h level4Head, _ int64) bool {
		if !slices.Contains(names, name) {
			return true
		}
		if p.spend(h.dataBytes); p.err != nil {
			return false
		}
		data, err := io.ReadAll(io.LimitReader(file, h.dataBytes))
		if err != nil || int64(len(data)) < h.dataBytes {
			return false
		}
		if p.order = h.order; h.isText {
			found[name] = &Array{Lines: p.lines(element{h.kind, data}, h.rows)}
		} else {
			found[name] = &Array{Numbers: p.numbers(element{h.kind, data})}
		}
		return true
	})
	return found, p.err
}
