package format

import (
	"path"

	"tiltwatch/device"
	"tiltwatch/device/internal/wavefile"
)

// readWavesOrBeats streams a file of waves, which may be of any size, and reads any other as beats.
func (f *folder) readWavesOrBeats(name string) (*device.Recording, error) {
	full := path.Join(f.dir, name)
	if !f.zipped {
		if content := wavefile.Unzip(f.fsys, full, f.in); content != nil {
			return (&folder{fsys: content, dir: ".", in: f.in, zipped: true}).pick()
		}
	}
	return wavefile.Read(f.fsys, full, f.in, func() (*device.Recording, error) { return f.readOne(name) })
}
