package web

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"net/http"
	"path"
	"runtime"

	"tiltwatch/web/internal/access"
	"tiltwatch/web/internal/desk"
	"tiltwatch/web/internal/studies"
)

// routeStudies adds the studies of stored tests. None of it is for viewers.
func (s *server) routeStudies(m router) {
	m.route(access.Operator, "POST", "/studies", withBody(s.startStudy))
	m.route(access.Operator, "GET", "/studies", func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, http.StatusOK, s.studies.List())
	})
	m.route(access.Operator, "GET", "/studies/{id}", func(w http.ResponseWriter, r *http.Request) error {
		status, err := s.studies.Find(r.PathValue("id"))
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, status)
	})
	m.route(access.Operator, "DELETE", "/studies/{id}", func(w http.ResponseWriter, r *http.Request) error {
		s.studies.Remove(r.PathValue("id"))
		return done(w, nil)
	})
	m.route(access.Operator, "GET", "/studies/{id}/results.zip", s.ofFindings(sendResults))
	m.route(access.Operator, "GET", "/studies/{id}/figures/{name}", s.ofFindings(sendFigure))
	m.route(access.Operator, "POST", "/studies/{id}/reference", s.ofFindings(func(w http.ResponseWriter, _ *http.Request, f *studies.Findings) error {
		if f.Reference == nil {
			return desk.Conflict("this study has no bands: no group has a window that is whole in two tests")
		}
		return done(w, s.useReference(f.Reference))
	}))
	m.route(access.Operator, "DELETE", "/reference", func(w http.ResponseWriter, _ *http.Request) error {
		return done(w, s.useReference(nil))
	})
}

func (s *server) startStudy(w http.ResponseWriter, _ *http.Request, request studies.Request) error {
	protocol, err := s.lab.Protocol(request.Protocol)
	if err != nil {
		return desk.Invalid("%v", err)
	}
	plan, err := studies.NewPlan(request, s.station.Archive(), protocol)
	if err != nil {
		return err
	}
	plan.Options.Workers = max(1, runtime.NumCPU()-1) // a test may be running, or start
	id, err := s.studies.Start(s.replays.ctx, plan)
	if err != nil {
		return err
	}
	return reply(w, http.StatusCreated, map[string]string{"id": id})
}

// ofFindings answers 202 while the study runs.
func (s *server) ofFindings(h func(http.ResponseWriter, *http.Request, *studies.Findings) error) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		status, err := s.studies.Find(r.PathValue("id"))
		switch {
		case err != nil:
			return err
		case status.State == studies.Running:
			return reply(w, http.StatusAccepted, status)
		case status.State == studies.Failed:
			return desk.Conflict("the study failed: %s", status.Error)
		}
		return h(w, r, status.Findings)
	}
}

func sendResults(w http.ResponseWriter, _ *http.Request, f *studies.Findings) error {
	return download(w, "tiltwatch-study.zip", "application/zip", writing(f.Zip))
}

func sendFigure(w http.ResponseWriter, r *http.Request, f *studies.Findings) error {
	files, err := zip.NewReader(bytes.NewReader(f.Zip), int64(len(f.Zip)))
	if err != nil {
		return err
	}
	name := r.PathValue("name")
	figure, err := fs.ReadFile(files, "figures/"+name)
	if err != nil {
		return desk.NotFound("the study has no such figure")
	}
	return send(w, map[string]string{".png": "image/png", ".svg": "image/svg+xml"}[path.Ext(name)], writing(figure))
}

func writing(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}
