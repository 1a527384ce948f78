// Package spool holds uploaded files for the length of a request. A device's export names the
// patient, so what does not fit in memory reaches the disk only under a key that is never stored.
package spool

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
)

// memoryBytes hold any ordinary test without the disk.
const memoryBytes = 16 << 20

// ErrNoRoom is wrapped by a failure to write, which is the server's and not the sender's.
var ErrNoRoom = errors.New("the upload cannot be held in the temporary folder: free some space there, or use `tiltwatch import`")

// spool is written once, and then read at any place.
type spool struct {
	memory []byte
	size   int64

	file    *os.File
	key     cipher.Block
	scratch []byte
}

func (s *spool) Write(data []byte) (int, error) {
	if s.file == nil && len(s.memory)+len(data) <= memoryBytes {
		s.memory, s.size = append(s.memory, data...), s.size+int64(len(data))
		return len(data), nil
	}
	if s.file == nil {
		if err := s.spill(); err != nil {
			return 0, fmt.Errorf("%w (%w)", ErrNoRoom, err)
		}
		held := s.memory
		s.memory, s.size = nil, 0
		if _, err := s.Write(held); err != nil {
			return 0, err
		}
		s.scratch = nil
	}
	s.scratch = append(s.scratch[:0], data...)
	s.cipher(s.scratch, s.size)
	n, err := s.file.Write(s.scratch)
	if s.size += int64(n); err != nil {
		return n, fmt.Errorf("%w (%w)", ErrNoRoom, err)
	}
	return n, nil
}

func (s *spool) spill() (err error) {
	key := make([]byte, 32)
	_, _ = rand.Read(key) // it never fails
	if s.key, err = aes.NewCipher(key); err != nil {
		return err
	}
	if s.file, err = os.CreateTemp("", "tiltwatch-upload-*"); err != nil {
		return err
	}
	_ = os.Remove(s.file.Name()) // so that not even a crash leaves it; Windows allows this only in close
	return nil
}

// cipher turns the bytes at an offset into what the disk holds, and back.
func (s *spool) cipher(data []byte, offset int64) {
	var counter, skipped [aes.BlockSize]byte
	binary.BigEndian.PutUint64(counter[8:], uint64(offset/aes.BlockSize))
	stream, within := cipher.NewCTR(s.key, counter[:]), skipped[:offset%aes.BlockSize]
	stream.XORKeyStream(within, within)
	stream.XORKeyStream(data, data)
}

func (s *spool) ReadAt(data []byte, offset int64) (int, error) {
	if s.file == nil {
		return bytes.NewReader(s.memory).ReadAt(data, offset)
	}
	n, err := s.file.ReadAt(data, offset)
	if n > 0 {
		s.cipher(data[:n], offset)
	}
	return n, err
}

func (s *spool) close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted
		_ = os.Remove(s.file.Name())
	}
}
