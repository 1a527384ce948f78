package analysis

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// plainMI and plainGPI are the papers' formulas, written out with math.Pow.
func plainMI(values []int64, smallest, largest int64) (c Curve, ok bool) {
	for i := range c {
		var rises, all float64
		for j := 1; j < len(values); j++ {
			d := values[j] - values[j-1]
			if size := max(d, -d); size >= smallest && size <= largest {
				w := math.Pow(float64(size)/1000, Q(i))
				all += w
				if d > 0 {
					rises += w
				}
			}
		}
		c[i], ok = rises/all, all > 0
	}
	return c, ok
}

func plainGPI(rr []int64, limit float64) (c Curve, ok bool) {
	rounded := func(v int64) float64 { return 5 * math.Floor(float64(v)/5000+0.5) }
	counts := map[float64]float64{}
	for j := 1; j < len(rr); j++ {
		if d := rounded(rr[j]) - rounded(rr[j-1]); d != 0 && math.Abs(d) < limit {
			counts[d]++
		}
	}
	for i := range c {
		var falls, all float64
		for d, n := range counts {
			w := math.Pow(n/float64(len(rr)-1), Q(i))
			all += w
			if d < 0 {
				falls += w
			}
		}
		c[i] = falls / all
	}
	return c, len(counts) > 0
}

type runningIndex interface {
	Add(previous, current int64)
	Remove(previous, current int64)
	Estimate(*Estimate)
}

// slide runs a window of so many values to the end of the series.
func slide(index runningIndex, values []int64, window int) (e Estimate) {
	for i := 1; i < len(values); i++ {
		if i >= window {
			index.Remove(values[i-window], values[i-window+1])
		}
		index.Add(values[i-1], values[i])
	}
	index.Estimate(&e)
	return e
}

func requireCurve(t rapid.TB, got Estimate, want Curve, ok bool) {
	t.Helper()
	if (got.N > 0) != ok {
		t.Fatalf("%d increments counted, but the formula has a value: %v", got.N, ok)
	}
	for i := range want {
		if near := math.Abs(got.Value[i]-want[i]) <= 1e-9 && got.SD[i] >= 0 && got.SD[i] <= 0.5; ok && !near {
			t.Fatalf("q = %g: %v ± %v, want %v", Q(i), got.Value[i], got.SD[i], want[i])
		}
	}
}

func randomWalk(seed uint64, n int, level, spread float64) []int64 {
	random := rand.New(rand.NewPCG(seed, 0))
	values := make([]int64, n)
	var x float64
	for i := range values {
		x = 0.8*x + spread*random.NormFloat64()
		values[i] = int64(1000 * (level + x))
	}
	return values
}

func Example() {
	mi, gpi := NewMI(3_000, 200_000, 300), NewGPI(5_000, 200_000, 300)
	rr := []int64{800_000, 830_000, 820_000, 810_000, 800_000} // thousandths of a ms
	for i := 1; i < len(rr); i++ {
		mi.Add(rr[i-1], rr[i])
		gpi.Add(rr[i-1], rr[i])
	}
	var e Estimate
	mi.Estimate(&e)
	fmt.Printf("MI(0) %.2f, MI(1) %.2f, MI(2) %.2f\n", e.Value[QIndex(0)], e.Value[QIndex(1)], e.Value[QIndex(2)])
	gpi.Estimate(&e)
	fmt.Printf("GPI(2) %.2f\n", e.Value[QIndex(2)])
	classic, _ := NewClassic([]int64{30_000, -10_000, -10_000, -10_000})
	fmt.Printf("Porta %.2f, Guzik %.2f, Costa %.2f, Ehlers %.3f\n", classic.Porta, classic.Guzik, classic.Costa, classic.Ehlers)
	// Output:
	// MI(0) 0.25, MI(1) 0.50, MI(2) 0.75
	// GPI(2) 0.90
	// Porta 0.75, Guzik 0.75, Costa 0.50, Ehlers 0.577
}

func TestRunningSumsEqualThePlainFormula(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		_ = seed.Value.Set("2017")
	}
	// Steps on and around every limit, between the largest and smallest that count.
	step := rapid.OneOf(rapid.Int64Range(-210_000, 210_000), rapid.Int64Range(-6_000, 6_000),
		rapid.SampledFrom([]int64{0, 2_500, 2_999, 3_000, -3_000, 197_500, 200_000, -200_000, 200_001}))
	rapid.Check(t, func(t *rapid.T) {
		values := []int64{60_000_000}
		for _, d := range rapid.SliceOfN(step, 0, 200).Draw(t, "steps") {
			values = append(values, values[len(values)-1]+d)
		}
		window := rapid.IntRange(2, 60).Draw(t, "window")
		smallest := rapid.SampledFrom([]int64{1, 3_000}).Draw(t, "smallest")
		last := values[max(0, len(values)-window):]
		want, ok := plainMI(last, smallest, 200_000)
		requireCurve(t, slide(NewMI(smallest, 200_000, window), values, window), want, ok)
		want, ok = plainGPI(last, 200)
		requireCurve(t, slide(NewGPI(5_000, 200_000, window), values, window), want, ok)
	})
}

