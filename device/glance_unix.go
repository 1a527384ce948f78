//go:build !windows

package device

import (
	"io/fs"
	"os"
)

func openShared(path string) (sharedFile, error) { return os.Open(path) }

func statFresh(path string) (fs.FileInfo, error) { return os.Stat(path) }
