package wavefile

import (
	"archive/zip"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/finder"
	"tiltwatch/device/internal/samples"
)

// table writes the heart by a format, whose arguments are the time, the ECG, the pressure, the row's number and the time in ms.
func table(format string) string {
	return rowsOf(func(at float64, ecg, pressure float32) string {
		return fmt.Sprintf(format, at, ecg, pressure, int(math.Round(at*rate)), int(math.Round(at*1000)))
	})
}

func plain() string { return "time_s,ecg_mv,pressure_mmhg\n" + table("%.3[1]f,%[2]g,%[3]g") }

func biopac(count int) string {
	return fmt.Sprintf("%s.acq\n4 msec/sample\n3 channels\nECG100C\nmV\nRSP100C\n\nNIBP100D\nmmHg\nmin\tCH1\tCH2\tCH16\t\n\t%[2]d\t%[2]d\t%[2]d\t\n", patient, count) +
		rowsOf(func(at float64, ecg, pressure float32) string {
			return fmt.Sprintf("%.6g\t%g\t0\t%g\t", at/60, ecg, pressure)
		})
}

func TestTablesOfSamples(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		rate float64
	}{
		"plain":             {text: plain()},
		"BIOPAC":            {text: biopac(all)},
		"BIOPAC, no times":  {text: patient + "\nRecording on: today\n4 msec/sample\n2 channels\nEKG\nmV\nBP\nmmHg\nCH1,CH2,\n5000,5000,\n" + table("%[2]g,%[3]g,")},
		"German":            {text: "Name: " + patient + "\n\nZeit [ms];Blutdruck [mmHg];EKG [mV]\n" + strings.ReplaceAll(table("%[5]d;%[3]g;%[2]g"), ".", ",")},
		"row of units":      {text: "'Elapsed time','MLII','ABP'\n'hh:mm:ss.mmm','mV','mmHg'\n" + table("'0:%06.3[1]f',%[2]g,%[3]g")},
		"a column of words": {text: "time_s,ecg_mv,pressure_mmhg,site\n" + table("%[1]g,%[2]g,%[3]g,left")},
		"pandas":            {text: ",time,ecg,bp,hr\n" + table("%[4]d,%[1]g,%[2]g,%[3]g,75")},
		"R":                 {text: "\"t\" \"ecg\" \"abp\"\n" + table("\"%[4]d\" %[1]g %[2]g %[3]g")},
		"NumPy":             {text: "# time ecg abp\n" + table("%.18[1]e %.18[2]e %.18[3]e")},
		"unknown names":     {text: "Time (s)\tA0\tA1\n" + table("%[1]g\t%[3]g\t%[2]g")},
		"no header":         {text: patient + ",Anna,F\n" + table("%.3[1]f,%[2]g,%[3]g")},
		"no header, ms":     {text: table("%[5]d %[2]g %[3]g")},
		"stated rate":       {text: "ECG of " + patient + "\nSampling rate: 250 Hz\nsample,ECG,BP\n" + table("%[4]d,%[2]g,%[3]g")},
		"given rate":        {table("%[2]g\t%[3]g"), rate},
	} {
		t.Run(name, func(t *testing.T) {
			r := readFS(t, folder(files{"f": c.text}), "f", configs.Waves{Rate: c.rate})
			checkHeart(t, r)
			ecg := slices.IndexFunc(r.Info.Channels, func(c device.Channel) bool { return c.Kind == device.ECG })
			checkSamples(t, r, ecg, heart().ecg, 0)
			if r.Info.Skipped > 0 || len(r.Markers) > 0 {
				t.Errorf("skipped %q, markers %v", r.Info.Problems, r.Markers)
			}
		})
	}
}

