package desk

import (
	"math"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// levelS is how many seconds of a wave make a level.
const levelS = 0.5

// Level is where a channel stands at its input, before gain and offset, for calibrating it.
type Level struct {
	Mean float64 `json:"mean"`
	// Spread is from its lowest to its highest value.
	Spread float64 `json:"spread"`
}

// recentValues holds the newest values of each channel.
type recentValues map[int][]float32

func (r recentValues) add(channels []device.Channel, s *device.Samples) {
	values := r[s.Channel]
	values = append(values, s.Values...)
	r[s.Channel] = slices.Delete(values, 0, max(0, len(values)-int(levelS*channels[s.Channel].Rate)))
}

// Level reads the ECG's or the pressure's input during a check.
func (s *Station) Level(kind device.ChannelKind) (Level, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.about.Mode != Check {
		return Level{}, Conflict("a level is read during a check: check the source first")
	}
	r := s.run
	i := slices.IndexFunc(r.samples.channels, func(c device.Channel) bool { return c.Kind == kind })
	setting, ok := map[device.ChannelKind]configs.Channel{device.ECG: r.protocol.Input.Waves.ECG, device.Pressure: r.protocol.Input.Waves.Pressure}[kind]
	now, _ := r.samples.now()
	switch {
	case !ok:
		return Level{}, Invalid("the channel is %.40q: give ecg or pressure", kind)
	case i < 0 || len(r.recent[i]) == 0 || (now-r.samples.at).Float() > 2*levelS:
		return Level{}, Conflict("no samples of that channel are arriving: check the cable and the channel's number")
	case setting.Gain == 0:
		return Level{}, Conflict("the channel has no gain to take off: give it a gain of 1, and check again")
	}
	var sum float64
	for _, v := range r.recent[i] {
		sum += float64(v)
	}
	if math.IsNaN(sum) {
		return Level{}, Conflict("samples were missing just now: try again")
	}
	return Level{
		Mean:   (sum/float64(len(r.recent[i])) - setting.Offset) / setting.Gain,
		Spread: float64(slices.Max(r.recent[i])-slices.Min(r.recent[i])) / math.Abs(setting.Gain),
	}, nil
}
