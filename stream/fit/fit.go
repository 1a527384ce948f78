// Package fit refits the syncope warning on a lab's own tests, and measures it on
// patients that the fit has not seen. The signs come from the engine itself, so
// what is fitted is what runs live.
package fit

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device/phrase"
	"tiltwatch/stream/study"
)

// Options says how to fit.
type Options struct {
	Load     func(study.Entry) (Source, error)
	Protocol configs.Protocol
	// Asymmetry chooses the model with the asymmetry terms for the weights that are written.
	Asymmetry bool
	// SetAside keeps every third patient out of the fit, to be scored once.
	SetAside bool
	Repeats  int
	Warnings io.Writer
}

// Centre is the tests of one folder or manifest.
type Centre struct {
	Name    string
	Entries []study.Entry
}

// List gives the tests of a manifest, of a folder's manifest, or else every file of the folder.
func List(path string, usual study.Times) ([]study.Entry, error) {
	files, err := os.ReadDir(path)
	if err != nil {
		return study.ReadManifest(path, usual)
	}
	var entries []study.Entry
	for _, file := range files {
		name := file.Name()
		if stem := strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name))); stem == "index" || stem == "manifest" {
			return study.ReadManifest(filepath.Join(path, name), usual)
		}
		if !file.IsDir() && !strings.HasPrefix(name, ".") {
			entries = append(entries, study.Entry{Name: name, Path: filepath.Join(path, name), Times: usual})
		}
	}
	return entries, nil
}

// Run reads the tests, cross-validates each kind of model, and fits the weights on all of them.
func Run(ctx context.Context, centres []Centre, o Options) (*Report, error) {
	if o.Repeats < 1 || o.Repeats > 1000 {
		return nil, fmt.Errorf("--repeats is %d: give a number from 1 to 1000", o.Repeats)
	}
	tests, err := readAll(ctx, centres, o)
	if err != nil {
		return nil, err
	}
	r := &Report{settings: &o.Protocol.Alerts, repeats: o.Repeats, tests: tests}
	for _, c := range centres {
		r.centres = append(r.centres, c.Name)
	}
	if o.SetAside {
		r.tests, r.aside = split(tests)
	}
	if err := requireEnough(r.tests); err != nil {
		return nil, err
	}
	variants := []variant{{dbp: true, asymmetry: o.Asymmetry}, {dbp: true, asymmetry: !o.Asymmetry}}
	if r.settings.Warning.Model == configs.SwayModel {
		variants = append(variants, variant{asymmetry: o.Asymmetry})
	}
	for _, kind := range variants {
		cases := casesOf(r.tests, kind, &r.settings.Warning)
		leads, err := crossValidate(ctx, cases, r.settings, o.Repeats)
		if err != nil {
			return nil, err
		}
		r.trials = append(r.trials, trial{kind, train(cases, r.settings), leads})
	}
	return r, nil
}

// split sets aside every third patient of each outcome at each centre, in the order given, so that anyone can draw the same line.
func split(tests []*test) (kept, aside []*test) {
	seen, isAside := map[[3]any]int{}, map[string]bool{}
	for _, t := range tests {
		if _, known := isAside[t.patient]; !known {
			kind := [3]any{t.centre, t.outcome, t.fainted}
			seen[kind]++
			isAside[t.patient] = seen[kind]%3 == 0
		}
		if isAside[t.patient] {
			aside = append(aside, t)
		} else {
			kept = append(kept, t)
		}
	}
	return kept, aside
}

func readAll(ctx context.Context, centres []Centre, o Options) ([]*test, error) {
	var tests []*test
	for _, c := range centres {
		for _, e := range c.Entries {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for _, note := range e.Notes {
				fmt.Fprintln(o.Warnings, phrase.Printable("warning: "+e.Name+": "+note))
			}
			t, err := read(e, o)
			if err != nil {
				fmt.Fprintln(o.Warnings, phrase.Printable("warning: left out "+e.Name+": "+strings.TrimPrefix(err.Error(), e.Path+": ")))
				continue
			}
			t.centre = c.Name
			tests = append(tests, t)
		}
	}
	return tests, nil
}

func requireEnough(tests []*test) error {
	patients := map[bool]map[string]bool{true: {}, false: {}}
	for _, t := range tests {
		patients[t.fainted][t.patient] = true
	}
	if len(patients[true]) < folds || len(patients[false]) < folds {
		return fmt.Errorf("there are %d usable patients who fainted and %d who did not: give at least %d of each, and dozens for figures to rely on",
			len(patients[true]), len(patients[false]), folds)
	}
	return nil
}

func read(e study.Entry, o Options) (*test, error) {
	if e.Fault != nil {
		return nil, e.Fault
	}
	source, err := o.Load(e)
	if err != nil {
		return nil, err
	}
	return newTest(e.Name, source, o.Protocol)
}

// CheckOutput refuses to replace any file but earlier weights, such as a lab's own config or its manifest.
func CheckOutput(path string) error {
	if text, err := os.ReadFile(path); err == nil && len(text) > 0 && !strings.HasPrefix(string(text), configHeading) {
		return fmt.Errorf("%s exists and was not written by this command: give a new file, and paste its tables into your config", path)
	}
	return nil
}
