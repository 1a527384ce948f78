package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/matfile"
)

const matMagic = "MATLAB "

func isMAT(data []byte) bool {
	rest, ok := bytes.CutPrefix(data, []byte(matMagic))
	return ok && (bytes.HasPrefix(rest, []byte("5.0 MAT")) || bytes.HasPrefix(rest, []byte("7.3 MAT")))
}

// readMAT reads a Task Force Monitor's MAT export, rendered as its CSV would be.
func readMAT(file io.ReadSeeker, in *configs.Input) (*device.Recording, error) {
	variables, err := matfile.Read(file, "BeatToBeat", "IV")
	if err != nil {
		return nil, err
	}
	rendered, err := renderMATBeats(variables["BeatToBeat"])
	if err != nil {
		return nil, err
	}
	if rendered, err = appendMATMarks(rendered, variables["IV"]); err != nil {
		return nil, err
	}
	r, err := readText(rendered, &configs.Input{Markers: in.Markers, TimeUnit: in.TimeUnit, RRUnit: in.RRUnit, PressureUnit: in.PressureUnit})
	if err != nil {
		return nil, err
	}
	r.Info.Format += " (MAT)"
	signals := "time, RR, SBP and DBP"
	if hasMean(r.Beats) {
		signals = "time, RR, SBP, DBP and MAP"
	}
	r.Info.Columns = []string{signals + ": the struct BeatToBeat", "markers: the struct IV"}
	return r, nil
}

// segments gives a field's value in each segment of the recording, under the first name that it has.
func segments(a *matfile.Array, names ...string) (found []*matfile.Array) {
	for _, name := range names {
		if a == nil || len(found) > 0 {
			break
		}
		for _, value := range a.Fields[name] {
			if value.Cells == nil {
				found = append(found, value)
			}
			found = append(found, value.Cells...)
		}
	}
	return found
}

func matNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

func renderMATBeats(beats *matfile.Array) ([]byte, error) {
	times := segments(beats, "Time", "Zeit")
	fields := [][]*matfile.Array{segments(beats, "RRI"), segments(beats, "sBP"), segments(beats, "dBP")}
	means := segments(beats, "mBP")
	if len(times) == 0 || len(fields[0]) == 0 {
		return nil, errors.New("this MAT file has no struct BeatToBeat with Time and RRI, so it is no Task Force Monitor export: save the beats as CSV")
	}
	out, count := appendRow(nil, []string{"Time", "Beat", "RRI", "sBP", "dBP", "mBP"}), 0
	for s, segment := range times {
		if count += len(segment.Numbers); count > device.MaxBeats {
			return nil, errTooManyBeats
		}
		for i, time := range segment.Numbers {
			cells := []string{matNumber(time), "0", "NaN", "NaN", "NaN", "NaN"}
			for f, field := range fields {
				if s >= len(field) || len(field[s].Numbers) == 0 {
					continue
				}
				if len(field[s].Numbers) != len(segment.Numbers) {
					return nil, fmt.Errorf("in segment %d, the fields of BeatToBeat differ in length, so values cannot be matched to beats: export it again, or as CSV", s+1)
				}
				cells[2+f] = matNumber(field[s].Numbers[i])
			}
			// Means that cannot be matched to beats are left out, since the rest is whole without them.
			if s < len(means) && len(means[s].Numbers) == len(segment.Numbers) {
				cells[5] = matNumber(means[s].Numbers[i])
			}
			if !math.IsNaN(time) {
				out = appendRow(out, cells)
			}
		}
	}
	return out, nil
}

// appendMATMarks places the marks by their times, since a segment may have no cell.
func appendMATMarks(out []byte, marks *matfile.Array) ([]byte, error) {
	var labels []string
	var times []float64
	for _, name := range segments(marks, "Name") {
		if labels = append(labels, name.Lines...); len(name.Lines) == 0 {
			labels = append(labels, "")
		}
	}
	for _, time := range segments(marks, "Reltime") {
		if times = append(times, time.Numbers...); len(time.Numbers) == 0 {
			times = append(times, math.NaN())
		}
	}
	if len(labels) != len(times) && slices.Max(append(labels, "")) != "" {
		return nil, fmt.Errorf("the struct IV has %d names and %d times, so markers cannot be placed: export it again, or as CSV", len(labels), len(times))
	}
	for i, label := range labels[:min(len(labels), len(times), device.MaxMarkers+1)] {
		if !math.IsNaN(times[i]) {
			out = fmt.Appendf(out, "%.3f   %s\n", times[i], bytes.Join(bytes.Fields([]byte(label)), []byte(" ")))
		}
	}
	return out, nil
}
