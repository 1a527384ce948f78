package wavefile

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"tiltwatch/configs"
)

// pack writes counts as the WFDB manual lays each format out.
func pack(format int, counts ...int) string {
	var out []byte
	little := binary.LittleEndian
	for group := range slices.Chunk(counts, packings[format].values) {
		v := append(slices.Clone(group), 0, 0)
		switch format {
		case 8:
			out = append(out, byte(v[0]))
		case 80:
			out = append(out, byte(v[0]+128))
		case 16:
			out = little.AppendUint16(out, uint16(v[0]))
		case 61:
			out = binary.BigEndian.AppendUint16(out, uint16(v[0]))
		case 160:
			out = little.AppendUint16(out, uint16(v[0]+32768))
		case 24:
			out = append(out, byte(v[0]), byte(v[0]>>8), byte(v[0]>>16))
		case 32:
			out = little.AppendUint32(out, uint32(v[0]))
		case 212:
			out = append(out, byte(v[0]), byte(v[0]>>8&15|v[1]>>8<<4), byte(v[1]))
		case 310:
			out = little.AppendUint16(little.AppendUint16(out, uint16(v[0]&1023<<1|v[2]&31<<11)), uint16(v[1]&1023<<1|v[2]>>5&31<<11))
		case 311:
			out = little.AppendUint32(out, uint32(v[0]&1023|v[1]&1023<<10|v[2]&1023<<20))
		}
	}
	return string(out)
}

func count(v float32, gain, baseline float64) int { return int(math.Round(float64(v)*gain + baseline)) }

// frames has the ECG at 60 a mV, and the pressure at 2 a mmHg above -200, which fit in 8 bits.
func frames(from, to int) (counts []int) {
	for i := from; i < to; i++ {
		counts = append(counts, count(heart().ecg[i], 60, 0), count(heart().pressure[i], 2, -200))
	}
	return counts
}

func header(name string, format, samples int) string {
	return fmt.Sprintf("# %[4]s\n%[1]s 2 250 %[3]d 9:30:00\n%[1]s.dat %[2]d 60 8 0 0 0 0 II\n%[1]s.dat %[2]d 2(-200)/mmHg 8 0 0 0 0 ABP\n", name, format, samples, patient)
}

const all = rate * seconds

func TestEveryWFDBFormat(t *testing.T) {
	for format, p := range packings {
		t.Run(fmt.Sprint(format), func(t *testing.T) {
			counts, ecg := frames(0, all), slices.Clone(heart().ecg)
			if format == 8 {
				for i := len(counts) - 1; i >= 2; i-- {
					counts[i] -= counts[i-2]
				}
			} else {
				counts[2], ecg[1] = int(p.missing), gap(1)[0]
			}
			r := readFS(t, folder(files{patient + ".hea": header(patient, format, all), patient + ".dat": pack(format, counts...)}), patient+".hea", configs.Waves{})
			checkSamples(t, r, 0, ecg, 0.51/60)
			checkSamples(t, r, 1, heart().pressure, 0.26)
			checkHeart(t, r)
			checkNote(t, r, "")
			if *r.Start != 34_200_000 {
				t.Errorf("starts at %v", r.Start)
			}
		})
	}
}

func TestWFDBOffsetsFramesSkewAndSeveralFiles(t *testing.T) {
	const skew = 1100
	var ecg, slow []int
	var want []float32
	for i := 0; i < all; i += 2 {
		ecg = append(ecg, 7, count(heart().ecg[i], 1000, 0), count(heart().ecg[i+1], 1000, 0))
		slow, want = append(slow, count(heart().pressure[i], 10, 0)), append(want, heart().pressure[i])
	}
	r := readFS(t, folder(files{
		"r.hea": fmt.Sprintf("r 3 125/1000(0)\na.mat 16+5 1 16 0 0 0 0 RESP\na.mat 16x2+5 1/uV 16 0 0 0 0 record %s, signal 1\nb.dat 212:%d 10/mmHg 12 0 0 0 0 ART\n", patient, skew),
		"a.mat": "12345" + pack(16, ecg...), "b.dat": pack(212, append(make([]int, skew), slow...)...),
	}), "r.hea", configs.Waves{})
	checkSamples(t, r, 1, heart().ecg, 0.001)
	checkSamples(t, r, 2, want, 0.051)
	checkNote(t, r, "Channel 2 was taken for the ECG by its shape")
}

func TestWFDBSegments(t *testing.T) {
	var pressureAlone []int
	for _, v := range heart().pressure[3000:4000] {
		pressureAlone = append(pressureAlone, count(v/7.500617, 1000, 0))
	}
	content := files{
		"r.hea":      "r/6 2 250 5000\nlayout 0\none 2000\n~ 500\nlost 500\ntwo 1000\nthree 1000\n",
		"layout.hea": "layout 2 250 0\n~ 0 1/mV 8 0 0 0 0 II\n~ 0 1/mmHg 8 0 0 0 0 ABP\n",
		"one.hea":    header("one", 212, 2000), "one.dat": pack(212, frames(0, 2000)...),
		"two.hea": "two 1 250\ntwo.dat 16 1000/kPa 16 0 0 0 0 ABP\n", "two.dat": pack(16, pressureAlone...),
		"three.hea": header("three", 80, 1000), "three.dat": pack(80, frames(4000, all)...),
	}
	r := readFS(t, folder(content), "r.hea", configs.Waves{})
	checkSamples(t, r, 0, slices.Concat(heart().ecg[:2000], gap(2000), heart().ecg[4000:]), 0.01)
	checkSamples(t, r, 1, slices.Concat(heart().pressure[:2000], gap(1000), heart().pressure[3000:]), 0.26)
	checkNote(t, r, "Segment 4 of 6 is not beside the header")
	names := []string{"layout.hea", "marks.csv", "one.dat", "one.hea", "r.atr", "r.hea", "three.dat", "three.hea", "two.dat", "two.hea"}
	headers := Headers(folder(content), ".", names)
	if left := slices.DeleteFunc(names, func(name string) bool { return headers[name] == "r.hea" }); !slices.Equal(left, []string{"marks.csv", "r.hea"}) {
		t.Errorf("whole recordings: %v", left)
	}
}

