package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
)

// Vector is where a numeric variable lies that may be too large to hold.
type Vector struct {
	Count int64

	order binary.ByteOrder
	kind  uint32
	// offset is that of the values in the file, or within what is packed at packedAt.
	offset, packedAt int64
}

// FindLevel4 is [Find] for a file of level 4.
func FindLevel4(file io.ReadSeeker, wanted string) (v *Vector) {
	eachLevel4(file, func(name string, h level4Head, offset int64) bool {
		if name == wanted {
			v = &Vector{Count: h.count, order: h.order, kind: h.kind, offset: offset}
		}
		return v == nil
	})
	return v
}

// Find gives the named numeric variable of a file that is at its start, or nil.
func Find(file io.ReadSeeker, name string) *Vector {
	order, err := readHeader(file)
	for offset := int64(headerBytes); err == nil; _, err = file.Seek(offset, io.SeekStart) {
		var tag [8]byte
		if _, err := io.ReadFull(file, tag[:]); err != nil {
			return nil
		}
		v, variable := &Vector{order: order, offset: offset}, io.MultiReader(bytes.NewReader(tag[:]), file)
		if order.Uint32(tag[:]) == typeCompressed {
			if variable, err = zlib.NewReader(file); err != nil {
				return nil
			}
			v.offset, v.packedAt = 0, offset+int64(len(tag))
		}
		start, _ := io.ReadAll(io.LimitReader(variable, nameBytes)) // a short one has no head
		if h, rest := (&parser{order: order}).head(start[min(len(start), len(tag)):]); h.name == name && len(rest) >= len(tag) {
			if v.kind = order.Uint32(rest); typeBytes[v.kind] == 0 {
				return nil
			}
			v.Count = int64(order.Uint32(rest[4:])) / int64(typeBytes[v.kind])
			v.offset += int64(len(start) - len(rest) + len(tag))
			return v
		}
		offset += int64(len(tag)) + int64(order.Uint32(tag[4:]))
	}
	return nil
}

// Values reads parts of a vector. It is quickest when each part lies after the last.
type Values struct {
	vector   *Vector
	file     io.ReadSeeker
	unpacked io.Reader
	at       int64
	bytes    []byte
}

// Values reads from a file that nothing else moves in.
func (v *Vector) Values(file io.ReadSeeker) *Values { return &Values{vector: v, file: file} }

// Read fills to from the value numbered first, counted from 0, and gives how many there were.
func (r *Values) Read(first int64, to []float64) (int, error) {
	v, width := r.vector, typeBytes[r.vector.kind]
	from, err := r.reach(v.offset + first*int64(width))
	r.bytes = append(r.bytes[:0], make([]byte, len(to)*width)...)
	n := 0
	if err == nil {
		n, err = io.ReadFull(from, r.bytes)
	}
	r.at += int64(n)
	p := parser{order: v.order}
	for i := range n / width {
		to[i] = p.number(v.kind, r.bytes[i*width:])
	}
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return n / width, errDamaged
	}
	return n / width, nil
}

func (r *Values) reach(offset int64) (io.Reader, error) {
	if r.vector.packedAt == 0 {
		_, err := r.file.Seek(offset, io.SeekStart)
		return r.file, err
	}
	if r.unpacked == nil || offset < r.at {
		if _, err := r.file.Seek(r.vector.packedAt, io.SeekStart); err != nil {
			return nil, err
		}
		unpacked, err := zlib.NewReader(r.file)
		if err != nil {
			return nil, err
		}
		r.unpacked, r.at = unpacked, 0
	}
	n, err := io.CopyN(io.Discard, r.unpacked, offset-r.at)
	r.at += n
	return r.unpacked, err
}
