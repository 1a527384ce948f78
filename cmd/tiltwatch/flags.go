package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// settingsFlags choose the protocol and change it.
type settingsFlags struct {
	Protocol  string `placeholder:"NAME" help:"Built-in protocol: gdansk (default), italian, fast-italian, westminster, active-stand."`
	Config    string `placeholder:"FILE" help:"TOML file whose keys replace the protocol's."`
	Artefacts string `placeholder:"paper|drop|keep" help:"Replace bad values (default), leave them out, or detect none."`
	Age       *int   `placeholder:"YEARS" help:"The patient's age, which the POTS rule depends on."`
	inputFlags
}

// protocol gives the settings that the flags ask for.
func (f *settingsFlags) protocol() (configs.Protocol, error) {
	return f.named(f.Protocol)
}

func (f *settingsFlags) named(name string) (configs.Protocol, error) {
	p, err := configs.Load(name, f.Config)
	if err != nil {
		return p, err
	}
	return f.amend(p)
}

// amend lays the single-setting flags over p.
func (f *settingsFlags) amend(p configs.Protocol) (configs.Protocol, error) {
	if f.Artefacts != "" {
		p.Artefacts.Mode = f.Artefacts
	}
	if f.Age != nil {
		p.Outcome.AgeYears = *f.Age
	}
	if err := f.apply(&p.Input); err != nil {
		return p, err
	}
	return p, p.Validate()
}

// markerFlags place the markers that a recording lacks or has wrong.
type markerFlags struct {
	Tilt *float64 `placeholder:"S" help:"Time of the tilt-up, in seconds on the recording's clock."`
	NTG  *float64 `name:"ntg" placeholder:"S" help:"Time of the nitroglycerine."`
	Down *float64 `placeholder:"S" help:"Time of the tilt-down."`
}

func (f *markerFlags) markers() ([]device.Marker, error) {
	var markers []device.Marker
	var previous string
	for _, flag := range []struct {
		name    string
		kind    device.MarkerKind
		seconds *float64
	}{{"--tilt", device.TiltUp, f.Tilt}, {"--ntg", device.Nitroglycerine, f.NTG}, {"--down", device.TiltDown, f.Down}} {
		if flag.seconds == nil {
			continue
		}
		if s := *flag.seconds; s < 0 || math.IsNaN(s) || math.IsInf(s, 0) {
			return nil, fmt.Errorf("%s is %g: give seconds on the recording's clock, from 0", flag.name, s)
		}
		m := device.Marker{Time: device.FromFloat(*flag.seconds), Kind: flag.kind, Label: flag.kind.Label()}
		if len(markers) > 0 && m.Time <= markers[len(markers)-1].Time {
			return nil, fmt.Errorf("%s %s is not after %s %s: give each as seconds on the recording's clock",
				flag.name, m.Time, previous, markers[len(markers)-1].Time)
		}
		markers, previous = append(markers, m), flag.name
	}
	return markers, nil
}

// dataFlag chooses the archive.
type dataFlag struct {
	Data string `placeholder:"DIR" help:"Folder of the archive. The default is tiltwatch in your user data folder."`
}

func (f *dataFlag) dir() (string, error) {
	if f.Data != "" {
		return f.Data, nil
	}
	base, err := userDataDir()
	if err != nil {
		return "", fmt.Errorf("cannot find your data folder (%w): give one with --data", err)
	}
	return filepath.Join(base, "tiltwatch"), nil
}

func userDataDir() (string, error) {
	switch runtime.GOOS {
	case "windows":
		return os.UserCacheDir() // %LocalAppData%, which never roams to a network share
	case "darwin":
		return os.UserConfigDir()
	}
	if dir := os.Getenv("XDG_DATA_HOME"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}
