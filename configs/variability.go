package configs

// Variability is the settings of the spectrum and the other per-window measures.
type Variability struct {
	LargeChange  float64    `toml:"large_change_ms"`
	BridgeS      float64    `toml:"bridge_s"`
	ClassicBeats []int      `toml:"classic_beats"`
	Spectrum     Spectrum   `toml:"spectrum"`
	Fractal      Fractal    `toml:"fractal"`
	Decay        Decay      `toml:"decay"`
	Baroreflex   Baroreflex `toml:"baroreflex"`
}

// Spectrum is the settings of Welch's periodogram and its bands.
type Spectrum struct {
	ResampleHz     float64 `toml:"resample_hz"`
	SegmentS       float64 `toml:"segment_s"`
	OverlapPercent float64 `toml:"overlap_percent"`
	HighestHz      float64 `toml:"highest_hz"`
	SmoothFrom     int     `toml:"smooth_from_lines"`
	SmoothTo       int     `toml:"smooth_to_lines"`
	VLFFromHz      float64 `toml:"vlf_from_hz"`
	LFFromHz       float64 `toml:"lf_from_hz"`
	HFFromHz       float64 `toml:"hf_from_hz"`
	HFToHz         float64 `toml:"hf_to_hz"`
}

// Fractal is the range of time scales of α(τ).
type Fractal struct {
	ShortestS       float64 `toml:"shortest_s"`
	LongestS        float64 `toml:"longest_s"`
	Scales          int     `toml:"scales"`
	RecordPerScale  float64 `toml:"record_per_scale"`
	BlocksPerOctave int     `toml:"block_sizes_per_octave"`
}

// Decay is the range over which the increment distribution is fitted.
type Decay struct {
	Limit      float64 `toml:"limit_ms"`
	FewestBins int     `toml:"fewest_bins"`
}

// Baroreflex is what the sequence method takes for a sequence.
type Baroreflex struct {
	Beats           int     `toml:"sequence_beats"`
	SBPStep         float64 `toml:"sbp_step_mmhg"`
	RRStep          float64 `toml:"rr_step_ms"`
	Correlation     float64 `toml:"correlation"`
	Lags            []int   `toml:"lags"`
	FewestSequences int     `toml:"fewest_sequences"`
}

func (v *Variability) check(c *checker) {
	c.between("variability.large_change_ms", v.LargeChange, 1, 1000)
	c.between("variability.bridge_s", v.BridgeS, 0, 60)
	for _, beats := range v.ClassicBeats {
		c.between("variability.classic_beats", float64(beats), 20, 100_000)
	}

	s := v.Spectrum
	c.between("variability.spectrum.resample_hz", s.ResampleHz, 1, 20)
	c.between("variability.spectrum.segment_s", s.SegmentS, 30, 1800)
	c.between("variability.spectrum.overlap_percent", s.OverlapPercent, 0, 95)
	c.between("variability.spectrum.highest_hz", s.HighestHz, 0.1, s.ResampleHz/2)
	c.between("variability.spectrum.smooth_from_lines", float64(s.SmoothFrom), 1, 99)
	c.between("variability.spectrum.smooth_to_lines", float64(s.SmoothTo), float64(s.SmoothFrom), 99)
	c.between("variability.spectrum.vlf_from_hz", s.VLFFromHz, 0, s.LFFromHz)
	c.between("variability.spectrum.lf_from_hz", s.LFFromHz, 0, s.HFFromHz)
	c.between("variability.spectrum.hf_from_hz", s.HFFromHz, 0, s.HFToHz)
	c.between("variability.spectrum.hf_to_hz", s.HFToHz, 0, s.HighestHz)

	f := v.Fractal
	c.between("variability.fractal.shortest_s", f.ShortestS, 2, 600)
	c.between("variability.fractal.longest_s", f.LongestS, f.ShortestS+1, 3600)
	c.between("variability.fractal.scales", float64(f.Scales), 2, 200)
	c.between("variability.fractal.record_per_scale", f.RecordPerScale, 3, 100)
	c.between("variability.fractal.block_sizes_per_octave", float64(f.BlocksPerOctave), 1, 16)

	c.between("variability.decay.limit_ms", v.Decay.Limit, 10, 1000)
	c.between("variability.decay.fewest_bins", float64(v.Decay.FewestBins), 3, 100)

	b := v.Baroreflex
	c.between("variability.baroreflex.sequence_beats", float64(b.Beats), 3, 10)
	c.between("variability.baroreflex.sbp_step_mmhg", b.SBPStep, 0.001, 20)
	c.between("variability.baroreflex.rr_step_ms", b.RRStep, 0.001, 100)
	c.between("variability.baroreflex.correlation", b.Correlation, 0, 1)
	c.between("variability.baroreflex.fewest_sequences", float64(b.FewestSequences), 1, 1000)
	if len(b.Lags) == 0 {
		c.failf("variability.baroreflex.lags is empty: give at least one, such as [0]")
	}
	for _, lag := range b.Lags {
		c.between("variability.baroreflex.lags", float64(lag), 0, 5)
	}
}
