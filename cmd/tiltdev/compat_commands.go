package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// say runs the program in the workshop's folder, and gives what it prints.
func (w *workshop) say(args ...string) (string, error) {
	cmd := exec.Command(w.program, args...)
	cmd.Dir = w.dir
	out, err := outputOf(cmd)
	return string(out), err
}

// Lines that only go on with a description are indented further.
var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z][\w-]*) `)
	flagInHelp    = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)`)
)

// commands reads the commands and their flags from the program's help.
func (w *workshop) commands() (offer, error) {
	help, err := w.say("--help")
	if err != nil {
		return nil, err
	}
	found := offer{}
	for _, command := range commandInHelp.FindAllStringSubmatch(help, -1) {
		found.add("tiltwatch", command[1])
		help, err := w.say(command[1], "--help")
		if err != nil {
			return nil, err
		}
		found.add("tiltwatch "+command[1], flagsIn(help)...)
	}
	return found, nil
}

func flagsIn(help string) (flags []string) {
	for _, names := range flagInHelp.FindAllStringSubmatch(help, -1) {
		flags = append(flags, strings.Fields(names[1]+" "+names[2])...)
	}
	return flags
}

// settings gives the program's printed protocol without its comments.
func (w *workshop) settings() (string, error) {
	printed, err := w.say("protocol")
	if err != nil {
		return "", err
	}
	var all map[string]any
	if err := toml.Unmarshal([]byte(printed), &all); err != nil {
		return "", err
	}
	text, err := toml.Marshal(all)
	return string(text), err
}

// refusedSettings gives the released settings to the program, which refuses a key that it does not know.
func (w *workshop) refusedSettings(released string) ([]string, error) {
	for name, text := range map[string]string{"released.toml": released, "three.csv": "rr_ms\n800\n810\n820\n"} {
		if err := os.WriteFile(filepath.Join(w.dir, name), []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	_, err := w.say("analyze", "three.csv", "--config", "released.toml")
	if err != nil {
		return strings.Split(strings.TrimSpace(err.Error()), "\n"), nil //nolint:nilerr // the refusal is the finding
	}
	return nil, nil
}
