package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
)

const (
	mostFiles     = 1000
	deepestFolder = 8
	// mostBeatless files are tried before a folder is taken for something other than one export.
	mostBeatless = 50
)

const severalRecordings = "there is more than one recording, such as %s and %s: give one of them"

var errTooLarge = fmt.Errorf("the file is over %d MiB: export the beats alone, without the waveforms", device.MaxFileBytes>>20)

// folder is where a recording's files lie.
type folder struct {
	fsys   fs.FS
	dir    string
	in     *configs.Input
	zipped bool

	listed []fs.DirEntry
}

// read reads the named file with its siblings, or the one recording in the named folder.
func (f *folder) read(name string) (*device.Recording, error) {
	info, err := fs.Stat(f.fsys, path.Join(f.dir, name))
	if err != nil {
		return nil, explainOpen(err)
	}
	if info.IsDir() {
		return f.within(name).pick()
	}
	r, err := f.readExport(name)
	if err != nil && taskForceSibling(name) != "" {
		return nil, fmt.Errorf("this is a Task Force Monitor's file of %s, which holds no beats: give the .BeatToBeat.csv file beside it", taskForceSibling(name))
	}
	return r, err
}

func (f *folder) within(name string) *folder {
	return &folder{fsys: f.fsys, dir: path.Join(f.dir, name), in: f.in, zipped: f.zipped}
}

func explainOpen(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: check the path", err)
	}
	return fmt.Errorf("cannot be read (%w): check its permissions, and close any program that has locked it", err)
}

// readExport reads a file, and the others that its device writes with it.
func (f *folder) readExport(name string) (*device.Recording, error) {
	if prefix, ok := novaPrefix(name); ok && f.find(name) != "" {
		if r, err := f.readNova(prefix); r != nil || err != nil {
			return r, err
		}
	}
	r, err := f.readWavesOrBeats(name)
	if err != nil || r.Info.Format != nexfin.name {
		return r, err
	}
	markers := f.find(nexfinMarkerFile(name))
	if markers == "" {
		r.Info.Notes = append(r.Info.Notes, "The markers of a Nexfin are in its _040 file, which is not beside this one.")
	}
	return r, f.addMarkers(r, markers)
}

func (f *folder) readOne(name string) (*device.Recording, error) {
	file, err := f.fsys.Open(path.Join(f.dir, name))
	if err != nil {
		return nil, explainOpen(err)
	}
	defer file.Close()
	// A MAT file may be of any size, since its waveforms are passed over.
	if large, ok := file.(interface {
		io.ReadSeeker
		io.ReaderAt
	}); ok {
		start := make([]byte, 16)
		if n, _ := large.ReadAt(start, 0); isMAT(start[:n]) {
			return readMAT(large, f.in)
		}
	}
	data, err := readAll(file)
	if err != nil {
		return nil, err
	}
	return f.readContent(data)
}

func (f *folder) load(name string) ([]byte, error) {
	file, err := f.fsys.Open(path.Join(f.dir, name))
	if err != nil {
		return nil, explainOpen(err)
	}
	defer file.Close()
	return readAll(file)
}

func readAll(file fs.File) ([]byte, error) {
	if info, err := file.Stat(); err == nil && info.Size() > device.MaxFileBytes {
		return nil, errTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, device.MaxFileBytes+1))
	if err != nil {
		return nil, explainOpen(err)
	}
	if len(data) > device.MaxFileBytes {
		return nil, errTooLarge
	}
	return data, nil
}

// entries lists the folder, less what operating systems and Excel leave in it.
func (f *folder) entries() []fs.DirEntry {
	if f.listed == nil {
		all, _ := fs.ReadDir(f.fsys, f.dir) // a folder that cannot be listed has no siblings to offer
		f.listed = slices.DeleteFunc(all, func(e fs.DirEntry) bool {
			name := e.Name()
			isSpecial := e.Type()&^(fs.ModeDir|fs.ModeSymlink|fs.ModeIrregular) != 0
			return isSpecial || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || slices.Contains([]string{"__MACOSX", "Thumbs.db", "desktop.ini"}, name)
		})
	}
	return f.listed
}

// find gives the file of this name in any letter case, or "".
func (f *folder) find(name string) string {
	if i := slices.IndexFunc(f.entries(), func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), name) }); i >= 0 {
		return f.listed[i].Name()
	}
	return ""
}

// pick reads the folder's one recording, with any lists of markers beside it.
func (f *folder) pick() (*device.Recording, error) {
	entries := f.entries()
	switch {
	case len(entries) == 0:
		return nil, errors.New("the folder is empty or cannot be listed: " + whatIsWanted)
	case len(entries) > mostFiles:
		return nil, fmt.Errorf("the folder has over %d files: give the recording's own file", mostFiles)
	case len(entries) == 1 && strings.Count(f.dir, "/") < deepestFolder:
		r, err := f.read(entries[0].Name())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", entries[0].Name(), err)
		}
		return r, nil
	}
	var found *device.Recording
	var foundName, rival string
	var others []string
	var failure error
	for tried, export := range f.exports() {
		name := export.Files[0]
		if tried > mostBeatless {
			return nil, fmt.Errorf("over %d files in the folder hold no beats: give the recording's own file", mostBeatless)
		}
		r, err := f.read(name)
		switch {
		case err != nil && f.listsMarkers(name):
			others = append(others, name)
		case err != nil:
			failure = cmp.Or(failure, fmt.Errorf("%s: %w", name, err))
		case found == nil || found.Waves != nil && r.Waves == nil: // a device's own beats come before its waves
			found, foundName, rival = r, name, ""
		case r.Waves == nil:
			return nil, fmt.Errorf(severalRecordings, foundName, name)
		case found.Waves != nil:
			rival = name
		}
	}
	if rival != "" {
		return nil, fmt.Errorf(severalRecordings, foundName, rival)
	}
	if found == nil {
		return nil, cmp.Or(failure, errors.New("none of the files holds beats: "+whatIsWanted))
	}
	for _, name := range others {
		if err := f.addMarkers(found, name); err != nil {
			return nil, err
		}
		found.Info.Notes = append(found.Info.Notes, "Markers were taken from a separate file in the same folder.")
	}
	return found, nil
}

func (f *folder) readZip(data []byte) (*device.Recording, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("the workbook or zip archive is damaged or cut off: save it again")
	}
	var unpacked uint64
	for _, file := range archive.File {
		if unpacked += min(file.UncompressedSize64, device.MaxUnpackedBytes+1); unpacked > device.MaxUnpackedBytes {
			return nil, fmt.Errorf("it unpacks to over %d MiB: give the beats alone, without the waveforms", device.MaxUnpackedBytes>>20)
		}
	}
	holds := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(file *zip.File) bool { return file.Name == name })
	}
	switch {
	case holds("xl/workbook.xml"):
		return readXLSX(data, f.in)
	case holds("[Content_Types].xml"), holds("mimetype"):
		return nil, errors.New("this is an office document of a kind that is not read: save the beats as CSV or .xlsx")
	case f.zipped:
		return nil, errors.New("this is a zip archive within another: unpack it first")
	}
	return (&folder{fsys: archive, dir: ".", in: f.in, zipped: true}).pick()
}
