package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// probeBytes of a file's start are enough to pass its preamble and reach a beat.
const probeBytes = 16 << 10

var errNoExport = errors.New("holds no text export with beats yet: start the device's export")

// exportFinder picks the file that [Follow] reads.
type exportFinder struct {
	*glancer
	newDecoder func() Decoder
	probed     map[string]probe
}

// probe is what was seen of a file when it was last opened.
type probe struct {
	version    fileVersion
	holdsBeats bool
	// grown says that it has changed since it was first opened, and so is being written.
	grown bool
}

// newest gives path itself if it is a file, or else the latest file in it that holds beats.
// The current file is known to be an export.
func (x *exportFinder) newest(ctx context.Context, path, current string) (fileVersion, error) {
	version, isFolder, err := versionOf(path)
	if err != nil || !isFolder {
		return version, err
	}
	files, err := newestFirst(path)
	if err != nil {
		return fileVersion{}, err
	}
	var closed []*fs.PathError
	for _, file := range files {
		if file.path == current {
			return file, nil
		}
		seen, err := x.probe(ctx, file)
		if denied, ok := errors.AsType[*fs.PathError](err); ok && !errors.Is(err, fs.ErrNotExist) {
			closed = append(closed, denied)
		}
		if !seen.holdsBeats {
			continue
		}
		// A newer file of the same type may be this patient's export, and this one the last patient's.
		rival := slices.IndexFunc(closed, func(c *fs.PathError) bool { return strings.EqualFold(filepath.Ext(c.Path), filepath.Ext(file.path)) })
		if rival < 0 || seen.grown {
			return seen.version, nil
		}
		return fileVersion{}, fmt.Errorf("has a newest file, %s, that cannot be read (%w): the older %s is read if it grows, or if you give it by name",
			filepath.Base(closed[rival].Path), closed[rival].Err, filepath.Base(file.path))
	}
	if len(closed) > 0 {
		return fileVersion{}, fmt.Errorf("holds no export that can be read (%s: %w): start the device's export, or make it let others read",
			filepath.Base(closed[0].Path), closed[0].Err)
	}
	return fileVersion{}, errNoExport
}

func newestFirst(folder string) (files []fileVersion, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || strings.HasPrefix(entry.Name(), "~$") { // Excel's lock
			continue
		}
		// On Windows the listing's own size and time are stale while a writer holds the file open.
		if file, isFolder, err := versionOf(filepath.Join(folder, entry.Name())); err == nil && !isFolder {
			files = append(files, file)
		}
	}
	slices.SortFunc(files, func(a, b fileVersion) int {
		return cmp.Or(cmp.Compare(b.modified, a.modified), cmp.Compare(b.path, a.path))
	})
	return files, err
}

// probe opens a file only if what it would read can have changed.
func (x *exportFinder) probe(ctx context.Context, file fileVersion) (probe, error) {
	last, known := x.probed[file.path]
	if last.version == file || file.size == 0 {
		return probe{file, last.holdsBeats && file.size > 0, last.grown}, nil
	}
	seen := probe{version: file, holdsBeats: last.holdsBeats, grown: known}
	if appended := last.version.size >= probeBytes && file.size > last.version.size; !appended {
		start, version, err := x.start(ctx, file, 0, probeBytes)
		if err != nil {
			return probe{}, err
		}
		seen.version, seen.holdsBeats = version, false
		decoder := x.newDecoder()
		decoder.Decode(start, func(e Event) { seen.holdsBeats = seen.holdsBeats || e.Kind == BeatArrived || e.Kind == Sampled })
		// The first seconds of samples are held back, and may be all that the start has.
		decoder.Finish(func(e Event) { seen.holdsBeats = seen.holdsBeats || e.Kind == Sampled })
	}
	x.probed[file.path] = seen
	return seen, nil
}
