package archive

import (
	"bytes"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const logName = fileName + "-wal"

// filesOf gives the files that hold data: SQLite's index of the log and the lock do not.
func filesOf(t *testing.T, dir string) map[string][]byte {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	files := map[string][]byte{}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name != "monitor.lock" && !strings.HasSuffix(name, "-shm") {
			files[name], err = os.ReadFile(filepath.Join(dir, name))
			check(t, err)
		}
	}
	return files
}

func folderOf(t *testing.T, files map[string][]byte) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		check(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	return dir
}

func requireFiles(t *testing.T, dir string, want map[string][]byte) {
	t.Helper()
	if !maps.EqualFunc(filesOf(t, dir), want, bytes.Equal) {
		t.Errorf("the files in %s are not as they were", dir)
	}
}

func requireError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// killedArchive gives the files that a killed monitor leaves: a long test in the file and a short one in the log.
// The backup has only the first.
func killedArchive(t *testing.T) (files map[string][]byte, backup []byte) {
	t.Helper()
	dir, copied := t.TempDir(), filepath.Join(t.TempDir(), "backup")
	a := claimed(t, dir)
	check(t, errors.Join(a.Add(testWith(beatEvents(3000))), a.Backup(copied)))
	_, err := a.emptyLog()
	check(t, errors.Join(err, a.Add(testWith(beatEvents(5)))))
	backup, err = os.ReadFile(copied)
	check(t, err)
	return filesOf(t, dir), backup
}

func withBadPage(file []byte) []byte {
	file = bytes.Clone(file)
	clear(file[len(file)/8192*4096:][:4096])
	return file
}

func TestNoCommandWritesToADamagedArchiveOrItsLog(t *testing.T) {
	killed, backup := killedArchive(t)
	whole := killed[fileName]
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"a bad page":           {withBadPage(whole), "is damaged"},
		"cut off":              {whole[:len(whole)/2], "is damaged"},
		"noise":                {bytes.Repeat([]byte("noise"), 9000), "is damaged"},
		"emptied":              {[]byte{}, "is left from an archive"},
		"removed":              {nil, "is left from an archive"},
		"a backup copied over": {backup, "is left from an archive"},
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string][]byte{logName: killed[logName]}
			if c.file != nil {
				files[fileName] = c.file
			}
			dir := folderOf(t, files)
			use := func(work func(*Archive) error) error {
				a, err := Create(dir)
				if err == nil {
					err = errors.Join(work(a), a.Close())
				}
				requireFiles(t, dir, files)
				return err
			}
			_ = use(func(a *Archive) error { _, err := a.Sessions(); return err }) // a listing need not meet the damage
			requireError(t, use((*Archive).Claim), c.want)
			requireError(t, use(func(a *Archive) error { return a.Add(testWith(nil)) }), c.want)
			requireError(t, use(func(a *Archive) error { return a.Backup(filepath.Join(t.TempDir(), "copy")) }), c.want)
		})
	}
}

func TestDamageMetByARunningMonitorEndsAllWriting(t *testing.T) {
	dir, old := t.TempDir(), testWith(beatEvents(3000))
	a := claimed(t, dir)
	check(t, a.Add(old))
	_, err := a.emptyLog()
	check(t, errors.Join(err, a.Add(testWith(beatEvents(5)))))
	files := filesOf(t, dir)
	files[fileName] = withBadPage(files[fileName])
	check(t, os.WriteFile(a.path, files[fileName], 0o600))
	a.db.SetMaxIdleConns(0) // with their copies of the good page
	a.db.SetMaxIdleConns(2)

	_, err = a.Load(old.Session.ID)
	requireError(t, err, "tiltwatch restore")
	requireError(t, a.Add(testWith(nil)), "is damaged")
	requireError(t, a.Delete(old.Session.ID), "is damaged")
	check(t, a.Close())
	requireFiles(t, dir, files)
}

func TestASoundArchiveIsOneFileOnceItIsClosed(t *testing.T) {
	killed, _ := killedArchive(t)
	dir := folderOf(t, killed)
	check(t, claimed(t, dir).Close())
	a := opened(t, dir)
	sessions, err := a.Sessions()
	check(t, errors.Join(err, a.Close()))
	if files := filesOf(t, dir); len(sessions) != 2 || len(files) != 1 {
		t.Errorf("%d sessions in %d files", len(sessions), len(files))
	}
}

func TestAnImportThatDiedHalfWayIsUndone(t *testing.T) {
	dir := t.TempDir()
	a, err := Create(dir)
	check(t, err)
	defer a.Close()
	tx, err := a.db.Begin()
	check(t, err)
	_, err = tx.Exec("PRAGMA cache_size = 1") // so that the file is written before the commit
	check(t, errors.Join(err, write(tx, testWith(beatEvents(3000)), position{})))
	died := filesOf(t, dir)
	check(t, tx.Rollback())
	if sessions, err := claimed(t, folderOf(t, died)).Sessions(); len(died) != 2 || len(sessions) != 0 || err != nil {
		t.Errorf("%d files, %d sessions, %v", len(died), len(sessions), err)
	}
}

func TestCommitsAreFlushedThroughTheDrivesCache(t *testing.T) {
	var synchronous, full int
	a := claimed(t, t.TempDir())
	check(t, errors.Join(a.db.QueryRow("PRAGMA synchronous").Scan(&synchronous), a.db.QueryRow("PRAGMA fullfsync").Scan(&full)))
	if synchronous != 2 || full != 1 {
		t.Errorf("synchronous %d, fullfsync %d", synchronous, full)
	}
}
