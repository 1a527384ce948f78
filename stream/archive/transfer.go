package archive

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// The versions of a session file, which moves one test to another PC. Format 2 adds mean pressure, which a
// reader of format 1 would drop unseen. A test without it is written as format 2 too, since its settings have
// keys that such a reader refuses. Format 3 adds waves, corrections and the conclusion, and is written only for a test that has any.
const beatsFormat, transferFormat = 2, firstWaveFormat

type sessionFile struct {
	Format int `json:"tiltwatch_session"`
	*Test
	// Channels is there if blocks of samples follow.
	Channels []device.Channel `json:"channels,omitempty"`
}

// Export writes the test as a session file.
func (t *Test) Export(w io.Writer) error {
	file := sessionFile{Format: beatsFormat, Test: t}
	if t.Waves != nil {
		file.Channels = t.Waves.Channels
	}
	if t.Waves != nil || t.Conclusion != nil || slices.ContainsFunc(t.Events, func(e device.Event) bool { return e.Correction != nil || e.Info != nil && len(e.Info.Channels) > 0 }) {
		file.Format = transferFormat
	}
	encoder := json.NewEncoder(w)
	if err := encoder.Encode(file); err != nil || t.Waves == nil {
		return err
	}
	return t.Waves.export(encoder)
}

// sessionText is the JSON values of an open file.
type sessionText struct {
	io.Closer
	text    *bufio.Reader
	limited io.LimitedReader
	decoder *json.Decoder
}

func openSessionFile(folder fs.FS, name string) (*sessionText, error) {
	opened, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	s := &sessionText{Closer: opened, text: bufio.NewReader(transform.NewReader(opened, unicode.BOMOverride(transform.Nop)))}
	s.limited.R, s.decoder = s.text, json.NewDecoder(&s.limited)
	return s, nil
}

// decode reads the next value, but not much more than so many bytes.
func (s *sessionText) decode(into any, limit int64) error {
	s.limited.N = limit
	return s.decoder.Decode(into)
}

// ReadSessionFile reads what [Test.Export] wrote. It gives nil for a file of any other kind.
// The file must stay for as long as the test's waves are read.
func ReadSessionFile(folder fs.FS, name string) (*Test, error) {
	if info, err := fs.Stat(folder, name); err != nil || !info.Mode().IsRegular() {
		return nil, err
	}
	opened, err := openSessionFile(folder, name)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	if start, _ := opened.text.Peek(64); !bytes.Contains(start, []byte(`"tiltwatch_session"`)) {
		return nil, nil
	}
	file := sessionFile{Test: new(Test)}
	err = opened.decode(&file, device.MaxFileBytes)
	if file.Format > transferFormat {
		return nil, fmt.Errorf("%s has format %d, from a newer tiltwatch; this one reads up to %d: update tiltwatch", name, file.Format, transferFormat)
	}
	if err == nil {
		err = file.validate()
	}
	if err == nil {
		_, err = file.Protocol()
	}
	if err != nil {
		return nil, fmt.Errorf("%s is not a whole session file of at most %d MiB (%w): export it again", name, device.MaxFileBytes>>20, err)
	}
	if len(file.Channels) > 0 {
		file.Waves = wavesInFile(folder, name, file.Channels)
	}
	return file.Test, nil
}

// validate holds stored or imported events to what the program itself would have made.
func (t *Test) validate() error {
	if !validID.MatchString(t.Session.ID) {
		return fmt.Errorf("%.60q is no session ID", t.Session.ID)
	}
	var beats, markers int
	for i, e := range t.Events {
		ok := true
		switch e.Kind {
		case device.BeatArrived:
			beats++
			ok = beats <= device.MaxBeats
			t.Events[i].At = e.Beat.Time
		case device.MarkerPlaced, device.MarkerRemoved:
			markers++
			known := e.Kind == device.MarkerRemoved || e.Marker.Kind.Label() != ""
			ok = known && markers <= MaxMarkerEvents && utf8.RuneCountInString(e.Marker.Label) <= device.MaxLabelRunes
		case device.CorrectionMade, device.CorrectionUndone:
			c := e.Correction
			ok = c != nil && c.ID > 0 && c.ID <= device.MaxCorrections && (e.Kind == device.CorrectionUndone || c.Validate() == nil)
		case device.Recognised:
			ok = e.Info != nil
		case device.Confirmed:
			ok = e.Text == "" || slices.Contains(alert.Classes(), alert.Class(e.Text))
		case device.BadLine, device.LinkUp, device.LinkDown, device.Silence, device.Acknowledged, device.StorageFailed, device.StorageBack, device.Ended:
		case device.SamplesLost, device.LeadLost, device.LeadBack, device.WaveFault:
		default:
			ok = false // it might have been a beat; a new kind needs a new format
		}
		if !ok || e.Correction != nil && e.Kind != device.CorrectionMade && e.Kind != device.CorrectionUndone {
			return fmt.Errorf("event %d is invalid or past a limit", i)
		}
	}
	if t.Conclusion != nil {
		if err := t.Conclusion.Validate(); err != nil {
			return err
		}
	}
	return t.Session.Validate()
}

// MaxMarkerEvents bounds a test's markers and their corrections together.
const MaxMarkerEvents = 2 * device.MaxMarkers
