package archive

import (
	"database/sql"
	"fmt"
)

// MaxLabelRunes bounds a session's label.
const MaxLabelRunes = 100

// Label gives the sessions one label, or with "" takes theirs off. It changes all or none.
func (a *Archive) Label(label string, ids ...string) error {
	return a.transact(func(tx *sql.Tx) error {
		for _, id := range ids {
			result, err := tx.Exec("UPDATE sessions SET label = ? WHERE id = ?", label, id)
			if err != nil {
				return err
			}
			if n, _ := result.RowsAffected(); n == 0 { // SQLite always knows
				return fmt.Errorf("%w: %.60q", ErrNotFound, id)
			}
		}
		return nil
	})
}

// labelColumn gives what to select for the label in a format, since an old file is read as it is.
func labelColumn(format int) string {
	if format < 4 {
		return "''"
	}
	return "label"
}
