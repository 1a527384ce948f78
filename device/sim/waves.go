package sim

import (
	"iter"
	"sort"

	"tiltwatch/device"
)

const (
	sampleRate = 250
	// samplePeriod is in thousandths of a second, as all times here are.
	samplePeriod milli = 1000 / sampleRate
	// transit is how long after its R a pulse begins to rise at the finger.
	transit milli = 200
	// runLength is how much of a channel [Waves] gives at a time.
	runLength = second
)

// Channels lists the simulated waves.
func Channels() []device.Channel {
	return []device.Channel{
		{Name: "ECG", Kind: device.ECG, Unit: "mV", Rate: sampleRate},
		{Name: "Pressure", Kind: device.Pressure, Unit: "mmHg", Rate: sampleRate},
	}
}

// AddWaves gives a simulated recording the waves that its beats would have come from.
func AddWaves(r *device.Recording) { r.Info.Channels, r.Waves = Channels(), Waves(r.Beats) }

// Waves draws every channel from time 0 to the last beat.
func Waves(beats []device.Beat) iter.Seq2[device.Samples, error] {
	return func(yield func(device.Samples, error) bool) {
		for from := milli(0); len(beats) > 0 && from < beats[len(beats)-1].Time; from += runLength {
			for channel := range Channels() {
				if !yield(Draw(beats, channel, from, from+runLength), nil) {
					return
				}
			}
		}
	}
}

// Draw gives one channel's samples from one time until before another, and none from the last
// beat on. A sample depends only on the beat it lies in and the few before, so beats may still be added.
func Draw(beats []device.Beat, channel int, from, to device.Milli) device.Samples {
	first := (max(from, 0) + samplePeriod - 1) / samplePeriod
	s := device.Samples{Channel: channel, First: int64(first)}
	shape := [...]func([]device.Beat, int, milli) milli{ecgAt, pressureAt}[channel]
	t := first * samplePeriod
	for i := sort.Search(len(beats), func(i int) bool { return beats[i].Time > t }); i < len(beats) && t < to; i++ {
		for ; t < min(to, beats[i].Time); t += samplePeriod {
			s.Values = append(s.Values, float32(shape(beats, i, t).Float()))
		}
	}
	return s
}

func begin(b device.Beat) milli { return b.Time - b.RR/ms }

// ease goes smoothly from 0 to 1000 as t goes from 0 to length.
func ease(t, length milli) milli {
	x := max(0, min(1000, t*1000/length))
	return x * x * (3000 - 2*x) / 1_000_000
}

// bump is a smooth hill of a height, which is gone at reach to either side of t = 0.
func bump(t, reach, height milli) milli { return height * ease(reach-max(t, -t), reach) / 1000 }

// hiss is the same noise whenever the same sample is drawn, up to size either way.
func hiss(t, size milli) milli {
	x := uint64(t) * 0x9E3779B97F4A7C15
	x = (x ^ x>>32) * 0xD6E8FEB86659FD93
	return milli(x>>40)%(2*size+1) - size
}

// ecgAt gives µV at a time within beat i, which has an R at either end.
func ecgAt(beats []device.Beat, i int, t milli) milli {
	breath := wave(t * 1000 / breathPeriod)
	qrs := func(t milli) milli {
		return bump(t+30, 16, -90) + bump(t, 26, 1100+60*breath/1000) + bump(t-32, 18, -220)
	}
	since, until := t-begin(beats[i]), t-beats[i].Time
	// The T wave comes sooner after a short interval.
	peakOfT := 150 + min(beats[max(i-1, 0)].RR/ms, 1200)/8
	return qrs(since) + bump(since-peakOfT, 105, 280) + bump(until+160, 55, 120) + qrs(until) + 40*breath/1000 + hiss(t, 8)
}

// pressureAt gives thousandths of a mmHg at a time within beat i. Its pulse rises from its DBP to its SBP.
func pressureAt(beats []device.Beat, i int, t milli) milli {
	since := t - begin(beats[i])
	level := pulseAt(beats, i, since-transit)
	if since < transit && i > 0 {
		// The pulse before runs out, and lands on this one's foot.
		tail := pulseAt(beats, i-1, t-begin(beats[i-1])-transit)
		level = tail + (level-tail)*ease(since, transit)/1000
	}
	return rounded(level+hiss(t, mmHg/50), mmHg/100)
}

// pulseAt gives beat i's pulse so long after its foot.
func pulseAt(beats []device.Beat, i int, t milli) milli {
	const rise, usualRR = 110, 1400
	b := beats[i]
	drained := b.DBP
	if i > 0 && b.RR/ms > 2*usualRR { // an asystole's DBP is where it ends
		b.DBP = min(beats[i-1].DBP, percent(b.SBP, 80))
	}
	height := b.SBP - b.DBP
	switch {
	case calibrates(beats, i) && calibrates(beats, i-1):
		return b.DBP + percent(height, 45)
	case calibrates(beats, i):
		return b.DBP + percent(height, 30)
	case t < rise:
		return b.DBP + height*ease(t, rise)/1000
	}
	// The fall is steep until the valve closes, and then slow.
	span := min(b.RR/ms, usualRR)
	notch := 190 + span/7
	left := 620*(1000-ease(t-rise, notch-rise))/1000 + 380*(1000-ease(t-rise, max(span-rise, notch)))/1000
	level := b.DBP + height*(left+bump(t-notch-70, 85, 110))/1000
	over := max(0, t-usualRR)
	return level - (b.DBP-drained)*over/(over+1000)
}

// calibrates reports whether the cuff holds still during beat i, which then repeats the last pressures.
func calibrates(beats []device.Beat, i int) bool {
	return i > 0 && beats[i].SBP == beats[i-1].SBP && beats[i].DBP == beats[i-1].DBP
}
