package device

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// probeBytes of a file's start are enough to pass its preamble and reach a beat.
const probeBytes = 16 << 10

// fileVersion changes whenever the file does.
type fileVersion struct {
	path           string
	size, modified int64
}

// exportFinder picks the file that [Follow] reads.
type exportFinder struct {
	newDecoder func() Decoder
	beatless   map[string]fileVersion
}

// newest gives path itself if it is a file, or else the latest file in it that holds beats.
func (x *exportFinder) newest(path string) (fileVersion, error) {
	info, err := os.Stat(path)
	if err != nil {
		return fileVersion{}, err
	}
	if !info.IsDir() {
		return fileVersion{path, info.Size(), info.ModTime().UnixNano()}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return fileVersion{}, err
	}
	var files []fileVersion
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$") { // Excel's lock cannot be opened
			continue
		}
		// On Windows the listing's own size and time are stale while a writer holds the file open.
		name := filepath.Join(path, entry.Name())
		if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
			files = append(files, fileVersion{name, info.Size(), info.ModTime().UnixNano()})
		}
	}
	slices.SortFunc(files, func(a, b fileVersion) int {
		return cmp.Or(cmp.Compare(b.modified, a.modified), cmp.Compare(b.path, a.path))
	})
	for _, file := range files {
		// A locked file may be the newest export, so an older one must not take its place.
		if found, err := x.holdsBeats(file); found || err != nil {
			return file, err
		}
	}
	return fileVersion{}, errors.New("holds no text export with beats yet: start the device's export")
}

func (x *exportFinder) holdsBeats(file fileVersion) (found bool, err error) {
	if x.beatless[file.path] == file {
		return false, nil
	}
	start, err := readStart(file.path, probeBytes)
	if err != nil {
		return false, err
	}
	x.newDecoder().Decode(start, func(e Event) { found = found || e.Kind == BeatArrived })
	if !found {
		if x.beatless == nil {
			x.beatless = map[string]fileVersion{}
		}
		x.beatless[file.path] = file
	}
	return found, nil
}

func readStart(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, limit))
}