func TestAFileAndALiveLinkGiveTheSameBeats(t *testing.T) {
	text := strings.NewReplacer("\n9.000,", "\n# Tilt up\n9.000,", "\n12.000,", "\n1x,").Replace(plain())
	var live device.Recording
	var beats *finder.Finder
	var take func(device.Event)
	take = func(e device.Event) {
		switch e.Kind {
		case device.Recognised:
			beats = finder.New(e.Info.Channels)
		case device.Sampled:
			beats.Add(*e.Samples, take)
		case device.BeatArrived:
			live.Beats = append(live.Beats, e.Beat)
		case device.MarkerPlaced:
			live.Markers = append(live.Markers, e.Marker)
		}
	}
	d := samples.NewDecoder(configs.Input{})
	for piece := range slices.Chunk([]byte(text), 37) {
		d.Decode(piece, take)
	}
	d.Finish(take)
	beats.Finish(take)
	r := read(t, text)
	checkMarkers(t, r, "8.996 tilt_up Tilt up")
	if len(r.Beats) < 20 || !slices.Equal(r.Beats, live.Beats) || !slices.Equal(r.Markers, live.Markers) {
		t.Errorf("file %v\nlive %v", r.Beats, live.Beats)
	}
	if !slices.Equal(r.Info.Problems, []string{"line 3003: the time cannot be read"}) {
		t.Errorf("problems %q", r.Info.Problems)
	}
}

func TestAGuessedCodePageIsNoted(t *testing.T) {
	r := read(t, plain()+"# \xDCbelkeit\n")
	checkMarkers(t, r, "19.996 symptom Übelkeit")
	checkNote(t, r, "--encoding")
}

func TestCutOffText(t *testing.T) {
	text := plain()
	r := read(t, text[:strings.Index(text, "\n15.000,")+9])
	checkSamples(t, r, 1, heart().pressure[:15*rate], 0)
	checkNote(t, r, "cut off at 0:15")
	checkNote(t, read(t, biopac(2*all)), "cut off at 0:20")
	checkNote(t, read(t, biopac(all)), "")
	_, err := try(text[:40], configs.Waves{})
	checkRefusal(t, err, "no samples")
}

func TestSamplesWithoutARateAskForOne(t *testing.T) {
	counts := rowsOf(func(_ float64, ecg, _ float32) string { return fmt.Sprint(count(ecg, 200, 800)) })
	for _, text := range []string{"ecg_mv\n" + table("%[2]g"), counts, table("%[4]d,%[3]g")} {
		// Even if they could pass for intervals.
		_, err := Read(folder(files{"f": text}), "f", &configs.Input{}, func() (*device.Recording, error) { return &device.Recording{}, nil })
		checkRefusal(t, err, "--sample-rate")
	}
	r := readFS(t, folder(files{"f": strings.ReplaceAll("EKG\n"+table("%.4[2]f"), ".", ",")}), "f", configs.Waves{Rate: rate})
	checkSamples(t, r, 0, heart().ecg, 1e-4)
}

func TestAClockThatDriftsSetsTheRate(t *testing.T) {
	r := read(t, "time_s,ecg_mv\n"+rowsOf(func(at float64, ecg, _ float32) string { return fmt.Sprintf("%.3f,%g", at+max(0, at-3)/200, ecg) }))
	checkSamples(t, r, 0, heart().ecg, 0)
	checkNote(t, r, "the rate of the whole file was used: 248.9")
}

func TestNoTableOfBeatsIsTakenForSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	rhythms := map[string]func(i float64) float64{
		"sinus":     func(i float64) float64 { return 800 + 50*math.Sin(i/1.6) + 20*random.NormFloat64() },
		"paced":     func(float64) float64 { return 1000 },
		"slow sine": func(i float64) float64 { return 800 + 100*math.Sin(i/30) },
		"ectopics": func(i float64) float64 {
			return 800 + 3*random.NormFloat64() + map[int]float64{0: -300, 1: 500}[int(i)%200]
		},
	}
	for name, rhythm := range rhythms {
		for _, layout := range [][2]string{
			{"", "%.0[2]f"}, {"ECG", "%.0[2]f"}, {"", "%.3[1]f,%.0[2]f,%.1[3]f"}, {"", "%.5[4]f\t%.0[2]f\t%.1[3]f"}, {"", "%[5]d %.0[2]f"},
			{"time,ECG RR,BP", "%.3[1]f,%.0[2]f,%.1[3]f"}, {"time,ecg,pressure", "%.5[4]f,%.0[2]f,%.1[3]f"}, {"time_s,ecg,pressure", "%.3[1]f,%.0[2]f,%.1[3]f"},
			{"Interval=\t0.001 s\nChannelTitle=\tRR\tBlood pressure", "%.3[6]f\t%.0[7]f\t%.0[8]f"},
		} {
			var text strings.Builder
			text.WriteString(layout[0] + "\n")
			for i, at := 0, 0.0; i < 5000; i++ {
				rr, held := rhythm(float64(i)), float64(i/800)
				at += rr / 1000
				fmt.Fprintf(&text, layout[1]+"\n", at, rr, 120+(rr-800)/20, at/60, i, float64(i)/1000, 800+held, 120+held)
			}
			for _, settings := range []configs.Waves{{}, {Rate: 250, ECG: configs.Channel{Source: "1"}}} {
				beats := &device.Recording{}
				if r, err := Read(folder(files{"f": text.String()}), "f", &configs.Input{Waves: settings}, func() (*device.Recording, error) { return beats, nil }); r != beats {
					t.Errorf("%s as %q with %v: %v", name, layout, settings, err)
				}
			}
		}
	}
}

func TestChannelsCanBeChosenAndScaled(t *testing.T) {
	text := "time (s),ECG (V),Finger pressure (V),reBAP (V)\n" + rowsOf(func(at float64, ecg, pressure float32) string {
		late := heart().pressure[max(0, int(math.Round(at*rate))-rate)]
		return fmt.Sprintf("%g,%g,%g,%g", at, ecg, pressure/100, (late+50)/100)
	})
	r := read(t, text)
	checkNote(t, r, "Channel 2 is not calibrated as an arterial pressure")
	checkNote(t, r, "its mV are not calibrated")
	if slices.ContainsFunc(r.Beats, func(b device.Beat) bool { return b.SBP != 0 }) {
		t.Error("volts became mmHg without a gain")
	}
	for _, pressure := range []configs.Channel{{Gain: 100}, {Source: "rebap", Gain: 100, Offset: -50, Delay: 1}} {
		checkHeart(t, readFS(t, folder(files{"f": text}), "f", configs.Waves{Pressure: pressure}))
	}
	if r := readFS(t, folder(files{"f": text}), "f", configs.Waves{ECG: configs.Channel{Source: "none"}}); r.Info.Interval != "pulse" {
		t.Errorf("without an ECG: %+v", r.Info)
	}
	for want, settings := range map[string]configs.Waves{
		`no channel "4" for the ECG`:   {ECG: configs.Channel{Source: "4"}},
		"both as the ECG and as the p": {ECG: configs.Channel{Source: "1"}, Pressure: configs.Channel{Source: "ECG"}},
		"which is no arterial":         {Pressure: configs.Channel{Gain: 10_000}},
	} {
		_, err := try(text, settings)
		if open, ok := errors.AsType[*device.ChannelError](err); !ok || len(open.Channels) != 3 || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q with the channels", err, want)
		}
	}
}

func zipOf(content files) string {
	var packed strings.Builder
	archive := zip.NewWriter(&packed)
	for name, data := range content {
		w, _ := archive.Create(name)
		_, _ = w.Write([]byte(data))
	}
	_ = archive.Close()
	return packed.String()
}

func TestOnlyAZipOfWavesIsStreamed(t *testing.T) {
	fsys := folder(files{"waves": zipOf(files{"in/f.csv": plain()}), "beats": zipOf(files{"f.csv": "rr_ms\n" + strings.Repeat("800\n", 99)}), "text": plain()})
	checkHeart(t, readFS(t, Unzip(fsys, "waves", &configs.Input{}), "in/f.csv", configs.Waves{}))
	if Unzip(fsys, "beats", &configs.Input{}) != nil || Unzip(fsys, "text", &configs.Input{}) != nil {
		t.Error("another file was taken for one")
	}
}
