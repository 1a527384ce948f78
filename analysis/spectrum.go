package analysis

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"tiltwatch/configs"
)

// Spectrum is a signal's power by frequency, after Castiglioni and Merati 2017.
// Powers are in the square of its unit.
type Spectrum struct {
	Hz []float64 `json:"hz"`
	// Density is the smoothed power per Hz.
	Density []float64 `json:"density"`
	// The bands are summed before smoothing, which would move power across their edges.
	VLF   float64 `json:"vlf"`
	LF    float64 `json:"lf"`
	HF    float64 `json:"hf"`
	Total float64 `json:"total"`
	// The percentages are of Total, the sum of the three bands.
	VLFPercent float64 `json:"vlf_percent"`
	LFPercent  float64 `json:"lf_percent"`
	HFPercent  float64 `json:"hf_percent"`
	LFOverHF   float64 `json:"lf_hf"`
	// Segments counts the periodograms that were averaged.
	Segments int `json:"segments"`
}

// Welch estimates spectra. It keeps its buffers between calls, so each goroutine needs its own.
type Welch struct {
	settings         configs.Spectrum
	bridge           float64
	fft              *fourier.FFT
	hann             []float64
	segment, tapered []float64
	lines            []complex128
	hzPerLine        float64
}

// NewWelch prepares for settings that have been validated.
func NewWelch(settings configs.Variability) *Welch {
	n := int(math.Round(settings.Spectrum.SegmentS * settings.Spectrum.ResampleHz))
	w := &Welch{
		settings: settings.Spectrum, bridge: settings.BridgeS, fft: fourier.NewFFT(n),
		hann: make([]float64, n), segment: make([]float64, n), tapered: make([]float64, n), lines: make([]complex128, n/2+1),
		hzPerLine: settings.Spectrum.ResampleHz / float64(n),
	}
	for i := range w.hann { // periodic, where gonum's is symmetric
		w.hann[i] = 0.5 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(n))
	}
	return w
}

// Spectrum resamples each unbroken stretch of s with a natural cubic spline and
// averages the periodograms of its segments, each less its mean.
func (w *Welch) Spectrum(s Series) (*Spectrum, error) {
	room := borrowScratch()
	defer room.release()
	density := make([]float64, min(int(w.settings.HighestHz/w.hzPerLine), (len(w.hann)-1)/2)) // from the first line above 0 Hz
	segments, longest := 0, 0.0
	for _, part := range s.stretches(w.bridge, room) {
		longest = max(longest, part.seconds())
		segments += w.addStretch(density, part)
	}
	if segments == 0 {
		return nil, fmt.Errorf("too short: needs %g s without a gap, has %.0f s", w.settings.SegmentS, math.Floor(longest))
	}
	if s.constant() {
		return nil, errConstant
	}
	floats.Scale(2/(w.settings.ResampleHz*floats.Dot(w.hann, w.hann)*float64(segments)), density)
	return w.describe(density, segments)
}

// addStretch adds the periodograms of a stretch's segments to sum, and counts them.
func (w *Welch) addStretch(sum []float64, part stretch) (segments int) {
	n, count := len(w.segment), int(part.seconds()*w.settings.ResampleHz+1e-6)+1
	if count < n || len(part.times) < 3 {
		return 0
	}
	room := borrowScratch()
	defer room.release()
	curve, ok := newSpline(part, room)
	hop := max(1, n-int(math.Round(float64(n)*w.settings.OverlapPercent/100)))
	for start, kept := 0, 0; ok && start+n <= count; start += hop {
		for i := kept; i < n; i++ {
			w.segment[i] = curve.at(part.times[0] + float64(start+i)/w.settings.ResampleHz)
		}
		w.addPeriodogram(sum, w.segment)
		kept = copy(w.segment, w.segment[hop:])
		segments++
	}
	return segments
}

func (w *Welch) addPeriodogram(sum, segment []float64) {
	mean := stat.Mean(segment, nil)
	for i, v := range segment {
		w.tapered[i] = (v - mean) * w.hann[i]
	}
	w.fft.Coefficients(w.lines, w.tapered)
	for i, c := range w.lines[1 : len(sum)+1] {
		sum[i] += real(c)*real(c) + imag(c)*imag(c)
	}
}

func (w *Welch) describe(density []float64, segments int) (*Spectrum, error) {
	s := &Spectrum{Hz: make([]float64, len(density)), Density: w.smooth(density), Segments: segments}
	for i, d := range density {
		s.Hz[i] = float64(i+1) * w.hzPerLine
		// A line that falls on an edge belongs to the band above, however it was rounded.
		switch hz, power := s.Hz[i]+1e-9, d*w.hzPerLine; {
		case hz < w.settings.VLFFromHz:
		case hz < w.settings.LFFromHz:
			s.VLF += power
		case hz < w.settings.HFFromHz:
			s.LF += power
		case hz < w.settings.HFToHz:
			s.HF += power
		}
	}
	const roundingNoise = 1e-15
	if s.HF < roundingNoise {
		return nil, fmt.Errorf("no power from %g to %g Hz", w.settings.HFFromHz, w.settings.HFToHz)
	}
	s.Total, s.LFOverHF = s.VLF+s.LF+s.HF, s.LF/s.HF
	s.VLFPercent, s.LFPercent, s.HFPercent = 100*s.VLF/s.Total, 100*s.LF/s.Total, 100*s.HF/s.Total
	return s, nil
}

// smooth takes a centred moving average that widens evenly from the first line to the last.
func (w *Welch) smooth(density []float64) []float64 {
	smoothed := make([]float64, len(density))
	for i := range density {
		width := float64(w.settings.SmoothFrom) + float64((w.settings.SmoothTo-w.settings.SmoothFrom)*i)/float64(len(density)-1)
		half := int(math.Round((width - 1) / 2))
		smoothed[i] = stat.Mean(density[max(0, i-half):min(len(density), i+half+1)], nil)
	}
	return smoothed
}
