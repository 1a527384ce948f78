package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream/archive"
	"tiltwatch/stream/study"
)

// recordingFlags name one test, and say how to read it.
type recordingFlags struct {
	Recording string `arg:"" name:"FILE|ID" help:"A recording in any known format, a session file, or the ID of a stored session."`
	markerFlags
	settingsFlags
	dataFlag
}

// loaded is a test ready for the engine.
type loaded struct {
	recording *device.Recording
	protocol  configs.Protocol
	// stored is nil for a device's file.
	stored *archive.Test
}

// load reads the test, lays the flags over it and warns of anything doubtful.
func (f *recordingFlags) load(c *console) (*loaded, error) {
	markers, err := f.markers()
	if err != nil {
		return nil, err
	}
	test, err := unlessStopped(c, f.read)
	if err != nil {
		return nil, err
	}
	r := test.recording
	if err := f.remark(r, test.protocol.Input); err != nil {
		return nil, err
	}
	r.Override(markers)
	warnOfReading(c, f.Recording, r)
	for _, m := range markers {
		if n := len(r.Beats); n > 0 && (m.Time > r.Beats[n-1].Time || m.Time < r.Beats[0].Time-r.Beats[0].RR/1000) {
			c.warnf("%s at %s s is outside the recording, which runs from %s to %s s", m.Label, m.Time, r.Beats[0].Time, r.Beats[n-1].Time)
		}
	}
	return test, nil
}

func warnOfReading(c *console, name string, r *device.Recording) {
	for i, note := range study.NotesOn(r) {
		if i < len(r.Info.Notes) {
			fmt.Fprintf(c.err, "note: %s: %s\n", name, note)
		} else {
			c.warnf("%s: %s", name, note)
		}
	}
}

func (f *recordingFlags) read() (*loaded, error) {
	path, err := filepath.Abs(f.Recording)
	if err != nil {
		return nil, err
	}
	stored, err := archive.ReadSessionFile(os.DirFS(filepath.Dir(path)), filepath.Base(path))
	if errors.Is(err, fs.ErrNotExist) {
		stored, err = f.loadSession(f.Recording)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, archive.ErrNotFound) {
			err = fmt.Errorf("%s: there is no such file, and no such session: check the path, or list the IDs with `tiltwatch sessions`", f.Recording)
		}
	}
	if err != nil {
		return nil, err
	}
	if stored != nil {
		return f.fromStored(stored)
	}
	protocol, err := f.protocol()
	if err != nil {
		return nil, err
	}
	recording, err := format.ReadFile(f.Recording, protocol.Input)
	return &loaded{recording: recording, protocol: protocol}, err
}

// fromStored takes a session's beats and corrected markers, under its own
// settings unless the flags choose others.
func (f *settingsFlags) fromStored(stored *archive.Test) (*loaded, error) {
	engine, err := stored.Engine()
	if err != nil {
		return nil, err
	}
	record := engine.Record()
	protocol, err := f.amend(record.Protocol())
	if f.Protocol != "" || f.Config != "" {
		protocol, err = f.protocol()
		protocol.Outcome.AgeYears = cmp.Or(protocol.Outcome.AgeYears, stored.Session.Years())
	}
	recording := record.Recording()
	stored.Waves.Attach(recording)
	return &loaded{recording, protocol, stored}, err
}

// waves prefers a stored test's own, which need not be read from the start.
func (l *loaded) waves() *archive.Waves {
	if l.stored != nil {
		return l.stored.Waves
	}
	return archive.WavesOf(l.recording)
}

// withArchive runs work on the archive. The error wraps [fs.ErrNotExist] where there is none.
func (f *dataFlag) withArchive(work func(*archive.Archive) error) error {
	dir, err := f.dir()
	if err != nil {
		return err
	}
	a, err := archive.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(work(a), a.Close())
}

func (f *dataFlag) loadSession(id string) (test *archive.Test, err error) {
	err = f.withArchive(func(a *archive.Archive) error {
		test, err = a.Load(id)
		return err
	})
	return test, err
}
