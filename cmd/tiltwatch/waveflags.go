package main

import (
	"cmp"

	"tiltwatch/configs"
)

// waveFlags say which sampled channel is what.
//
//nolint:staticcheck // kong takes a set tag for each variable
type waveFlags struct {
	SampleRate float64      `placeholder:"HZ" help:"Samples a second, for rows of samples without times."`
	ECG        channelFlags `embed:"" prefix:"ecg" set:"wave=ECG" set:"unit=mV"`
	ECG2       channelFlags `embed:"" prefix:"ecg2" set:"wave=second ECG" set:"unit=mV"`
	Pressure   channelFlags `embed:"" prefix:"pressure" set:"wave=pressure wave" set:"unit=mmHg"`
	Pleth      channelFlags `embed:"" prefix:"pleth" set:"wave=plethysmogram" set:"unit=Units"`
}

type channelFlags struct {
	Source string   `name:"-channel" placeholder:"NAME|N" help:"Channel of the ${wave}, as inspect lists it, or none."`
	Gain   *float64 `name:"-gain" placeholder:"X" help:"${unit} for each unit of that channel."`
	Offset *float64 `name:"-offset" placeholder:"X" help:"${unit} to add after the gain."`
	Delay  *float64 `name:"-delay" placeholder:"SECONDS" help:"How late that channel is."`
}

func (f *waveFlags) layOver(w *configs.Waves) {
	w.Rate = cmp.Or(f.SampleRate, w.Rate)
	for c, flags := range map[*configs.Channel]channelFlags{&w.ECG: f.ECG, &w.ECG2: f.ECG2, &w.Pressure: f.Pressure, &w.Pleth: f.Pleth} {
		*c = configs.Channel{Source: cmp.Or(flags.Source, c.Source), Gain: *cmp.Or(flags.Gain, &c.Gain), Offset: *cmp.Or(flags.Offset, &c.Offset), Delay: *cmp.Or(flags.Delay, &c.Delay)}
	}
}
