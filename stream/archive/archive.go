// Package archive keeps tests in SQLite, as the events that made them.
//
// One monitor at a time records into a data folder; any number of other
// commands may read it meanwhile. A [Recorder] writes on its own goroutine, so
// a slow or full disk never delays its caller, and it drops nothing.
package archive

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
	"modernc.org/sqlite"
	sqlitecode "modernc.org/sqlite/lib"
)

const fileName = "tiltwatch.db"

// Archive is the tests of one data folder. It is safe for concurrent use.
type Archive struct {
	db   *sql.DB
	path string
	lock *flock.Flock
}

// Open opens the archive in dir. The error wraps [fs.ErrNotExist] where there is none.
func Open(dir string) (*Archive, error) {
	path, err := filepath.Abs(filepath.Join(dir, fileName))
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(path); err != nil {
		return nil, fmt.Errorf("no archive in %s: %w", dir, err)
	}
	// FULL makes a commit survive a power cut. Deleted tests are overwritten.
	location := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "mode=rw&_pragma=busy_timeout(5000)&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_pragma=secure_delete(1)&_txlock=immediate",
	}
	db, err := sql.Open("sqlite", location.String())
	if err != nil {
		return nil, err
	}
	a := &Archive{db: db, path: path}
	version, err := a.format(db)
	if err == nil && version == 0 {
		err = a.transact(nil) // makes the tables
	}
	if err != nil {
		return nil, errors.Join(a.explain(err), db.Close())
	}
	return a, nil
}

// Create opens the archive in dir, and first makes one, private to this user, where there is none.
func Create(dir string) (*Archive, error) {
	err := os.MkdirAll(dir, 0o700)
	if err == nil {
		// SQLite gives its side files the permissions of this one.
		err = createEmpty(filepath.Join(dir, fileName))
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("cannot make the archive (%w): choose another folder with --data", err)
	}
	return Open(dir)
}

func createEmpty(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

// Claim makes this process the folder's only monitor until it closes the archive
// or dies, and checks the whole file before anything is recorded into it.
func (a *Archive) Claim() error {
	lock, err := a.lockFolder()
	if err != nil {
		return err
	}
	a.lock = lock
	var verdict string
	if err := a.db.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err != nil {
		return a.explain(err)
	}
	if verdict != "ok" {
		return a.damaged(errors.New(strings.Join(strings.Fields(verdict), " ")))
	}
	// With a write-ahead log, readers and the recorder never wait for each other.
	if _, err := a.db.Exec("PRAGMA journal_mode = WAL"); err != nil {
		return a.explain(err)
	}
	return a.transact(nil) // migrates now, and not during a test
}

func (a *Archive) lockFolder() (*flock.Flock, error) {
	dir := filepath.Dir(a.path)
	lock := flock.New(filepath.Join(dir, "monitor.lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("another tiltwatch monitor is already running on %s: use its page, stop it, or give another folder with --data", dir)
	}
	return lock, nil
}

// Close releases the file and the claim.
func (a *Archive) Close() error {
	err := a.db.Close()
	if a.lock != nil {
		err = errors.Join(err, a.lock.Unlock())
	}
	return err
}

// Backup writes a consistent copy to a new file, even while a test is being recorded.
func (a *Archive) Backup(path string) error {
	if err := createEmpty(path); err != nil {
		return fmt.Errorf("cannot write the backup (%w): give a new file in a folder that exists", err)
	}
	if _, err := a.db.Exec("VACUUM INTO ?", path); err != nil {
		return errors.Join(fmt.Errorf("cannot write the backup %s: %w", path, err), os.Remove(path))
	}
	return nil
}

// explain adds what to do about an error of SQLite's.
func (a *Archive) explain(err error) error {
	fault, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	const primaryCode = 0xff
	if code := fault.Code() & primaryCode; code == sqlitecode.SQLITE_CORRUPT || code == sqlitecode.SQLITE_NOTADB {
		return a.damaged(err)
	}
	return fmt.Errorf("%s: %w", a.path, err)
}

func (a *Archive) damaged(cause error) error {
	return fmt.Errorf("%s is damaged or is no tiltwatch archive (%w), and was left as it is: "+
		"move it aside and put a backup in its place, or give another folder with --data", a.path, cause)
}

// transact does the work, if any, on the present format. If it fails, an old file stays in its own.
func (a *Archive) transact(work func(*sql.Tx) error) error {
	tx, err := a.db.Begin()
	if err != nil {
		return a.explain(err)
	}
	if err = a.migrate(tx); err == nil && work != nil {
		err = work(tx)
	}
	if err != nil {
		_ = tx.Rollback() // SQLite has often rolled back by itself
		return a.explain(err)
	}
	return a.explain(tx.Commit())
}
