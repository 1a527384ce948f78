package stream

import "tiltwatch/analysis"

// catalogue declares every measure once. Text, CSV, report, study and page are all drawn from it, in this order.
var catalogue = []declaration{
	{Metric: Metric{
		Key: "beats", Label: "Beats", Topic: Asymmetry, Describes: true,
		Help: "How many beats the window holds.",
	}, rr: inData, sbp: inData, read: ofWindow(func(w *Window, _ *Signal) *float64 { return new(float64(w.Beats)) })},
	{Metric: Metric{
		Key: "artefacts", Label: "Artefacts", Topic: Asymmetry, Describes: true,
		Help: "How many of the window's values are bad or missing.",
	}, rr: inData, sbp: inData, read: ofWindow(func(_ *Window, s *Signal) *float64 { return new(float64(s.Artefacts)) })},
	{Metric: Metric{
		Key: "mi", Label: "MI", Topic: Asymmetry, Decimals: 3, Axis: AlongQ, Symmetric: new(0.5),
		Help: "The share of rises among beat-to-beat changes, with the smallest weighed most at q under −2 and the largest at q over 2; 0.5 is symmetry.",
	}, rr: everywhere, sbp: everywhere, at: []float64{-3, 0, 2}, atInText: []float64{-3, 0, 3},
		read: overQ(func(_ *Window, s *Signal) (_, _ *analysis.Curve) { return s.MI, s.MISD })},
	{Metric: Metric{
		Key: "porta", Label: "Porta", Topic: Asymmetry, Decimals: 3, Symmetric: new(0.5),
		Help: "The share of beat-to-beat changes that are falls; 0.5 is symmetry.",
	}, rr: everywhere, sbp: inText | inReport, read: ofWindow(func(_ *Window, s *Signal) *float64 { return s.Porta }),
		byLength: everywhere, classic: func(c *ClassicIndices) float64 { return c.Porta }},
	{Metric: Metric{
		Key: "guzik", Label: "Guzik", Topic: Asymmetry, Decimals: 3, Symmetric: new(0.5),
		Help: "The share of the squared beat-to-beat changes that rises make up; 0.5 is symmetry.",
	}, rr: everywhere, sbp: inText | inReport, read: ofWindow(func(_ *Window, s *Signal) *float64 { return s.Guzik }),
		byLength: everywhere, classic: func(c *ClassicIndices) float64 { return c.Guzik }},
	{Metric: Metric{
		Key: "costa", Label: "Costa", Topic: Asymmetry, Decimals: 3, Symmetric: new(0.0),
		Help: "The number of falls less the number of rises, as a share of both; 0 is symmetry.",
	}, rr: inReport | onPage, sbp: inText | inReport, read: ofWindow(func(_ *Window, s *Signal) *float64 { return s.Costa }),
		byLength: everywhere, classic: func(c *ClassicIndices) float64 { return c.Costa }},
	{Metric: Metric{
		Key: "ehlers", Label: "Ehlers", Topic: Asymmetry, Decimals: 3, Symmetric: new(0.0),
		Help: "The skew of the beat-to-beat changes; 0 is symmetry, and above it the large changes are rises.",
	}, rr: inReport | onPage, sbp: inText | inReport, read: ofWindow(func(_ *Window, s *Signal) *float64 { return s.Ehlers }),
		byLength: inData, classic: func(c *ClassicIndices) float64 { return c.Ehlers }},
	{Metric: Metric{
		Key: "gpi", Label: "GPI", Topic: Asymmetry, Decimals: 3, Axis: AlongQ, Symmetric: new(0.5),
		Help: "The share of falls among changes of RR, with the rarest sizes weighed most at q under 0 and the commonest at q over 1; 0.5 is symmetry.",
	}, rr: everywhere, after: "mi", at: []float64{-1, 1, 2},
		read: overQ(func(w *Window, _ *Signal) (_, _ *analysis.Curve) { return w.RR.GPI, w.RR.GPISD })},

	{Metric: Metric{
		Key: "mean", Label: "Mean", Unit: ownUnit, Topic: Rhythm,
		Help: "The mean of the cleaned values.",
	}, rr: everywhere, sbp: everywhere, read: ofTime(func(t *analysis.TimeDomain) float64 { return t.Mean })},
	{Metric: Metric{
		Key: "sd", Label: "SD", Unit: ownUnit, Topic: Rhythm, Decimals: 1,
		Help: "The standard deviation of the cleaned values: all of their variability, slow and fast.",
	}, rr: everywhere, sbp: everywhere, labelOfRR: "SDNN", read: ofTime(func(t *analysis.TimeDomain) float64 { return t.SD })},
	{Metric: Metric{
		Key: "rmssd", Label: "RMSSD", Unit: ownUnit, Topic: Rhythm, Decimals: 1,
		Help: "The root mean square of the changes from one beat to the next. In RR it mostly follows the vagus.",
	}, rr: everywhere, sbp: inText, read: ofTime(func(t *analysis.TimeDomain) float64 { return t.RMSSD })},
	{Metric: Metric{
		Key: "sd1", Label: "SD1", Unit: ownUnit, Topic: Rhythm, Decimals: 1,
		Help: "The width of the Poincaré plot across its diagonal: variability from beat to beat.",
	}, rr: everywhere, sbp: inData, read: ofTime(func(t *analysis.TimeDomain) float64 { return t.SD1 })},
	{Metric: Metric{
		Key: "sd2", Label: "SD2", Unit: ownUnit, Topic: Rhythm, Decimals: 1,
		Help: "The length of the Poincaré plot along its diagonal: slower variability.",
	}, rr: everywhere, sbp: inData, read: ofTime(func(t *analysis.TimeDomain) float64 { return t.SD2 })},

	{Metric: Metric{
		Key: "vlf", Label: "VLF", Unit: ownUnit + "^2", Topic: Power, Decimals: 1,
		Help: "The power at very low frequencies, by default 0.005 to 0.04 Hz.",
	}, rr: everywhere, sbp: inData, wholeInRR: true, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.VLF })},
	{Metric: Metric{
		Key: "lf", Label: "LF", Unit: ownUnit + "^2", Topic: Power, Decimals: 1,
		Help: "The power at low frequencies, by default 0.04 to 0.15 Hz, where the baroreflex swings.",
	}, rr: everywhere, sbp: inText, wholeInRR: true, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.LF })},
	{Metric: Metric{
		Key: "hf", Label: "HF", Unit: ownUnit + "^2", Topic: Power, Decimals: 1,
		Help: "The power at high frequencies, by default 0.15 to 0.4 Hz, where breathing shows.",
	}, rr: everywhere, sbp: inText, wholeInRR: true, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.HF })},
	{Metric: Metric{
		Key: "total_power", Label: "Total power", Unit: ownUnit + "^2", Topic: Power,
		Help: "The sum of the three bands' powers.",
	}, rr: inData, sbp: inData, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.Total })},
	{Metric: Metric{
		Key: "vlf_percent", Label: "VLF", Unit: "%", Topic: Power,
		Help: "The very low band's share of the three bands' power.",
	}, rr: inText, sbp: inData, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.VLFPercent })},
	{Metric: Metric{
		Key: "lf_percent", Label: "LF", Unit: "%", Topic: Power,
		Help: "The low band's share of the three bands' power.",
	}, rr: inText | onPage, sbp: inData, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.LFPercent })},
	{Metric: Metric{
		Key: "hf_percent", Label: "HF", Unit: "%", Topic: Power,
		Help: "The high band's share of the three bands' power.",
	}, rr: inText | onPage, sbp: inData, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.HFPercent })},
	{Metric: Metric{
		Key: "lf_hf", Label: "LF/HF", Topic: Power, Decimals: 2,
		Help: "The low band's power over the high band's. It usually rises upright.",
	}, rr: everywhere, sbp: inData, read: ofSpectrum(func(s *analysis.Spectrum) float64 { return s.LFOverHF })},
	{Metric: Metric{
		Key: "density", Label: "Spectrum", Unit: ownUnit + "^2/Hz", Topic: Power, Axis: AlongHz,
		Help: "How the variability is spread over frequencies.",
	}, rr: inData, sbp: inData, read: curveOf(spectrumOf, func(s *analysis.Spectrum) (_, _ []float64) { return s.Hz, s.Density })},
	{Metric: Metric{
		Key: "fractal_alpha", Label: "Fractal spectrum", Topic: Rhythm, Decimals: 2, Axis: AlongTau,
		Help: "How the fluctuations grow with the time scale τ: 0.5 is white noise, 1 is 1/f noise and 1.5 a random walk.",
	}, rr: inText, sbp: inData, symbol: "α", at: []float64{5, 16, 31},
		read: curveOf(fractalOf, func(f *analysis.Fractal) (_, _ []float64) { return f.Tau, f.Alpha })},
	{Metric: Metric{
		Key: "pnn50", Label: "pNN50", Unit: "%", Topic: Rhythm, Decimals: 1,
		Help: "The share of successive intervals that differ by more than 50 ms.",
	}, rr: everywhere, after: "rmssd", read: ofTime(func(t *analysis.TimeDomain) float64 { return *t.PNN50 })},

	{Metric: Metric{
		Key: "share", Label: "Share of RR changes", Topic: Decay, Axis: AlongDelta,
		Help: "How often each size of change from one interval to the next occurs.",
	}, rr: inData, read: curveOf(incrementsOf, func(d *analysis.Distribution) (_, _ []float64) { return d.Delta, d.Share })},
	{Metric: Metric{
		Key: "tail_acce", Label: "tail", Topic: Decay, Decimals: 3,
		Help: "The share of changes that are accelerations too large for the fit.",
	}, rr: inText, after: "alpha_acce_r2", read: numberOf(incrementsOf, func(d *analysis.Distribution) float64 { return d.AccelerationTail })},
	{Metric: Metric{
		Key: "tail_dece", Label: "tail", Topic: Decay, Decimals: 3,
		Help: "The share of changes that are decelerations too large for the fit.",
	}, rr: inText, after: "alpha_dece_r2", read: numberOf(incrementsOf, func(d *analysis.Distribution) float64 { return d.DecelerationTail })},
	{Metric: Metric{
		Key: "alpha_acce", Label: "α acce", Unit: "1/ms", Topic: Decay, Decimals: 4,
		Help: "How quickly accelerations of the heart become rarer with their size.",
	}, rr: everywhere, read: worded(accelerationsOf, slopeOf, slopeInWords)},
	margin("alpha_acce", Decay, inText, numberOf(accelerationsOf, marginOf)),
	goodnessOfFit("alpha_acce", accelerationsOf),
	{Metric: Metric{
		Key: "alpha_dece", Label: "α dece", Unit: "1/ms", Topic: Decay, Decimals: 4,
		Help: "How quickly decelerations of the heart become rarer with their size.",
	}, rr: everywhere, read: worded(decelerationsOf, slopeOf, slopeInWords)},
	margin("alpha_dece", Decay, inText, numberOf(decelerationsOf, marginOf)),
	goodnessOfFit("alpha_dece", decelerationsOf),

	{Metric: Metric{
		Key: "baroreflex", Label: "Baroreflex", Unit: "ms/mmHg", Topic: Reflex, Decimals: 1,
		Help: "The baroreflex sensitivity: how far RR follows the systolic pressure, in runs of beats where both move one way.",
	}, sbp: everywhere, read: numberOf(baroreflexOf, func(b *analysis.Baroreflex) float64 { return b.Sensitivity })},
	{Metric: Metric{
		Key: "baroreflex_sequences", Label: "Sequences", Topic: Reflex, Describes: true,
		Help: "How many such runs the baroreflex sensitivity rests on.",
	}, sbp: inText | inReport, read: worded(baroreflexOf, func(b *analysis.Baroreflex) float64 { return float64(b.Rising + b.Falling) }, sequencesInWords)},

	{Metric: Metric{
		Key: "a", Label: "A, activation of reflexes", Unit: "1/ms", Topic: Response, Decimals: 4,
		Help: "The largest α acce upright, less that before the tilt.",
	}, rr: everywhere, read: worded(activationOf, contrastOf, contrastInWords)},
	margin("a", Response, inData, numberOf(activationOf, marginOfContrast)),
	{Metric: Metric{
		Key: "b", Label: "B, sympathovagal balance", Unit: "1/ms", Topic: Response, Decimals: 4,
		Help: "The largest difference of α acce and α dece upright.",
	}, rr: everywhere, read: worded(balanceOf, contrastOf, contrastInWords)},
	margin("b", Response, inData, numberOf(balanceOf, marginOfContrast)),
}

func margin(of string, topic Topic, shown View, read reader) declaration {
	return declaration{Metric: Metric{
		Key: of + "_margin", Label: "± 95%", Unit: "1/ms", Topic: topic, Decimals: 4, Describes: true,
		Help: "Half the width of the 95% interval of the number before it.",
	}, rr: shown, read: read}
}

func goodnessOfFit(of string, fit func(subject) Measure[analysis.Decay]) declaration {
	return declaration{Metric: Metric{
		Key: of + "_r2", Label: "R²", Topic: Decay, Decimals: 2, Describes: true,
		Help: "How well a straight line fits the decay; 1 is perfectly.",
	}, rr: inText, read: numberOf(fit, func(d *analysis.Decay) float64 { return d.R2 })}
}
