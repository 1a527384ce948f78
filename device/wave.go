package device

// ChannelKind says what a sampled signal measures. The names are stored, so they never change.
type ChannelKind string

// The kinds of channel that beats are found in.
const (
	ECG      ChannelKind = "ecg"      // in mV
	Pressure ChannelKind = "pressure" // in mmHg
	Pleth    ChannelKind = "pleth"    // in any unit
)

// Channel describes one sampled signal.
type Channel struct {
	Name string `json:"name"`
	// Kind is empty for a channel that is not used.
	Kind ChannelKind `json:"kind,omitempty"`
	Unit string      `json:"unit,omitempty"`
	Rate float64     `json:"rate_hz"`
	// Delay is how long after the patient's body the channel shows it.
	Delay Milli `json:"delay_s,omitempty"`
}

// Samples is an unbroken run of one channel.
type Samples struct {
	// Channel is a place in [Info.Channels].
	Channel int
	// First numbers the first value. Sample n was taken n/Rate seconds into the
	// recording's clock, so a jump from one run to the next is lost samples.
	First int64
	// Values are in the unit of the channel's kind. NaN is missing.
	Values []float32
}

// End numbers the sample that follows the run.
func (s Samples) End() int64 { return s.First + int64(len(s.Values)) }

// AppendTo adds a copy of s to one channel's runs, as part of the last where it follows on.
func (s Samples) AppendTo(runs []Samples) []Samples {
	if n := len(runs); n == 0 || runs[n-1].End() != s.First {
		runs = append(runs, Samples{Channel: s.Channel, First: s.First})
	}
	last := &runs[len(runs)-1]
	last.Values = append(last.Values, s.Values...)
	return runs
}
