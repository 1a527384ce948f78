// Package studies runs studies of stored tests in the background, one at a time, and keeps the last few.
package studies

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"runtime"
	"slices"
	"sync"

	"tiltwatch/analysis/cohort"
	"tiltwatch/stream/study"
	"tiltwatch/web/internal/desk"
	"tiltwatch/web/report"
)

// kept is how many studies are held. Each may take tens of megabytes.
const kept = 6

// The states of a study.
const (
	Running = "running"
	Done    = "done"
	Failed  = "failed"
)

// Status is what a page shows of a study.
type Status struct {
	ID    string `json:"id"`
	State string `json:"state"`
	// Stage, Done and Total tell how far a running study is.
	Stage string `json:"stage,omitempty"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
	Error string `json:"error,omitempty"`
	// Tests says what became of each, once all have been analysed.
	Tests []Test `json:"tests,omitempty"`
	*Findings
}

// Test is one of a study's tests.
type Test struct {
	ID      string   `json:"id"`
	Subject string   `json:"subject"`
	Group   string   `json:"group"`
	LeftOut string   `json:"left_out,omitempty"`
	Notes   []string `json:"notes,omitempty"`
}

// Findings is what a study that is done has found.
type Findings struct {
	Control   string              `json:"control"`
	Protocol  string              `json:"protocol"`
	Artefacts string              `json:"artefacts"`
	Simulated bool                `json:"simulated"`
	Tables    []report.StudyTable `json:"tables"`
	// Files names what the download holds.
	Files []string `json:"files"`

	Zip []byte `json:"-"`
	// Reference is nil where the study has no band.
	Reference *cohort.Reference `json:"-"`
}

// Runner holds a server's studies. The zero value is ready.
type Runner struct {
	turn sync.Mutex // held by the study that is at work

	mu   sync.Mutex
	jobs []*job // oldest first
}

type job struct {
	status Status
	cancel context.CancelFunc
}

// Start queues a study, and gives its ID. It runs until ctx ends.
func (r *Runner) Start(ctx context.Context, plan Plan) (string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.jobs) >= kept {
		i := slices.IndexFunc(r.jobs, func(j *job) bool { return j.status.State != Running })
		if i < 0 {
			return "", desk.Conflict("%d studies are running or waiting already: let one end, or cancel it", kept)
		}
		r.jobs = slices.Delete(r.jobs, i, i+1)
	}
	ctx, cancel := context.WithCancel(ctx)
	j := &job{Status{ID: rand.Text(), State: Running, Stage: "waiting"}, cancel}
	r.jobs = append(r.jobs, j)
	go func() {
		defer cancel()
		r.turn.Lock()
		defer r.turn.Unlock()
		// With the study and the collector on every one of Go's processors, a live beat would wait 10 ms for its turn.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(runtime.NumCPU() + 2))
		findings, err := r.work(ctx, j, plan)
		r.update(j, func(s *Status) {
			if s.State, s.Stage, s.Findings = Done, "", findings; err != nil {
				s.State, s.Error = Failed, err.Error()
			}
		})
	}()
	return j.status.ID, nil
}

func (r *Runner) update(j *job, change func(*Status)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&j.status)
}

func (r *Runner) work(ctx context.Context, j *job, plan Plan) (*Findings, error) {
	progress := func(stage string, done, total int) {
		r.update(j, func(s *Status) { s.Stage, s.Done, s.Total = stage, done, total })
	}
	options := plan.Options
	options.Progress = progress
	options.Analysed = func(members []*study.Member) { r.update(j, func(s *Status) { s.Tests = plan.fates(members) }) }
	s, err := study.Run(ctx, plan.Entries, options)
	if errors.Is(err, study.ErrNoneUsable) {
		return nil, errors.New("no test could be used: see what was left out, and why")
	} else if err != nil {
		return nil, err
	}
	var zip bytes.Buffer
	files, err := report.ZipStudy(ctx, &zip, s, func(done, total int) { progress("writing", done, total) })
	if err != nil {
		return nil, err
	}
	return &Findings{s.Control, s.Protocol.Name, s.Protocol.Artefacts.Mode, s.Simulated, report.StudyTables(s), files, zip.Bytes(), s.Reference()}, nil
}

// List gives the state of each study, newest first.
func (r *Runner) List() []Status {
	r.mu.Lock()
	defer r.mu.Unlock()
	list := []Status{}
	for _, j := range slices.Backward(r.jobs) {
		brief := j.status
		brief.Tests, brief.Findings = nil, nil
		list = append(list, brief)
	}
	return list
}

// Find gives a study as it now stands.
func (r *Runner) Find(id string) (Status, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, j := range r.jobs {
		if j.status.ID == id {
			return j.status, nil
		}
	}
	return Status{}, desk.NotFound("there is no such study: only the last %d are kept, and none over a restart, so run it again", kept)
}

// Remove stops a study, and forgets it.
func (r *Runner) Remove(id string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.jobs = slices.DeleteFunc(r.jobs, func(j *job) bool {
		if j.status.ID == id {
			j.cancel()
		}
		return j.status.ID == id
	})
}
