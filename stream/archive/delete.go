package archive

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"
)

// ErrLingers is wrapped by the error for a deletion that is done, but whose traces cannot be wiped yet.
var ErrLingers = errors.New("the test is deleted, but not yet wiped from the disk")

// wipePatience is how long a deletion waits for those who still read the archive as it was.
var wipePatience = 3 * time.Second

// Delete removes a session for good: when it returns nil, no file of the archive holds the session's details.
func (a *Archive) Delete(id string) error {
	var waves int64
	err := a.transact(func(tx *sql.Tx) (err error) {
		if waves, _, err = waveSetOf(tx, id); err != nil {
			return err
		}
		result, err := tx.Exec("DELETE FROM sessions WHERE id = ?", id)
		if err != nil {
			return err
		}
		if n, err := result.RowsAffected(); err != nil || n == 0 {
			return errors.Join(err, fmt.Errorf("%w: %.60q", ErrNotFound, id))
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := a.rewriteSessions(); err != nil {
		return fmt.Errorf("%w (%w): that is tried again with the next deletion", ErrLingers, err)
	}
	if err := a.purge(waves, waves); err != nil {
		return fmt.Errorf("%w (%w): that is tried again when tiltwatch starts", ErrLingers, err)
	}
	deadline := time.Now().Add(wipePatience)
	emptied, err := a.emptyLogWhile(func() bool { return time.Now().Before(deadline) })
	if err != nil {
		return fmt.Errorf("%w (%w): that is tried again when tiltwatch stops or starts", ErrLingers, err)
	}
	if !emptied {
		go func() { _, _ = a.emptyLogWhile(func() bool { return true }) }() // closing the archive ends it
		return fmt.Errorf("%w, since a backup or another program is reading the archive: it is wiped as soon as that ends", ErrLingers)
	}
	return nil
}

// rewriteSessions writes the table anew. SQLite overwrites a deleted row, but not
// the copies of it that were left in the unused parts of pages when rows moved.
func (a *Archive) rewriteSessions() error {
	return a.withPragma("foreign_keys", 0, func(conn *sql.Conn) error {
		tx, err := conn.BeginTx(context.Background(), nil)
		if err != nil {
			return err
		}
		defer func() { _ = tx.Rollback() }()
		if _, err := tx.Exec(`CREATE TEMP TABLE kept AS SELECT * FROM sessions; DELETE FROM sessions;
			INSERT INTO sessions SELECT * FROM kept; DROP TABLE kept`); err != nil {
			return err
		}
		return tx.Commit()
	})
}

func (a *Archive) emptyLogWhile(patient func() bool) (emptied bool, err error) {
	for {
		if emptied, err = a.emptyLog(); emptied || err != nil || !patient() {
			return emptied, err
		}
		time.Sleep(200 * time.Millisecond)
	}
}

// emptyLog puts the overwritten pages in place and cuts off the log, which holds their older versions.
// It waits only briefly for readers, because the recorder waits for it.
func (a *Archive) emptyLog() (emptied bool, err error) {
	err = a.withPragma("busy_timeout", 50, func(conn *sql.Conn) error {
		var busy, logged, merged int
		err := conn.QueryRowContext(context.Background(), "PRAGMA wal_checkpoint(TRUNCATE)").Scan(&busy, &logged, &merged)
		emptied = err == nil && busy == 0
		return err
	})
	return emptied, err
}

// withPragma lets work write through a connection that has one setting changed.
func (a *Archive) withPragma(name string, value int, work func(*sql.Conn) error) error {
	if err := a.requireSound(); err != nil {
		return err
	}
	ctx := context.Background()
	conn, err := a.db.Conn(ctx)
	if err != nil {
		return a.explain(err)
	}
	defer conn.Close()
	set := func(value int) error {
		_, err := conn.ExecContext(ctx, fmt.Sprintf("PRAGMA %s = %d", name, value))
		return err
	}
	var usual int
	if err = conn.QueryRowContext(ctx, "PRAGMA "+name).Scan(&usual); err == nil {
		if err = set(value); err == nil {
			err = errors.Join(work(conn), set(usual))
		}
	}
	return a.explain(err)
}
