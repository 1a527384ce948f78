// Package archive keeps tests in SQLite, as the events that made them.
//
// One monitor at a time records into a data folder; any number of other
// commands may read it meanwhile. A [Recorder] writes on its own goroutine, so
// a slow or full disk never delays its caller, and it drops nothing.
//
// Nothing is written before the file has been checked, nor after damage has been met.
package archive

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"
)

const fileName = "tiltwatch.db"

// Archive is the tests of one data folder. It is safe for concurrent use.
type Archive struct {
	db *sql.DB
	// guard is one read-only connection. SQLite merges its log into the file when the last
	// connection closes, which this one cannot do: so it opens first, and may close last.
	guard   *sql.DB
	path    string
	lock    *flock.Flock
	health  health
	release *func() // a pointer keeps the type comparable, as it was released
	closed  atomic.Bool
}

// Open opens the archive in dir. The error wraps [fs.ErrNotExist] where there is none.
func Open(dir string) (*Archive, error) {
	if _, err := os.Stat(filepath.Join(dir, fileName)); err != nil {
		return nil, fmt.Errorf("no archive in %s: %w", dir, err)
	}
	a, version, err := openFile(filepath.Join(dir, fileName))
	if err == nil && version == 0 {
		if err = a.transact(nil); err != nil { // makes the tables
			return nil, errors.Join(err, a.Close())
		}
	}
	return a, err
}

// openFile gives the archive in a file of any name, and its format.
func openFile(path string) (a *Archive, version int, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return nil, 0, err
	}
	a = &Archive{path: path}
	if a.guard, err = connect(path, "mode=ro"); err != nil {
		return nil, 0, err
	}
	a.guard.SetMaxOpenConns(1)
	// FULL makes a commit survive a power cut, on macOS only with fullfsync. Deleted tests are overwritten.
	if a.db, err = connect(path, "mode=rw&_txlock=immediate&_pragma=synchronous(FULL)&_pragma=fullfsync(1)"+
		"&_pragma=foreign_keys(1)&_pragma=secure_delete(1)&_pragma=temp_store(memory)"); err != nil {
		return nil, 0, errors.Join(err, a.guard.Close())
	}
	release, err := admit(path)
	if a.release = new(sync.OnceFunc(release)); err != nil {
		defer (*a.release)()
		return nil, 0, errors.Join(err, a.db.Close(), a.guard.Close())
	}
	if version, err = a.format(a.guard); needsRollback(err) {
		version, err = a.format(a.db)
	}
	if err != nil {
		return nil, 0, errors.Join(a.explain(err), a.Close())
	}
	return a, version, nil
}

// connect touches the file only at the first query.
func connect(path, options string) (*sql.DB, error) {
	location := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: options + "&_pragma=busy_timeout(5000)",
	}
	return sql.Open("sqlite", location.String())
}

// Create opens the archive in dir, and first makes one, private to this user, where there is none.
func Create(dir string) (*Archive, error) {
	path := filepath.Join(dir, fileName)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && hasLog(path) {
		return nil, strayLog(path)
	}
	err := os.MkdirAll(dir, 0o700)
	if err == nil {
		// SQLite gives its side files the permissions of this one.
		err = createEmpty(path)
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
// or dies, and checks the file before anything is recorded into it.
func (a *Archive) Claim() error {
	lock, err := a.lockFolder()
	if err != nil {
		return err
	}
	a.lock = lock
	if err := a.requireSound(); err != nil {
		return err
	}
	// With a write-ahead log, readers and the recorder never wait for each other.
	if _, err := a.db.Exec("PRAGMA journal_mode = WAL"); err != nil {
		return a.explain(err)
	}
	a.holdLog()
	// The last monitor may have died in the middle of a deletion. A full disk must not stop this one.
	_, _ = a.emptyLog()
	if err := a.transact(nil); err != nil { // migrates now, and not during a test
		return err
	}
	_ = a.purge(1, math.MaxInt64) // the waves of an import or a deletion that was cut short
	return nil
}

var errMonitorRuns = errors.New("another tiltwatch monitor is already running")

func (a *Archive) lockFolder() (*flock.Flock, error) { return lockFolder(filepath.Dir(a.path)) }

func lockFolder(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, "monitor.lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("%w on %s: use its page, stop it, or give another folder with --data", errMonitorRuns, dir)
	}
	return lock, nil
}

// holdLog makes the guard count as a user of the log, which any read does, even one that fails.
func (a *Archive) holdLog() { _, _ = a.format(a.guard) }

// Close releases the file and the claim.
func (a *Archive) Close() (err error) {
	defer (*a.release)()
	a.closed.Store(true)
	if a.health.sound() || !hasLog(a.path) {
		err = errors.Join(a.guard.Close(), a.db.Close())
	} else {
		a.holdLog()
		err = errors.Join(a.db.Close(), a.guard.Close())
	}
	if a.lock != nil {
		err = errors.Join(err, a.lock.Unlock())
	}
	return err
}

// transact does the work, if any, on the present format. If it fails, an old file stays in its own.
func (a *Archive) transact(work func(*sql.Tx) error) error {
	if err := a.requireSound(); err != nil {
		return err
	}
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
