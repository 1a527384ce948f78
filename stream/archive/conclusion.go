package archive

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"tiltwatch/stream"
)

// The conclusion is no part of a [Session], which every screen may see and which a recorder rewrites.
const firstConclusionFormat = 5

// Conclude stores a session's conclusion in place of any other, or with nil takes it away.
func (a *Archive) Conclude(id string, c *stream.Conclusion) error {
	return a.transact(func(tx *sql.Tx) error { return writeConclusion(tx, id, c) })
}

// Conclusion gives a session's conclusion, and nil where it has none or is not on disk yet.
func (a *Archive) Conclusion(id string) (c *stream.Conclusion, err error) {
	err = a.read(func(tx *sql.Tx) error {
		c, err = a.readConclusion(tx, id)
		return err
	})
	return c, err
}

func writeConclusion(tx *sql.Tx, id string, c *stream.Conclusion) error {
	result, err := tx.Exec("UPDATE sessions SET conclusion = ? WHERE id = ?", sql.NullString{String: asJSON(c), Valid: c != nil}, id)
	if err != nil {
		return err
	}
	if n, _ := result.RowsAffected(); n == 0 { // SQLite always knows
		return fmt.Errorf("%w: %.60q", ErrNotFound, id)
	}
	return nil
}

func (a *Archive) readConclusion(tx *sql.Tx, id string) (c *stream.Conclusion, err error) {
	format, err := a.format(tx)
	if err != nil || format < firstConclusionFormat {
		return nil, err
	}
	var text []byte
	err = tx.QueryRow("SELECT conclusion FROM sessions WHERE id = ? AND conclusion NOT NULL", id).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &c); err != nil {
		return nil, fmt.Errorf("the conclusion of session %s is damaged (%w): a backup may hold it whole", id, err)
	}
	return c, nil
}
