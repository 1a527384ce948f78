package spool

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func useTemporaryFolder(t *testing.T, dir string) {
	t.Setenv("TMPDIR", dir)
	t.Setenv("TMP", dir)
}

func TestSmallFilesNeedNoDisk(t *testing.T) {
	useTemporaryFolder(t, filepath.Join(t.TempDir(), "absent"))
	f := New()
	defer f.Close()
	if err := errors.Join(f.Add("a.hea", strings.NewReader("header")), f.Add("a.dat", strings.NewReader("samples")), f.Seal()); err != nil {
		t.Fatal(err)
	}
	if err := fstest.TestFS(f, "a.hea", "a.dat"); err != nil {
		t.Error(err)
	}
	if err := New().Add("large", bytes.NewReader(make([]byte, memoryBytes+1))); !errors.Is(err, ErrNoRoom) {
		t.Errorf("without a temporary folder: %v", err)
	}
}

func TestALargeFileIsUnreadableOnDiskAndLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	useTemporaryFolder(t, dir)
	content, f := bytes.Repeat([]byte("Jane Doe 1970"), memoryBytes/12), New()
	if err := errors.Join(f.Add("large.edf", io.MultiReader(bytes.NewReader(content[:999]), bytes.NewReader(content[999:]))), f.Seal()); err != nil {
		t.Fatal(err)
	}
	if read, err := fs.ReadFile(f, "large.edf"); err != nil || !bytes.Equal(read, content) {
		t.Errorf("read back %d of %d bytes: %v", len(read), len(content), err)
	}
	onDisk, err := io.ReadAll(io.NewSectionReader(f.spool.file, 0, f.spool.size))
	if err != nil || len(onDisk) < len(content) || bytes.Contains(onDisk, []byte("Jane Doe")) {
		t.Errorf("the disk has %d bytes, perhaps with the name: %v", len(onDisk), err)
	}
	f.Close()
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
