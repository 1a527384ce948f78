package format

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/biff"
	"tiltwatch/device/internal/text"
)

// ReadFile reads the recording in a file, a folder or a zip archive. The format
// is told from the content, and the other files of the same export are found.
func ReadFile(name string, in configs.Input) (*device.Recording, error) {
	clean := filepath.Clean(name) // a shell completes a folder's name with a slash
	r, err := (&folder{fsys: disk(filepath.Dir(clean)), dir: ".", in: &in}).read(filepath.Base(clean))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return checked(r), nil
}

// ReadFS is [ReadFile] within fsys. The name "." reads the one recording that
// fsys holds, with any marker files beside it.
func ReadFS(fsys fs.FS, name string, in configs.Input) (*device.Recording, error) {
	r, err := (&folder{fsys: fsys, dir: path.Dir(name), in: &in}).read(path.Base(name))
	if err != nil && name != "." {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err != nil {
		return nil, err
	}
	return checked(r), nil
}

// disk is like [os.DirFS], but also opens ".." and names that are not UTF-8.
type disk string

func (d disk) Open(name string) (fs.File, error) { return os.Open(filepath.Join(string(d), name)) }

// readContent reads one file by what it starts with.
func (f *folder) readContent(data []byte) (*device.Recording, error) {
	switch {
	case isMAT(data):
		return readMAT(bytes.NewReader(data), f.in)
	case biff.Is(data):
		return readXLS(data, f.in)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return f.readZip(data)
	}
	if what := foreign(data); what != "" {
		return nil, fmt.Errorf("this is %s: %s", what, whatIsWanted)
	}
	data = text.Narrow(data)
	if sections := sectionsOf(data); sections != nil {
		return readSections(data, sections, f.in)
	}
	r, err := readText(listOnOneLine(data), f.in)
	if err != nil && text.IsBinary(data) {
		return nil, errors.New("this is a binary file of no known kind: " + whatIsWanted)
	}
	return r, err
}
