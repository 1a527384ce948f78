package format

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"tiltwatch/device"
	"tiltwatch/device/internal/wording"
)

// PlainSampleColumn names a kind of channel in the header of plain samples, and is empty for one that has no column.
func PlainSampleColumn(kind device.ChannelKind) string {
	return map[device.ChannelKind]string{device.ECG: "ecg_mv", device.Pressure: "pressure_mmhg"}[kind]
}

// WritePlainSamples writes the first ECG and the first pressure of r as plain samples, with each
// marker as a comment after the row of its time. The two must have one rate and no holes.
func WritePlainSamples(w io.Writer, r *device.Recording) error {
	rows := sampleRowWriter{out: bufio.NewWriter(w), markers: slices.Clone(r.Markers), waiting: map[int]device.Samples{}}
	slices.SortStableFunc(rows.markers, func(a, b device.Marker) int { return cmp.Compare(a.Time, b.Time) })
	header := "time_s"
	for _, kind := range []device.ChannelKind{device.ECG, device.Pressure} {
		if i := slices.IndexFunc(r.Info.Channels, func(c device.Channel) bool { return c.Kind == kind }); i >= 0 {
			if rows.rate = cmp.Or(rows.rate, r.Info.Channels[i].Rate); rows.rate != r.Info.Channels[i].Rate {
				return errUnevenChannels
			}
			rows.channels, header = append(rows.channels, i), header+","+PlainSampleColumn(kind)
		}
	}
	if r.Waves == nil || rows.channels == nil {
		return errors.New("there is no ECG or pressure wave to write")
	}
	_, _ = rows.out.WriteString(header + "\n") // Flush reports the error
	if r.Info.Simulated {
		_, _ = rows.out.WriteString("# " + wording.Simulated + "\n")
	}
	for samples, err := range r.Waves {
		if err == nil {
			err = rows.add(samples)
		}
		if err != nil {
			return err
		}
	}
	return rows.out.Flush()
}

var errUnevenChannels = errors.New("the ECG and the pressure were not sampled together, so they cannot share rows")

type sampleRowWriter struct {
	out      *bufio.Writer
	rate     float64
	channels []int
	markers  []device.Marker
	// waiting holds each channel's samples until the other's have come.
	waiting map[int]device.Samples
}

func (w *sampleRowWriter) add(s device.Samples) error {
	if !slices.Contains(w.channels, s.Channel) {
		return nil
	}
	held := w.waiting[s.Channel]
	if len(held.Values) == 0 {
		held.First = s.First
	}
	if s.First != held.First+int64(len(held.Values)) {
		return errUnevenChannels
	}
	held.Values = append(held.Values, s.Values...)
	w.waiting[s.Channel] = held
	lead, tail := w.waiting[w.channels[0]], w.waiting[w.channels[len(w.channels)-1]]
	n := min(len(lead.Values), len(tail.Values))
	if n > 0 && lead.First != tail.First {
		return errUnevenChannels
	}
	for i := range n {
		if err := w.writeRow(float64(lead.First+int64(i))/w.rate, i); err != nil {
			return err
		}
	}
	for channel, s := range w.waiting {
		w.waiting[channel] = device.Samples{First: s.First + int64(n), Values: s.Values[n:]}
	}
	return nil
}

func (w *sampleRowWriter) writeRow(seconds float64, i int) error {
	decimals := 6
	if math.Mod(1000, w.rate) == 0 {
		decimals = 3
	}
	row := strconv.AppendFloat(w.out.AvailableBuffer(), seconds, 'f', decimals, 64)
	for _, channel := range w.channels {
		row = strconv.AppendFloat(append(row, ','), float64(w.waiting[channel].Values[i]), 'f', -1, 32)
	}
	for ; len(w.markers) > 0 && w.markers[0].Time <= device.FromFloat(seconds); w.markers = w.markers[1:] {
		row = append(row, "\n# "+strings.Join(strings.Fields(w.markers[0].Label), " ")...)
	}
	_, err := w.out.Write(append(row, '\n'))
	return err
}
