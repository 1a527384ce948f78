// Package matfile reads the numbers, text, cells and structs of a level 5 MAT file.
package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"tiltwatch/device"
)

// Array is a MATLAB array. One of an unknown class is empty.
type Array struct {
	Numbers []float64
	// Lines are the rows of a character array.
	Lines []string
	Cells []*Array
	// Fields holds each field of a struct array, element by element.
	Fields map[string][]*Array
}

const (
	headerBytes = 128
	// nameBytes of a variable's start reach past its name.
	nameBytes = 512
)

var (
	errDamaged  = errors.New("the MAT file is damaged or cut off: export it again")
	errTooLarge = errors.New("the MAT file unpacks to more than any recording needs: export the beats alone")
)

// Read gives the named variables, and passes over the others unread.
func Read(file io.ReadSeeker, names ...string) (map[string]*Array, error) {
	order, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	p := &parser{order: order, budget: device.MaxUnpackedBytes}
	found := map[string]*Array{}
	for offset := int64(headerBytes); len(found) < len(names); {
		var tag [8]byte
		if _, err := io.ReadFull(file, tag[:]); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, errDamaged
		}
		size := int64(order.Uint32(tag[4:]))
		variable := io.MultiReader(bytes.NewReader(tag[:]), io.LimitReader(file, size))
		if order.Uint32(tag[:]) == typeCompressed {
			if variable, err = zlib.NewReader(io.LimitReader(file, size)); err != nil {
				return nil, errDamaged
			}
		}
		if err := p.readVariable(variable, names, found); err != nil {
			return nil, err
		}
		offset += int64(len(tag)) + size
		// A seek goes past the end without a word, and what was cut off would seem never to have been there.
		if _, err := file.Seek(offset-1, io.SeekStart); err != nil {
			return nil, fmt.Errorf("cannot read on: %w", err)
		}
		if _, err := io.ReadFull(file, tag[:1]); err != nil {
			return nil, errDamaged
		}
	}
	return found, nil
}

func readHeader(file io.Reader) (binary.ByteOrder, error) {
	var header [headerBytes]byte
	if _, err := io.ReadFull(file, header[:]); err != nil {
		return nil, errDamaged
	}
	switch string(header[124:]) {
	case "\x00\x01IM":
		return binary.LittleEndian, nil
	case "\x01\x00MI":
		return binary.BigEndian, nil
	case "\x00\x02IM", "\x02\x00MI":
		return nil, errors.New("this is a MAT file of version 7.3: save it again in MATLAB with -v7")
	}
	return nil, errDamaged
}

func (p *parser) readVariable(variable io.Reader, names []string, found map[string]*Array) error {
	var data bytes.Buffer
	if n, err := io.CopyN(&data, variable, nameBytes); n < 8 || err != nil && !errors.Is(err, io.EOF) {
		return errDamaged
	}
	head, _ := p.head(data.Bytes()[8:])
	if p.err = nil; !slices.Contains(names, head.name) {
		return nil
	}
	size := int64(p.order.Uint32(data.Bytes()[4:]))
	if p.spend(size); p.err != nil || size > device.MaxFileBytes {
		return errTooLarge
	}
	// Reading past the end makes zlib check its sum.
	if _, err := io.Copy(&data, io.LimitReader(variable, size+8)); err != nil || int64(data.Len()) < size+8 {
		return errDamaged
	}
	found[head.name] = p.array(data.Bytes()[8:], 0)
	return p.err
}
