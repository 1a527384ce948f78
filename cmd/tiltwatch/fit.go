package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"tiltwatch/stream/fit"
	"tiltwatch/stream/study"
)

var _ = register("fit", "Fit and cross-validate the syncope warning on your own tests.", &fitCmd{})

type fitCmd struct {
	Tests     []string `arg:"" name:"MANIFEST|FOLDER" help:"A table of file, outcome, tilt_s and down_s; or a folder with one (index.csv), or with marked recordings. Give one for each centre."`
	Output    string   `short:"o" placeholder:"FILE.toml" help:"Write the weights here, for --config. The default is to print them."`
	Asymmetry bool     `help:"Give the asymmetry of SBP a weight too. The figures show whether it helps."`
	SetAside  bool     `help:"Keep every third patient out of the fit, and score them once with its result."`
	Repeats   int      `default:"20" placeholder:"N" help:"How often the five-fold cross-validation is repeated (default 20)."`
	markerFlags
	settingsFlags
	dataFlag
}

func (cmd *fitCmd) Run(c *console) error {
	protocol, err := cmd.protocol()
	if err != nil {
		return err
	}
	if _, err := cmd.markers(); err != nil {
		return err
	}
	var centres []fit.Centre
	for i, path := range cmd.Tests {
		if slices.ContainsFunc(cmd.Tests[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return fmt.Errorf("%s is given twice: give each centre once", path)
		}
		entries, err := fit.List(path, study.Times{cmd.Tilt, cmd.NTG, cmd.Down})
		if err != nil {
			return err
		}
		centres = append(centres, fit.Centre{Name: path, Entries: entries})
	}
	options := fit.Options{
		Load:     func(e study.Entry) (fit.Source, error) { return cmd.load(c, e) },
		Protocol: protocol, Asymmetry: cmd.Asymmetry, SetAside: cmd.SetAside, Repeats: cmd.Repeats, Warnings: c.err,
	}
	report, err := unlessStopped(c, func() (*fit.Report, error) { return fit.Run(c.ctx, centres, options) })
	if err != nil {
		return err
	}
	if err := report.Write(c.out); err != nil {
		return err
	}
	if cmd.Output == "" {
		fmt.Fprintln(c.out)
		return report.WriteConfig(c.out)
	}
	if err := fit.CheckOutput(cmd.Output); err != nil {
		return err
	}
	return writeFile(c, cmd.Output, report.WriteConfig)
}

// load reads one entry just as the analyze command would.
func (cmd *fitCmd) load(c *console, e study.Entry) (fit.Source, error) {
	test, err := entryFlags(e, cmd.settingsFlags, cmd.dataFlag).load(c)
	if err != nil {
		return fit.Source{}, err
	}
	source := fit.Source{Recording: test.recording, Patient: e.Path, Outcome: e.Group}
	if test.stored != nil {
		source.Patient = cmp.Or(test.stored.Session.Subject, e.Path)
		source.Outcome = cmp.Or(e.Group, string(test.stored.Session.Confirmed))
	}
	return source, nil
}
