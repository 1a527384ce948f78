package configs

// Alerts is when each alert is raised. defaults/alerts.toml explains every key.
type Alerts struct {
	NoBeatS      float64    `toml:"no_beat_s"`
	SignalLostS  float64    `toml:"signal_lost_s"`
	SoundPauseS  float64    `toml:"sound_pause_s"`
	PauseS       float64    `toml:"pause_s"`
	WorsePercent float64    `toml:"worse_percent"`
	Hypotension  Limit      `toml:"hypotension"`
	Bradycardia  Limit      `toml:"bradycardia"`
	Tachycardia  Limit      `toml:"tachycardia"`
	PoorSignal   PoorSignal `toml:"poor_signal"`
	Precursor    Precursor  `toml:"precursor"`
	Shift        Shift      `toml:"shift"`
	Warning      Warning    `toml:"warning"`
}

// Limit is an alarm on one vital sign.
type Limit struct {
	Limit      float64 `toml:"limit"`
	Urgent     float64 `toml:"urgent"`
	Beats      int     `toml:"beats"`
	WithinS    float64 `toml:"within_s"`
	Margin     float64 `toml:"margin"`
	ClearBeats int     `toml:"clear_beats"`
}

// PoorSignal is how many suspect values make a signal poor.
type PoorSignal struct {
	Beats        int     `toml:"beats"`
	JumpPercent  float64 `toml:"jump_percent"`
	RaisePercent float64 `toml:"raise_percent"`
	ClearPercent float64 `toml:"clear_percent"`
}

// Precursor is how the smallest SBP changes of H and T1 are judged.
type Precursor struct {
	Q                 float64 `toml:"q"`
	ConfidencePercent float64 `toml:"confidence_percent"`
	ShownS            float64 `toml:"shown_s"`
}

// Shift is how far a rolling curve must move from its reference.
type Shift struct {
	RaiseSD   float64 `toml:"raise_sd"`
	HoldBeats int     `toml:"hold_beats"`
	ClearSD   float64 `toml:"clear_sd"`
}

// Warning is the model behind the syncope warning.
type Warning struct {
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
	WithDBP               Weights `toml:"with_dbp"`
	WithoutDBP            Weights `toml:"without_dbp"`
}

// Weights turn the signs of a coming faint into the log-odds of the risk.
type Weights struct {
	Intercept     float64 `toml:"intercept"`
	BelowSupine   float64 `toml:"below_supine"`
	PressureFall  float64 `toml:"pressure_fall"`
	RateFall      float64 `toml:"rate_fall"`
	SBPBalance    float64 `toml:"sbp_balance"`
	SmallSBPFalls float64 `toml:"small_sbp_falls"`
}

func (a *Alerts) check(c *checker) {
	c.between("alerts.no_beat_s", a.NoBeatS, 1, 60)
	c.between("alerts.signal_lost_s", a.SignalLostS, a.NoBeatS, 600)
	c.between("alerts.sound_pause_s", a.SoundPauseS, 10, 600)
	c.between("alerts.pause_s", a.PauseS, 1, 60)
	c.between("alerts.worse_percent", a.WorsePercent, 5, 90)
	a.Hypotension.check(c, "alerts.hypotension", 20, 200)
	a.Bradycardia.check(c, "alerts.bradycardia", 10, 120)
	a.Tachycardia.check(c, "alerts.tachycardia", 60, 300)

	c.between("alerts.poor_signal.beats", float64(a.PoorSignal.Beats), 10, 1000)
	c.between("alerts.poor_signal.jump_percent", a.PoorSignal.JumpPercent, 5, 500)
	c.between("alerts.poor_signal.raise_percent", a.PoorSignal.RaisePercent, 1, 100)
	c.between("alerts.poor_signal.clear_percent", a.PoorSignal.ClearPercent, 0, a.PoorSignal.RaisePercent)

	c.between("alerts.precursor.q", a.Precursor.Q, -5, 0)
	c.between("alerts.precursor.confidence_percent", a.Precursor.ConfidencePercent, 50, 99.99)
	c.between("alerts.precursor.shown_s", a.Precursor.ShownS, 1, 3600)

	c.between("alerts.shift.raise_sd", a.Shift.RaiseSD, 1, 100)
	c.between("alerts.shift.hold_beats", float64(a.Shift.HoldBeats), 1, 1000)
	c.between("alerts.shift.clear_sd", a.Shift.ClearSD, 0, a.Shift.RaiseSD)
	a.Warning.check(c)
}

