// Package format reads what monitors send and export.
package format

import (
	"encoding/csv"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/wording"
)

// ReadFile reads the recording at path.
func ReadFile(path string, in configs.Input) (*device.Recording, error) {
	return ReadFS(os.DirFS(filepath.Dir(path)), filepath.Base(path), in)
}

// ReadFS is [ReadFile] within fsys.
func ReadFS(fsys fs.FS, name string, in configs.Input) (*device.Recording, error) {
	data, err := fs.ReadFile(fsys, name)
	if err != nil {
		return nil, err
	}
	r := &device.Recording{}
	NewDecoder(in).Decode(append(data, '\n'), func(e device.Event) {
		switch e.Kind {
		case device.BeatArrived:
			r.Beats = append(r.Beats, e.Beat)
		case device.MarkerPlaced:
			r.Markers = append(r.Markers, e.Marker)
		case device.Recognised:
			r.Info = *e.Info
		}
	})
	if len(r.Beats)+len(r.Markers) == 0 {
		return nil, fmt.Errorf("%s holds no beats", name)
	}
	return r, nil
}

// NewDecoder gives a decoder for live bytes.
func NewDecoder(configs.Input) device.Decoder { return &decoder{} }

type decoder struct {
	half          string
	broken, known bool
}

func (d *decoder) Break(time.Duration)       { d.half, d.broken = "", true }
func (d *decoder) Finish(func(device.Event)) {}

func (d *decoder) Decode(data []byte, emit func(device.Event)) {
	lines := strings.Split(d.half+string(data), "\n")
	d.half = lines[len(lines)-1]
	for _, line := range lines[:len(lines)-1] {
		c, _ := csv.NewReader(strings.NewReader(line)).Read()
		if t := strings.Split(line, ";"); len(t) > 12 {
			c = []string{t[0], t[2], t[4], t[5]}
		}
		c = append(c, make([]string, 7)...)
		var v [4]device.Milli
		for i := range v {
			f, _ := strconv.ParseFloat(strings.TrimSpace(c[i]), 64)
			v[i] = device.FromFloat(f)
		}
		if v[0] == 0 {
			continue
		}
		if !d.known {
			d.known = true
			emit(device.Event{Kind: device.Recognised, Info: &device.Info{Format: "Plain CSV"}})
		}
		if c[4] != "" {
			emit(device.Event{Kind: device.MarkerPlaced, Marker: device.Marker{Time: v[0], Kind: wording.Kind(c[4]), Label: fromSafeCell(c[4])}})
			continue
		}
		b := device.Beat{Time: v[0], RR: v[1], SBP: v[2], DBP: v[3], Flags: parseFlags(c[6])}
		if d.broken {
			b.Flags, d.broken = device.AfterBreak, false
		}
		emit(device.Event{Kind: device.BeatArrived, Beat: b.Plausible()})
	}
}

// ReadMarkers reads a file of times and labels.
func ReadMarkers(path string, _ configs.Input) (markers []device.Marker, err error) {
	data, err := os.ReadFile(path)
	for line := range strings.Lines(string(data)) {
		at, label, _ := strings.Cut(strings.TrimSpace(line), ",")
		if t, err := strconv.ParseFloat(at, 64); err == nil {
			markers = append(markers, device.Marker{Time: device.FromFloat(t), Kind: wording.Kind(label), Label: label})
		}
	}
	return markers, err
}
