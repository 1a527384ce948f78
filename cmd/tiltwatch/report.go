package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/web/report"
)

var _ = register("report", "Write the report of one test, as PDF or as self-contained HTML.", &reportCmd{})

type reportCmd struct {
	recordingFlags
	Output    string `short:"o" required:"" placeholder:"OUT.pdf|OUT.html" help:"The file to write. Its ending chooses the format."`
	Reference string `placeholder:"FILE" help:"A reference file from tiltwatch cohort, drawn as bands behind the curves."`
}

func (cmd *reportCmd) Run(c *console) error {
	write, ok := map[string]func(io.Writer, report.Input) error{
		".pdf": report.PDF, ".html": report.HTML, ".htm": report.HTML,
	}[strings.ToLower(filepath.Ext(cmd.Output))]
	if !ok {
		return fmt.Errorf("cannot tell the format of %s: give a name that ends in .pdf or .html", cmd.Output)
	}
	if err := cmd.spareInputs(); err != nil {
		return err
	}
	in, err := cmd.input(c)
	if err != nil {
		return err
	}
	return writeFile(c, cmd.Output, func(w io.Writer) error { return write(w, in) })
}

// spareInputs refuses to write the report over a file that it is made from.
func (cmd *reportCmd) spareInputs() error {
	for _, path := range []string{cmd.Recording, cmd.Reference, cmd.Config} {
		in, inErr := os.Stat(path)
		out, outErr := os.Stat(cmd.Output)
		if inErr == nil && outErr == nil && os.SameFile(in, out) {
			return fmt.Errorf("the report would replace %s, which it is made from: give another name with -o", path)
		}
	}
	return nil
}

func (cmd *reportCmd) input(c *console) (report.Input, error) {
	reference, err := readReference(cmd.Reference)
	in := report.Input{Version: programVersion(), Reference: reference}
	if err != nil {
		return in, err
	}
	test, err := cmd.load(c)
	if err != nil {
		return in, err
	}
	in.Waves = test.waves()
	if in.Record, err = unlessStopped(c, func() (*stream.Record, error) { return stream.Run(test.recording, test.protocol), nil }); err != nil {
		return in, err
	}
	if test.stored == nil {
		in.Name = filepath.Base(cmd.Recording)
		return in, nil
	}
	// Never nil: a test that raised no alert must not be given those of a later analysis.
	in.Session, in.Raised = &test.stored.Session, append([]alert.Alert{}, test.stored.Alerts...)
	in.Conclusion = test.stored.Conclusion
	return in, nil
}
