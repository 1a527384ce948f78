package archive

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func backupFile(t *testing.T, content []byte) string {
	t.Helper()
	return filepath.Join(folderOf(t, map[string][]byte{"backup": content}), "backup")
}

func TestRestoreSetsTheOldFilesAside(t *testing.T) {
	files, backup := killedArchive(t)
	files[fileName] = withBadPage(files[fileName])
	dir, file := folderOf(t, files), backupFile(t, backup)
	check(t, os.WriteFile(filepath.Join(dir, fileName+"-shm"), nil, 0o600))
	tests, aside, err := Restore(t.Context(), dir, file)
	check(t, err)
	requireFiles(t, aside, files)
	requireFiles(t, filepath.Dir(file), map[string][]byte{"backup": backup})
	_, err = os.Stat(filepath.Join(aside, fileName+"-shm"))
	check(t, err)

	a := claimed(t, dir)
	sessions, err := a.Sessions()
	if check(t, err); tests != 1 || len(sessions) != 1 {
		t.Fatalf("%d tests, sessions %v", tests, sessions)
	}
	if test, err := a.Load(sessions[0].ID); err != nil || len(test.Events) != 3000 {
		t.Errorf("the restored test: %v", err)
	}
	_, _, err = Restore(t.Context(), dir, file)
	requireError(t, err, "stop it first")
}

func TestRestoreTakesAnArchiveWithItsLogAndEveryOldFormat(t *testing.T) {
	killed, _ := killedArchive(t)
	first, _ := folderWith(t, "format1.db", 0o400)
	second, _ := folderWith(t, "format2.db", 0o400)
	for from, want := range map[string]int{folderOf(t, killed): 2, first: 1, second: 1} {
		dir := filepath.Join(t.TempDir(), "new")
		tests, aside, err := Restore(t.Context(), dir, filepath.Join(from, fileName))
		check(t, err)
		a := claimed(t, dir)
		if sessions, err := a.Sessions(); tests != want || len(sessions) != want || aside != "" || err != nil {
			t.Errorf("%d tests and %d sessions, want %d; aside %q, %v", tests, len(sessions), want, aside, err)
		}
		check(t, a.Close())
	}
}

func TestRestoreChangesNothingForABadBackup(t *testing.T) {
	files, backup := killedArchive(t)
	dir := folderOf(t, files)
	const damaged = "is damaged or is no tiltwatch backup"
	for file, want := range map[string]string{
		backupFile(t, withBadPage(backup)):                                              damaged,
		backupFile(t, backup[:len(backup)/2]):                                           damaged,
		backupFile(t, bytes.ReplaceAll(backup, []byte("beat\x03"), []byte("beet\x03"))): damaged,
		backupFile(t, []byte("rr_ms\n800\n")):                                           damaged,
		backupFile(t, nil):                                                              damaged,
		filepath.Join(dir, "none"):                                                      "cannot read",
		dir:                                                                             "is a folder",
	} {
		_, _, err := Restore(t.Context(), dir, file)
		requireError(t, err, want)
		requireFiles(t, dir, files)
	}
}
