// Package pack compresses samples without loss.
//
// Samples come from a converter, so they lie on a grid. A block holds the grid, the differences
// between the samples' places on it, and by how much each sample's bits miss its place's. The
// last makes any values come back exactly, on a grid or not. The layout is stored, and never changes:
//
//	count (uvarint), order of the differences (byte), origin and step (float64), CRC-32 of the samples' bits,
//	and deflated: count differences, then count misses unless all are 0 (varints). All is little-endian.
package pack

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"sync"
)

// MaxSamples is the most that a block holds.
const MaxSamples = 1 << 16

type header struct {
	Order uint8
	Grid  grid
	Sum   uint32
}

var deflaters = sync.Pool{New: func() any {
	w, _ := flate.NewWriter(nil, flate.HuffmanOnly) // the level is valid
	return w
}}

// Samples gives the block for at most [MaxSamples] values.
func Samples(values []float32) []byte {
	h := header{Order: 1, Grid: gridOf(values), Sum: checksum(values)}
	places, misses := make([]int64, len(values)), make([]byte, 0, len(values))
	var place int64
	var missed bool
	for i, v := range values {
		if finite(v) {
			place = h.Grid.place(v)
		}
		miss := int32(math.Float32bits(v) - math.Float32bits(h.Grid.value(place)))
		places[i], misses, missed = place, binary.AppendVarint(misses, int64(miss)), missed || miss != 0
	}
	if difference(places); smooth(places) {
		h.Order++
		difference(places)
	}
	differences := make([]byte, 0, 2*len(values))
	for _, d := range places {
		differences = binary.AppendVarint(differences, d)
	}

	start, _ := binary.Append(binary.AppendUvarint(nil, uint64(len(values))), binary.LittleEndian, h) // its size is fixed
	block := bytes.NewBuffer(start)
	deflater := deflaters.Get().(*flate.Writer)
	defer deflaters.Put(deflater)
	deflater.Reset(block) // a buffer takes every write
	if _, _ = deflater.Write(differences); missed {
		_ = deflater.Flush() // the misses get codes of their own
		_, _ = deflater.Write(misses)
	}
	_ = deflater.Close()
	return block.Bytes()
}

func difference(places []int64) {
	for i := len(places) - 1; i > 0; i-- {
		places[i] -= places[i-1]
	}
}

// smooth reports whether differencing once more would give smaller numbers.
func smooth(d []int64) bool {
	var gain int64
	for i := 2; i < len(d); i++ {
		gain += max(d[i], -d[i]) - max(d[i]-d[i-1], d[i-1]-d[i])
	}
	return gain > 0
}

func checksum(values []float32) uint32 {
	bits, _ := binary.Append(nil, binary.LittleEndian, values) // their size is fixed
	return crc32.ChecksumIEEE(bits)
}

var errDamaged = errors.New("a block of samples is damaged")

// Values gives the samples of a block, bit for bit, or an error.
func Values(block []byte) ([]float32, error) {
	reader := bytes.NewReader(block)
	var h header
	count, err := binary.ReadUvarint(reader)
	if err != nil || count > MaxSamples || binary.Read(reader, binary.LittleEndian, &h) != nil || h.Order > 2 {
		return nil, errDamaged
	}
	numbers, err := io.ReadAll(io.LimitReader(flate.NewReader(reader), 2*binary.MaxVarintLen64*int64(count)))
	next := func() int64 {
		n, size := binary.Varint(numbers)
		numbers = numbers[max(0, size):]
		return n // what is cut off reads as 0, and fails the checksum unless it was
	}
	values := make([]float32, count)
	var place, slope int64
	for i := range values {
		if h.Order == 1 {
			slope = 0
		}
		slope += next()
		place += slope
		values[i] = h.Grid.value(place)
	}
	for i := 0; i < len(values) && len(numbers) > 0; i++ {
		values[i] = math.Float32frombits(math.Float32bits(values[i]) + uint32(next()))
	}
	if err != nil || checksum(values) != h.Sum {
		return nil, errDamaged
	}
	return values, nil
}
