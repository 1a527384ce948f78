package analysis

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"tiltwatch/configs"
)

var variability = configs.Default().Variability

// rrSeries times each beat by the sum of the intervals, which are in ms.
func rrSeries(rr ...float64) Series {
	s, now := make(Series, len(rr)), 0.0
	for i, v := range rr {
		now += v
		s[i] = Sample{Time: int64(math.Round(now)), Value: int64(math.Round(v * 1000))}
	}
	return s
}

// scipyFixture is 400 beats from integer arithmetic that any language can repeat.
// The values expected of it are from scipy 1.10.1 and statsmodels 0.13.5.
func scipyFixture() Series {
	x, level := int64(12345), int64(0)
	draw := func(reach int64) int64 {
		x = (x*1103515245 + 12345) % (1 << 31)
		return (x>>16)%(2*reach+1) - reach
	}
	rr := make([]float64, 400)
	for i := range rr {
		level = level*8/10 + draw(30)
		rr[i] = float64(850 + level + draw(20))
	}
	return rrSeries(rr...)
}

func requireNear(t *testing.T, what string, tolerance float64, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: %v, want %v within %g", what, got, want, tolerance)
	}
}

func must[T any](value *T, err error) *T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTimeDomainAgreesWithNumpy(t *testing.T) {
	d := must(NewTimeDomain(scipyFixture(), 50_000))
	requireNear(t, "mean, SD, RMSSD, SD1, SD2, pNN50", 1e-12, []float64{d.Mean, d.SD, d.RMSSD, d.SD1, d.SD2, *d.PNN50},
		[]float64{846.03, 31.822331025236025, 24.20981801295812, 17.14041587886793, 41.60642917177996, 2.0050125313283207})
}

func TestTimeDomainTakesNoIncrementAcrossAGapOrAMissingValue(t *testing.T) {
	s := rrSeries(800, 850, 0, 1000, 1051, 600, 610)
	s[5].Cut = true
	d := must(NewTimeDomain(s, 50_000))
	// The increments are 50, 51 and 10, and exactly 50 is not over 50.
	requireNear(t, "RMSSD, pNN50", 1e-12, []float64{d.RMSSD, *d.PNN50}, []float64{math.Sqrt((2500 + 2601 + 100) / 3.0), 100 / 3.0})
}

// CubicSpline(bc_type="natural") at 5 Hz, then welch(x, 5, "hann", 900, 810).
func TestSpectrumAgreesWithScipy(t *testing.T) {
	s := must(NewWelch(variability).Spectrum(scipyFixture()))
	requireNear(t, "bands", 1e-9, []float64{s.VLF, s.LF, s.HF}, []float64{382.01043085024634, 445.37943298893646, 137.9430082335637})
	requireNear(t, "ends of the axis", 1e-12, []float64{s.Hz[0], s.Hz[len(s.Hz)-1]}, []float64{1 / 180.0, 92 / 180.0})
	requireNear(t, "smoothed density", 1e-9, []float64{s.Density[0], s.Density[17], s.Density[91]},
		[]float64{17826.40413631532, 3055.7832638870923, 148.6999686228528})
}

func twoWaves(seconds float64) Series {
	var s Series
	for now := 0.0; now < seconds; now += 0.8 {
		rr := 800 + 40*math.Sin(2*math.Pi*0.1*now) + 20*math.Sin(2*math.Pi*0.25*now)
		s = append(s, Sample{Time: int64(math.Round(now * 1000)), Value: int64(rr * 1000)})
	}
	return s
}

func TestASineHasHalfItsAmplitudeSquared(t *testing.T) {
	s := must(NewWelch(variability).Spectrum(twoWaves(300)))
	requireNear(t, "LF, HF, LF/HF, LF%", 0.02, []float64{s.LF, s.HF, s.LFOverHF, s.LFPercent}, []float64{800, 200, 4, 80})
}

func TestSpectrumBridgesADroppedBeatButNoGap(t *testing.T) {
	welch := NewWelch(variability)
	dropped := twoWaves(300)
	dropped[180].Value = 0
	requireNear(t, "LF with a dropped beat", 0.02, []float64{must(welch.Spectrum(dropped)).LF}, []float64{800})

	gap, hole := twoWaves(300), twoWaves(300)
	gap[180].Cut = true
	for i := 180; i < 200; i++ {
		hole[i].Value = 0
	}
	for _, s := range []Series{gap, hole} {
		if _, err := welch.Spectrum(s); err == nil || !strings.Contains(err.Error(), "needs 180 s") {
			t.Errorf("two stretches under 180 s gave %v", err)
		}
	}

	stepped := twoWaves(500)
	stepped[300].Cut = true
	for i := range stepped[300:] {
		stepped[300+i].Value += 300_000
	}
	if s := must(welch.Spectrum(stepped)); s.VLF > 1 {
		t.Errorf("a step at a gap gave %.1f ms² of VLF", s.VLF)
	}
}

// scipy.signal.detrend on each block, and numpy.interp onto the grid.
func TestFractalAgreesWithScipy(t *testing.T) {
	f := must(NewFractal(scipyFixture(), 0.85, variability))
	if len(f.Tau) != 16 {
		t.Fatalf("τ is %v, want 16 scales up to a fifth of 340 s", f.Tau)
	}
	requireNear(t, "τ", 1e-12, []float64{f.Tau[0], f.Tau[7], f.Tau[15]}, []float64{5, 16.124, 61.463})
	requireNear(t, "α", 1e-9, []float64{f.Alpha[0], f.Alpha[7], f.Alpha[15]}, []float64{1.3184996432305924, 0.9829727112968696, 1.023957422719693})
}

