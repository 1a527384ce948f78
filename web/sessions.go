package web

import (
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf8"

	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
)

// routeArchive adds the stored tests. All of it reads a file, so none of it is for viewers.
func (s *server) routeArchive(m router) {
	store := s.station.Archive()
	s.routeTest(m, "/sessions/{id}", "/sessions/{id}", access.Operator, func(r *http.Request) (desk.Test, error) {
		return s.station.Stored(r.PathValue("id")), nil
	})
	m.route(access.Operator, "GET", "/sessions", func(w http.ResponseWriter, _ *http.Request) error {
		sessions, err := store.Sessions()
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, sessions)
	})
	m.route(access.Operator, "PUT", "/sessions/{id}/details", withBody(func(w http.ResponseWriter, r *http.Request, details archive.Details) error {
		return done(w, s.station.Describe(r.Context(), r.PathValue("id"), details))
	}))
	m.route(access.Operator, "PUT", "/sessions/{id}/conclusion", withBody(s.conclude))
	m.route(access.Operator, "DELETE", "/sessions/{id}/conclusion", s.withdrawConclusion)
	m.route(access.Operator, "DELETE", "/sessions/{id}", func(w http.ResponseWriter, r *http.Request) error {
		return done(w, s.station.Delete(r.PathValue("id")))
	})
	m.route(access.Operator, "GET", "/sessions/{id}/export", func(w http.ResponseWriter, r *http.Request) error {
		test, err := store.Load(r.PathValue("id"))
		if err != nil {
			return err
		}
		nameDownload(w, test.Session.ID+".tiltwatch")
		w.Header().Set("Content-Type", "application/json")
		if test.Export(w) != nil { // with waves it is too large to make first
			panic(http.ErrAbortHandler) // so the browser says that the download failed
		}
		return nil
	})
	m.route(access.Operator, "PUT", "/labels", withBody(s.label))
	m.route(access.Operator, "POST", "/import", s.withUpload(s.importUpload))
	m.route(access.Operator, "POST", "/import/recordings", s.withUpload(sortUpload))
	m.route(access.Operator, "GET", "/backup", s.sendBackup)
}

func nameDownload(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

type labelling struct {
	Label    string   `json:"label"`
	Sessions []string `json:"sessions"`
}

func checkLabel(label string) error {
	if utf8.RuneCountInString(label) > archive.MaxLabelRunes {
		return desk.Invalid("the label is longer than %d characters: shorten it", archive.MaxLabelRunes)
	}
	return nil
}

func (s *server) label(w http.ResponseWriter, _ *http.Request, l labelling) error {
	if err := checkLabel(l.Label); err != nil {
		return err
	}
	return done(w, s.station.Archive().Label(strings.TrimSpace(l.Label), l.Sessions...))
}

func (s *server) sendBackup(w http.ResponseWriter, r *http.Request) error {
	dir, err := os.MkdirTemp("", "tiltwatch-backup-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	name := time.Now().Format("tiltwatch-2006-01-02.db")
	if err := s.station.Archive().Backup(filepath.Join(dir, name)); err != nil {
		return err
	}
	nameDownload(w, name)
	http.ServeFile(w, r, filepath.Join(dir, name))
	return nil
}
