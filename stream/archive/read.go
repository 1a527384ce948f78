package archive

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"time"

	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

const sessionColumns = "id, started_ms, subject, age, notes, protocol, version, source, suggested, confirmed, simulated, ended, beats, last_beat_ms"

func scanSession(rows *sql.Rows, more ...any) (s Session, err error) {
	var started, lastBeat int64
	err = rows.Scan(append([]any{&s.ID, &started, &s.Subject, &s.Age, &s.Notes, &s.Protocol, &s.Version, &s.Source,
		&s.Suggested, &s.Confirmed, &s.Simulated, &s.Ended, &s.Beats, &lastBeat, &s.Label}, more...)...)
	s.Started, s.LastBeat = time.UnixMilli(started), time.UnixMilli(lastBeat)
	return s, err
}

// Sessions lists every session, newest first.
func (a *Archive) Sessions() ([]Session, error) {
	sessions := []Session{}
	err := a.read(func(tx *sql.Tx) error {
		format, err := a.format(tx)
		if err != nil {
			return err
		}
		return eachRow(tx, "SELECT "+sessionColumns+", "+labelColumn(format)+" FROM sessions ORDER BY started_ms DESC, number DESC", nil, func(rows *sql.Rows) error {
			s, err := scanSession(rows)
			sessions = append(sessions, s)
			return err
		})
	})
	return sessions, err
}

// Head gives a session and the number of its events, by which a loaded copy is known to be current.
func (a *Archive) Head(id string) (s Session, events int, err error) {
	err = a.read(func(tx *sql.Tx) error {
		const count = "(SELECT coalesce(max(seq) + 1, 0) FROM events WHERE session = number)"
		_, err := a.findSession(tx, id, &s, count, &events)
		return err
	})
	return s, events, err
}

// findSession reads a session's row, with further columns, and gives the file's format.
func (a *Archive) findSession(tx *sql.Tx, id string, s *Session, columns string, into ...any) (format int, err error) {
	if format, err = a.format(tx); err != nil {
		return 0, err
	}
	query := "SELECT " + sessionColumns + ", " + labelColumn(format) + ", " + columns + " FROM sessions WHERE id = ?"
	err = eachRow(tx, query, []any{id}, func(rows *sql.Rows) (err error) {
		*s, err = scanSession(rows, into...)
		return err
	})
	if err == nil && s.ID == "" {
		err = fmt.Errorf("%w: %.60q", ErrNotFound, id)
	}
	return format, err
}

// Load gives one test as it stands on disk, also while it is being recorded.
func (a *Archive) Load(id string) (*Test, error) {
	var t Test
	err := a.read(func(tx *sql.Tx) error {
		var number int64
		format, err := a.findSession(tx, id, &t.Session, "number, settings", &number, &t.Settings)
		if err != nil {
			return err
		}
		t.Events = make([]device.Event, 0, max(0, min(t.Session.Beats, device.MaxBeats)))
		if err := eachRow(tx, "SELECT kind, at_ms, "+beatColumns(format)+", detail FROM events WHERE session = ? ORDER BY seq", []any{number}, t.scanEvent); err != nil {
			return err
		}
		if t.Conclusion, err = a.readConclusion(tx, id); err != nil {
			return err
		}
		if t.Waves, err = a.loadWaves(tx, id, format); err != nil {
			return err
		}
		return eachRow(tx, "SELECT detail FROM alerts WHERE session = ? ORDER BY seq", []any{number}, t.scanAlert)
	})
	if err != nil {
		return nil, err
	}
	if err := t.validate(); err != nil {
		return nil, fmt.Errorf("session %s in %s is damaged (%w): a backup may hold it whole", id, a.path, err)
	}
	return &t, nil
}

func (t *Test) scanEvent(rows *sql.Rows) error {
	var e device.Event
	var detail []byte
	if err := rows.Scan(&e.Kind, &e.At, &e.Beat.RR, &e.Beat.SBP, &e.Beat.DBP, &e.Beat.MAP, &e.Beat.Flags, &detail); err != nil {
		return err
	}
	if e.Kind == device.BeatArrived {
		e.Beat.Time = e.At
	} else if err := json.Unmarshal(detail, &e); err != nil {
		return fmt.Errorf("event %d of session %s is damaged: %w", len(t.Events), t.Session.ID, err)
	}
	t.Events = append(t.Events, e)
	return nil
}

func (t *Test) scanAlert(rows *sql.Rows) error {
	var detail []byte
	if err := rows.Scan(&detail); err != nil {
		return err
	}
	t.Alerts = append(t.Alerts, alert.Alert{})
	return json.Unmarshal(detail, &t.Alerts[len(t.Alerts)-1])
}

// read runs work on one consistent view of the file.
func (a *Archive) read(work func(*sql.Tx) error) error {
	tx, err := a.db.BeginTx(context.Background(), &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return a.explain(err)
	}
	defer func() { _ = tx.Rollback() }()
	return a.explain(work(tx))
}

func eachRow(tx *sql.Tx, query string, args []any, scan func(*sql.Rows) error) error {
	rows, err := tx.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}
