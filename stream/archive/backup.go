package archive

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Backup writes a consistent copy to a new file, even while a test is being recorded.
func (a *Archive) Backup(path string) error { return a.BackupContext(context.Background(), path) }

// BackupContext is [Archive.Backup], but stops and leaves no file when ctx ends.
func (a *Archive) BackupContext(ctx context.Context, path string) error {
	if err := createEmpty(path); err != nil {
		return fmt.Errorf("cannot write the backup (%w): give a new file in a folder that exists", err)
	}
	if err := a.copyInto(ctx, path); err != nil {
		return errors.Join(fmt.Errorf("cannot write the backup %s: %w", path, err), os.Remove(path))
	}
	return nil
}

// copyInto fills an empty file, and returns once that is on disk.
func (a *Archive) copyInto(ctx context.Context, path string) error {
	path, err := filepath.Abs(path) // SQLite would take a name that begins with file: for a URI
	if err != nil {
		return err
	}
	if _, err := a.db.ExecContext(ctx, "VACUUM INTO ?", path); err != nil {
		if damage, ok := errors.AsType[*damageError](a.explain(err)); ok {
			return damage
		}
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// Restore checks a backup, and makes a copy of it the archive in dir. It gives the number of tests, and
// the folder to which the old archive has moved, unchanged, if there was one. It fails while a monitor runs.
func Restore(ctx context.Context, dir, backup string) (tests int, aside string, err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return 0, "", fmt.Errorf("cannot make the archive (%w): choose another folder with --data", err)
	}
	lock, err := lockFolder(dir)
	if errors.Is(err, errMonitorRuns) {
		return 0, "", fmt.Errorf("a tiltwatch monitor is running on %s, so nothing was restored: stop it first", dir)
	} else if err != nil {
		return 0, "", err
	}
	defer func() { _ = lock.Unlock() }()

	draft := filepath.Join(dir, "restoring.tmp")
	removeDraft := func() { _, _ = os.Remove(draft), os.Remove(draft+"-journal") }
	removeDraft() // of a restore that was cut short
	defer removeDraft()
	if tests, err = copyChecked(ctx, backup, draft); err != nil {
		if damage, ok := errors.AsType[*damageError](err); ok {
			err = fmt.Errorf("%s is damaged or is no tiltwatch backup (%w): give another file that `tiltwatch backup` wrote", backup, damage.cause)
		}
		return 0, "", fmt.Errorf("nothing was restored: %w", err)
	}
	aside, err = replaceArchive(dir, draft)
	return tests, aside, err
}

// copyChecked copies a backup of which every page and every test can be read.
func copyChecked(ctx context.Context, backup, draft string) (tests int, err error) {
	if info, err := os.Stat(backup); err != nil {
		return 0, fmt.Errorf("cannot read %s (%w): give a file that `tiltwatch backup` wrote", backup, errors.Unwrap(err))
	} else if info.IsDir() {
		return 0, fmt.Errorf("%s is a folder: give the backup's file", backup)
	}
	a, version, err := openFile(backup)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, a.Close()) }()
	if version == 0 {
		return 0, a.damaged(errors.New("it is empty"))
	}
	if err := a.check(ctx, "integrity_check(1)"); err != nil {
		return 0, err
	}
	sessions, err := a.Sessions()
	for i := 0; err == nil && ctx.Err() == nil && i < len(sessions); i++ {
		_, err = a.Load(sessions[i].ID)
	}
	if err != nil {
		return 0, a.damaged(err)
	}
	if err = createEmpty(draft); err == nil {
		err = a.copyInto(ctx, draft)
	}
	return len(sessions), err
}

// replaceArchive moves the archive and its side files to a new folder, where they still open together, and
// the draft into their place. The archive goes first: a log that a crash leaves behind alone is noticed.
func replaceArchive(dir, draft string) (aside string, err error) {
	type move struct{ from, to string }
	var moves []move
	for _, name := range []string{fileName, fileName + "-wal", fileName + "-shm", fileName + "-journal"} {
		if _, err := os.Lstat(filepath.Join(dir, name)); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if aside == "" {
			if aside, err = os.MkdirTemp(dir, time.Now().Format("replaced-20060102-1504-")); err != nil {
				return "", fmt.Errorf("nothing was restored: %w", err)
			}
		}
		moves = append(moves, move{filepath.Join(dir, name), filepath.Join(aside, name)})
	}
	moves = append(moves, move{draft, filepath.Join(dir, fileName)})
	for i, m := range moves {
		if err := os.Rename(m.from, m.to); err != nil {
			err = fmt.Errorf("nothing was restored, since %s cannot be moved (%w): close any program that has it open", m.from, errors.Unwrap(err))
			for i--; i >= 0; i-- {
				err = errors.Join(err, os.Rename(moves[i].to, moves[i].from))
			}
			_ = os.Remove(aside) // only if it is empty
			return "", err
		}
	}
	if folder, err := os.Open(dir); err == nil {
		_, _ = folder.Sync(), folder.Close() // Windows cannot sync a folder
	}
	return aside, nil
}
