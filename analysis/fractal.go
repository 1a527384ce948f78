package analysis

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"tiltwatch/configs"
)

// Fractal is the spectrum of scale exponents of Castiglioni and Merati 2017.
// White noise gives 0.5, 1/f noise 1 and a random walk 1.5.
type Fractal struct {
	// Tau is in seconds: those scales of one fixed grid that the record supports.
	Tau   []float64 `json:"tau_s"`
	Alpha []float64 `json:"alpha"`
}

const (
	smallestBlock = 3 // a line through fewer points leaves nothing
	fewestBlocks  = 2
)

// NewFractal takes the slope of log F against log n by central differences,
// where F(n) is the detrended fluctuation over blocks of n beats, and reads it
// off at τ = n × beatSeconds.
func NewFractal(s Series, beatSeconds float64, settings configs.Variability) (*Fractal, error) {
	room := borrowScratch()
	defer room.release()
	var profiles [][]float64
	beats := 0
	for _, part := range s.stretches(settings.BridgeS, room) {
		floats.AddConst(-stat.Mean(part.values, nil), part.values)
		profiles = append(profiles, floats.CumSum(part.values, part.values))
		beats += len(part.values)
	}
	if beats > 0 && s.constant() {
		return nil, errConstant
	}
	scales := settings.Fractal
	longest := min(scales.LongestS, float64(beats)*beatSeconds/scales.RecordPerScale)
	taus, alphas := localSlopes(profiles, beatSeconds, longest, scales.BlocksPerOctave)

	f := &Fractal{}
	var line interp.PiecewiseLinear
	if len(taus) >= 2 && line.Fit(taus, alphas) == nil {
		for _, tau := range floats.LogSpan(make([]float64, scales.Scales), scales.ShortestS, scales.LongestS) {
			tau = math.Round(tau*1000) / 1000
			if tau >= taus[0] && tau <= min(longest, taus[len(taus)-1]) {
				f.Tau, f.Alpha = append(f.Tau, tau), append(f.Alpha, line.Predict(tau))
			}
		}
	}
	if len(f.Tau) == 0 {
		return nil, fmt.Errorf("too short: needs over %g s with few gaps", scales.ShortestS*scales.RecordPerScale)
	}
	return f, nil
}

// localSlopes gives α at every block size up to the first that lasts longest seconds.
func localSlopes(profiles [][]float64, beatSeconds, longest float64, perOctave int) (taus, alphas []float64) {
	var sizes, logF []float64
	for k := 0; len(taus) == 0 || taus[len(taus)-1] < longest; k++ {
		n := math.Round(smallestBlock * math.Exp2(float64(k)/float64(perOctave)))
		if len(sizes) > 0 && n == sizes[len(sizes)-1] {
			continue
		}
		f, ok := fluctuation(profiles, int(n))
		if !ok {
			break
		}
		sizes, logF = append(sizes, n), append(logF, math.Log(f))
		if i := len(sizes) - 2; i > 0 {
			taus = append(taus, sizes[i]*beatSeconds)
			alphas = append(alphas, (logF[i+1]-logF[i-1])/math.Log(sizes[i+1]/sizes[i-1]))
		}
	}
	return taus, alphas
}

// fluctuation is the root mean square about a straight line in each whole block of n.
func fluctuation(profiles [][]float64, n int) (float64, bool) {
	size := float64(n)
	middle, spread := (size-1)/2, size*(size*size-1)/12
	var residue float64
	blocks := 0
	for _, profile := range profiles {
		for ; len(profile) >= n; profile = profile[n:] {
			var sum, squares, moment float64
			for i, v := range profile[:n] {
				v -= profile[0] // keeps the squares small
				sum += v
				squares += v * v
				moment += v * (float64(i) - middle)
			}
			residue += squares - sum*sum/size - moment*moment/spread
			blocks++
		}
	}
	const roundingNoise = 1e-9
	return math.Sqrt(residue / float64(blocks*n)), blocks >= fewestBlocks && residue > roundingNoise
}
