package main

import (
	"cmp"
	"fmt"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
)

// inputFlags describe a layout that is not recognised by itself.
type inputFlags struct {
	Markers string   `group:"Markers" placeholder:"FILE" help:"Add the markers of a separate file of times and labels."`
	Map     []string `group:"Markers" placeholder:"LABEL=KIND" sep:"none" help:"Say what a label means: tilt_up, nitroglycerine, tilt_down, symptom, syncope or note. Can be repeated."`

	TimeColumn   string `group:"Layout" placeholder:"NAME|N" help:"Column of the time, by name or by number from 1."`
	RRColumn     string `group:"Layout" name:"rr-column" placeholder:"NAME|N" help:"Column of RR. With a number, no header is needed."`
	SBPColumn    string `group:"Layout" name:"sbp-column" placeholder:"NAME|N" help:"Column of the systolic pressure."`
	DBPColumn    string `group:"Layout" name:"dbp-column" placeholder:"NAME|N" help:"Column of the diastolic pressure."`
	MAPColumn    string `group:"Layout" name:"map-column" placeholder:"NAME|N" help:"Column of the mean pressure."`
	MarkerColumn string `group:"Layout" placeholder:"NAME|N" help:"Column of the markers."`
	TimeUnit     string `group:"Layout" placeholder:"s|ms|us|ns|min|h" help:"Unit of the time."`
	RRUnit       string `group:"Layout" name:"rr-unit" placeholder:"ms|s|us|bpm" help:"Unit of RR."`
	PressureUnit string `group:"Layout" placeholder:"mmHg|kPa" help:"Unit of the pressures."`
	TimeAt       string `group:"Layout" placeholder:"end|start|arrival" help:"Which end of its interval a row's time marks, or that it is when the row arrived."`
	Separator    string `group:"Layout" placeholder:"CHAR" help:"comma, semicolon, tab, space, or any one character."`
	Encoding     string `group:"Layout" placeholder:"NAME" help:"Code page of text that is not Unicode, such as windows-1250."`

	RRSampleRate float64 `group:"Layout" name:"rr-sample-rate" placeholder:"HZ" help:"Samples a second, where RR is counted in samples."`
	Rows         string  `group:"Layout" placeholder:"beats|held" help:"Whether each row is a beat, or rows repeat a beat's values until the next."`
	BeatFlags    string  `group:"Layout" placeholder:"as-written|reversed|none" help:"How to take the file's flags of doubtful beats."`
	Part         int     `group:"Layout" placeholder:"N" help:"Which sheet, or which copy of the recording, to read."`

	Waves waveFlags `embed:"" group:"Waves"`
}

// apply lays the flags over the config's [input].
func (f *inputFlags) apply(in *configs.Input) error {
	for setting, flag := range map[*string]string{
		&in.TimeColumn: f.TimeColumn, &in.RRColumn: f.RRColumn, &in.SBPColumn: f.SBPColumn, &in.DBPColumn: f.DBPColumn,
		&in.MAPColumn: f.MAPColumn, &in.MarkerColumn: f.MarkerColumn, &in.TimeUnit: f.TimeUnit, &in.RRUnit: f.RRUnit, &in.PressureUnit: f.PressureUnit,
		&in.TimeAt: f.TimeAt, &in.Separator: f.Separator, &in.Encoding: f.Encoding, &in.Rows: f.Rows, &in.BeatFlags: f.BeatFlags,
	} {
		*setting = cmp.Or(flag, *setting)
	}
	in.RRSampleRate, in.Part = cmp.Or(f.RRSampleRate, in.RRSampleRate), cmp.Or(f.Part, in.Part)
	f.Waves.layOver(&in.Waves)
	mapped, err := f.mapped()
	if err != nil || len(mapped) == 0 {
		return err
	}
	for label, kind := range in.Markers {
		if _, replaced := mapped[strings.ToLower(label)]; !replaced {
			mapped[label] = kind
		}
	}
	in.Markers = mapped
	return nil
}

func (f *inputFlags) mapped() (map[string]string, error) {
	kinds := map[string]string{}
	for _, pair := range f.Map {
		i := strings.LastIndex(pair, "=")
		if i < 0 || device.MarkerKind(pair[i+1:]).Label() == "" {
			return nil, fmt.Errorf(`--map is %q: write it as --map "Phase 2=tilt_up", with tilt_up, nitroglycerine, tilt_down, symptom, syncope or note`, pair)
		}
		kinds[strings.ToLower(pair[:i])] = pair[i+1:]
	}
	return kinds, nil
}

// remark changes the markers of a recording, read or stored, as the flags ask.
// For a live feed it gets an empty recording, whose markers are then placed.
func (f *inputFlags) remark(r *device.Recording, in configs.Input) error {
	if f.Markers != "" {
		if err := format.AddMarkers(r, f.Markers, in); err != nil {
			return err
		}
	}
	// Only the flags, so that a config never undoes what an operator corrected.
	mapped, err := f.mapped()
	format.Remap(r.Markers, configs.Input{Markers: mapped})
	return err
}
