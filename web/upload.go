package web

import (
	"errors"
	"io"
	"io/fs"
	"net/http"
	"path"
	"runtime/debug"
	"strings"

	"tiltwatch/web/internal/desk"
	"tiltwatch/web/internal/spool"
)

const (
	maxUploadFiles = 5000
	// maxUploadBytes holds a day of waves as text.
	maxUploadBytes = 8 << 30
	// What a large upload leaves behind would add to the next one's peak of memory.
	largeUploadBytes = 16 << 20
)

// upload is a multipart form of files from one folder.
type upload struct {
	choices importChoices
	files   *spool.Folder
	names   []string
}

// withUpload holds a request's files for as long as the handler runs, and for one request at a time.
func (s *server) withUpload(h func(http.ResponseWriter, *upload) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if !s.importing.CompareAndSwap(false, true) {
			return desk.Conflict("another import is under way: wait for it")
		}
		defer s.importing.Store(false)
		r.Body = http.MaxBytesReader(w, r.Body, maxUploadBytes)
		if r.ContentLength > maxUploadBytes {
			return unreadable(&http.MaxBytesError{Limit: maxUploadBytes})
		}
		if r.ContentLength > largeUploadBytes {
			defer debug.FreeOSMemory()
		}
		u := &upload{files: spool.New()}
		defer u.files.Close()
		if err := u.receive(r); err != nil {
			return err
		}
		return h(w, u)
	}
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
			err = desk.Invalid("more than %d files: import fewer at a time", maxUploadFiles)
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
