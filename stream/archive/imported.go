package archive

import (
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"time"

	"tiltwatch/device"
)

// Imported is the source of a test that was made from a file.
const Imported = "import"

// SetDate gives an imported test its day, written as 2006-01-02. An empty one leaves it the time of its import.
func (s *Session) SetDate(date string) error {
	const oldest = 1970
	if date == "" {
		return nil
	}
	day, err := time.ParseInLocation(time.DateOnly, date, time.Local)
	if err != nil || day.Year() < oldest || day.After(s.LastBeat.AddDate(0, 0, 1)) {
		return fmt.Errorf("the date is %.40q: give the day of the test as 2024-03-05, and none in the future", date)
	}
	s.Started = day.Add(12 * time.Hour) // noon is the same day in most other time zones
	return nil
}

// IsDated reports an imported test that was given its day. The time of day is not known.
func (s *Session) IsDated() bool { return s.Source == Imported && !s.Started.Equal(s.LastBeat) }

// When gives the start as far as it is known.
func (s *Session) When() string {
	if s.IsDated() {
		return s.Started.Format(time.DateOnly)
	}
	return s.Started.Format("2006-01-02 15:04")
}

// Fingerprint is the same for tests with the same beats, whatever file they came in and whatever was added to them.
func (t *Test) Fingerprint() string {
	// Intervals that vary this often tell recordings apart by themselves, so another gain of the pressure changes nothing.
	const telling = 30
	var intervals, rest []byte
	var changes int
	var previous device.Milli
	for _, e := range t.Events {
		if b := e.Beat; e.Kind == device.BeatArrived {
			if b.RR != previous {
				changes, previous = changes+1, b.RR
			}
			intervals = binary.AppendVarint(intervals, int64(b.RR))
			rest = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(rest, int64(b.Time)), int64(b.SBP)), int64(b.MAP))
		}
	}
	if changes < telling {
		intervals = append(intervals, rest...)
	}
	sum := sha256.Sum256(intervals)
	return hex.EncodeToString(sum[:16])
}

// Twin gives the stored session that has the test's ID or its beats, or nil.
func (a *Archive) Twin(t *Test) (*Session, error) {
	sessions, err := a.Sessions()
	if err != nil {
		return nil, err
	}
	var counted Session
	for _, event := range t.Events {
		counted.Note(event)
	}
	fingerprint := t.Fingerprint()
	for _, s := range sessions {
		if s.ID == t.Session.ID {
			return &s, nil
		}
		if s.Beats != counted.Beats || s.Beats == 0 || !a.startsAlike(s.ID, t) {
			continue
		}
		// A test that is damaged, or was deleted just now, is no twin.
		if stored, err := a.Load(s.ID); err == nil && stored.Fingerprint() == fingerprint {
			return &s, nil
		}
	}
	return nil, nil
}

// startsAlike spares loading each test of a study whose files were all cut to one length.
func (a *Archive) startsAlike(id string, t *Test) bool {
	var first device.Milli
	err := a.read(func(tx *sql.Tx) error {
		return tx.QueryRow("SELECT rr FROM events JOIN sessions ON session = number WHERE id = ? AND kind = ? ORDER BY seq LIMIT 1", id, device.BeatArrived).Scan(&first)
	})
	for _, e := range t.Events {
		if e.Kind == device.BeatArrived {
			return err == nil && e.Beat.RR == first
		}
	}
	return false
}
