package configs

import "strconv"

// Waves says which sampled channel is what, in a file or on a live link.
// Whatever is empty or 0 is found from the data.
type Waves struct {
	// Rate is the samples a second of rows that have no times.
	Rate     float64 `json:"rate_hz"  toml:"rate_hz"`
	ECG      Channel `json:"ecg"      toml:"ecg"`
	ECG2     Channel `json:"ecg2"     toml:"ecg2"`
	Pressure Channel `json:"pressure" toml:"pressure"`
	Pleth    Channel `json:"pleth"    toml:"pleth"`
}

// Channel picks one sampled channel, whose values become Gain × value + Offset, in mV or mmHg.
type Channel struct {
	// Source is the channel's name, its number from 1, or "none".
	Source string `json:"channel" toml:"channel"`
	// Gain of 0 goes by the unit that the source states.
	Gain   float64 `json:"gain"   toml:"gain"`
	Offset float64 `json:"offset" toml:"offset"`
	// Delay is how many seconds after the patient's body the channel shows it.
	Delay float64 `json:"delay_s" toml:"delay_s"`
}

// Validate names every setting that is out of range.
func (w *Waves) Validate() error {
	var c checker
	w.check(&c)
	return c.err()
}

func (w *Waves) check(c *checker) {
	if w.Rate != 0 {
		c.between("input.waves.rate_hz", w.Rate, 50, 100_000)
	}
	w.ECG.check(c, "input.waves.ecg.")
	w.ECG2.check(c, "input.waves.ecg2.")
	w.Pressure.check(c, "input.waves.pressure.")
	w.Pleth.check(c, "input.waves.pleth.")
}

func (ch *Channel) check(c *checker, prefix string) {
	if n, err := strconv.Atoi(ch.Source); err == nil && n < 1 {
		c.failf("%schannel is %d: channels are numbered from 1", prefix, n)
	}
	c.between(prefix+"gain", ch.Gain, -1e6, 1e6)
	c.between(prefix+"offset", ch.Offset, -1e6, 1e6)
	c.between(prefix+"delay_s", ch.Delay, 0, 2)
}
