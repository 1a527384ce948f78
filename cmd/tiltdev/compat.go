package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type compatCmd struct {
	Renew   bool   `help:"Write the lists anew, at a release."`
	Lists   string `default:".ci/released" placeholder:"DIR" help:"Folder of the lists."`
	Source  string `default:"." placeholder:"DIR" help:"The source whose Go names are read."`
	Program string `type:"existingfile" placeholder:"FILE" help:"The program that is run. The default is to build it."`
}

// A surface is one kind of thing that a release offers.
type surface struct {
	file string
	// list words what is offered now, and broken says what of an earlier list no longer is.
	list   func() (string, error)
	broken func(released string) ([]string, error)
}

func (cmd *compatCmd) Run(w *workshop) error {
	if w.program = cmd.Program; w.program == "" {
		if err := w.build(); err != nil {
			return err
		}
	}
	var failures []error
	for _, p := range []surface{
		{"go.txt", func() (string, error) { return declarations(cmd.Source) }, func(old string) ([]string, error) { return goBreaks(old, cmd.Source) }},
		surveyed("commands.txt", w.commands),
		{"settings.toml", w.settings, w.refusedSettings},
		surveyed("api.txt", w.api),
	} {
		do := p.check
		if cmd.Renew {
			do = p.renew
		}
		if err := do(filepath.Join(cmd.Lists, p.file)); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", p.file, err))
		}
	}
	return errors.Join(failures...)
}

func (p surface) renew(path string) error {
	text, err := p.list()
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(text), 0o644)
}

func (p surface) check(path string) error {
	released, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	broken, err := p.broken(strings.ReplaceAll(string(released), "\r\n", "\n"))
	if err != nil {
		return err
	}
	if len(broken) > 0 {
		return fmt.Errorf("what was released must keep working:\n  %s", strings.Join(broken, "\n  "))
	}
	fmt.Printf("%s: all is still offered\n", p.file)
	return nil
}

// offer holds the names that each subject has: a command's flags, or an object's fields.
type offer map[string][]string

func (o offer) add(subject string, names ...string) {
	o[subject] = slices.Compact(slices.Sorted(slices.Values(append(o[subject], names...))))
}

func (o offer) String() string {
	var text strings.Builder
	for _, subject := range slices.Sorted(maps.Keys(o)) {
		fmt.Fprintf(&text, "%s: %s\n", subject, strings.Join(o[subject], " "))
	}
	return text.String()
}

// lacks gives what a released list has and o has not.
func (o offer) lacks(released string) (gone []string) {
	for line := range strings.Lines(released) {
		subject, names, _ := strings.Cut(line, ": ")
		missing := slices.DeleteFunc(strings.Fields(names), func(name string) bool {
			// A field that was null may now have a value.
			return slices.ContainsFunc(o[subject], func(now string) bool { return now == name || now[:strings.IndexAny(now+"=", "=[{")] == name })
		})
		if len(missing) > 0 {
			gone = append(gone, subject+" has lost "+strings.Join(missing, " "))
		}
	}
	return gone
}

func surveyed(file string, survey func() (offer, error)) surface {
	return surface{file,
		func() (string, error) { o, err := survey(); return o.String(), err },
		func(released string) ([]string, error) { o, err := survey(); return o.lacks(released), err },
	}
}
