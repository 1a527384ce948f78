package sim

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func generate(t testing.TB, patient Patient, seed uint64, steps configs.Steps) *device.Recording {
	t.Helper()
	r, err := Generate(patient, seed, steps)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func timeOf(r *device.Recording, kind device.MarkerKind) (milli, bool) {
	i := slices.IndexFunc(r.Markers, func(m device.Marker) bool { return m.Kind == kind })
	if i < 0 {
		return 0, false
	}
	return r.Markers[i].Time, true
}

func between(r *device.Recording, from, to milli) (rr, sbp []float64) {
	for _, b := range r.Beats {
		if b.Time >= from && b.Time < to {
			rr, sbp = append(rr, b.RR.Float()), append(sbp, b.SBP.Float())
		}
	}
	return rr, sbp
}

func levels(r *device.Recording, from, to milli) (bpm, sbp float64) {
	rr, pressures := between(r, from, to)
	return 60000 / stat.Mean(rr, nil), stat.Mean(pressures, nil)
}

func TestASeedGivesTheSameTestEverywhere(t *testing.T) {
	r := generate(t, Mixed, 1, configs.Default().Steps)
	sum := sha256.New()
	for _, b := range r.Beats {
		fmt.Fprintln(sum, b.Time, b.RR, b.SBP, b.DBP)
	}
	if got, want := fmt.Sprintf("%x", sum.Sum(nil)[:8]), "389dd20ffd3b9743"; got != want {
		t.Errorf("the beats hash to %s, want %s", got, want)
	}
	if slices.Equal(r.Beats[:10], generate(t, Mixed, 2, configs.Default().Steps).Beats[:10]) {
		t.Error("two seeds gave the same beats")
	}
}

func TestEveryPatientMeetsTheRuleOfItsClass(t *testing.T) {
	for _, name := range configs.Names() {
		protocol, err := configs.Load(name, "")
		if err != nil {
			t.Fatal(err)
		}
		for _, patient := range Patients() {
			t.Run(name+"/"+string(patient), func(t *testing.T) {
				for seed := range uint64(8) {
					r := generate(t, patient, seed, protocol.Steps)
					checkWellFormed(t, r)
					checkClass(t, patient, r)
				}
			})
		}
	}
}

func checkWellFormed(t *testing.T, r *device.Recording) {
	t.Helper()
	if !r.Info.Simulated || !strings.HasPrefix(r.Markers[0].Label, "SIMULATED") {
		t.Error("the recording does not say that it is simulated")
	}
	if !slices.IsSortedFunc(r.Markers, func(a, b device.Marker) int { return int(a.Time - b.Time) }) {
		t.Errorf("markers out of order: %v", r.Markers)
	}
	var previous device.Beat
	for i, b := range r.Beats {
		if b.RR < 200*ms || b.DBP <= 0 || b.SBP <= b.DBP || (b.Time-previous.Time)*ms != b.RR {
			t.Fatalf("beat %d is %+v after %+v", i, b, previous)
		}
		previous = b
	}
}

func checkClass(t *testing.T, patient Patient, r *device.Recording) {
	t.Helper()
	tilt, _ := timeOf(r, device.TiltUp)
	down, _ := timeOf(r, device.TiltDown)
	faint, fainted := timeOf(r, device.Syncope)
	restRate, restSBP := levels(r, tilt-120*second, tilt)
	earlyRate, _ := levels(r, tilt+60*second, tilt+180*second)
	if rise := earlyRate - restRate; (rise >= 40) != (patient == POTS) || (patient != POTS && rise > 25) {
		t.Errorf("the rate rises by %.0f bpm", rise)
	}
	if fainted != (patient == Mixed || patient == Cardioinhibitory || patient == Vasodepressor) {
		t.Fatalf("fainted: %v", fainted)
	}
	if _, sbp := levels(r, down+60*second, down+120*second); math.Abs(sbp-restSBP) > 10 {
		t.Errorf("SBP recovers to %.0f from %.0f at rest", sbp, restSBP)
	}
	if !fainted {
		for at := tilt; at < down; at += 20 * second {
			if _, sbp := levels(r, at, at+20*second); sbp < restSBP-15 {
				t.Errorf("SBP is %.0f at %v s, from %.0f at rest", sbp, at, restSBP)
			}
		}
		return
	}
	peakRate, saggingSBP := levels(r, faint-55*second, faint-40*second)
	rr, sbp := between(r, faint-3*second, down+5*second)
	if saggingSBP > restSBP-8 || saggingSBP < 70 || slices.Min(sbp) > 65 {
		t.Errorf("SBP goes from %.0f through %.0f to %.0f", restSBP, saggingSBP, slices.Min(sbp))
	}
	longest, faintRate := slices.Max(rr), 60000/stat.Mean(rr, nil)
	met := map[Patient]bool{
		Mixed:            longest < 1500 && faintRate < 0.8*peakRate,
		Cardioinhibitory: longest > 3000,
		Vasodepressor:    faintRate > 0.92*peakRate,
	}
	if !met[patient] {
		t.Errorf("the rate goes from %.0f to %.0f bpm, with a longest RR of %.0f ms", peakRate, faintRate, longest)
	}
}

func TestExtremeStepsGiveAWellFormedTest(t *testing.T) {
	for _, steps := range []configs.Steps{{TiltMin: 0.5}, {TiltMin: 0.5, NitroglycerineMin: 0.01}, {SupineMin: 0.01, TiltMin: 600}} {
		for _, patient := range Patients() {
			checkWellFormed(t, generate(t, patient, 3, steps))
		}
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	if _, err := Generate("robot", 1, configs.Default().Steps); err == nil || !strings.Contains(err.Error(), "vasodepressor") {
		t.Errorf("an unknown patient gave %v", err)
	}
	for _, steps := range []configs.Steps{{}, {TiltMin: math.NaN()}, {TiltMin: 5, SupineMin: -1}} {
		if _, err := Generate(Healthy, 1, steps); err == nil {
			t.Errorf("%+v gave no error", steps)
		}
	}
}

// plainMI is the index by its formula, and rmssd is over the same increments.
func plainMI(values []float64, q, smallest, largest float64) (mi, rmssd float64) {
	var rises, all, squares float64
	for i := 1; i < len(values); i++ {
		if d := values[i] - values[i-1]; math.Abs(d) >= smallest && math.Abs(d) <= largest {
			all += math.Pow(math.Abs(d), q)
			squares += d * d
			if d > 0 {
				rises += math.Pow(d, q)
			}
		}
	}
	return rises / all, math.Sqrt(squares / float64(len(values)-1))
}

func TestRestHasThePapersAsymmetryAndLevels(t *testing.T) {
	const people = 30
	steps := configs.Steps{SupineMin: 5, TiltMin: 20}
	for patient, want := range map[Patient]struct{ sbpSign, restRMSSD, tiltRMSSD float64 }{
		Healthy: {1, 51, 31}, Negative: {-1, 37, 22}, Mixed: {-1, 45, 20},
	} {
		var smallSBP, largeSBP, smallRR, largeRR, rest, tilted float64
		add := func(sum *float64, values []float64, q, smallest, largest float64) float64 {
			mi, rmssd := plainMI(values, q, smallest, largest)
			*sum += (mi - 0.5) / people
			return rmssd / people
		}
		for seed := range uint64(people) {
			r := generate(t, patient, seed, steps)
			rr, sbp := between(r, 0, 300*second)
			add(&smallSBP, sbp, -3, 0.2, 10)
			add(&largeSBP, sbp, 3, 0.2, 10)
			add(&smallRR, rr, -3, 3, 200)
			rest += add(&largeRR, rr, 3, 3, 200)
			rr, _ = between(r, 400*second, 700*second)
			tilted += add(new(float64), rr, 0, 3, 120)
		}
		t.Logf("%s: MI − 0.5 of SBP %.2f, %.2f and of RR %.2f, %.2f; RMSSD %.0f, %.0f", patient, smallSBP, largeSBP, smallRR, largeRR, rest, tilted)
		if want.sbpSign*smallSBP < 0.05 || want.sbpSign*largeSBP > -0.05 || smallRR > -0.05 || largeRR < 0.03 {
			t.Errorf("%s: the asymmetry is not the papers'", patient)
		}
		if math.Abs(rest/want.restRMSSD-1) > 0.15 || math.Abs(tilted/want.tiltRMSSD-1) > 0.15 {
			t.Errorf("%s: RMSSD is over 15%% from %v", patient, want)
		}
	}
}

func TestAboutOneBeatInSeventyIsAnArtefact(t *testing.T) {
	beats, bad := generate(t, Healthy, 1, configs.Default().Steps).Beats, 0
	for i, b := range beats[1:] {
		if before := beats[i]; b.SBP == before.SBP && b.DBP == before.DBP {
			bad++
		} else if b.RR > percent(before.RR, 150) {
			bad += 2
		}
	}
	if share := 100 * float64(bad) / float64(len(beats)); share < 1 || share > 2 {
		t.Errorf("%.1f%% of beats are artefacts", share)
	}
}

func BenchmarkGenerate(b *testing.B) {
	steps := configs.Default().Steps
	for b.Loop() {
		generate(b, Mixed, 1, steps)
	}
}