func TestWFDBLength(t *testing.T) {
	data := pack(16, frames(0, all)...)
	for name, c := range map[string]struct {
		stated, bytes, samples int
		note                   string
	}{
		"not stated": {0, 4 * all, all, ""}, "less than there is": {3001, 4 * all, 3001, ""},
		"cut off": {all, 4 * 3000, 3000, "cut off at 0:12"}, "cut off within a frame": {0, 4*3000 + 3, 3000, "cut off at 0:12"},
	} {
		t.Run(name, func(t *testing.T) {
			// The two files were renamed, too.
			r := readFS(t, folder(files{"new.hea": header("old", 16, c.stated), "new.dat": data[:c.bytes]}), "new.hea", configs.Waves{})
			checkSamples(t, r, 1, heart().pressure[:c.samples], 0.26)
			checkNote(t, r, c.note)
		})
	}
}

func note(skip int, label string) string {
	return pack(16, annotationSkip<<10, skip>>16, skip, annotationNote<<10, annotationText<<10|len(label)) + label + "\x00"[:len(label)%2]
}

func TestWFDBCommentAnnotationsBecomeMarkers(t *testing.T) {
	beat := pack(16, 1<<10|500, annotationText<<10|2) + "(N"
	checkMarkers(t, readFS(t, folder(files{
		"r.hea": header("r", 16, 0), "r.dat": pack(16, frames(0, all)...), "r.csv": "other,words\n",
		"r.anI": note(0, "## time resolution: 1000") + beat + note(4000, "Tilt up") + note(70_000, "supine") + "\x00\x00",
	}), "r.dat", configs.Waves{}), "4.5 tilt_up Tilt up; 74.5 tilt_down supine")
}

func TestWFDBRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"# only " + patient:                     "is empty",
		patient + " many 250\n":                 "line 1: a WFDB header starts",
		"r 1 fast\nr.dat 16\n":                  "line 1: the sample rate",
		"r 2 250\nr.dat 16\n":                   "announces 2 lines and has 1",
		"r 1 250\n" + patient + ".bin 16\n":     "line 2: the signal file that it names is not beside",
		"r 1 250\n../" + patient + ".dat 16\n":  "line 2: it names a file in another folder",
		"r 1 250\nr.dat 516 200 16 0 0 0 0 II":  "format 516 is not read",
		"r 1 250\nr.dat 16 200 16 0 0 0 0 II":   "no beat was found",
		"r 1 250\nr.dat 16+9999 1 1 0 0 0 0 II": "no sample",
		"r 1 250\nr.dat 16 1 1 0 0 0 0 RESP":    `The channels are 1 "RESP" (mV, 250 Hz)`,
		"r/1 1 250\nr 100\n":                    "has segments itself",
	} {
		_, err := tryFS(folder(files{"r.hea": text, "r.dat": string(make([]byte, 4000))}), "r.hea", configs.Waves{})
		checkRefusal(t, err, want)
	}
}

// Each header states the sum of its signals' counts, modulo 2¹⁶.
func TestRealWFDBRecordsHaveTheirChecksums(t *testing.T) {
	for _, c := range []struct {
		name           string
		channel        int
		gain, baseline float64
		sum            int16
	}{
		{"mitdb/100.hea", 0, 200, 1024, -22131},
		{"mitdb/100.hea", 1, 200, 1024, 20052},
		{"alarms/a109l.hea", 2, 55.91, 0, 6749},
		{"formats/03700181.hea", 0, 2963.77, 0, -11266},
		{"formats/03700181.hea", 1, 12.84, -1605, -23651},
		{"formats/3000003_0003.hea", 1, 24, 0, 4397},
		{"formats/041s/041s.hea", 0, 2000, 0, -2716 - 862},
	} {
		var sum int16
		for _, v := range samplesOf(t, readFS(t, realFiles(t), c.name, configs.Waves{}), c.channel) {
			sum += int16(count(v, c.gain, c.baseline))
		}
		if sum != c.sum {
			t.Errorf("%s, signal %d: %d, want %d", c.name, c.channel, sum, c.sum)
		}
	}
}

func BenchmarkAnHourOfWFDB(b *testing.B) {
	var counts []int
	for range 180 {
		counts = append(counts, frames(0, all)...)
	}
	fsys := folder(files{"r.hea": header("r", 212, 0), "r.dat": pack(212, counts...)})
	b.ReportAllocs()
	for b.Loop() {
		if _, err := tryFS(fsys, "r.hea", configs.Waves{}); err != nil {
			b.Fatal(err)
		}
	}
}
