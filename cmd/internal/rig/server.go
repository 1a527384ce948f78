// Package rig drives a real tiltwatch process from outside, as a lab does:
// through a serial cable, HTTP, websockets and a browser. The end-to-end tests,
// the benchmarks and the soak share it. It reaches nothing beyond loopback.
package rig

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"tiltwatch/stream"
)

// patience only turns a hang into an error; nothing is measured by it.
const patience = 2 * time.Minute

// Server is a running process that serves the page.
type Server struct {
	URL string
	Cmd *exec.Cmd
	// Output has the lines that it prints after the address.
	Output *bufio.Reader
	errors bytes.Buffer
}

// Start runs cmd, and returns once it has said where it listens.
func Start(cmd *exec.Cmd) (*Server, error) {
	s := &Server{Cmd: cmd}
	cmd.Stderr = &s.errors
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	s.Output = bufio.NewReader(out)
	line, _ := s.Output.ReadString('\n')
	url, ok := strings.CutPrefix(strings.TrimSpace(line), "listening on ")
	if !ok {
		return nil, errors.Join(fmt.Errorf("the server printed %q", line), s.wait())
	}
	s.URL = url
	return s, nil
}

// Kill ends the process with no chance to tidy up.
func (s *Server) Kill() {
	_ = s.Cmd.Process.Kill()
	_ = s.wait()
}

// Stop ends the process as Ctrl-C does.
func (s *Server) Stop() error {
	if runtime.GOOS == "windows" { // it has no such signal
		s.Kill()
		return nil
	}
	return errors.Join(s.Cmd.Process.Signal(os.Interrupt), s.wait())
}

// Errors gives what the process wrote to standard error. Call it once the process has ended.
func (s *Server) Errors() string { return s.errors.String() }

func (s *Server) wait() error {
	if err := s.Cmd.Wait(); err != nil {
		return fmt.Errorf("%w: %s", err, s.Errors())
	}
	return nil
}

// StatusError is an answer other than success.
type StatusError struct {
	Status int
	Body   string
}

func (e *StatusError) Error() string { return fmt.Sprint(e.Status, " ", e.Body) }

// Call sends JSON to a route of the API. The answer goes to a *[]byte as it is, or is decoded; both may be nil.
func (s *Server) Call(method, path string, body, answer any) error {
	text, err := json.Marshal(body)
	if err != nil {
		return err
	}
	request, err := http.NewRequest(method, s.URL+"/api/v1"+path, bytes.NewReader(text))
	if err != nil {
		return err
	}
	return Do(http.DefaultClient, request, answer)
}

// Get is [Server.Call] for a file of the page.
func (s *Server) Get(path string, answer any) error {
	request, err := http.NewRequest(http.MethodGet, s.URL+path, nil)
	if err != nil {
		return err
	}
	return Do(http.DefaultClient, request, answer)
}

// Do is [Server.Call] for any request.
func Do(client *http.Client, request *http.Request, answer any) error {
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		return err
	}
	if response.StatusCode >= http.StatusMultipleChoices {
		return &StatusError{response.StatusCode, string(text)}
	}
	if raw, ok := answer.(*[]byte); ok {
		*raw = text
	} else if answer != nil {
		return json.Unmarshal(text, answer)
	}
	return nil
}

// Live gives the running test's result.
func (s *Server) Live() (*stream.Result, error) {
	var result stream.Result
	return &result, s.Call("GET", "/live", nil, &result)
}

// Await polls until there is a running test, and its result satisfies done.
func (s *Server) Await(what string, done func(*stream.Result) bool) (result *stream.Result, err error) {
	err = Until(what, func() (bool, error) {
		result, err = s.Live()
		if refusal, ok := errors.AsType[*StatusError](err); ok && refusal.Status == http.StatusConflict {
			return false, nil
		}
		return err == nil && done(result), err
	})
	return result, err
}

// AwaitBeats polls until the running test has at least n beats.
func (s *Server) AwaitBeats(n int) (*stream.Result, error) {
	return s.Await(fmt.Sprint(n, " beats"), func(r *stream.Result) bool { return r.Beats >= n })
}

// AwaitLink polls until the link is "up" or "down".
func (s *Server) AwaitLink(state string) error {
	_, err := s.Await("the link to be "+state, func(r *stream.Result) bool { return r.Source.Link == state })
	return err
}

// Until polls until done, or its error.
func Until(what string, done func() (bool, error)) error {
	for began := time.Now(); ; {
		// The last look begins after the time is up, so a poller that was itself held up never gives up blind.
		waited := time.Since(began)
		if ok, err := done(); ok || err != nil {
			return err
		}
		if waited > patience {
			return fmt.Errorf("gave up waiting for %s", what)
		}
		time.Sleep(min(5*time.Millisecond+waited/4, 200*time.Millisecond))
	}
}
