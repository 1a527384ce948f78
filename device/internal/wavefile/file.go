package wavefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// startBytes of a file are enough to recognise it.
const startBytes = 64 << 10

// file is one that may hold waves.
type file struct {
	fsys fs.FS
	name string
	in   *configs.Input
	// beats reads it as a file of beats, at most once.
	beats func() (*device.Recording, error)
	// isBeats is set once a format has left the file to the reader of beats.
	isBeats bool

	start []byte
	lines []text.Line
}

func (f *file) peek() bool {
	// What is taken from a pipe would be lost to the reader of beats.
	if info, err := fs.Stat(f.fsys, f.name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	c := f.open(f.name)
	defer c.Close()
	f.start, _ = io.ReadAll(io.LimitReader(c, startBytes)) // the reader of beats reports a fault
	return len(f.start) > 0
}

// firstLines gives the lines that a text file starts with, empty ones too.
func (f *file) firstLines() []text.Line {
	const mostLines, pieceBytes = 1200, 4 << 10
	if f.lines == nil && !text.IsBinary(f.start) {
		splitter := text.Splitter{CodePage: f.in.Encoding}
		keep := func(l text.Line) {
			if n := len(f.lines); n == 0 || l.Number != f.lines[n-1].Number {
				f.lines = append(f.lines, l)
			}
		}
		for rest := f.start; len(rest) > 0 && len(f.lines) < mostLines; rest = rest[min(pieceBytes, len(rest)):] {
			splitter.Write(rest[:min(pieceBytes, len(rest))], keep)
		}
	}
	return f.lines
}

// eachLine gives every line to take until done is set, and reports whether the last lacks its end.
func (f *file) eachLine(done *bool, take func(text.Line)) (unended bool, err error) {
	c := f.open(f.name)
	defer c.Close()
	splitter, buffer := text.Splitter{CodePage: f.in.Encoding}, make([]byte, 16<<10)
	for !*done {
		n, err := fill(c, buffer)
		if err != nil {
			return false, err
		}
		splitter.Write(buffer[:n], take)
		if n < len(buffer) {
			splitter.Flush(func(l text.Line) {
				unended = l.Text != ""
				take(l)
			})
			break
		}
	}
	return unended, nil
}

// fill reads as much of buffer as there is left to read.
func fill(r io.Reader, buffer []byte) (int, error) {
	n, err := io.ReadFull(r, buffer)
	if err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return n, nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err // the path may be a name from a header
	}
	return n, fmt.Errorf("the samples cannot be read (%w): check that the file is whole, and not locked by another program", err)
}

func (f *file) exists(name string) bool {
	info, err := fs.Stat(f.fsys, name)
	return err == nil && info.Mode().IsRegular()
}

// open gives a cursor on this file or another. A failure to open it shows on reading.
func (f *file) open(name string) *cursor { return &cursor{fsys: f.fsys, name: name} }

// cursor can seek even in a file that is only read from its start, as in a zip archive.
type cursor struct {
	fsys       fs.FS
	name       string
	opened     fs.File
	at, wanted int64
}

func (c *cursor) Seek(offset int64, whence int) (int64, error) {
	if whence != io.SeekStart || offset < 0 {
		return 0, errors.ErrUnsupported
	}
	c.wanted = offset
	return offset, nil
}

func (c *cursor) Read(buffer []byte) (int, error) {
	if err := c.arrive(); err != nil {
		return 0, err
	}
	n, err := c.opened.Read(buffer)
	c.at += int64(n)
	c.wanted = c.at
	return n, err
}

func (c *cursor) arrive() (err error) {
	if _, seeks := c.opened.(io.Seeker); c.opened == nil || c.wanted < c.at && !seeks {
		c.Close()
		opened, err := c.fsys.Open(c.name)
		if err != nil {
			return err
		}
		c.opened, c.at = opened, 0
	}
	if seeker, seeks := c.opened.(io.Seeker); seeks && c.wanted != c.at {
		if c.at, err = seeker.Seek(c.wanted, io.SeekStart); err != nil {
			return io.EOF // some files refuse a place past their end
		}
	} else if c.wanted > c.at {
		var n int64
		n, err = io.CopyN(io.Discard, c.opened, c.wanted-c.at)
		c.at += n
	}
	return err
}

func (c *cursor) Close() {
	if c.opened != nil {
		_ = c.opened.Close() // it was only read
		c.opened = nil
	}
}
