package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"tiltwatch/cmd/internal/rig"
)

// survey notes the routes that answer, and the fields that are taken and given. It stops at the first refusal.
type survey struct {
	*workshop
	found  offer
	server *rig.Server
	token  string
	// ids fill the {names} in routes and bodies.
	ids map[string]string
	err error
}

// fields notes every field of a JSON value under the path of its object, with its type unless it is null.
func (o offer) fields(subject, path string, value any) (kind string) {
	switch value := value.(type) {
	case map[string]any:
		for name, inner := range value {
			kind := o.fields(subject, path+"."+name, inner)
			o.add(strings.TrimSpace(subject+" "+path), name+kind)
		}
		return "{}"
	case []any:
		for _, inner := range value {
			o.fields(subject, path+"[]", inner)
		}
		return "[]"
	case nil:
		return ""
	case float64:
		return "=number"
	}
	return fmt.Sprintf("=%T", value)
}

// note takes in a text if it is JSON, and gives its id if it has one.
func (s *survey) note(subject string, text []byte) (id string) {
	var value any
	if json.Unmarshal(text, &value) != nil {
		return ""
	}
	s.found.fields(subject, "", value)
	object, _ := value.(map[string]any)
	return fmt.Sprint(object["id"])
}

func (s *survey) try(what string, step func() error) {
	if s.err != nil {
		return
	}
	if err := step(); err != nil {
		s.err = fmt.Errorf("%s: %w", what, err)
	}
}

func (s *survey) run(args ...string) (printed string) {
	s.try(args[0], func() (err error) { printed, err = s.say(args...); return err })
	return printed
}

func (s *survey) write(name, text string) {
	s.try(name, func() error { return os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600) })
}

func (s *survey) read(name string) (text []byte) {
	s.try(name, func() (err error) { text, err = os.ReadFile(filepath.Join(s.dir, name)); return err })
	return text
}

// start kills the server if one runs, and starts another. A host name makes it ask for tokens, and so have links.
func (s *survey) start(args ...string) {
	s.stop()
	s.try(args[0], func() (err error) {
		if s.server, err = serve(s.program, append(args, "--data", filepath.Join(s.dir, "data"), "--host", "localhost")...); err != nil {
			return err
		}
		for line := ""; err == nil && !strings.HasPrefix(line, "operate:"); {
			line, err = s.server.Output.ReadString('\n')
			_, s.token, _ = strings.Cut(strings.TrimSpace(line), "?")
		}
		return err
	})
}

func (s *survey) stop() {
	if s.server != nil {
		s.server.Kill()
		s.server = nil
	}
}

func (s *survey) fill(text string) string {
	for name, id := range s.ids {
		text = strings.ReplaceAll(text, "{"+name+"}", id)
	}
	return text
}

func (s *survey) send(route, mediaType string, body []byte) (answer []byte, err error) {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequest(method, s.server.URL+"/api/v1"+s.fill(path)+"?"+s.token, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", mediaType)
	err = rig.Do(http.DefaultClient, request, &answer)
	return answer, err
}

func (s *survey) exchange(route, mediaType string, body []byte, asked string) (id string) {
	s.try(route, func() error {
		answer, err := s.send(route, mediaType, body)
		method, path, _ := strings.Cut(route, " ")
		s.found.add(path, method)
		s.note(route+" takes", []byte(asked))
		id = s.note(route+" gives", answer)
		return err
	})
	return id
}

// call asks a route, and gives the id in its answer. The server refuses a field that it does not know.
func (s *survey) call(route, body string) (id string) {
	return s.exchange(route, "application/json", []byte(s.fill(body)), body)
}

func (s *survey) upload(choices, name string) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	_ = form.WriteField("choices", choices) // a buffer takes all
	file, _ := form.CreateFormFile("file", name)
	_, _ = file.Write(s.read(name))
	_ = form.Close()
	s.exchange("POST /import", form.FormDataContentType(), body.Bytes(), choices)
}

// await waits until the running test's result has the words in it.
func (s *survey) await(words string) {
	s.try("GET /live", func() error {
		return rig.Until(words, func() (bool, error) {
			answer, err := s.send("GET /live", "", nil)
			return bytes.Contains(answer, []byte(words)), err
		})
	})
}

// snapshot notes a websocket's first message, which has every part that an update can have.
func (s *survey) snapshot(path string) {
	s.try("GET "+path, func() error {
		conn, err := s.server.Dial(s.fill(path) + "?" + s.token)
		if err != nil {
			return err
		}
		defer conn.Close()
		_, text, err := conn.ReadMessage()
		s.found.add(path, "GET")
		s.note("GET "+path+" gives", text)
		return err
	})
}