func (l *Limit) check(c *checker, table string, low, high float64) {
	c.between(table+".limit", l.Limit, low, high)
	c.between(table+".urgent", l.Urgent, low, high)
	c.between(table+".beats", float64(l.Beats), 1, 300)
	c.between(table+".within_s", l.WithinS, 1, 600)
	c.between(table+".margin", l.Margin, 0, 50)
	c.between(table+".clear_beats", float64(l.ClearBeats), 1, 300)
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
	w.WithDBP.check(c, table+"with_dbp.")
	w.WithoutDBP.check(c, table+"without_dbp.")
}

func (w *Weights) check(c *checker, table string) {
	const largest = 1000
	c.between(table+"intercept", w.Intercept, -largest, largest)
	c.between(table+"below_supine", w.BelowSupine, -largest, largest)
	c.between(table+"pressure_fall", w.PressureFall, -largest, largest)
	c.between(table+"rate_fall", w.RateFall, -largest, largest)
	c.between(table+"sbp_balance", w.SBPBalance, -largest, largest)
	c.between(table+"small_sbp_falls", w.SmallSBPFalls, -largest, largest)
}

// Outcome is the rules that suggest a test's class.
type Outcome struct {
	CollapsePercent      float64 `toml:"collapse_percent"`
	SymptomFallPercent   float64 `toml:"symptom_fall_percent"`
	CollapseMmHg         float64 `toml:"collapse_mmhg"`
	SlowingPercent       float64 `toml:"slowing_percent"`
	RecentS              float64 `toml:"recent_s"`
	BeforeS              float64 `toml:"before_s"`
	AfterS               float64 `toml:"after_s"`
	RecoveryS            float64 `toml:"recovery_s"`
	AsystoleS            float64 `toml:"asystole_s"`
	SlowBPM              float64 `toml:"slow_bpm"`
	SlowS                float64 `toml:"slow_s"`
	VasodepressorPercent float64 `toml:"vasodepressor_percent"`
	SupineS              float64 `toml:"supine_s"`
	SustainedS           float64 `toml:"sustained_s"`
	InitialFallMmHg      float64 `toml:"initial_fall_mmhg"`
	InitialS             float64 `toml:"initial_s"`
	OrthostaticSBPMmHg   float64 `toml:"orthostatic_sbp_mmhg"`
	OrthostaticDBPMmHg   float64 `toml:"orthostatic_dbp_mmhg"`
	ClassicalS           float64 `toml:"classical_s"`
	POTSRiseBPM          float64 `toml:"pots_rise_bpm"`
	POTSTeenageRiseBPM   float64 `toml:"pots_teenage_rise_bpm"`
	POTSS                float64 `toml:"pots_s"`
	AgeYears             int     `toml:"age_years"`
	ShortestTiltS        float64 `toml:"shortest_tilt_s"`
}

func (o *Outcome) check(c *checker) {
	c.between("outcome.collapse_percent", o.CollapsePercent, 5, 90)
	c.between("outcome.symptom_fall_percent", o.SymptomFallPercent, 5, 90)
	c.between("outcome.collapse_mmhg", o.CollapseMmHg, 30, 300)
	c.between("outcome.slowing_percent", o.SlowingPercent, 5, 90)
	c.between("outcome.before_s", o.BeforeS, 10, 600)
	c.between("outcome.recent_s", o.RecentS, o.BeforeS+30, 1800)
	c.between("outcome.after_s", o.AfterS, 0, 600)
	c.between("outcome.recovery_s", o.RecoveryS, 0, 3600)
	c.between("outcome.asystole_s", o.AsystoleS, 1, 60)
	c.between("outcome.slow_bpm", o.SlowBPM, 10, 100)
	c.between("outcome.slow_s", o.SlowS, 1, 120)
	c.between("outcome.vasodepressor_percent", o.VasodepressorPercent, 0, 90)
	c.between("outcome.supine_s", o.SupineS, 20, 1800)
	c.between("outcome.sustained_s", o.SustainedS, 10, 600)
	c.between("outcome.initial_fall_mmhg", o.InitialFallMmHg, 5, 200)
	c.between("outcome.initial_s", o.InitialS, 5, 120)
	c.between("outcome.orthostatic_sbp_mmhg", o.OrthostaticSBPMmHg, 5, 200)
	c.between("outcome.orthostatic_dbp_mmhg", o.OrthostaticDBPMmHg, 5, 200)
	c.between("outcome.classical_s", o.ClassicalS, o.SustainedS, 1800)
	c.between("outcome.pots_rise_bpm", o.POTSRiseBPM, 5, 200)
	c.between("outcome.pots_teenage_rise_bpm", o.POTSTeenageRiseBPM, 5, 200)
	c.between("outcome.pots_s", o.POTSS, o.SustainedS, 3600)
	c.between("outcome.age_years", float64(o.AgeYears), 0, 130)
	c.between("outcome.shortest_tilt_s", o.ShortestTiltS, 0, 3600)
}
