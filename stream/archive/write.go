package archive

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"tiltwatch/device"
)

// ErrExists is wrapped by the error for adding a session that is already there.
var ErrExists = errors.New("this session is already in the archive")

// Add stores a whole test, or nothing.
func (a *Archive) Add(t *Test) error {
	t.Session.Beats = 0
	for _, event := range t.Events {
		t.Session.Note(event)
	}
	absent := func(tx *sql.Tx) error {
		var exists bool
		if err := tx.QueryRow("SELECT count(*) FROM sessions WHERE id = ?", t.Session.ID).Scan(&exists); err != nil || !exists {
			return err
		}
		return fmt.Errorf("%w: %s", ErrExists, t.Session.ID)
	}
	if err := a.read(absent); err != nil {
		return err
	}
	staged, err := a.stage(t.Waves)
	if err == nil {
		err = a.transact(func(tx *sql.Tx) error {
			if err := absent(tx); err != nil {
				return err
			}
			if err := write(tx, t, position{}); err != nil {
				return err
			}
			if err := writeConclusion(tx, t.Session.ID, t.Conclusion); err != nil {
				return err
			}
			return staged.give(tx, t.Session.ID)
		})
	}
	if err != nil {
		_ = a.purge(staged.set, staged.set) // or else the next monitor does
	}
	return err
}

// Amend saves the session's details, and the events from index from on: the
// corrections made to a loaded test.
func (a *Archive) Amend(t *Test, from int) error {
	change := &Test{Session: t.Session, Settings: t.Settings, Events: t.Events[from:]}
	return a.transact(func(tx *sql.Tx) error { return write(tx, change, position{events: from}) })
}

// position is how many of a session's events and alerts are on disk.
type position struct{ events, alerts int }

// write saves the session's row, and the test's events and alerts from a position on.
// Writing the same again changes nothing, so a commit in doubt can be repeated.
func write(tx *sql.Tx, t *Test, from position) error {
	s := t.Session
	var number int64
	err := tx.QueryRow(`INSERT INTO sessions (`+sessionColumns+`, label, settings) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET (subject, age, notes, suggested, confirmed, simulated, ended, beats, last_beat_ms) =
			(excluded.subject, excluded.age, excluded.notes, excluded.suggested, excluded.confirmed, excluded.simulated,
			 excluded.ended, excluded.beats, excluded.last_beat_ms)
		RETURNING number`,
		s.ID, s.Started.UnixMilli(), s.Subject, s.Age, s.Notes, s.Protocol, s.Version, s.Source,
		s.Suggested, s.Confirmed, s.Simulated, s.Ended, s.Beats, s.LastBeat.UnixMilli(), s.Label, t.Settings).Scan(&number)
	if err != nil {
		return err
	}
	insert, err := tx.Prepare("INSERT OR REPLACE INTO events (session, seq, kind, at_ms, rr, sbp, dbp, map, flags, detail) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
	if err != nil {
		return err
	}
	defer insert.Close()
	for i, e := range t.Events {
		at, detail := e.Beat.Time, sql.NullString{}
		if e.Kind != device.BeatArrived {
			at, detail = e.At, sql.NullString{String: asJSON(e), Valid: true}
		}
		if _, err := insert.Exec(number, from.events+i, e.Kind, at, e.Beat.RR, e.Beat.SBP, e.Beat.DBP, e.Beat.MAP, e.Beat.Flags, detail); err != nil {
			return err
		}
	}
	for i, raised := range t.Alerts {
		if _, err := tx.Exec("INSERT OR REPLACE INTO alerts VALUES (?, ?, ?)", number, from.alerts+i, asJSON(raised)); err != nil {
			return err
		}
	}
	return nil
}

func asJSON(v any) string {
	text, err := json.Marshal(v)
	if err != nil {
		panic(err) // events and alerts hold only text and finite numbers
	}
	return string(text)
}
