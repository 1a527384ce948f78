package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// invoke runs a command line in this process.
func invoke(t *testing.T, args ...string) (stdout, stderr string, err error) {
	t.Helper()
	var out, warnings bytes.Buffer
	err = run(&console{t.Context(), strings.NewReader(""), &out, &warnings}, args)
	return out.String(), warnings.String(), err
}

// output is invoke for a command that must succeed.
func output(t *testing.T, args ...string) string {
	t.Helper()
	stdout, stderr, err := invoke(t, args...)
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, stderr)
	}
	return stdout
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// realData gives a path among the real recordings, which are kept beside the repository.
func realData(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the real recordings are not at %s", path)
	}
	return path
}

func TestMistakesAreNamed(t *testing.T) {
	file := tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n")
	for want, args := range map[string][]string{
		"no such file, and no such session": {"analyze", "nothing.csv", "--data", t.TempDir()},
		"--ntg 50 is not after --tilt 60":   {"analyze", file, "--tilt", "60", "--ntg", "50"},
		"--tilt is -1":                      {"analyze", file, "--tilt", "-1"},
		"--tilt is NaN":                     {"analyze", file, "--tilt", "NaN"},
		"give one of paper, drop, keep":     {"analyze", file, "--artefacts", "all"},
		"no key windows.size":               {"analyze", file, "--config", tempFile(t, "lab.toml", "[windows]\nsize = 3")},
		"no protocol \"paris\"":             {"analyze", file, "--protocol", "paris"},
	} {
		if _, _, err := invoke(t, args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}

func TestThePrintedProtocolIsAValidConfig(t *testing.T) {
	config := tempFile(t, "lab.toml", output(t, "protocol", "italian"))
	result := output(t, "analyze", tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n"), "--config", config, "--format", "json")
	if !strings.Contains(result, `"protocol":"italian"`) {
		t.Errorf("the config's protocol was not used: %.200s", result)
	}
}
