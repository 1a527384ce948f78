package wavefile

import (
	"encoding/binary"
	"math"
)

// packing is how whole numbers lie in a file: so many of them in each group of bytes.
type packing struct {
	values, bytes int
	// missing is the value that stands for no sample, in WFDB.
	missing int32
	// unpack fills to from its groups.
	unpack func(to []int32, from []byte)
}

// held gives how many values n bytes hold. The last group may be short.
func (p packing) held(n int) int {
	if p.values == 3 {
		return n/4*3 + n%4/2
	}
	return n * p.values / p.bytes
}

// packings are by their number as WFDB formats. EDF has 16, and BDF 24. Format 8 holds differences.
var packings = map[int]packing{
	8: {1, 1, math.MinInt32, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(int8(from[i]))
		}
	}},
	16: {1, 2, math.MinInt16, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(int16(binary.LittleEndian.Uint16(from[2*i:])))
		}
	}},
	24: {1, 3, -1 << 23, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(from[3*i]) | int32(from[3*i+1])<<8 | int32(int8(from[3*i+2]))<<16
		}
	}},
	32: {1, 4, math.MinInt32, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(binary.LittleEndian.Uint32(from[4*i:]))
		}
	}},
	61: {1, 2, math.MinInt16, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(int16(binary.BigEndian.Uint16(from[2*i:])))
		}
	}},
	80: {1, 1, math.MinInt8, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(from[i]) + math.MinInt8
		}
	}},
	160: {1, 2, math.MinInt16, func(to []int32, from []byte) {
		for i := range to {
			to[i] = int32(binary.LittleEndian.Uint16(from[2*i:])) + math.MinInt16
		}
	}},
	212: {2, 3, -1 << 11, func(to []int32, from []byte) {
		for ; len(to) >= 2 && len(from) >= 3; to, from = to[2:], from[3:] {
			to[0], to[1] = signed(uint32(from[0])|uint32(from[1])<<8, 12), signed(uint32(from[2])|uint32(from[1])>>4<<8, 12)
		}
	}},
	310: {3, 4, -1 << 9, func(to []int32, from []byte) {
		for ; len(to) >= 3; to, from = to[3:], from[4:] {
			both := binary.LittleEndian.Uint32(from)
			to[0], to[1], to[2] = signed(both>>1, 10), signed(both>>17, 10), signed(both>>11&31|both>>27<<5, 10)
		}
	}},
	311: {3, 4, -1 << 9, func(to []int32, from []byte) {
		for ; len(to) >= 3; to, from = to[3:], from[4:] {
			all := binary.LittleEndian.Uint32(from)
			to[0], to[1], to[2] = signed(all, 10), signed(all>>10, 10), signed(all>>20, 10)
		}
	}},
}

// signed reads the lowest bits of v as a number in two's complement.
func signed(v uint32, bits int) int32 { return int32(v<<(32-bits)) >> (32 - bits) }
