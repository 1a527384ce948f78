package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/desk"
	"tiltwatch/web/internal/spool"
)

const (
	maxUploadFiles = 200
	// maxUploadBytes holds a day of waves as text.
	maxUploadBytes = 8 << 30
)

// importChoices is the form's "choices" field.
type importChoices struct {
	archive.Details
	Protocol string `json:"protocol"`
	// Kinds has the kind of each marker of the preview, where the user has changed any.
	Kinds []device.MarkerKind `json:"kinds"`
	// Waves says which channel is what, in place of the lab's settings.
	Waves *configs.Waves `json:"waves"`
	// Preview says how the files would be read, and stores nothing.
	Preview bool `json:"preview"`
}

type upload struct {
	choices importChoices
	files   *spool.Folder
	names   []string
	// isSession is set once they have turned out to be a session file.
	isSession bool
}

// importUpload takes a multipart form with a session file, or the files of one recording.
func (s *server) importUpload(w http.ResponseWriter, r *http.Request) error {
	if !s.importing.CompareAndSwap(false, true) {
		return desk.Conflict("another import is under way: wait for it")
	}
	defer s.importing.Store(false)
	r.Body = http.MaxBytesReader(w, r.Body, maxUploadBytes)
	if r.ContentLength > maxUploadBytes {
		return unreadable(&http.MaxBytesError{Limit: maxUploadBytes})
	}
	// The waves are read from the files once more as the test is stored.
	files := &upload{files: spool.New()}
	defer files.files.Close()
	if err := files.receive(r); err != nil {
		return err
	}
	test, err := s.testFrom(files)
	if open, ok := errors.AsType[*device.ChannelError](err); ok {
		return reply(w, http.StatusBadRequest, map[string]any{"error": err.Error(), "channels": open.Channels, "waves": files.choices.Waves})
	}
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
		"session_file": files.isSession, "session": test.Session, "waves": files.choices.Waves,
		"source": engine.Feed(), "beats": len(engine.Beats()), "end_s": engine.Now(), "markers": append([]device.Marker{}, engine.Markers()...),
	})
}

func (u *upload) receive(r *http.Request) error {
	parts, err := r.MultipartReader()
	if err != nil {
		return desk.Invalid("send the files as multipart/form-data")
	}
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
			err = u.add(part.FileName(), part)
		}
		if err != nil {
			return err
		}
	}
	if len(u.names) == 0 {
		return desk.Invalid("the form holds no file")
	}
	return u.files.Seal()
}

func (u *upload) add(name string, content io.Reader) error {
	name = path.Base(strings.ReplaceAll(name, `\`, "/"))
	if !fs.ValidPath(name) || name == "." {
		return desk.Invalid("%.80q is no file name", name)
	}
	if err := u.files.Add(name, content); errors.Is(err, spool.ErrNoRoom) {
		return err
	} else if err != nil {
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
	u.choices.Waves = cmp.Or(u.choices.Waves, &protocol.Input.Waves)
	protocol.Input.Waves = *u.choices.Waves
	if err := u.choices.Waves.Validate(); err != nil {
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
