package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAFieldThatGoesOrChangesItsTypeIsMissed(t *testing.T) {
	surveyOf := func(text string) offer {
		s := &survey{found: offer{}}
		s.note("GET /live", []byte(text))
		return s.found
	}
	released := surveyOf(`{"beats": 3, "age": null, "windows": [{"name": "H"}, {"mi": [0.5]}]}`).String()
	for now, want := range map[string]string{
		`{"beats": 9, "age": 30, "new": 1, "windows": [{"name": "T1", "mi": []}]}`: "",
		`{"beats": 3, "age": null, "windows": [{"name": "H"}]}`:                    "GET /live .windows[] has lost mi[]",
		`{"beats": "3", "age": null, "windows": [{"name": "H", "mi": []}]}`:        "GET /live has lost beats=number",
		`{"beats": 3, "age_y": 1, "windows": [{"name": "H", "mi": []}]}`:           "GET /live has lost age",
	} {
		if got := strings.Join(surveyOf(now).lacks(released), "; "); got != want {
			t.Errorf("%s: got %q, want %q", now, got, want)
		}
	}
}

func TestAFlagThatHelpOnlyMentionsIsNotOffered(t *testing.T) {
	const help = `Flags:
  -o, --output=DIR     Folder for the results, as with
                       --gone before.
      --artefacts=paper|drop|keep
                       Replace bad values.
`
	if got := flagsIn(help); !slices.Equal(got, []string{"-o", "--output", "--artefacts"}) {
		t.Errorf("got %q", got)
	}
}

func TestAGoNameMayMoveButNotGo(t *testing.T) {
	module := func(files map[string]string) string {
		dir := t.TempDir()
		files["go.mod"] = "module lab\ngo 1.26\n"
		for name, text := range files {
			path := filepath.Join(dir, name)
			if os.MkdirAll(filepath.Dir(path), 0o700) != nil || os.WriteFile(path, []byte(text), 0o600) != nil {
				t.Fatal("cannot write", path)
			}
		}
		return dir
	}
	const beat, rest = "type Beat struct{ RR int }\n", "const Step = 0.1\nfunc Last([]Beat) Beat { return Beat{} }\n"
	released, err := declarations(module(map[string]string{"a.go": "package lab\n" + beat + rest, "internal/b.go": "package b\nfunc Private() {}"}))
	if err != nil {
		t.Fatal(err)
	}
	for source, want := range map[string]string{
		"import \"lab/moved\"\ntype Beat = moved.Beat\nfunc New() {}\n" + rest: "",
		"type Beat struct{ IBI int }\n" + rest:                                 "Beat.RR: removed",
		"import \"lab/moved\"\ntype Beat = moved.Pulse\n" + rest:               "Beat has lost RR int",
		beat + strings.Replace(rest, "0.1", "1.1", 1):                          "Step: value changed",
		beat + "const Step = 0.1\n":                                            "Last: removed",
	} {
		broken, err := goBreaks(released, module(map[string]string{"a.go": "package lab\n" + source, "moved/b.go": "package moved\ntype Pulse struct{}\n" + beat}))
		if got := strings.Join(broken, "; "); err != nil || (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%q: got %q, %v; want %q", source, got, err, want)
		}
	}
}
