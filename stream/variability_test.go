package stream

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
)

func simulatedTest(t testing.TB, patient sim.Patient, seed uint64) *device.Recording {
	t.Helper()
	recording, err := sim.Generate(patient, seed, configs.Default().Steps)
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func requireReason[T any](t *testing.T, m Measure[T], words string) {
	t.Helper()
	if m.Value != nil || !strings.Contains(m.Reason, words) {
		t.Errorf("got %+v and the reason %q, want no value and %q", m.Value, m.Reason, words)
	}
}

func TestVariabilityOfAWholeTest(t *testing.T) {
	result := Run(simulatedTest(t, sim.Healthy, 1), configs.Default()).Result()
	rest, tilted := windowNamed(result.Windows, "pre", 1).Variability, windowNamed(result.Windows, "p5", 1).Variability
	if rest.RR.Time.Value.RMSSD < 1.4*tilted.RR.Time.Value.RMSSD || rest.Baroreflex.Value.Sensitivity < tilted.Baroreflex.Value.Sensitivity {
		t.Errorf("the tilt did not lower RMSSD and the baroreflex: %+v, then %+v", rest.RR.Time.Value, tilted.RR.Time.Value)
	}
	spectrum := rest.SBP.Spectrum.Value
	high := spectrum.Density[35:]
	if peak := spectrum.Hz[35+slices.Index(high, slices.Max(high))]; math.Abs(peak-0.25) > 0.03 {
		t.Errorf("breathing shows at %.2f Hz", peak)
	}

	a := result.Variability.Tilts[0].A.Value
	alpha := func(name string) float64 {
		return windowNamed(result.Windows, name, 1).Variability.Increments.Value.Accelerations.Alpha
	}
	if want := max(alpha("p0"), alpha("p5"), alpha("p10"), alpha("p15")) - alpha("pre"); a.Value != want || len(a.Among) != 4 {
		t.Errorf("A is %+v, want %g", a, want)
	}

	phases := result.Variability.Phases
	for i, name := range []string{"H", "T1", "N"} {
		w, c := windowNamed(result.Windows, name, 1), phases[i].Classic[0]
		if c.RR.Value.Porta != *w.RR.Porta || c.SBP.Value.Guzik != *w.SBP.Guzik {
			t.Errorf("300 beats of %s differ from %s", phases[i].Name, name)
		}
	}
	if long := phases[1].Classic[2]; long.Beats != 1000 || long.RR.Value == nil || long.RR.Value.Porta == phases[1].Classic[0].RR.Value.Porta {
		t.Errorf("1000 beats of tilt gave %+v", long)
	}
	requireReason(t, phases[3].Classic[1].RR, "needs 600 beats")
}

func TestVariabilitySaysWhyItHasNoValue(t *testing.T) {
	of := func(beats []device.Beat) PhaseVariability {
		return Run(&device.Recording{Beats: beats}, configs.Default()).Result().Variability.Phases[0]
	}
	requireReason(t, of(steadyBeats(30)).RR.Time, "needs 60 beats, has 30")
	requireReason(t, of(steadyBeats(100)).RR.Spectrum, "needs 180 s")

	noPressure, holed, gapped := steadyBeats(300), steadyBeats(300), steadyBeats(300)
	for i := range noPressure {
		noPressure[i].SBP, noPressure[i].DBP = 0, 0
		if i%10 == 0 {
			holed[i].RR = 0
		}
	}
	gapped[150].Flags = device.AfterBreak
	requireReason(t, of(noPressure).Baroreflex, "no pressure")
	requireReason(t, of(holed).Increments, "rejected")
	requireReason(t, of(gapped).SBP.Spectrum, "without a gap")
	if of(noPressure).RR.Spectrum.Value == nil || of(holed).SBP.Spectrum.Value == nil {
		t.Error("one signal's fault took the other's spectrum")
	}
	if got := len(of(gapped).Poincare.Value.RR); got != 298 {
		t.Errorf("300 beats with a gap gave %d points", got)
	}
}

func TestAAndBLeaveOutAPeriodThatWasCutShort(t *testing.T) {
	markers := []device.Marker{markerAt(device.TiltUp, 400), markerAt(device.TiltDown, 950)}
	result := Run(&device.Recording{Beats: steadyBeats(1000), Markers: markers}, configs.Default()).Result()
	if among := result.Variability.Tilts[0].B.Value.Among; !slices.Equal(among, []string{"p0"}) {
		t.Errorf("B is among %v", among)
	}
}

func TestVariabilityOfOddBeatsIsAlwaysValidJSON(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		beats := steadyBeats(random.IntN(700))
		for i := range beats {
			switch b := &beats[i]; {
			case seed%5 == 0:
				b.RR, b.SBP = 1_000_000, 120_100
			case seed%5 == 1:
				b.RR = 1_000_000 + device.Milli(i%2*10_000)
			case seed%5 == 2:
				b.Time = b.Time / 3000 * 3000
			case random.IntN(40) == 0:
				b.RR, b.SBP, b.Flags = device.Milli(random.IntN(2)*9_000_000), 0, device.Flags(random.IntN(16))
			}
		}
		markers := []device.Marker{markerAt(device.TiltUp, 600*random.Float64()), markerAt(device.TiltDown, 900*random.Float64())}
		mode := []string{configs.ArtefactsPaper, configs.ArtefactsDrop, configs.ArtefactsKeep}[seed%3]
		if _, err := json.Marshal(Run(&device.Recording{Beats: beats, Markers: markers}, withArtefacts(mode)).Result()); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func BenchmarkResult(b *testing.B) {
	record := Run(simulatedTest(b, sim.Healthy, 1), configs.Default())
	for b.Loop() {
		record.Result()
	}
}
