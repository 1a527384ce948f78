// Package study compares groups of tests, and writes the tables, the figures and the reference file.
package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/sync/errgroup"

	"tiltwatch/cmd/tiltwatch/internal/render"
	"tiltwatch/configs"
	"tiltwatch/stream"
)

// Options says how to run a study.
type Options struct {
	// Analyse gives one entry's result and warnings. It is called from several goroutines.
	Analyse  func(Entry) (*stream.Result, []string, error)
	Protocol configs.Protocol
	// Control may be empty.
	Control string
	Alpha   float64
	AnovaQ  []float64
	// Dir is for the results, none of which may replace the Manifest.
	Dir, Manifest string
	Out, Warnings io.Writer
	ProgressBar   bool
}

// output is one file of results. With no write, there is nothing to put in it.
type output struct {
	name  string
	write func(io.Writer) error
}

// Run analyses the entries on every core, writes the results and prints a summary.
// It fails only if no entry is of use.
func Run(ctx context.Context, entries []Entry, o Options) error {
	if err := o.check(entries); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(o.Dir, figuresDir), 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the results: %w", err)
	}
	s, err := analyse(ctx, entries, o)
	if err != nil {
		return err
	}
	outputs := slices.Concat(s.tables(), s.figures(), s.documents())
	if err := o.spareManifest(outputs); err != nil {
		return err
	}
	if err := o.each(ctx, "writing", len(outputs), func(i int) error { return outputs[i].save(o.Dir) }); err != nil {
		return err
	}
	_, err = fmt.Fprintf(o.Out, "%s\nThe tables, figures and reference file are in %s\n", s.summary(), o.Dir)
	return err
}

func (o Options) check(entries []Entry) error {
	if inRange := o.Alpha > 0 && o.Alpha < 1; !inRange {
		return fmt.Errorf("--alpha is %g: give a level between 0 and 1, such as 0.05", o.Alpha)
	}
	_, err := chooseControl(groupNames(entries), o.Control)
	return err
}

func analyse(ctx context.Context, entries []Entry, o Options) (*study, error) {
	members := make([]*member, len(entries))
	err := o.each(ctx, "analysing", len(entries), func(i int) error {
		members[i] = newMember(entries[i], o.Analyse)
		return nil
	})
	if err != nil {
		return nil, err
	}
	s, err := newStudy(members, o)
	for _, m := range members {
		for _, note := range m.Notes {
			fmt.Fprintln(o.Warnings, render.Printable("warning: "+m.Name+": "+note))
		}
		if m.Fault != nil {
			fmt.Fprintln(o.Warnings, render.Printable("warning: left out "+m.Name+": "+m.Fault.Error()))
		}
	}
	if err != nil {
		return nil, err
	}
	s.anova = s.newANOVA()
	s.pooled = s.pool()
	return s, o.each(ctx, "testing", len(s.samples), func(i int) error {
		s.test(s.samples[i])
		return nil
	})
}

// each runs n jobs on every core.
func (o Options) each(ctx context.Context, what string, n int, job func(int) error) error {
	bar := progressbar.NewOptions(max(1, n), progressbar.OptionSetWriter(o.Warnings), progressbar.OptionSetVisibility(o.ProgressBar),
		progressbar.OptionSetDescription(what), progressbar.OptionShowCount(), progressbar.OptionClearOnFinish())
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := 0; i < n && running.Err() == nil; i++ {
		group.Go(func() error {
			err := job(i)
			_ = bar.Add(1) // a bar that cannot be drawn is no reason to stop
			return err
		})
	}
	err := group.Wait()
	_ = bar.Finish()
	if ctx.Err() != nil {
		return fmt.Errorf("stopped while %s: the results are not complete", what)
	}
	return err
}

func (o Options) spareManifest(outputs []output) error {
	manifest, _ := os.Stat(o.Manifest) // there is none for an archive
	for _, out := range outputs {
		if old, err := os.Stat(filepath.Join(o.Dir, out.name)); err == nil && os.SameFile(old, manifest) {
			return fmt.Errorf("the result %s would replace the manifest: give -o another folder", out.name)
		}
	}
	return nil
}

// save removes an earlier run's file if this one has nothing to put in its place.
func (out output) save(dir string) error {
	path := filepath.Join(dir, out.name)
	if out.write == nil {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	file, err := os.Create(path)
	if err == nil {
		err = errors.Join(out.write(file), file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot write %s (%w): close any program that has it open, and check the disk", path, err)
	}
	return nil
}
