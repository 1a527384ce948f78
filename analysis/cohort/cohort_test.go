package cohort

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"

	"tiltwatch/analysis"
	"tiltwatch/configs"
)

// The expected values are from scipy 1.10.1 and statsmodels 0.13.5, on samples
// that any language can repeat: each value is the sum of three draws of this generator.
func sample(seed int64, n int, transform func(float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		for range 3 {
			seed = (seed*1103515245 + 12345) % (1 << 31)
			values[i] += float64(seed) / (1 << 31)
		}
		if transform != nil {
			values[i] = transform(values[i])
		}
	}
	return values
}

func line(slope, offset float64) func(float64) float64 {
	return func(v float64) float64 { return slope*v + offset }
}

func power(p float64) func(float64) float64 {
	return func(v float64) float64 { return math.Pow(v, p) }
}

var small, wide, shifted = sample(1, 12, nil), sample(2, 31, line(2, -1)), sample(3, 12, line(1, 0.3))

func requireNear(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: %v, want %v within %g", what, got, want, tolerance)
	}
}

func TestDescribeAgreesWithNumpy(t *testing.T) {
	s := Describe(small)
	requireNear(t, "summary", 1e-12, []float64{s.Mean, s.SD, s.SE, s.Lower, s.Median, s.Upper},
		1.6643777147401124, 0.5804935107531232, 0.1675740423480733, 1.3405999374808744, 1.7188818033318967, 1.9643680958542973)
	b := NewBand([][]float64{small})
	requireNear(t, "band", 1e-12, []float64{float64(b.N), b.Mean[0], b.Low[0], b.High[0]}, 12, 1.6644, 1.0076, 2.3348)
}

func TestTTestsAgreeWithScipy(t *testing.T) {
	for name, c := range map[string]struct{ got, want Test }{
		"one sample": {OneSampleT(small, 1.3), Test{2.174428149099919, 11, 0.052371414191302645}},
		"Student":    {StudentT(small, wide), Test{-0.9145273050878876, 41, 0.3657871362217475}},
		"Welch":      {WelchT(small, wide), Test{-1.23515945668988, 39.50034599456036, 0.224067705472326}},
		"paired":     {PairedT(small, shifted), Test{0.0062244169914516595, 11, 0.9951451164583627}},
	} {
		requireNear(t, name, 1e-9, []float64{c.got.Statistic, c.got.Freedom, c.got.P}, c.want.Statistic, c.want.Freedom, c.want.P)
	}
}

func TestWilcoxonAgreesWithScipy(t *testing.T) {
	coarse := func(offset float64) func(float64) float64 {
		return func(v float64) float64 { return math.Round(3*v + offset) }
	}
	for name, c := range map[string]struct{ x, y, want []float64 }{
		"no difference":  {small, shifted, []float64{39, 1}},
		"exact":          {sample(4, 50, nil), sample(5, 50, line(1, 0.2)), []float64{348, 0.004606102327862516}},
		"normal":         {sample(4, 70, nil), sample(5, 70, line(1, 0.2)), []float64{698, 0.0014399879836772156}},
		"ties and zeros": {sample(4, 30, coarse(0)), sample(5, 30, coarse(1)), []float64{69, 0.0020809660028139627}},
		"few, with ties": {[]float64{1, 1, -1, 2, 2, 3, 4, 4}, make([]float64, 8), []float64{2, 0.03125}}, // by permutation_test
	} {
		got := Wilcoxon(c.x, c.y)
		requireNear(t, name, 1e-10, []float64{got.Statistic, got.P}, c.want...)
	}
}

// With pvalmethod="approx", statsmodels has the same formula up to 0.1, and a simulated table above it.
func TestLillieforsAgreesWithStatsmodels(t *testing.T) {
	for _, c := range []struct {
		x                      []float64
		distance, p, tolerance float64
	}{
		{sample(6, 40, power(3)), 0.2137956587830987, 7.87510561503465e-05, 1e-10},
		{sample(7, 150, power(2)), 0.08660476290065788, 0.007885486473963428, 1e-10},
		{sample(10, 25, power(2)), 0.20317136890950338, 0.009155891803068899, 1e-10},
		{small, 0.14218582321450324, 0.715, 0.025},
		{wide, 0.08111854312148972, 0.865, 0.025},
		{sample(8, 5, nil), 0.3076397703784758, 0.141, 0.025},
		{sample(9, 60, nil), 0.08524525736055533, 0.392, 0.05},
	} {
		got := Lilliefors(c.x)
		requireNear(t, fmt.Sprint("distance of ", len(c.x)), 1e-12, []float64{got.Statistic}, c.distance)
		requireNear(t, fmt.Sprint("p of ", len(c.x)), c.tolerance, []float64{got.P}, c.p)
	}
}

func TestLillieforsPIsUniformOnNormalSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{7, 20, 60} {
		p, x := make([]float64, 20_000), make([]float64, n)
		for i := range p {
			for j := range x {
				x[j] = random.NormFloat64()
			}
			p[i] = Lilliefors(x).P
		}
		slices.Sort(p)
		requireNear(t, fmt.Sprint("5th percentile at n = ", n), 0.008, []float64{quantile(p, 0.05)}, 0.05)
		requireNear(t, fmt.Sprint("quartiles at n = ", n), 0.05, []float64{quantile(p, 0.25), quantile(p, 0.5), quantile(p, 0.75)}, 0.25, 0.5, 0.75)
	}
}

func TestTooFewOrEqualValuesGiveNoTest(t *testing.T) {
	equal, one := slices.Repeat([]float64{0.1}, 7), []float64{1}
	for i, test := range []Test{
		OneSampleT(nil, 0), OneSampleT(one, 0), OneSampleT(equal, 0.5), StudentT(one, small), StudentT(nil, small), WelchT(equal, equal),
		PairedT(small, small), Wilcoxon(small, small), Wilcoxon(nil, nil), Lilliefors(equal), Lilliefors(small[:4]), Lilliefors(nil),
	} {
		if !math.IsNaN(test.P) {
			t.Errorf("case %d gave %+v", i, test)
		}
	}
}

func TestCorrectionsAgreeWithStatsmodels(t *testing.T) {
	p := []float64{math.NaN(), 0.01, 0.04, 0.03, 0.005, 0.5}
	requireNear(t, "Holm", 1e-12, Holm(p)[1:], 0.04, 0.09, 0.09, 0.025, 0.5)
	requireNear(t, "FDR", 1e-12, FDR(p)[1:], 0.025, 0.05, 0.05, 0.025, 0.5)
	if !math.IsNaN(Holm(p)[0]) || !math.IsNaN(FDR(p)[0]) {
		t.Error("a missing p got a value")
	}
}

// unbalanced has groups of 3, 7 and 4 people, some of whom lack a window.
func unbalanced() ([]float64, []Factor) {
	factors := []Factor{{Name: "group"}, {Name: "window"}, {Name: "q"}, {Name: "signal"}}
	var y []float64
	for group, people := range []int{3, 7, 4} {
		for cell := range people * 12 {
			person, window, q, signal := cell/12, cell/4%3, cell/2%2, cell%2
			if (person+window+group)%5 == 4 {
				continue
			}
			for i, level := range []int{group, window, q, signal} {
				factors[i].Levels = append(factors[i].Levels, fmt.Sprint(level))
			}
			y = append(y, 0.15*float64(group)+0.2*float64(window*signal))
		}
	}
	floats.Add(y, sample(11, len(y), nil))
	return y, factors
}

// anova_lm(typ=3) with Sum contrasts, then t_test and studentized_range.
func TestUnbalancedANOVAAgreesWithStatsmodels(t *testing.T) {
	y, factors := unbalanced()
	a, err := NewANOVA(y, factors...)
	if err != nil {
		t.Fatal(err)
	}
	want := map[string][]float64{
		"group":         {1.18631442483, 2, 2.36756491155, 0.0982226113443},
		"window":        {0.625114690893, 2, 1.24756099806, 0.291028804014},
		"q":             {0.829012987864, 1, 3.30897445096, 0.0714819568682},
		"signal":        {0.726725863027, 1, 2.90069920352, 0.0912190267944},
		"group:window":  {1.22815531319, 4, 1.22553404248, 0.303847894091},
		"group:q":       {0.120422832977, 2, 0.240331625358, 0.786757608988},
		"group:signal":  {0.231893446439, 2, 0.462797025405, 0.630677651615},
		"window:q":      {0.213405874979, 2, 0.425900799098, 0.654198345784},
		"window:signal": {1.70017378008, 2, 3.39309014625, 0.0369737071517},
		"q:signal":      {0.285363427793, 1, 1.13901748902, 0.288076145564},
	}
	for _, e := range a.Effects {
		requireNear(t, e.Name, 1e-9, []float64{e.SumSquares, e.Freedom, e.Statistic, e.P}, want[e.Name]...)
	}
	requireNear(t, "terms and residual", 1e-9, []float64{float64(len(a.Effects)), a.ResidualSumSquares, a.ResidualFreedom}, 10, 29.0620275307, 116)
	p := a.Pairs[1]
	requireNear(t, p.Factor+" "+p.A+" less "+p.B, 1e-8, []float64{p.Difference, p.SE, p.P, p.Tukey},
		-0.26124942631771325, 0.12279445640618399, 0.035493275962940156, 0.08871867738648631)
}

