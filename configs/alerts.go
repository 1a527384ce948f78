package configs

// Alerts is when each alert is raised. defaults/alerts.toml explains every key.
type Alerts struct {
	NoBeatS      float64    `toml:"no_beat_s"`
	SignalLostS  float64    `toml:"signal_lost_s"`
	SoundPauseS  float64    `toml:"sound_pause_s"`
	PauseS       float64    `toml:"pause_s"`
	WorsePercent float64    `toml:"worse_percent"`
	Hypotension  Limit      `toml:"hypotension"`
	LowMean      Limit      `toml:"low_mean_pressure"`
	Bradycardia  Limit      `toml:"bradycardia"`
	Tachycardia  Limit      `toml:"tachycardia"`
	PoorSignal   PoorSignal `toml:"poor_signal"`
	Precursor    Precursor  `toml:"precursor"`
	Shift        Shift      `toml:"shift"`
	Warning      Warning    `toml:"warning"`
	Caution      Caution    `toml:"caution"`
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

func (a *Alerts) check(c *checker) {
	c.between("alerts.no_beat_s", a.NoBeatS, 1, 60)
	c.between("alerts.signal_lost_s", a.SignalLostS, a.NoBeatS, 600)
	c.between("alerts.sound_pause_s", a.SoundPauseS, 10, 600)
	c.between("alerts.pause_s", a.PauseS, 1, 60)
	c.between("alerts.worse_percent", a.WorsePercent, 5, 90)
	a.Hypotension.check(c, "alerts.hypotension", 20, 200)
	a.LowMean.check(c, "alerts.low_mean_pressure", 20, 200)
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
	a.Caution.check(c)
}

func (l *Limit) check(c *checker, table string, low, high float64) {
	c.between(table+".limit", l.Limit, low, high)
	c.between(table+".urgent", l.Urgent, low, high)
	c.between(table+".beats", float64(l.Beats), 1, 300)
	c.between(table+".within_s", l.WithinS, 1, 600)
	c.between(table+".margin", l.Margin, 0, 50)
	c.between(table+".clear_beats", float64(l.ClearBeats), 1, 300)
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
	ShortestSupineS      float64 `toml:"shortest_supine_s"`
	PeakNoisePercent     float64 `toml:"peak_noise_percent"`
	DelayedUnderMmHg     float64 `toml:"delayed_under_mmhg"`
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
	c.between("outcome.shortest_supine_s", o.ShortestSupineS, 0, 1800)
	c.between("outcome.peak_noise_percent", o.PeakNoisePercent, 0, 50)
	c.between("outcome.delayed_under_mmhg", o.DelayedUnderMmHg, 30, 400)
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
