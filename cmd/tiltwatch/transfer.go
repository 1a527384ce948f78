package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"tiltwatch/cmd/internal/desktop"
	"tiltwatch/device/phrase"
	"tiltwatch/stream/archive"
)

var (
	_ = register("export", "Write one stored test to a session file, to move it to another PC.", &exportCmd{})
	_ = register("import", "Store a session file or a device's recording in the archive.", &importCmd{})
	_ = register("backup", "Copy the whole archive safely, even during a test.", &backupCmd{})
	_ = register("restore", "Put a backup in the archive's place, and set the old files aside.", &restoreCmd{})
)

type exportCmd struct {
	ID     string `arg:"" help:"As listed by tiltwatch sessions."`
	Output string `short:"o" required:"" placeholder:"FILE.tiltwatch" help:"The file to write."`
	dataFlag
}

func (cmd *exportCmd) Run(c *console) error {
	test, err := unlessStopped(c, func() (*archive.Test, error) { return cmd.loadSession(cmd.ID) })
	if errors.Is(err, errStopped) {
		return err
	} else if err != nil {
		return fmt.Errorf("%w: list the IDs with `tiltwatch sessions`", err)
	}
	return writeFile(c, cmd.Output, test.Export)
}

type importCmd struct {
	recordingFlags
	Subject string `help:"Subject code for a device's recording."`
}

func (cmd *importCmd) Run(c *console) error {
	test, err := cmd.load(c)
	if err != nil {
		return err
	}
	stored := test.stored
	if stored == nil {
		details := archive.Details{Subject: cmd.Subject, Age: cmd.Age}
		if err := details.Validate(); err != nil {
			return err
		}
		stored = archive.NewTest(details, test.protocol, archive.Imported, programVersion())
		if r := test.recording; r.Waves != nil {
			r.Waves = untilStopped(c, r.Waves)
		}
		if err := doUnlessStopped(c, func() error { return stored.Fill(test.recording) }); err != nil {
			return err
		}
	}
	dir, err := cmd.dir()
	if err != nil {
		return err
	}
	a, err := archive.Create(dir)
	if err != nil {
		return err
	}
	if twin, _ := a.Twin(stored); twin != nil && twin.ID != stored.Session.ID { // a fault shows in Add
		c.warnf("the same recording is already in the archive, as %s", twin.ID)
	}
	if err := errors.Join(a.Add(stored), a.Close()); err != nil {
		return err
	}
	_, err = fmt.Fprintln(c.out, stored.Session.ID)
	return err
}

type backupCmd struct {
	File string `arg:"" help:"A new file, which tiltwatch restore can put back."`
	dataFlag
}

func (cmd *backupCmd) Run(c *console) error {
	return cmd.withArchive(func(a *archive.Archive) error { return a.BackupContext(c.ctx, cmd.File) })
}

type restoreCmd struct {
	File string `arg:"" help:"A file that tiltwatch backup wrote."`
	dataFlag
}

func (cmd *restoreCmd) Run(c *console) error {
	dir, err := cmd.dir()
	if err != nil {
		return err
	}
	tests, aside, err := archive.Restore(c.ctx, dir, cmd.File)
	if err != nil {
		return err
	}
	fmt.Fprintf(c.out, "restored %s to %s\n", phrase.Count(tests, "test"), dir)
	if aside != "" {
		fmt.Fprintf(c.out, "The old archive, with any test recorded since the backup, is in %s: give that as --data to list or export its tests.\n", aside)
	}
	return nil
}

// writeFile replaces path with what write gives, or leaves it as it was.
func writeFile(c *console, path string, write func(io.Writer) error) error {
	draft, err := os.CreateTemp(filepath.Dir(path), ".tiltwatch-*")
	if err != nil {
		return fmt.Errorf("cannot write %s (%w): give a file in a folder that exists and is yours", path, errors.Unwrap(err))
	}
	defer os.Remove(draft.Name())
	err = errors.Join(doUnlessStopped(c, func() error { return write(draft) }), draft.Close())
	if errors.Is(err, errStopped) {
		return errStopped
	} else if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return desktop.Replace(draft.Name(), path)
}
