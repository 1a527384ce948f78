package wavefile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"sync"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Headers gives the WFDB header that each of a folder's names belongs to, if any:
// signal files, annotations and segments are read with their record.
func Headers(fsys fs.FS, dir string, names []string) map[string]string {
	f, namedBy, ofStem := &file{fsys: fsys, in: &configs.Input{}}, map[string]string{}, map[string]string{}
	for _, name := range names {
		if !isWFDBHeader(name) {
			continue
		}
		ofStem[stem(name)] = name
		if h, err := f.readWFDBHeader(path.Join(dir, name)); err == nil {
			for _, s := range h.signals {
				namedBy[s.file] = name
			}
			for _, s := range h.segments {
				namedBy[s.header] = name
			}
		}
	}
	headers := map[string]string{}
	for _, name := range names {
		header := namedBy[path.Join(dir, name)]
		if header == "" && !slices.Contains([]string{".csv", ".txt", ".tsv"}, path.Ext(name)) {
			header = ofStem[stem(name)]
		}
		if header = cmp.Or(namedBy[path.Join(dir, header)], header); header != "" && header != name {
			headers[name] = header
		}
	}
	return headers
}

// Unzip gives the content of a zip archive that holds waves, and nil for any other file.
// It is unpacked only as it is read, so it may be of any size.
func Unzip(fsys fs.FS, name string, in *configs.Input) fs.FS {
	const mostTried = 50
	info, err := fs.Stat(fsys, name)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	packed, start := &reopened{fsys: fsys, name: name}, make([]byte, 4)
	if _, _ = packed.ReadAt(start, 0); !bytes.Equal(start, []byte("PK\x03\x04")) {
		return nil
	}
	archive, err := zip.NewReader(packed, info.Size())
	if err != nil || slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" }) {
		return nil
	}
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return isWFDBHeader(f.Name) }) {
		return archive
	}
	for _, entry := range archive.File[:min(len(archive.File), mostTried)] {
		f := &file{fsys: archive, name: entry.Name, in: in, beats: func() (*device.Recording, error) { return nil, errors.ErrUnsupported }}
		if s, _ := f.recognise(); s != nil {
			return archive
		}
	}
	return nil
}

// reopened reads a file at any place without holding it open, since nobody closes a recording.
type reopened struct {
	fsys fs.FS
	name string

	mu     sync.Mutex
	recent []page // the latest last
}

type page struct {
	offset int64
	data   []byte
}

func (r *reopened) ReadAt(buffer []byte, offset int64) (n int, err error) {
	const pageBytes = 64 << 10
	r.mu.Lock()
	defer r.mu.Unlock()
	for n < len(buffer) {
		at := offset + int64(n)
		data, err := r.page(at/pageBytes*pageBytes, pageBytes)
		if err != nil || at < 0 || int(at%pageBytes) >= len(data) {
			return n, cmp.Or(err, io.EOF)
		}
		n += copy(buffer[n:], data[at%pageBytes:])
	}
	return n, nil
}

func (r *reopened) page(offset int64, size int) ([]byte, error) {
	const kept = 16
	if i := slices.IndexFunc(r.recent, func(p page) bool { return p.offset == offset }); i >= 0 {
		return r.recent[i].data, nil
	}
	c, data := &cursor{fsys: r.fsys, name: r.name, wanted: max(0, offset)}, make([]byte, size)
	defer c.Close()
	n, err := fill(c, data)
	if err != nil {
		return nil, err
	}
	r.recent = append(r.recent[max(0, len(r.recent)-kept):], page{offset, data[:n]})
	return data[:n], nil
}
