package configs

// Alerts is when each alert is raised.
type Alerts struct {
	NoBeatS     float64 `toml:"no_beat_s"`
	SignalLostS float64 `toml:"signal_lost_s"`
	SoundPauseS float64 `toml:"sound_pause_s"`
}

func (a *Alerts) check(c *checker) {
	c.between("alerts.no_beat_s", a.NoBeatS, 1, 60)
	c.between("alerts.signal_lost_s", a.SignalLostS, a.NoBeatS, 600)
	c.between("alerts.sound_pause_s", a.SoundPauseS, 10, 600)
}

// Outcome is the rules that suggest a test's class.
type Outcome struct{}

func (o *Outcome) check(*checker) {}