// colouredNoise has power in proportion to 1/f^beta.
func colouredNoise(beta float64, seed uint64) Series {
	const n = 1 << 13
	random := rand.New(rand.NewPCG(seed, 2))
	lines := make([]complex128, n/2+1)
	for k := 1; k < n/2; k++ {
		lines[k] = cmplx.Rect(math.Pow(math.Sin(math.Pi*float64(k)/n), -beta/2), 2*math.Pi*random.Float64())
	}
	rr := fourier.NewFFT(n).Sequence(nil, lines)
	floats.Scale(300/slices.Max(rr), rr)
	floats.AddConst(1500, rr)
	return rrSeries(rr...)
}

func TestFractalOfKnownNoises(t *testing.T) {
	for beta, want := range []float64{0.5, 1, 1.5} {
		const records = 24
		f := must(NewFractal(colouredNoise(float64(beta), 0), 0.8, variability))
		for seed := uint64(1); seed < records; seed++ {
			floats.Add(f.Alpha, must(NewFractal(colouredNoise(float64(beta), seed), 0.8, variability)).Alpha)
		}
		floats.Scale(1.0/records, f.Alpha)
		if f.Tau[0] != 5 || f.Tau[len(f.Tau)-1] != 120 {
			t.Fatalf("τ is %v", f.Tau)
		}
		for i, alpha := range f.Alpha {
			// Straight-line detrending reads high on the smallest blocks.
			if math.Abs(alpha-want) > 0.04+0.6/f.Tau[i] {
				t.Errorf("1/f^%d noise: α(%g s) is %.2f, want %g", beta, f.Tau[i], alpha, want)
			}
		}
	}
}

// statsmodels' WLS of log10 share on |Δ|, weighted by count.
func TestDecayAgreesWithStatsmodels(t *testing.T) {
	d := must(NewDistribution(scipyFixture(), 5000, variability.Decay))
	numbers := func(f *Decay) []float64 { return []float64{f.Alpha, f.Margin, f.Intercept, f.R2, float64(f.Bins)} }
	requireNear(t, "accelerations", 1e-9, numbers(d.Accelerations), []float64{0.017426587879529897, 0.007374614781753032, -0.901769715353798, 0.7349053945803683, 12})
	requireNear(t, "decelerations", 1e-9, numbers(d.Decelerations), []float64{0.015011451972658777, 0.006590469847594501, -0.9919903152898254, 0.7203353484984627, 12})
}

func TestDecayOfExactExponentials(t *testing.T) {
	exact := func(accelerations, decelerations float64) *Distribution {
		d := &Distribution{}
		for delta := -120.0; delta <= 120; delta += 5 {
			d.Delta, d.Share = append(d.Delta, delta), append(d.Share, 0.1*math.Pow(10, min(accelerations*delta, -decelerations*delta)))
		}
		d.Fit(d.Share, variability.Decay)
		return d
	}
	rest := exact(0.01, 0.02)
	requireNear(t, "α, α, R², tail", 1e-9,
		[]float64{rest.Accelerations.Alpha, rest.Decelerations.Alpha, rest.Decelerations.R2, rest.AccelerationTail},
		[]float64{0.01, 0.02, 1, floats.Sum(rest.Share[:4])})

	upright := []Period{{"p0", exact(0.02, 0.015)}, {"p5", exact(0.03, 0.029)}, {"p10", &Distribution{}}}
	a, b := must(Activation(rest, upright)), must(Balance(upright))
	requireNear(t, "A, B", 1e-9, []float64{a.Value, b.Value}, []float64{0.02, 0.005})
	if a.Window != "p5" || b.Window != "p0" || !slices.Equal(a.Among, []string{"p0", "p5"}) {
		t.Errorf("A is %+v and B is %+v", a, b)
	}
	if _, err := Activation(nil, upright); err == nil {
		t.Error("A needs a rest")
	}
}

func TestDistributionRoundsEachIntervalHalvesUp(t *testing.T) {
	d := must(NewDistribution(rrSeries(802.4, 802.5, 807.4, 700), 5000, variability.Decay))
	if !slices.Equal(d.Delta, []float64{-105, 0, 5}) || d.AccelerationTail != 1/3.0 || d.Accelerations != nil {
		t.Errorf("%+v", d)
	}
}

func TestBaroreflexFindsAKnownGainAndLag(t *testing.T) {
	for lag := range 2 {
		pressure := func(i int) float64 { return 120 + []float64{0, 3, 6, 3}[(i+4)%4] }
		var rr, sbp []float64
		for i := range 41 + lag {
			rr, sbp = append(rr, 800+12*(pressure(i-lag)-120)), append(sbp, pressure(i))
		}
		got := must(NewBaroreflex(rrSeries(rr...), rrSeries(sbp...), variability.Baroreflex))
		if want := (Baroreflex{12, 10, 10, lag}); *got != want {
			t.Errorf("%+v, want %+v", *got, want)
		}
		broken := rrSeries(rr...)
		for i := range broken {
			broken[i].Cut = i%2 == 0
		}
		if b, err := NewBaroreflex(broken, rrSeries(sbp...), variability.Baroreflex); err == nil {
			t.Errorf("sequences across gaps gave %+v", b)
		}
	}
}

func TestEmptyShortAndConstantSeriesGiveAReason(t *testing.T) {
	for _, s := range []Series{nil, rrSeries(800), rrSeries(0, 0, 0), rrSeries(slices.Repeat([]float64{800.1}, 400)...)} {
		_, spectrum := NewWelch(variability).Spectrum(s)
		_, fractal := NewFractal(s, 0.8, variability)
		_, baroreflex := NewBaroreflex(s, s, variability.Baroreflex)
		if spectrum == nil || fractal == nil || baroreflex == nil {
			t.Errorf("%d beats gave %v, %v and %v", len(s), spectrum, fractal, baroreflex)
		}
	}
}
