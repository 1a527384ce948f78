package report

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"tiltwatch/device"
	"tiltwatch/stream/archive"
	"tiltwatch/web/report/internal/lettering"
)

// tool finds a program, and skips without it except in CI.
func tool(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	return path
}

// printedPages reads a PDF as a viewer does, and fails on anything that the viewer complains of.
func printedPages(t *testing.T, pdf []byte) []string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), tool(t, "pdftotext"), "-raw", "-enc", "UTF-8", "-", "-")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(pdf), &complaints
	text, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("pdftotext: %v: %.300s", err, &complaints)
	}
	pages := strings.Split(strings.TrimSuffix(string(text), "\f"), "\f")
	for i := range pages {
		pages[i] = squeezed(pages[i])
	}
	return pages
}

func TestThePDFPrintsPolishAndGerman(t *testing.T) {
	in := inputOf(steady(100, marker(device.Symptom, 10, "Übelkeit, Schweiß (\\)")))
	in.Session = session(archive.Details{Subject: "ĄĆĘŁŃÓŚŹŻ ąćęłńóśźż", Notes: "s\u0301wiatło\x00\t\U000F0000"})
	wantAll(t, printedPages(t, render(t, PDF, in))[0], "ĄĆĘŁŃÓŚŹŻ ąćęłńóśźż", "Übelkeit, Schweiß (\\)", "światło", "[U+F0000]")
}

func TestThePDFPrintsChineseWithAFontOfThisComputer(t *testing.T) {
	if _, has := lettering.NewLibrary(nil, lettering.SystemFolders()).Advance('伟'); !has && os.Getenv("CI") == "" {
		t.Skip("no font has Chinese letters")
	}
	in := longest(fainted(), "患者在倾斜后晕厥，心率下降。")
	in.Session.Subject = "王伟"
	page := printedPages(t, render(t, PDF, in))[0]
	if wantAll(t, strings.ReplaceAll(page, " ", ""), "Subject王伟", in.Conclusion.Text, "Signature"); strings.Contains(page, "[U+") {
		t.Errorf("there are codes in: %s", page)
	}
	requireOnePagePerSheet(t, in)
}

func TestThePDFOfACrowdedTestDropsNothing(t *testing.T) {
	in, texts := crowded()
	in.Session.Simulated = true
	pages := printedPages(t, render(t, PDF, in))
	wantAll(t, pages[0], "Signature", fmt.Sprint("Page 1 of ", len(pagesOf(t, in))))
	wantAll(t, strings.Join(pages[1:], " "), texts...)
	for _, page := range pages {
		wantAll(t, page, "SIMULATED")
	}
}

// A sheet that ran over in the browser would leave a page without its stamps.
func TestABrowserPrintsEachSheetOnOnePage(t *testing.T) {
	in, _ := crowded()
	requireOnePagePerSheet(t, in)
	requireOnePagePerSheet(t, longest(in, "Plain words, as a doctor writes.\n"))
}

func requireOnePagePerSheet(t *testing.T, in Input) {
	t.Helper()
	browser := tool(t, "chromium")
	dir := t.TempDir()
	source, printed := filepath.Join(dir, "report.html"), filepath.Join(dir, "report.pdf")
	if err := os.WriteFile(source, render(t, HTML, in), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--user-data-dir=" + filepath.Join(dir, "profile"), "--no-pdf-header-footer", "--print-to-pdf=" + printed, source,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	if out, err := exec.CommandContext(t.Context(), browser, args...).CombinedOutput(); err != nil {
		t.Fatalf("chromium: %v: %s", err, out)
	}
	pdf, err := os.ReadFile(printed)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1)), len(pagesOf(t, in)); got != want {
		t.Errorf("%d sheets were printed on %d pages", want, got)
	}
}
