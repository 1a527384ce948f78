// Package study compares groups of tests. Package report writes what it finds.
package study

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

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
	// Workers is how many cores to use, or 0 for all.
	Workers int
	// Progress is told of each job done, one call at a time. Analysed gets the members once it is
	// known which are used, even if none is. Either may be nil.
	Progress func(stage string, done, total int)
	Analysed func([]*Member)
}

// DefaultOptions has the usual level of significance, and the q of the 2017 paper's ANOVA.
func DefaultOptions(protocol configs.Protocol) Options {
	return Options{Protocol: protocol, Alpha: 0.05, AnovaQ: []float64{-5, -0.5, -0.2, 0.2, 0.5, 1, 1.5, 2}}
}

// Run analyses the entries and tests the groups. It fails only if no entry is of use.
func Run(ctx context.Context, entries []Entry, o Options) (*Study, error) {
	if err := o.check(entries); err != nil {
		return nil, err
	}
	members := make([]*Member, len(entries))
	if err := o.each(ctx, "analysing", len(entries), func(i int) { members[i] = newMember(entries[i], o.Analyse) }); err != nil {
		return nil, err
	}
	s, err := newStudy(members, o)
	if o.Analysed != nil {
		o.Analysed(members)
	}
	if err != nil {
		return nil, err
	}
	s.analyseVariance()
	for _, g := range s.Groups {
		g.pool(s.Protocol.Variability.Decay)
	}
	return s, o.each(ctx, "testing", len(s.Samples), func(i int) { s.test(s.Samples[i]) })
}

func (o Options) check(entries []Entry) error {
	if inRange := o.Alpha > 0 && o.Alpha < 1; !inRange {
		return fmt.Errorf("--alpha is %g: give a level between 0 and 1, such as 0.05", o.Alpha)
	}
	_, err := chooseControl(groupNames(entries), o.Control)
	return err
}

// each runs n jobs.
func (o Options) each(ctx context.Context, stage string, n int, job func(int)) error {
	var group errgroup.Group
	group.SetLimit(cmp.Or(o.Workers, runtime.GOMAXPROCS(0)))
	var mu sync.Mutex
	var done int
	for i := 0; i < n && ctx.Err() == nil; i++ {
		group.Go(func() error {
			job(i)
			mu.Lock()
			defer mu.Unlock()
			if done++; o.Progress != nil {
				o.Progress(stage, done, n)
			}
			return nil
		})
	}
	if _ = group.Wait(); ctx.Err() != nil { // no job fails
		return fmt.Errorf("stopped while %s: the results are not complete", stage)
	}
	return nil
}
