package web

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/desk"
)

const maxUploadFiles = 200

// importChoices is the form's "choices" field.
type importChoices struct {
	archive.Details
	Protocol string `json:"protocol"`
	// Kinds has the kind of each marker of the preview, where the user has changed any.
	Kinds []device.MarkerKind `json:"kinds"`
	// Preview says how the files would be read, and stores nothing.
	Preview bool `json:"preview"`
}

type upload struct {
	choices importChoices
	// files is held in memory: a device's export names the patient, and must not reach the disk.
	files fs.FS
	names []string
	// isSession is set once they have turned out to be a session file.
	isSession bool
}

// importUpload takes a multipart form with a session file, or the files of one recording.
func (s *server) importUpload(w http.ResponseWriter, r *http.Request) error {
	if !s.importing.CompareAndSwap(false, true) {
		return desk.Conflict("another import is under way: wait for it")
	}
	defer s.importing.Store(false)
	r.Body = http.MaxBytesReader(w, r.Body, device.MaxFileBytes)
	if r.ContentLength > device.MaxFileBytes {
		return unreadable(&http.MaxBytesError{Limit: device.MaxFileBytes})
	}
	files, err := receive(r)
	if err != nil {
		return err
	}
	test, err := s.testFrom(files)
	if err != nil {
		return desk.Invalid("%v", err)
	}
	if !files.choices.Preview {
		if err := s.station.Archive().Add(test); err != nil {
			return err
		}
		return reply(w, http.StatusCreated, test.Session)
	}
	engine, err := test.Engine()
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, map[string]any{
		"session_file": files.isSession, "session": test.Session,
		"source": engine.Feed(), "beats": len(engine.Beats()), "end_s": engine.Now(), "markers": append([]device.Marker{}, engine.Markers()...),
	})
}

func receive(r *http.Request) (*upload, error) {
	parts, err := r.MultipartReader()
	if err != nil {
		return nil, desk.Invalid("send the files as multipart/form-data")
	}
	var u upload
	var packed bytes.Buffer
	folder := zip.NewWriter(&packed)
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			break
		}
		switch {
		case err != nil:
			err = unreadable(err)
		case part.FileName() == "":
			err = decode(io.LimitReader(part, maxRequestBytes), &u.choices)
		case len(u.names) == maxUploadFiles:
			err = desk.Invalid("more than %d files: import one recording at a time", maxUploadFiles)
		default:
			err = u.add(folder, part.FileName(), part)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(u.names) == 0 {
		return nil, desk.Invalid("the form holds no file")
	}
	if err := folder.Close(); err != nil {
		return nil, err
	}
	u.files, err = zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	return &u, err
}

func (u *upload) add(folder *zip.Writer, name string, content io.Reader) error {
	name = path.Base(strings.ReplaceAll(name, `\`, "/"))
	if !fs.ValidPath(name) || name == "." {
		return desk.Invalid("%.80q is no file name", name)
	}
	file, err := folder.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
	if err == nil {
		_, err = io.Copy(file, content)
	}
	if err != nil {
		return unreadable(err)
	}
	u.names = append(u.names, name)
	return nil
}

func (s *server) testFrom(u *upload) (*archive.Test, error) {
	name := "."
	if len(u.names) == 1 {
		name = u.names[0]
		if test, err := archive.ReadSessionFile(u.files, name); test != nil || err != nil {
			u.isSession = true
			return test, err
		}
	}
	protocol, err := s.lab.Protocol(u.choices.Protocol)
	if err := errors.Join(err, u.choices.Validate()); err != nil {
		return nil, err
	}
	recording, err := format.ReadFS(u.files, name, protocol.Input)
	if err != nil {
		return nil, err
	}
	if err := reassign(recording, u.choices.Kinds); err != nil {
		return nil, err
	}
	test := archive.NewTest(u.choices.Details, protocol, "import", s.options.Version)
	return test, test.Fill(recording)
}

// reassign gives the markers, in order of time, the kinds that the user chose.
func reassign(recording *device.Recording, kinds []device.MarkerKind) error {
	if kinds == nil {
		return nil
	}
	if len(kinds) != len(recording.Markers) {
		return fmt.Errorf("%d kinds were given for %d markers", len(kinds), len(recording.Markers))
	}
	slices.SortStableFunc(recording.Markers, func(a, b device.Marker) int { return cmp.Compare(a.Time, b.Time) })
	for i, kind := range kinds {
		if kind.Label() == "" {
			return fmt.Errorf("%.40q is no kind of marker", kind)
		}
		recording.Markers[i].Kind = kind
	}
	return nil
}
