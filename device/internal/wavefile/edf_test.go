package wavefile

import (
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tiltwatch/configs"
)

// edfOf writes records of 1 s, each at its onset, with the ECG at 250 Hz and the pressure at 125.
func edfOf(kind string, stated int, onsets []float64, annotations map[int]string) string {
	version, format := "0", 16
	if kind[0] == 'B' {
		version, format = "\xFFBIOSEMI", 24
	}
	pad := func(width int, fields ...string) (padded string) {
		for _, f := range fields {
			padded += f + strings.Repeat(" ", width-len(f))
		}
		return padded
	}
	text := pad(8, version) + pad(80, "X F 02-MAY-1971 "+patient, "Startdate X "+patient) + pad(8, "01.02.24", "09.30.00", "1024") + pad(44, kind) +
		pad(8, strconv.Itoa(stated), "1") + pad(4, "3") + pad(16, "ECG II", kind[:3]+" Annotations", "Finger BP") + pad(80, patient, "", "") +
		pad(8, "\xB5V", "", "mmHg", "5000", "-1", "0", "-5000", "1", "300,0", "-5000", "-32768", "-15000", "5000", "32767", "15000") +
		pad(80, "", "", "") + pad(8, "250", "30", "125") + pad(32, "", "", "")
	for i, onset := range onsets {
		var ecg, pressure []int
		for n := i * rate; n < (i+1)*rate; n++ {
			if ecg = append(ecg, count(heart().ecg[n], -1000, 0)); n%2 == 0 {
				pressure = append(pressure, count(heart().pressure[n], 100, -15000))
			}
		}
		list := fmt.Sprintf("%+g\x14\x14\x00%s", onset, annotations[i])
		text += pack(format, ecg...) + list + strings.Repeat("\x00", 30*format/8-len(list)) + pack(format, pressure...)
	}
	return text
}

func everySecond(from float64, n int) (onsets []float64) {
	for i := range n {
		onsets = append(onsets, from+float64(i))
	}
	return onsets
}

func TestEDFAndBDFWithAnnotations(t *testing.T) {
	for _, kind := range []string{"EDF+C", "BDF+C"} {
		r := read(t, edfOf(kind, -1, everySecond(0.25, seconds), map[int]string{3: "+5.75\x152\x14Kippen\x14Übelkeit\x14\x00"}))
		checkSamples(t, r, 0, heart().ecg, 0.001)
		checkHeart(t, r)
		checkMarkers(t, r, "5.5 tilt_up Kippen; 5.5 symptom Übelkeit")
		checkNote(t, r, "")
		if r.Info.Format != kind || r.Info.Channels[1].Rate != 125 || *r.Start != 34_200_000 {
			t.Errorf("%+v from %v", r.Info, r.Start)
		}
	}
}

func TestEDFKeepsItsGaps(t *testing.T) {
	r := read(t, edfOf("EDF+D", seconds, append(everySecond(0, 10), everySecond(40.5, 10)...), nil))
	checkSamples(t, r, 0, slices.Concat(heart().ecg[:10*rate], gap(30.5*rate), heart().ecg[10*rate:]), 0.001)
	for _, b := range r.Beats {
		if b.RR.Float() > 900 {
			t.Errorf("the gap became a pause: %v", b)
		}
	}
}

func TestCutOffEDF(t *testing.T) {
	whole := edfOf("EDF+C", seconds, everySecond(0, seconds), nil)
	r := read(t, whole[:len(whole)-1000])
	checkSamples(t, r, 0, heart().ecg[:18*rate], 0.001)
	checkNote(t, r, "cut off at 0:18")
	for bytes, want := range map[int]string{200: "header is damaged or cut off", 900: "header is damaged or cut off", 1024: "no sample"} {
		_, err := try(whole[:bytes], configs.Waves{})
		checkRefusal(t, err, want)
	}
}

func TestRealEDFAndBDFHaveTheValuesOfAnotherReader(t *testing.T) {
	for _, name := range []string{"formats/edfPlusC.edf", "formats/bdfPlusC.bdf"} {
		text, err := fs.ReadFile(realFiles(t), stem(name)+"_data.txt")
		if err != nil {
			t.Fatal(err)
		}
		r := readFS(t, realFiles(t), name, configs.Waves{Pleth: configs.Channel{Source: "sine 8.5 Hz"}})
		var ecg, sine []float32
		for _, line := range strings.Fields(string(text))[1:] {
			a, _ := strconv.ParseFloat(strings.Split(line, ",")[4], 32)
			b, _ := strconv.ParseFloat(strings.Split(line, ",")[8], 32)
			ecg, sine = append(ecg, float32(a/1000)), append(sine, float32(b))
		}
		checkSamples(t, r, 3, ecg, 1e-7)
		checkSamples(t, r, 7, sine, 1e-4)
		checkMarkers(t, r, "0 note RECORD START; 600 note REC STOP")
	}
}
