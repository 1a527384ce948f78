package device

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// handleFile needs one system call a read, where an os.File needs three and keeps others from deleting.
type handleFile struct {
	handle windows.Handle
	path   string
}

func openShared(path string) (sharedFile, error) {
	handle, err := openHandle(path, windows.GENERIC_READ, windows.FILE_ATTRIBUTE_NORMAL)
	if err != nil {
		return nil, err
	}
	return handleFile{handle, path}, nil
}

func openHandle(path string, access, flags uint32) (windows.Handle, error) {
	const everything = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return 0, fileError(path, err)
	}
	handle, err := windows.CreateFile(name, access, everything, nil, windows.OPEN_EXISTING, flags, 0)
	return handle, fileError(path, err)
}

func (f handleFile) ReadAt(data []byte, offset int64) (int, error) {
	var n uint32
	err := windows.ReadFile(f.handle, data, &n, &windows.Overlapped{Offset: uint32(offset), OffsetHigh: uint32(offset >> 32)})
	if errors.Is(err, windows.ERROR_HANDLE_EOF) || err == nil && int(n) < len(data) {
		return int(n), io.EOF
	}
	return int(n), fileError(f.path, err)
}

func (f handleFile) Close() error { return windows.CloseHandle(f.handle) }

func fileError(path string, err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		err = errLocked
	}
	return &fs.PathError{Op: "read", Path: path, Err: err}
}

// statFresh asks a network share through a handle without access to the data, since
// Windows answers by name from a cache that may be ten seconds old.
func statFresh(path string) (fs.FileInfo, error) {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(path) + `\`)
	if err != nil || windows.GetDriveType(root) != windows.DRIVE_REMOTE {
		return os.Stat(path)
	}
	handle, err := openHandle(path, windows.FILE_READ_ATTRIBUTES, windows.FILE_FLAG_BACKUP_SEMANTICS)
	if err != nil {
		return nil, err
	}
	file := os.NewFile(uintptr(handle), path)
	defer file.Close()
	return file.Stat()
}
