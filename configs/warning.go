package configs

import "fmt"

// The models behind the risk.
const (
	// MeanModel reads mean pressure and rate, and has a caution before its warning.
	MeanModel = "mean_pressure"
	// SwayModel divides falls of SBP and DBP by the patient's own sway.
	SwayModel = "sway"
)

// Caution is the early, quiet level of the warning.
type Caution struct {
	Threshold             float64 `toml:"threshold"`
	ClearPercent          float64 `toml:"clear_percent"`
	ClearS                float64 `toml:"clear_s"`
	FitSpecificityPercent float64 `toml:"fit_specificity_percent"`
}

// Mean is the spans and weights of [MeanModel].
type Mean struct {
	FallFromS       float64     `toml:"fall_from_s"`
	FallToS         float64     `toml:"fall_to_s"`
	FallCapPercent  float64     `toml:"fall_cap_percent"`
	SlideS          [4]float64  `toml:"slide_s"`
	SlideCapPercent float64     `toml:"slide_cap_percent"`
	TogetherFromS   float64     `toml:"together_from_s"`
	TogetherToS     float64     `toml:"together_to_s"`
	Weights         MeanWeights `toml:"weights"`
}

// MeanWeights turn the signs of [MeanModel] into the log-odds of the risk.
type MeanWeights struct {
	Intercept     float64 `toml:"intercept"`
	Low           float64 `toml:"low"`
	Fall          float64 `toml:"fall"`
	Slide         float64 `toml:"slide"`
	Together      float64 `toml:"together"`
	SBPBalance    float64 `toml:"sbp_balance"`
	SmallSBPFalls float64 `toml:"small_sbp_falls"`
}

func (w *Caution) check(c *checker) {
	c.between("alerts.caution.threshold", w.Threshold, 0.001, 0.99)
	c.between("alerts.caution.clear_percent", w.ClearPercent, 1, 100)
	c.between("alerts.caution.clear_s", w.ClearS, 0, 600)
	c.between("alerts.caution.fit_specificity_percent", w.FitSpecificityPercent, 10, 99.9)
}

func (m *Mean) check(c *checker) {
	const table = "alerts.warning.mean_pressure."
	c.between(table+"fall_to_s", m.FallToS, 0, 1800)
	c.between(table+"fall_from_s", m.FallFromS, m.FallToS+10, 3600)
	c.between(table+"fall_cap_percent", m.FallCapPercent, 1, 90)
	next := 0.0
	for i := len(m.SlideS) - 1; i >= 0; i-- {
		c.between(fmt.Sprintf("%sslide_s, number %d,", table, i+1), m.SlideS[i], next+5, 3600)
		next = m.SlideS[i]
	}
	c.between(table+"slide_cap_percent", m.SlideCapPercent, 1, 90)
	c.between(table+"together_to_s", m.TogetherToS, 0, 1800)
	c.between(table+"together_from_s", m.TogetherFromS, m.TogetherToS+10, 3600)
	k := &m.Weights
	checkWeights(c, table+"weights.", []string{"intercept", "low", "fall", "slide", "together", "sbp_balance", "small_sbp_falls"},
		k.Intercept, k.Low, k.Fall, k.Slide, k.Together, k.SBPBalance, k.SmallSBPFalls)
}

func checkWeights(c *checker, table string, keys []string, weights ...float64) {
	const largest = 1000
	for i, key := range keys {
		c.between(table+key, weights[i], -largest, largest)
	}
}

// namedModel gives the model that a file's own keys name, or "" for none. A file without
// the key `model` that sets anything of the sway model's was written for that one.
func (w *Warning) namedModel() string {
	sway := Warning{
		SupineS: w.SupineS, SmoothS: w.SmoothS, PressureFromS: w.PressureFromS, PressureToS: w.PressureToS, RateFromS: w.RateFromS, RateToS: w.RateToS,
		RateAllowedPercent: w.RateAllowedPercent, SwayS: w.SwayS, SwayAddedPercent: w.SwayAddedPercent, WithDBP: w.WithDBP, WithoutDBP: w.WithoutDBP,
	}
	if w.Model == "" && sway != (Warning{}) {
		return SwayModel
	}
	return w.Model
}