func TestAMillionBeatsAndLargeIncrementsLeaveNoTrace(t *testing.T) {
	beats := 1_000_000
	if testing.Short() {
		beats = 20_000
	}
	quiet := randomWalk(2, 300, 800, 2)
	values := append(randomWalk(1, beats, 900, 90), quiet...)
	t.Run("MI", func(t *testing.T) {
		t.Parallel()
		got := slide(NewMI(3_000, 200_000, 300), values, 300)
		want, ok := plainMI(quiet, 3_000, 200_000)
		requireCurve(t, got, want, ok)
		if got != slide(NewMI(3_000, 200_000, 300), quiet, 300) {
			t.Error("the result depends on beats that have left")
		}
	})
	t.Run("GPI", func(t *testing.T) {
		t.Parallel()
		got := slide(NewGPI(5_000, 200_000, 300), values, 300)
		want, ok := plainGPI(quiet, 200)
		requireCurve(t, got, want, ok)
		if got != slide(NewGPI(5_000, 200_000, 300), quiet, 300) {
			t.Error("the result depends on beats that have left")
		}
	})
}

func TestCrowdedBinsFollowTheFormula(t *testing.T) {
	values := randomWalk(3, 2000, 800, 3)
	got := slide(NewGPI(5_000, 100_000, 1000), values, 1000)
	want, ok := plainGPI(values[1000:], 100)
	requireCurve(t, got, want, ok)

	exact, approximate := tossVariance(tabled-1), tossVariance(tabled)
	for _, q := range []float64{-2, 1, 2} {
		if ratio := approximate[QIndex(q)] / exact[QIndex(q)]; math.Abs(ratio-1) > 0.2 {
			t.Errorf("q = %g: the variance jumps by a factor of %.2f at the table's end", q, ratio)
		}
	}
}

func TestConstantBeatsGiveNoValue(t *testing.T) {
	constant := []int64{800_000, 800_000, 800_000}
	if slide(NewMI(3_000, 200_000, 300), constant, 300).N != 0 || slide(NewGPI(5_000, 200_000, 300), constant, 300).N != 0 {
		t.Error("an increment of 0 was counted")
	}
	if _, ok := NewClassic([]int64{0, 0}); ok {
		t.Error("Porta has a value without a change")
	}
}

// threeCurves is the work of one beat on a full window, uncertainties included.
type threeCurves struct {
	rr, sbp      []int64
	miRR, miSBP  *MI
	gpi          *GPI
	estimate     Estimate
	beat, window int
}

func newThreeCurves(window int) *threeCurves {
	c := &threeCurves{
		rr: randomWalk(4, 1<<14, 850, 30), sbp: randomWalk(5, 1<<14, 120, 3), beat: window, window: window,
		miRR: NewMI(3_000, 200_000, window), miSBP: NewMI(200, 10_000, window), gpi: NewGPI(5_000, 200_000, window),
	}
	slide(c.miRR, c.rr[:window], window)
	slide(c.miSBP, c.sbp[:window], window)
	slide(c.gpi, c.rr[:window], window)
	return c
}

func (c *threeCurves) update() {
	c.move(c.miRR, c.rr)
	c.move(c.miSBP, c.sbp)
	c.move(c.gpi, c.rr)
	c.beat++
}

func (c *threeCurves) move(index runningIndex, values []int64) {
	at := func(i int) int64 { return values[i&(len(values)-1)] }
	index.Remove(at(c.beat-c.window), at(c.beat-c.window+1))
	index.Add(at(c.beat-1), at(c.beat))
	index.Estimate(&c.estimate)
}

func TestABeatAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(1000, newThreeCurves(300).update); n != 0 {
		t.Errorf("%g allocations a beat", n)
	}
}

// BenchmarkBeat also times recomputing the window with math.Pow, and reports the ratio.
func BenchmarkBeat(b *testing.B) {
	for _, window := range []int{300, 3000} {
		b.Run(fmt.Sprint("window=", window), func(b *testing.B) {
			c := newThreeCurves(window)
			b.ReportAllocs()
			for b.Loop() {
				c.update()
			}
			running := float64(b.Elapsed()) / float64(b.N)
			const rounds = 100
			start := time.Now()
			for i := range rounds {
				plainMI(c.rr[i:i+window], 3_000, 200_000)
				plainMI(c.sbp[i:i+window], 200, 10_000)
				plainGPI(c.rr[i:i+window], 200)
			}
			plain := float64(time.Since(start)) / rounds
			b.ReportMetric(plain, "plain-ns/op")
			b.ReportMetric(plain/running, "times-faster")
		})
	}
}