func TestOneWayANOVAAgreesWithScipy(t *testing.T) {
	levels := strings.Split(strings.Repeat("a", 12)+strings.Repeat("b", 31)+strings.Repeat("c", 12), "")
	a, err := NewANOVA(slices.Concat(small, wide, shifted), Factor{"group", levels}, Factor{"lone", make([]string, len(levels))})
	if err != nil {
		t.Fatal(err)
	}
	requireNear(t, "f_oneway and tukey_hsd", 1e-8, []float64{a.Effects[0].P, a.Pairs[0].Tukey, a.Pairs[1].Tukey, a.Pairs[2].Tukey},
		0.45785507176542994, 0.5771322327722905, 0.9999920953987084, 0.5742983641427488)
	requireNear(t, "studentized_range", 1e-7,
		[]float64{tukey(tTest(3, 1, 2), 4), tukey(tTest(2.5, 1, 6000), 8), tukey(tTest(4.5, 1, 10), 5)},
		0.22489008745176953, 0.1954329492719975, 0.007863013143672326)
}

func TestANOVASaysWhatItLacks(t *testing.T) {
	group, window := Factor{"group", []string{"a", "a", "b", "b"}}, Factor{"window", []string{"H", "T1", "H", "H"}}
	for words, run := range map[string]func() (*ANOVA, error){
		"group b has no value for window T1": func() (*ANOVA, error) { return NewANOVA(small[:4], group, window) },
		"too few":                            func() (*ANOVA, error) { return NewANOVA(small[:2], Factor{"group", []string{"a", "b"}}) },
		"do not vary":                        func() (*ANOVA, error) { return NewANOVA([]float64{1, 1, 2, 2}, group) },
		"nothing to compare":                 func() (*ANOVA, error) { return NewANOVA(nil, Factor{Name: "group"}) },
	} {
		if _, err := run(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestPoolCountsEachRecordingOnceAndAnEmptyBinAsZero(t *testing.T) {
	p := Pool([]*analysis.Distribution{
		{Increments: 100, Delta: []float64{5, 10, 15}, Share: []float64{0.5, 0.3, 0.2}},
		{Increments: 900, Delta: []float64{5, 10}, Share: []float64{0.9, 0.1}},
	}, configs.Default().Variability.Decay)
	requireNear(t, "shares and errors", 1e-12, slices.Concat(p.Share, p.SE), 0.7, 0.2, 0.1, 0.2, 0.1, 0.1)
	// The weights are (share ÷ error)² = 12.25, 4 and 1.
	requireNear(t, "α", 1e-9, []float64{p.Decelerations.Alpha}, 0.09523207085523275)
}

func TestReferenceReadsBackAndRefusesWhatCannotBeDrawn(t *testing.T) {
	r := NewReference()
	band := NewBand(slices.Repeat([][]float64{{0.4, 0.5, 0.6}}, analysis.NumQ))
	r.Groups = []ReferenceGroup{{"negative", 3, []ReferenceWindow{{"H", map[string]Band{MIRR: band}}}}}
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)
	if back, err := ParseReference(wide); err != nil || !reflect.DeepEqual(back, r) {
		t.Errorf("UTF-16 gave %v", err)
	}
	back, err := ParseReference(text)
	if err != nil || !reflect.DeepEqual(back, r) {
		t.Fatalf("read back %+v, %v", back, err)
	}
	if b, ok := back.Groups[0].Band("H", MIRR); !ok || b.Low[0] != 0.42 {
		t.Errorf("the band is %+v", b)
	}
	for _, c := range [][3]string{
		{`"schema":1`, `"schema":2`, "schema"}, {`[-5,`, `[`, "its q"}, {`"low":[0.42,`, `"low":[`, "101 values"},
		{`"low":[0.42`, `"low":[0.9`, "above high"}, {`"groups"`, `"windows"`, "no group"}, {`{`, `<`, "tiltwatch cohort"},
		{"negative", "\xfcbel", "UTF-8"}, {"negative", "", "no name"},
	} {
		if _, err := ParseReference([]byte(strings.Replace(string(text), c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s gave %v", c[1], err)
		}
	}
}