// Warning is the model behind the syncope warning.
type Warning struct {
	Model                 string  `toml:"model"`
	Threshold             float64 `toml:"threshold"`
	ClearBelow            float64 `toml:"clear_below"`
	ClearS                float64 `toml:"clear_s"`
	LevelBeats            int     `toml:"level_beats"`
	LevelS                float64 `toml:"level_s"`
	SupineS               float64 `toml:"supine_s"`
	SmoothS               float64 `toml:"smooth_s"`
	PressureFromS         float64 `toml:"pressure_from_s"`
	PressureToS           float64 `toml:"pressure_to_s"`
	RateFromS             float64 `toml:"rate_from_s"`
	RateToS               float64 `toml:"rate_to_s"`
	RateAllowedPercent    float64 `toml:"rate_allowed_percent"`
	SwayS                 float64 `toml:"sway_s"`
	SwayAddedPercent      float64 `toml:"sway_added_percent"`
	SuddenRatePercent     float64 `toml:"sudden_rate_percent"`
	SuddenPressurePercent float64 `toml:"sudden_pressure_percent"`
	FitHorizonS           float64 `toml:"fit_horizon_s"`
	FitSpecificityPercent float64 `toml:"fit_specificity_percent"`
	Mean                  Mean    `toml:"mean_pressure"`
	WithDBP               Weights `toml:"with_dbp"`
	WithoutDBP            Weights `toml:"without_dbp"`
}

// Weights turn the signs of [SwayModel] into the log-odds of the risk.
type Weights struct {
	Intercept     float64 `toml:"intercept"`
	BelowSupine   float64 `toml:"below_supine"`
	PressureFall  float64 `toml:"pressure_fall"`
	RateFall      float64 `toml:"rate_fall"`
	SBPBalance    float64 `toml:"sbp_balance"`
	SmallSBPFalls float64 `toml:"small_sbp_falls"`
}

func (w *Warning) check(c *checker) {
	const table = "alerts.warning."
	c.between(table+"threshold", w.Threshold, 0.01, 0.99)
	c.between(table+"clear_below", w.ClearBelow, 0.001, w.Threshold)
	c.between(table+"clear_s", w.ClearS, 0, 600)
	c.between(table+"level_beats", float64(w.LevelBeats), 3, 61)
	c.between(table+"level_s", w.LevelS, 2, 120)
	c.between(table+"supine_s", w.SupineS, 20, 1800)
	c.between(table+"smooth_s", w.SmoothS, 0, 300)
	c.between(table+"pressure_to_s", w.PressureToS, 0, 1800)
	c.between(table+"pressure_from_s", w.PressureFromS, w.PressureToS+10, 3600)
	c.between(table+"rate_to_s", w.RateToS, 0, 1800)
	c.between(table+"rate_from_s", w.RateFromS, w.RateToS+10, 3600)
	c.between(table+"rate_allowed_percent", w.RateAllowedPercent, 0, 50)
	c.between(table+"sway_s", w.SwayS, 120, 3600)
	c.between(table+"sway_added_percent", w.SwayAddedPercent, 0, 100)
	c.between(table+"sudden_rate_percent", w.SuddenRatePercent, 5, 90)
	c.between(table+"sudden_pressure_percent", w.SuddenPressurePercent, 1, 90)
	c.between(table+"fit_horizon_s", w.FitHorizonS, 10, 600)
	c.between(table+"fit_specificity_percent", w.FitSpecificityPercent, 50, 99.9)
	c.oneOf(table+"model", w.Model, MeanModel, SwayModel)
	w.Mean.check(c)
	w.WithDBP.check(c, table+"with_dbp.")
	w.WithoutDBP.check(c, table+"without_dbp.")
}

func (w *Weights) check(c *checker, table string) {
	checkWeights(c, table, []string{"intercept", "below_supine", "pressure_fall", "rate_fall", "sbp_balance", "small_sbp_falls"},
		w.Intercept, w.BelowSupine, w.PressureFall, w.RateFall, w.SBPBalance, w.SmallSBPFalls)
}
