package device

import (
	"io/fs"
	"path/filepath"
)

// FollowWithLocks is Follow on a system that refuses to open a file, by its base name, whenever locked says so.
func FollowWithLocks(path string, newDecoder func() Decoder, locked func(name string) bool) Source {
	f := Follow(path, newDecoder).(*follower)
	f.files.open = func(path string) (sharedFile, error) {
		if locked(filepath.Base(path)) {
			return nil, &fs.PathError{Op: "read", Path: path, Err: errLocked}
		}
		return openShared(path)
	}
	return f
}
