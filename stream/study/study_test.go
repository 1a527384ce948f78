package study

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
)

var (
	protocol = configs.Default()
	options  = Options{Protocol: protocol, Alpha: 0.05, AnovaQ: []float64{-5, -0.5, -0.2, 0.2, 0.5, 1, 1.5, 2}}
)

// people rest long enough for H and, if they are tilted for 6 minutes, fill T1.
func people(t *testing.T, patient sim.Patient, n int, tiltMin float64) []*Member {
	t.Helper()
	members := make([]*Member, n)
	for i := range members {
		recording, err := sim.Generate(patient, uint64(i), configs.Steps{SupineMin: 6.5, TiltMin: tiltMin})
		if err != nil {
			t.Fatal(err)
		}
		members[i] = &Member{Entry{Group: string(patient)}, stream.Run(recording, protocol).Result()}
	}
	return members
}

func mustStudy(t *testing.T, members []*Member) *Study {
	t.Helper()
	s, err := newStudy(members, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *Study) tested(k key) *Sample {
	s.test(s.index[k])
	return s.index[k]
}

func TestGroupsComeApartWhereTheyWereBuiltToDiffer(t *testing.T) {
	s := mustStudy(t, slices.Concat(people(t, sim.Mixed, 9, 0.5), people(t, sim.Healthy, 14, 0.5)))
	if s.Control != "healthy" {
		t.Fatalf("the control is %s", s.Control)
	}
	pressure := s.tested(key{"mixed", "H", "sbp", "mi"}).Points(AgainstControl)
	smallest, largest := pressure[analysis.QIndex(-3)], pressure[analysis.QIndex(3)]
	if smallest.Difference > 0 || smallest.Holm > 0.001 || largest.Difference < 0 || largest.Holm > 0.001 || smallest.N != 9 || smallest.NVersus != 14 {
		t.Errorf("SBP: %+v at q = −3 and %+v at q = 3", smallest, largest)
	}
	// At rest, both have the same RR model.
	if rr := s.tested(key{"mixed", "H", "rr", "mi"}); slices.ContainsFunc(rr.Points(AgainstControl), func(p Point) bool { return p.FDR < 0.05 }) {
		t.Errorf("RR differs: %v", rr.Points(AgainstControl))
	}
}

func TestGroupsFromOneModelComeApartOneTimeInTwenty(t *testing.T) {
	const studies = 200
	everyone, random := people(t, sim.Healthy, 80, 0.5), rand.New(rand.NewPCG(1, 1))
	for _, m := range everyone { // H's curves are all that is compared
		m.Result.Windows, m.Result.Variability.Phases = m.Result.Windows[:1], nil
		m.Result.Windows[0].Variability = nil
	}
	var atOneQ, anywhereRaw, anywhereFDR, byRecording float64
	count := func(rate *float64, found bool, chances int) {
		if found {
			*rate += 100 / float64(studies*chances)
		}
	}
	for range studies {
		random.Shuffle(len(everyone), func(i, j int) { everyone[i], everyone[j] = everyone[j], everyone[i] })
		for i, m := range everyone[:20] {
			m.Group = []string{"control", "other"}[i/12]
		}
		s := mustStudy(t, everyone[:20])
		for _, k := range []key{{"other", "H", "rr", "mi"}, {"other", "H", "sbp", "mi"}, {"other", "H", "rr", "gpi"}} {
			points := s.tested(k).Points(AgainstControl)
			for _, p := range points {
				count(&atOneQ, p.P < 0.05, 3*len(points))
			}
			count(&anywhereRaw, slices.ContainsFunc(points, func(p Point) bool { return p.P < 0.05 }), 3)
			count(&anywhereFDR, slices.ContainsFunc(points, func(p Point) bool { return p.FDR < 0.05 }), 3)
		}
		s.AnovaQ = []float64{-5, 2}
		s.analyseVariance()
		count(&byRecording, s.Variance.Models[1].Effects[0].P < 0.05, 1)
	}
	t.Logf("%% with p < 0.05: at one q %.1f; anywhere on a curve %.1f, corrected %.1f; groups by recording %.1f",
		atOneQ, anywhereRaw, anywhereFDR, byRecording)
	if math.Abs(atOneQ-5) > 1.5 || anywhereFDR > 6.5 || math.Abs(byRecording-5) > 4 {
		t.Error("false findings are not at their level")
	}
}

func TestAWindowThatIsNotWholeLeavesThePairsMatched(t *testing.T) {
	members := slices.Concat(people(t, sim.Healthy, 1, 3), people(t, sim.Healthy, 6, 6))
	members[3].Result.Windows[0].SBP.Status = stream.Rejected
	var early, rest []float64
	for _, m := range slices.Concat(members[1:3], members[4:]) {
		early, rest = append(early, *m.window("T1").SBP.Guzik), append(rest, *m.window("H").SBP.Guzik)
	}
	s := mustStudy(t, members)
	got := s.tested(key{"healthy", "T1", "sbp", "guzik"}).Points(pairedT)[0]
	if want := cohort.PairedT(early, rest); got.N != 5 || got.Test != want {
		t.Errorf("%+v, want %+v on 5 pairs", got, want)
	}
	own := s.Reference().Groups[0]
	for want, of := range map[int][2]string{7: {"H", cohort.MIRR}, 6: {"H", cohort.MISBP}, 0: {"T2", cohort.GPI}} {
		if band, _ := own.Band(of[0], of[1]); band.N != want {
			t.Errorf("the band of %v has %d people, want %d", of, band.N, want)
		}
	}
}
