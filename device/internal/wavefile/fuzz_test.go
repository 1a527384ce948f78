package wavefile

import (
	"math"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/samples"
)

// checkSound wants a file refused, or else read into runs that are finite and go forwards.
func checkSound(t *testing.T, content files, name string) {
	f := &file{fsys: folder(content), name: name, in: &configs.Input{}, beats: func() (*device.Recording, error) { return nil, errNotBeats }}
	s, err := f.recognise()
	if s == nil || err != nil {
		return
	}
	plan, err := s.plan(configs.Waves{})
	if err != nil {
		return
	}
	next := map[int]int64{}
	_ = s.stream(plan, samples.NewAccount(nil, func(device.Event) {}), func(run device.Samples) bool {
		if run.First < next[run.Channel] || plan.Channels[run.Channel].Kind == "" {
			t.Fatalf("channel %d has a run at %d after %d", run.Channel, run.First, next[run.Channel])
		}
		for _, v := range run.Values {
			if math.IsInf(float64(v), 0) {
				t.Fatal("an infinite sample")
			}
		}
		next[run.Channel] = run.First + int64(len(run.Values))
		return true
	})
}

func FuzzWFDB(f *testing.F) {
	data := pack(212, frames(0, 300)...)
	f.Add(header("r", 212, 0), header("r", 80, 100), data, note(9, "Tilt up")+"\x00\x00")
	f.Add("r 2 125\nr.dat 310x4:3+2 0 12 0 0 0 0 II\nr.dat 310 1e3(5)/kPa 12 0 0 0 0 ABP\n", "", data, "")
	f.Add("r/3 2 250\ns 100\n~ 7\ns 50\n", header("r", 8, 100), data, "")
	f.Fuzz(func(t *testing.T, record, segment, data, notes string) {
		checkSound(t, files{"r.hea": record, "s.hea": segment, "r.dat": data, "r.atr": notes}, "r.hea")
	})
}

func fuzzOneFile(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) { checkSound(t, files{"f": content}, "f") })
}

func FuzzEDF(f *testing.F) {
	fuzzOneFile(f, edfOf("EDF+D", 2, []float64{0, 5}, map[int]string{1: "+5\x14Tilt\x14\x00"}), edfOf("BDF+C", -1, []float64{0}, nil))
}

func FuzzMAT(f *testing.F) {
	m := labChartMatrices(10)
	m[4] = lines("titles", "ECG", "ABP")
	fuzzOneFile(f, level4(m), level5(m, false), level5(m, true))
}

func FuzzText(f *testing.F) {
	block := labChartExport()[:600] + "\n"
	fuzzOneFile(f, plain()[:400], biopac(9)[:400], block+block, "fs=250\nECG;Marker\n"+table("%[2]g;")[:200], "Time\tBP\ns\tkPa\n"+table("9:00:%06.3[1]f\t%[3]g")[:400])
}
