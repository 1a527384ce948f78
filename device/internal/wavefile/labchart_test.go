package wavefile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func labChartHeader(interval string, day float64, titles, ranges string) string {
	return fmt.Sprintf("Interval=\t%s\nExcelDateTime=\t%.16e\t03/05/24 09:00:00\nTimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=\t%s\nRange=\t%s\n", interval, day, titles, ranges)
}

const (
	nine   = 45356.375
	minute = 1.0 / 24 / 60
)

func labChartExport() string {
	comments := map[float64]string{2: "\t#* Kippen ", 8: "\t#1 NTG #2 Schwindel "}
	return labChartHeader("4 ms", nine, "Herzfrequenz\tEKG\tFingerdruck", "200 BPM\t2.000 mV\t10.000 V") + "UnitName=\t*\t*\tmmHg\n" +
		rowsOf(func(at float64, ecg, pressure float32) string {
			return fmt.Sprintf("%g\t%d\t%g\t%g%s", at, 70+int(at)%3, ecg, pressure, comments[at])
		})
}

func TestLabChartText(t *testing.T) {
	for name, text := range map[string]string{
		"as exported":    labChartExport(),
		"decimal commas": strings.NewReplacer(".", ",", "\n", "\r\n").Replace(labChartExport()),
		"saved again":    strings.NewReplacer(".", ",", "\t", ";").Replace(labChartExport()),
	} {
		t.Run(name, func(t *testing.T) {
			r := read(t, text)
			checkSamples(t, r, 1, heart().ecg, 0)
			checkSamples(t, r, 2, heart().pressure, 0)
			checkMarkers(t, r, "2 tilt_up Kippen; 8 nitroglycerine NTG; 8 symptom Schwindel")
			checkNote(t, r, "")
			if *r.Start != 9*3600_000 || r.Info.Skipped > 0 {
				t.Errorf("from %v, with %q", r.Start, r.Info.Problems)
			}
		})
	}
}

func TestLabChartBlocksMayDifferInEverything(t *testing.T) {
	short := labChartHeader("0.008 s", nine, "ECG\tBP", "1 V\t10 V")
	for i := 0; i < 1000; i += 2 {
		short += fmt.Sprintf("%g\t%g\t1\n", float64(i)/rate, float64(i)/1e6)
	}
	long := labChartHeader("0.004 s", nine+minute, "BP\tECG", "200 mmHg\t2 mV") + rowsOf(func(at float64, ecg, pressure float32) string {
		return fmt.Sprintf("%g\t%g%s", pressure, ecg, map[float64]string{1: "\t#* Tilt"}[at]) // without times
	})
	r := read(t, short+long)
	ramp := make([]float32, 999)
	for i := range ramp {
		ramp[i] = float32(i) / 1000
	}
	checkSamples(t, r, 0, slices.Concat(ramp, gap(60*rate-999), heart().ecg), 1e-6)
	checkSamples(t, r, 1, slices.Concat(gap(60*rate), heart().pressure), 0)
	checkMarkers(t, r, "61 tilt_up Tilt")
	checkNote(t, r, "resampled to 250 Hz")

	r = read(t, long+long[:len(long)/2])
	checkMarkers(t, r, "1 tilt_up Tilt; 22 tilt_up Tilt")
	checkNote(t, r, "has no usable start time")
	checkNote(t, r, "cut off at 0:3")
}

// matrix is a variable of a MAT file, by columns.
type matrix struct {
	name   string
	rows   int
	values []float64
	isText bool
}

func lines(name string, rows ...string) matrix {
	m := matrix{name: name, rows: len(rows), isText: true}
	for column := range 12 {
		for _, row := range rows {
			m.values = append(m.values, float64([]rune(fmt.Sprintf("%-12s", row))[column]))
		}
	}
	return m
}

func appendAll(out []byte, values ...any) []byte {
	for _, v := range values {
		out, _ = binary.Append(out, binary.LittleEndian, v)
	}
	return out
}

func level4(matrices []matrix) string {
	var out []byte
	for _, m := range matrices {
		code := map[bool]int32{true: 1}[m.isText]
		out = appendAll(out, []int32{code, int32(m.rows), int32(len(m.values) / m.rows), 0, int32(len(m.name) + 1)}, []byte(m.name+"\x00"), m.values)
	}
	return string(out)
}

