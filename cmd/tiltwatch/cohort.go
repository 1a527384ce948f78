package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
	"tiltwatch/stream/study"
	"tiltwatch/web/report"
)

var _ = register("cohort", "Compare groups of tests: tables, figures and a reference file.", &cohortCmd{})

type cohortCmd struct {
	Manifest string  `arg:"" optional:"" name:"MANIFEST" help:"CSV or XLSX table of file, group, and optionally tilt_s, ntg_s, down_s."`
	Archive  bool    `help:"Take the stored sessions instead, grouped by confirmed outcome."`
	Output   string  `short:"o" required:"" placeholder:"DIR" help:"Folder for the results."`
	Control  string  `placeholder:"GROUP" help:"Group to test the others against. The default is control, CG, healthy or negative, or else the first."`
	Alpha    float64 `default:"0.05" placeholder:"P" help:"Level of significance in the figures and the summary (default 0.05)."`
	AnovaQ   string  `placeholder:"Q,Q,…" help:"Values of q for the ANOVA. The default is the 2017 paper's: -5,-0.5,-0.2,0.2,0.5,1,1.5,2."`
	markerFlags
	settingsFlags
	dataFlag
}

func (cmd *cohortCmd) Run(c *console) error {
	protocol, err := cmd.protocol()
	if err != nil {
		return err
	}
	if _, err := cmd.markers(); err != nil {
		return err
	}
	cmd.Protocol = protocol.Name // stored sessions too are analysed under the one set of settings
	options := study.DefaultOptions(protocol)
	if cmd.AnovaQ != "" {
		if options.AnovaQ, err = study.ParseQ(cmd.AnovaQ); err != nil {
			return err
		}
	}
	entries, err := unlessStopped(c, cmd.entries)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(cmd.Output, 0o777); err != nil { // before the long part
		return fmt.Errorf("cannot make the folder for the results: %w", err)
	}
	options.Control, options.Alpha, options.Progress = cmd.Control, cmd.Alpha, progressBar(c)
	options.Analyse = func(e study.Entry) (*stream.Result, []string, error) { return cmd.analyse(c, e) }
	options.Analysed = func(members []*study.Member) { warnOfMembers(c, members) }
	s, err := study.Run(c.ctx, entries, options)
	if err != nil {
		return err
	}
	if err := report.SaveStudy(c.ctx, s, cmd.Output, cmd.Manifest); err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.out, "%s\nThe tables, figures and reference file are in %s\n", report.StudySummary(s), cmd.Output)
	return err
}

func warnOfMembers(c *console, members []*study.Member) {
	for _, m := range members {
		for _, note := range m.Notes {
			c.warnf("%s", phrase.Printable(m.Name+": "+note))
		}
		if m.Fault != nil {
			c.warnf("left out %s", phrase.Printable(m.Name+": "+m.Fault.Error()))
		}
	}
}

// progressBar draws each stage on a terminal, and is nil elsewhere.
func progressBar(c *console) func(stage string, done, total int) {
	if file, isFile := c.err.(*os.File); !isFile || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	var bar *progressbar.ProgressBar
	return func(stage string, done, total int) {
		if done == 1 {
			bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(c.err), progressbar.OptionSetDescription(stage),
				progressbar.OptionShowCount(), progressbar.OptionClearOnFinish())
		}
		_ = bar.Set(done) // a bar that cannot be drawn is no reason to stop
	}
}

func (cmd *cohortCmd) entries() ([]study.Entry, error) {
	if cmd.Archive == (cmd.Manifest != "") {
		return nil, errors.New("give either a MANIFEST or --archive")
	}
	if !cmd.Archive {
		return study.ReadManifest(cmd.Manifest, study.Times{cmd.Tilt, cmd.NTG, cmd.Down})
	}
	if cmd.markerFlags != (markerFlags{}) {
		return nil, errors.New("stored sessions have their own markers: to replace them, list the sessions' IDs in a manifest")
	}
	var sessions []archive.Session
	err := cmd.withArchive(func(a *archive.Archive) (err error) {
		sessions, err = a.Sessions()
		return err
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return study.FromSessions(sessions)
}

// entryFlags gives the flags with which analyze would read one row of a manifest.
func entryFlags(e study.Entry, settings settingsFlags, data dataFlag) *recordingFlags {
	return &recordingFlags{e.Path, markerFlags{e.Times[0], e.Times[1], e.Times[2]}, settings, data}
}

// analyse runs one entry just as the analyze command would, and gives its warnings.
func (cmd *cohortCmd) analyse(c *console, e study.Entry) (*stream.Result, []string, error) {
	var said strings.Builder
	test, err := entryFlags(e, cmd.settingsFlags, cmd.dataFlag).load(&console{ctx: c.ctx, err: &said})
	if err != nil {
		return nil, nil, errors.New(strings.TrimPrefix(err.Error(), e.Path+": "))
	}
	brief := strings.NewReplacer("warning: ", "", "note: ", "", fmt.Sprint(e.Path, ": "), "")
	notes := strings.FieldsFunc(brief.Replace(said.String()), func(r rune) bool { return r == '\n' })
	result, err := test.analyse(c)
	return result, notes, err
}
