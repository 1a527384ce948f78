// Package web serves the bedside page and the API that docs/api.md describes.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/archive"
	"tiltwatch/web/internal/desk"
)

// Options are those of every server.
type Options struct {
	// Listen is HOST:PORT. If empty, it is loopback: the usual port, or any while that is taken.
	Listen string
	// Hosts are further names that the server answers to.
	Hosts []string
	// TLS uses the certificate and key in the two files, or else a self-signed one.
	TLS               bool
	CertFile, KeyFile string
	// Reference is drawn behind the patient's curves, if there is one.
	Reference *cohort.Reference
	Version   string
	// Ready is called once requests are answered.
	Ready func(Addresses)
}

// Addresses say where a server is.
type Addresses struct {
	// URL is scheme, host and port. Local opens the page on this PC, with a token if one is needed.
	URL, Local string
	// View and Operate are the links for other devices, and are empty on loopback.
	View, Operate string
}

// Lab is what a monitor records, and where.
type Lab struct {
	DataDir string
	// Protocol gives the settings for a protocol's name, or with "" the lab's default.
	Protocol func(name string) (configs.Protocol, error)
	// ProtocolGiven makes the start page offer that default, not the one last used.
	ProtocolGiven bool

	// With one of these sources, recording starts at once.
	Serial, TCP, Follow, DATAQ string
	Baud                       int
	Stdin                      io.Reader
	// Details and Markers are those of a test that starts at once.
	Details archive.Details
	Markers []device.Marker
	// Resume goes on with the newest interrupted test. Without it or a source, only one of the last five minutes goes on.
	Resume bool
}

// Monitor runs a lab's tests until ctx ends.
func Monitor(ctx context.Context, options Options, lab Lab) (err error) {
	protocol, err := lab.Protocol("")
	if err != nil {
		return err
	}
	store, err := archive.Create(lab.DataDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	if err := store.Claim(); err != nil {
		return err
	}
	station, err := desk.NewStation(store, options.Version)
	if err != nil {
		return err
	}
	s := &server{options: options, lab: lab, main: station, station: station}
	if err := s.listen(); err != nil {
		return err
	}
	defer s.listener.Close()
	defer func() { err = errors.Join(err, station.Close()) }()
	if err := lab.begin(ctx, station, protocol); err != nil {
		return err
	}
	return s.serve(ctx)
}

func (lab *Lab) begin(ctx context.Context, station *desk.Station, protocol configs.Protocol) error {
	plan := desk.Plan{Protocol: protocol, Details: lab.Details, Markers: lab.Markers, Stdin: lab.Stdin}
	switch address := cmp.Or(lab.Serial, lab.TCP, lab.Follow, lab.DATAQ); {
	case lab.Serial != "":
		plan.Source = desk.Source{Kind: "serial", Address: address, Baud: lab.Baud}
	case lab.TCP != "":
		plan.Source = desk.Source{Kind: "tcp", Address: address}
	case lab.Follow != "":
		plan.Source = desk.Source{Kind: "follow", Address: address}
	case lab.DATAQ != "":
		plan.Source = desk.Source{Kind: "dataq", Address: address}
	case lab.Stdin != nil:
		plan.Source = desk.Source{Kind: "stdin"}
	}
	switch interrupted := station.Interrupted(); {
	case lab.Resume && len(interrupted) == 0:
		return fmt.Errorf("no test in %s was interrupted in the last 12 hours: leave out --resume to start a new one", lab.DataDir)
	case lab.Resume:
		return station.Resume(ctx, interrupted[0].ID, plan)
	case plan.Source.Kind != "":
		return station.Start(plan)
	}
	station.ContinueRecent(ctx)
	return nil
}

// Tape is a test to replay.
type Tape struct {
	Name     string
	Events   []device.Event
	Protocol configs.Protocol
	// Session is nil for a file.
	Session *archive.Session
	// SlowForFaint plays a marked faint in real time, whatever the speed.
	SlowForFaint bool
	// Waves is nil for a test without any.
	Waves *archive.Waves
}

// Replay plays one test at a multiple of real time, and serves it until ctx ends. It stores nothing.
func Replay(ctx context.Context, options Options, tape Tape, speed float64) error {
	if valid := speed > 0; !valid {
		return fmt.Errorf("the speed is %g: give a multiple of real time, above 0", speed)
	}
	s := &server{options: options, main: desk.NewPlayer(desk.Tape(tape), desk.Playback{Playing: true, Speed: min(speed, desk.MaxSpeed)})}
	if err := s.listen(); err != nil {
		return err
	}
	return s.serve(ctx)
}
