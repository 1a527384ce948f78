package spool

import (
	"archive/zip"
	"io"
	"io/fs"
)

// Folder takes files one after another, and after [Folder.Seal] is a file system of them.
// Within, it is a zip archive that is not compressed, which gives it its directory.
type Folder struct {
	spool  spool
	writer *zip.Writer
	reader *zip.Reader
}

// New gives an empty folder, which must be closed.
func New() *Folder {
	f := &Folder{}
	f.writer = zip.NewWriter(&f.spool)
	return f
}

// Add copies in a file.
func (f *Folder) Add(name string, content io.Reader) error {
	file, err := f.writer.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
	if err == nil {
		_, err = io.Copy(file, content)
	}
	return err
}

// Seal ends the adding.
func (f *Folder) Seal() (err error) {
	if err := f.writer.Close(); err != nil {
		return err
	}
	f.reader, err = zip.NewReader(&f.spool, f.spool.size)
	return err
}

// Open gives files that can be read at any place.
func (f *Folder) Open(name string) (fs.File, error) {
	for _, entry := range f.reader.File {
		if entry.Name == name {
			offset, err := entry.DataOffset()
			return &file{io.NewSectionReader(&f.spool, offset, entry.FileInfo().Size()), entry.FileInfo()}, err
		}
	}
	return f.reader.Open(name)
}

// Close drops the files.
func (f *Folder) Close() { f.spool.close() }

type file struct {
	*io.SectionReader
	info fs.FileInfo
}

func (f *file) Stat() (fs.FileInfo, error) { return f.info, nil }

func (f *file) Close() error { return nil }
