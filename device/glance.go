package device

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"time"
)

// On Windows, while a reader has a file open, its writer can neither open it exclusively nor rename
// another over it, whatever the reader shares. Many writers then drop the line. So a followed file
// is opened only after a change, when its writer is least likely to come back, and only to copy bytes.
const (
	// lookEvery is how closely a file is watched while a moment to open it is sought.
	lookEvery = 2 * time.Millisecond
	// lull lets a writer finish what it does for one beat.
	lull = 20 * time.Millisecond
	// Changes that come closer than burstGap are a burst, which has ended after burstEnd. The two lie
	// further apart than a poll, or a writer of that very pace would be met at each line.
	burstGap, burstEnd = 70 * time.Millisecond, 120 * time.Millisecond
	// longestBurst is how long that end is awaited. Then the best moment is straight after a change.
	longestBurst = 300 * time.Millisecond
	// lockTime is how long a writer's lock is waited out.
	lockTime = 100 * time.Millisecond
)

// errLocked stands for a system's ways of saying that another program keeps readers out.
var errLocked = errors.New("locked by another program")

// fileVersion changes whenever the file does. Taking it does not open the file.
type fileVersion struct {
	path           string
	size, modified int64
}

type sharedFile interface {
	io.ReaderAt
	io.Closer
}

// glancer reads files that another program is writing.
type glancer struct {
	open       func(path string) (sharedFile, error)
	lastChange time.Time
	// inBurst says that the last change came close after the one before.
	inBurst bool
}

// glance opens a file that has changed, for as long as read takes, and gives the version that read saw
// at least. A lock is waited out for so long: the writer has just finished when it lets go.
func (g *glancer) glance(ctx context.Context, version fileVersion, patience time.Duration, read func(file io.ReaderAt, size int64) error) (fileVersion, error) {
	version, err := g.awaitLull(ctx, version)
	if err != nil {
		return version, err
	}
	for deadline := time.Now().Add(patience); ; {
		var file sharedFile
		if file, err = g.open(version.path); err == nil {
			err = read(file, version.size)
			_ = file.Close()
		}
		if !errors.Is(err, errLocked) || !time.Now().Before(deadline) || !pause(ctx, lookEvery) {
			return version, err
		}
	}
}

func (g *glancer) awaitLull(ctx context.Context, version fileVersion) (fileVersion, error) {
	if time.Since(time.Unix(0, version.modified)) > 24*time.Hour { // more than any clock is wrong by
		return version, nil
	}
	for start, quiet := time.Now(), g.changed(); pause(ctx, lookEvery); {
		now, _, err := versionOf(version.path)
		switch {
		case err != nil:
			return version, err
		case now != version:
			if version, quiet = now, g.changed(); time.Since(start) >= longestBurst {
				return version, nil
			}
		case time.Since(g.lastChange) >= quiet:
			return version, nil
		}
	}
	return version, ctx.Err()
}

// changed notes a change, and gives how long the file must now be quiet.
// The first change after a burst is taken for the start of another.
func (g *glancer) changed() time.Duration {
	afterBurst := g.inBurst
	g.inBurst, g.lastChange = time.Since(g.lastChange) < burstGap, time.Now()
	if g.inBurst || afterBurst {
		return burstEnd
	}
	return lull
}

// readSpan gives up to n bytes from an offset.
func readSpan(file io.ReaderAt, offset, n int64) ([]byte, error) {
	if n <= 0 {
		return nil, nil
	}
	data := make([]byte, n)
	got, err := file.ReadAt(data, offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return data[:got], err
}

// start gives up to limit bytes from a file's start.
func (g *glancer) start(ctx context.Context, version fileVersion, patience time.Duration, limit int64) (data []byte, seen fileVersion, err error) {
	seen, err = g.glance(ctx, version, patience, func(file io.ReaderAt, size int64) (err error) {
		data, err = readSpan(file, 0, min(size, limit))
		return err
	})
	return data, seen, err
}

func versionOf(path string) (version fileVersion, isFolder bool, err error) {
	info, err := statFresh(path)
	if err != nil {
		return fileVersion{}, false, err
	}
	if info.Mode()&(fs.ModeNamedPipe|fs.ModeDevice|fs.ModeSocket) != 0 {
		return fileVersion{}, false, errors.New("is neither a file nor a folder: use --serial for a port, or --stdin for a pipe")
	}
	return fileVersion{path, info.Size(), info.ModTime().UnixNano()}, info.IsDir(), nil
}
