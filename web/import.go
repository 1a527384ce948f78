package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream/archive"
	"tiltwatch/stream/study"
	"tiltwatch/web/internal/desk"
)

// importChoices is the form's "choices" field.
type importChoices struct {
	archive.Details
	// Date is the day of the test, as 2006-01-02.
	Date     string `json:"date"`
	Label    string `json:"label"`
	Protocol string `json:"protocol"`
	// Kinds has the kind of each marker of the preview, where the user has changed any.
	Kinds []device.MarkerKind `json:"kinds"`
	// Times puts markers in place of the file's own of their kinds.
	Times map[device.MarkerKind]device.Milli `json:"times"`
	// Input has keys that replace those of the lab's layout.
	Input json.RawMessage `json:"input"`
	// Waves says which channel is what, in place of the lab's settings.
	Waves *configs.Waves `json:"waves"`
	// Preview says how the files would be read, and stores nothing.
	Preview bool `json:"preview"`
	// Once refuses a recording that the archive already holds.
	Once bool `json:"once"`
}

// sortUpload says which files of a folder make up each recording. It needs only the start of each.
func sortUpload(w http.ResponseWriter, u *upload) error {
	type recording struct {
		Name  string `json:"name"`
		Files []int  `json:"files"`
	}
	// A browser escapes some characters of a name, so files go by their place in the form.
	recordings := []recording{}
	for _, export := range format.Exports(u.files) {
		r := recording{Name: export.Name}
		for _, name := range export.Files {
			r.Files = append(r.Files, slices.Index(u.names, name))
		}
		recordings = append(recordings, r)
	}
	return reply(w, http.StatusOK, recordings)
}

// importUpload takes a session file, or the files of one recording.
func (s *server) importUpload(w http.ResponseWriter, u *upload) error {
	test, err := u.sessionFile()
	isSession := test != nil
	if test == nil && err == nil {
		test, err = s.testFrom(u)
	}
	if err != nil {
		return u.refuse(w, err)
	}
	twin, err := s.station.Archive().Twin(test)
	switch {
	case err != nil:
		return err
	case u.choices.Preview:
		engine, err := test.Engine()
		if err != nil {
			return err
		}
		return reply(w, http.StatusOK, map[string]any{
			"session_file": isSession, "session": test.Session, "waves": u.choices.Waves, "fingerprint": test.Fingerprint(), "twin": twin,
			"source": engine.Feed(), "beats": len(engine.Beats()), "end_s": engine.Now(), "markers": append([]device.Marker{}, engine.Markers()...),
		})
	case u.choices.Once && twin != nil:
		return desk.Conflict("this recording is already in the archive, as %s", twin.ID)
	}
	if err := s.station.Archive().Add(test); err != nil {
		return err
	}
	return reply(w, http.StatusCreated, test.Session)
}

// refuse adds what the page can use of files that gave no recording: their channels, or the tests that they list.
func (u *upload) refuse(w http.ResponseWriter, cause error) error {
	answer := map[string]any{"error": cause.Error()}
	if open, ok := errors.AsType[*device.ChannelError](cause); ok {
		answer["channels"], answer["waves"] = open.Channels, u.choices.Waves
	}
	if listed := u.manifest(); listed != nil {
		answer["error"], answer["manifest"] = "this is a list of tests, and no recording: import it together with their files", listed
	}
	return reply(w, http.StatusBadRequest, answer)
}

// listedTest is a row of a study's manifest.
type listedTest struct {
	File  string                        `json:"file"`
	Group string                        `json:"group"`
	Times map[device.MarkerKind]float64 `json:"times"`
	Notes []string                      `json:"notes,omitempty"`
	Fault string                        `json:"fault,omitempty"`
}

func (u *upload) manifest() (listed []listedTest) {
	file, err := u.files.Open(u.names[0])
	if err != nil {
		return nil
	}
	defer file.Close()
	entries, _ := study.ParseManifest(u.names[0], file) // most files are none
	for _, e := range entries {
		row := listedTest{File: cmp.Or(e.Path, e.Name), Group: e.Group, Notes: e.Notes, Times: map[device.MarkerKind]float64{}}
		for i, kind := range []device.MarkerKind{device.TiltUp, device.Nitroglycerine, device.TiltDown} {
			if e.Times[i] != nil {
				row.Times[kind] = *e.Times[i]
			}
		}
		if e.Fault != nil {
			row.Fault = e.Fault.Error()
		}
		listed = append(listed, row)
	}
	return listed
}

// sessionFile gives nil for files of any other kind.
func (u *upload) sessionFile() (*archive.Test, error) {
	if len(u.names) > 1 {
		return nil, nil
	}
	return archive.ReadSessionFile(u.files, u.names[0])
}

func (s *server) testFrom(u *upload) (*archive.Test, error) {
	c, name := &u.choices, "."
	if len(u.names) == 1 {
		name = u.names[0]
	}
	protocol, err := s.lab.Protocol(c.Protocol)
	if err := errors.Join(err, c.Validate(), checkLabel(c.Label), decode(bytes.NewReader(c.Input), &protocol.Input)); err != nil {
		return nil, err
	}
	c.Waves = cmp.Or(c.Waves, &protocol.Input.Waves)
	protocol.Input.Waves = *c.Waves
	if err := protocol.Input.Validate(); err != nil {
		return nil, err
	}
	test := archive.NewTest(c.Details, protocol, archive.Imported, s.options.Version)
	test.Session.Label = strings.TrimSpace(c.Label)
	if err := test.Session.SetDate(c.Date); err != nil {
		return nil, err
	}
	recording, err := format.ReadFS(u.files, name, protocol.Input)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(reassign(recording, c.Kinds), override(recording, c.Times)); err != nil {
		return nil, err
	}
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

func override(recording *device.Recording, times map[device.MarkerKind]device.Milli) error {
	const slack = 60_000 // a recording may end just before the tilt-down
	var markers []device.Marker
	for _, kind := range slices.Sorted(maps.Keys(times)) {
		if kind.Label() == "" {
			return fmt.Errorf("%.40q is no kind of marker", kind)
		}
		if n := len(recording.Beats); times[kind] < 0 || n > 0 && times[kind] > recording.Beats[n-1].Time+slack {
			return fmt.Errorf("%s at %s lies outside the recording: give the time on the recording's clock", kind.Label(), times[kind].Clock())
		}
		markers = append(markers, device.Marker{Time: times[kind], Kind: kind, Label: kind.Label()})
	}
	recording.Override(markers)
	return nil
}
