package archive

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"modernc.org/sqlite"
	sqlitecode "modernc.org/sqlite/lib"
)

// health is what is known of a file. Damage, once met, stands for as long as it is open.
type health struct {
	checked atomic.Bool
	damage  atomic.Pointer[damageError]
}

func (h *health) sound() bool { return h.checked.Load() && h.damage.Load() == nil }

type damageError struct {
	path  string
	cause error
	// underMonitor is set where a test may be running, which is then in memory alone.
	underMonitor bool
}

func (e *damageError) Unwrap() error { return e.cause }

func (e *damageError) Error() string {
	if e.underMonitor {
		return fmt.Sprintf("%s is damaged (%v), so nothing more is written to it: finish any test, stop tiltwatch with Ctrl-C, "+
			"which saves that test in the temporary folder, and put a backup in place with `tiltwatch restore FILE`", e.path, e.cause)
	}
	return fmt.Sprintf("%s is damaged or is no tiltwatch archive (%v), and was left as it is: "+
		"put a backup in its place with `tiltwatch restore FILE`, or give another folder with --data", e.path, e.cause)
}

// damaged ends all writing.
func (a *Archive) damaged(cause error) error {
	damage := &damageError{a.path, cause, a.lock != nil && a.health.checked.Load()}
	a.health.damage.CompareAndSwap(nil, damage)
	return damage
}

// requireSound comes before every write. The first call checks the file.
func (a *Archive) requireSound() error {
	if damage := a.health.damage.Load(); damage != nil {
		return damage
	}
	if a.health.checked.Load() {
		return nil
	}
	var err error
	for _, part := range a.partsToCheck() {
		if err = a.check(context.Background(), "quick_check("+part+")"); err != nil {
			break
		}
	}
	a.health.checked.Store(err == nil)
	return err
}

// checkedWhole is the size in bytes up to which the check before writing reads the waves too.
var checkedWhole int64 = 256 << 20

// partsToCheck gives the tables to check, or 1 for the whole file. Years of waves take too long to read while
// a patient waits for a restart, and each of their blocks has a checksum.
func (a *Archive) partsToCheck() []string {
	var large bool
	err := a.guard.QueryRow("SELECT user_version >= ? AND page_count * page_size > ? FROM pragma_user_version, pragma_page_count, pragma_page_size",
		firstWaveFormat, checkedWhole).Scan(&large)
	if err != nil || !large {
		return []string{"1"}
	}
	return []string{"sessions", "events", "alerts", "wave_sets"}
}

func (a *Archive) check(ctx context.Context, pragma string) error {
	var verdict string
	if err := a.guard.QueryRowContext(ctx, "PRAGMA "+pragma).Scan(&verdict); err != nil {
		return a.explain(err)
	}
	if verdict != "ok" {
		return a.damaged(errors.New(strings.Join(strings.Fields(strings.TrimPrefix(verdict, "*** in database main ***")), " ")))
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

// needsRollback reports an import that died half way, which only a connection that may write can undo.
func needsRollback(err error) bool {
	fault, ok := errors.AsType[*sqlite.Error](err)
	return ok && fault.Code() == sqlitecode.SQLITE_READONLY_ROLLBACK
}

func hasLog(path string) bool {
	info, err := os.Stat(path + "-wal")
	return err == nil && info.Size() > 0
}

// openHere counts the archives that this process has open, by path.
var openHere = struct {
	sync.Mutex
	count map[string]int
}{count: map[string]int{}}

// admit refuses a file beside a log that is not its own, such as a backup that was copied over a
// damaged archive. SQLite would apply that log to it, or delete the log beside an empty file.
func admit(path string) (release func(), err error) {
	openHere.Lock()
	defer openHere.Unlock()
	// Closing any handle of a file drops the whole process's POSIX locks on it, so only the first to come may look.
	if openHere.count[path]++; openHere.count[path] == 1 && hasLog(path) && !keepsLog(path) {
		err = strayLog(path)
	}
	return func() {
		openHere.Lock()
		defer openHere.Unlock()
		openHere.count[path]--
	}, err
}

// keepsLog is false for a file that is empty, or whose header says that it has no write-ahead log.
func keepsLog(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return true // SQLite will say why
	}
	defer file.Close()
	const versionAt, withoutLog = 18, 1
	var version [1]byte
	_, err = file.ReadAt(version[:], versionAt)
	return err == nil && version[0] != withoutLog
}

func strayLog(path string) error {
	return fmt.Errorf("%[1]s-wal is left from an archive that was replaced, emptied or removed, and may hold its last tests; nothing was changed: "+
		"move it and %[2]s-shm out of the folder, or put a backup in place with `tiltwatch restore FILE`", path, filepath.Base(path))
}