func level5(matrices []matrix, compressed bool) string {
	out := fmt.Appendf(nil, "%-124s\x00\x01IM", "MATLAB 5.0 MAT-file of "+patient)
	for _, m := range matrices {
		class := map[bool]int32{true: 4, false: 6}[m.isText]
		body := appendAll(nil, []int32{6, 8, class, 0, 5, 8, int32(m.rows), int32(len(m.values) / m.rows), 1, int32(len(m.name))},
			[]byte(m.name), make([]byte, -len(m.name)&7), []int32{9, int32(8 * len(m.values))}, m.values)
		element := appendAll(nil, []int32{14, int32(len(body))}, body)
		if compressed {
			var packed bytes.Buffer
			w := zlib.NewWriter(&packed)
			_, _ = w.Write(element)
			_ = w.Close()
			element = appendAll(nil, []int32{15, int32(packed.Len())}, packed.Bytes())
		}
		out = append(out, element...)
	}
	return string(out)
}

// labChartMatrices has two blocks a minute apart. The second has its ECG in volts, and no pressure.
func labChartMatrices(n int) []matrix {
	var data []float64
	for i, wave := range [][]float32{heart().ecg, heart().pressure, heart().ecg} {
		for _, v := range wave[:n] {
			data = append(data, float64(v)/[]float64{1, 0.5, 1000}[i]-[]float64{0, 7, 0}[i])
		}
	}
	table := func(name string, values ...float64) matrix { return matrix{name, 2, values, false} }
	size := float64(n)
	return []matrix{
		{"data", 1, data, false},
		table("datastart", 1, size+1, 2*size+1, -1), table("dataend", size, 2*size, 3*size, -1), table("samplerate", rate, rate, rate, 0),
		lines("titles", "Kanał 1", "Ciśnienie"), lines("unittext", "mV", "mmHg", "V"), table("unittextmap", 1, 2, 3, -1),
		table("scaleunits", 1, 0.5, 1, 0), table("scaleoffset", 0, 7, 0, 0),
		table("blocktimes", 739316.375, 739316.375+minute), table("tickrate", 1000, 500),
		table("com", -1, 1, 2, 1, 1500, 2500, 1, 1, 2, 1), lines("comtext", "Pionizacja", "leżenie"),
	}
}

func TestLabChartMAT(t *testing.T) {
	m := labChartMatrices(all)
	for name, content := range map[string]string{"level 4": level4(m), "level 5": level5(m, false), "compressed": level5(m, true)} {
		t.Run(name, func(t *testing.T) {
			for _, fsys := range []fs.FS{folder(files{"f": content}), Unzip(folder(files{"z": zipOf(files{"f": content})}), "z", &configs.Input{})} {
				r := readFS(t, fsys, "f", configs.Waves{})
				checkSamples(t, r, 0, slices.Concat(heart().ecg, gap(40*rate), heart().ecg), 1e-6)
				checkSamples(t, r, 1, heart().pressure, 1e-4)
				checkHeart(t, r)
				checkMarkers(t, r, "2.5 tilt_up Pionizacja; 63 tilt_down leżenie")
			}
			_, err := try(content[:len(content)/2], configs.Waves{})
			checkRefusal(t, err, "cut off before its list of channels")
		})
	}
}

func TestRealLabChartFiles(t *testing.T) {
	r := readFS(t, realFiles(t), "labchart/Subject_1.mat", configs.Waves{})
	var kinds []device.ChannelKind
	for _, c := range r.Info.Channels {
		kinds = append(kinds, c.Kind)
	}
	// The first value is SciPy's.
	if ecg := samplesOf(t, r, 0); !slices.Equal(kinds, []device.ChannelKind{device.ECG, "", device.Pressure, "", "", ""}) || len(ecg) != 94000 || math.Abs(float64(ecg[0])-0.055123) > 1e-6 {
		t.Errorf("%v; %d samples from %v", r.Info.Channels, len(ecg), ecg[0])
	}
	_, err := tryFS(realFiles(t), "formats/labchart_breathing.txt", configs.Waves{})
	checkRefusal(t, err, `The channels are 1 "PushSWE" (V, 100 Hz), 2 "Flow" (no unit, 100 Hz), 3 "EMG" (mV, 100 Hz), 4 "Pressure" (cmH2O, 100 Hz)`)
}
