package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func reportOf(t *testing.T, name string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	output(t, append([]string{"report", "-o", path}, args...)...)
	written, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(written)
}

func TestTheEndingChoosesTheReportsFormat(t *testing.T) {
	file := tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n")
	for name, start := range map[string]string{"a.pdf": "%PDF-", "a.PDF": "%PDF-", "a.html": "<!doctype html>"} {
		if got := reportOf(t, name, file); !strings.HasPrefix(got, start) {
			t.Errorf("%s starts with %.20q", name, got)
		}
	}
}

func TestAStoredTestIsReportedUnderItsSubject(t *testing.T) {
	data := t.TempDir()
	id := strings.TrimSpace(output(t, "import", tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n"), "--subject", "Łódź-7", "--data", data))
	got := reportOf(t, "a.html", id, "--data", data)
	for _, want := range []string{"Łódź-7", id, "Imported", "computed from the recording"} {
		if !strings.Contains(got, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

func TestAReportThatFailsHarmsNoFile(t *testing.T) {
	const beats = "rr_ms\n800\n810\n820\n"
	file, earlier := tempFile(t, "a.csv", beats), tempFile(t, "earlier.html", beats)
	for want, args := range map[string][]string{
		"ends in .pdf or .html":       {file, "-o", file},
		"which it is made from":       {earlier, "-o", earlier},
		"not a usable reference file": {file, "-o", earlier, "--reference", file},
		"cannot read the reference":   {file, "-o", earlier, "--reference", file + ".json"},
		"a folder that exists":        {file, "-o", filepath.Join(t.TempDir(), "none", "a.pdf")},
	} {
		if _, _, err := invoke(t, append([]string{"report"}, args...)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
	for _, path := range []string{file, earlier} {
		if now, _ := os.ReadFile(path); string(now) != beats {
			t.Errorf("%s was changed", path)
		}
	}
}
