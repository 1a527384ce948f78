package desktop

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// A file that another program has open is met under Wine, in cmd/internal/platforms.
func TestReplace(t *testing.T) {
	dir := t.TempDir()
	draft, path := filepath.Join(dir, "draft"), filepath.Join(dir, "report.pdf")
	if os.WriteFile(draft, []byte("new"), 0o600) != nil || os.WriteFile(path, []byte("old"), 0o600) != nil {
		t.Fatal("cannot write in", dir)
	}
	for target, want := range map[string]string{dir: "which is a folder", filepath.Join(dir, "none", "a.pdf"): "give another name or folder"} {
		if err := Replace(draft, target); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "draft") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	err := Replace(draft, path)
	if content, _ := os.ReadFile(path); err != nil || string(content) != "new" {
		t.Errorf("got %q, %v", content, err)
	}
}
