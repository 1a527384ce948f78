package live

import (
	"fmt"
	"math"
	"slices"
	"time"

	"tiltwatch/device"
)

const (
	// clipWindowS holds two beats of the slowest heart that has no alarm of its own.
	clipWindowS = 5
	// quietS is how long a fault must stay away to be over, so that one which comes and goes is one alert.
	quietS = 20
	// bitsPerByte counts a serial line's start and stop bits.
	bitsPerByte = 10
)

// faultWatch reports what is wrong with the samples of a link.
type faultWatch struct {
	channels []watchedChannel
	rate     rateWatch
	// baud is 0 unless the link is a serial line; bytes and rows count what has come over it since it began.
	baud, bytes, rows int
	began             time.Time
	// clockS is how many seconds of samples have come.
	clockS float64
	lostS  float64
	// standing holds the faults that are not over.
	standing []standingFault
}

type watchedChannel struct {
	device.Channel
	next   int64
	begun  bool
	recent []float32
}

type standingFault struct {
	fault         device.Fault
	words, told   string
	seenS, toldAt float64
}

func (w *faultWatch) recognise(channels []device.Channel) {
	w.channels, w.rate = nil, rateWatch{}
	for _, c := range channels {
		w.channels = append(w.channels, watchedChannel{Channel: c})
	}
}

func (w *faultWatch) add(s device.Samples, now time.Time, emit func(device.Event)) {
	c := &w.channels[s.Channel]
	if c.Kind == "" {
		return
	}
	// The channels of a live link share their rows, so one tells the time for all.
	if s.Channel == slices.IndexFunc(w.channels, func(c watchedChannel) bool { return c.Kind != "" }) {
		w.watchClock(c, s, now)
	}
	if missing := countMissing(s.Values); missing > 0 {
		w.lose(float64(missing)/c.Rate, c.Rate)
	}
	if c.recent = append(c.recent, s.Values...); float64(len(c.recent)) >= clipWindowS*c.Rate {
		if isClipped(c.recent, c.Rate) {
			w.clip(c.Kind)
		}
		c.recent = c.recent[:0]
	}
	w.tell(emit)
}

func countMissing(values []float32) (n int) {
	for _, v := range values {
		if math.IsNaN(float64(v)) {
			n++
		}
	}
	return n
}

func (w *faultWatch) watchClock(c *watchedChannel, s device.Samples, now time.Time) {
	hole := s.First - c.next
	c.next, w.rows = s.End(), w.rows+len(s.Values)
	if w.clockS += float64(len(s.Values)) / c.Rate; c.begun && hole > 0 {
		w.lose(float64(hole)/c.Rate, c.Rate)
	}
	if c.begun = true; !w.rate.arrived(float64(c.next)/c.Rate, now) {
		return
	}
	if pace := w.rate.pace(); pace != 1 {
		advice := fmt.Sprintf("Intervals are wrong by %.1f%%: correct the sender's rate.", 100*math.Abs(pace-1))
		if slow := w.slowLine(c.Rate, w.rows); slow != "" && pace < 1 {
			advice = "The screen lags the patient. " + slow
		}
		w.see(device.WrongRate, fmt.Sprintf("%.4g samples a second arrive, not %.4g. %s", pace*c.Rate, c.Rate, advice))
	} else if slip := w.rate.slip(); slip > 0 {
		w.see(device.SlippedClock, fmt.Sprintf("The samples have fallen %.1f s behind the PC's clock, with no hole in their times. "+
			"If some were dropped, an interval there is wrong: check the sender and the cable.", slip))
	}
}

// slowLine says so if the serial line cannot carry the rate. It is asked only once something is
// wrong, since many USB devices take no notice of the baud rate.
func (w *faultWatch) slowLine(rate float64, rows int) string {
	if w.baud == 0 || rows == 0 {
		return ""
	}
	needed := bitsPerByte * rate * float64(w.bytes) / float64(rows)
	carried := bitsPerByte * float64(w.bytes) / time.Since(w.began).Seconds()
	if needed <= float64(w.baud) || carried > 1.2*float64(w.baud) {
		return ""
	}
	enough := 9600
	for _, enough = range []int{19200, 38400, 57600, 115200, 230400, 460800, 921600, 2_000_000} {
		if float64(enough) > 1.25*needed {
			break
		}
	}
	return fmt.Sprintf("The serial line is too slow: %d baud cannot carry %.4g samples a second. Set both ends to %d baud.", w.baud, rate, enough)
}

// watchOpening is asked before there are any samples, with the rate of the rows that have come since an instant.
func (w *faultWatch) watchOpening(rate float64, rows int, since time.Time, emit func(device.Event)) {
	if slow := w.slowLine(rate, rows); slow != "" && float64(rows) < 0.8*rate*time.Since(since).Seconds() {
		w.see(device.WrongRate, slow)
		w.tell(emit)
	}
}

// finish gives the last words of the faults that stand.
func (w *faultWatch) finish(emit func(device.Event)) {
	for i := range w.standing {
		w.standing[i].toldAt = math.Inf(-1)
	}
	w.tell(emit)
}

func (w *faultWatch) lose(seconds, rate float64) {
	if !slices.ContainsFunc(w.standing, func(s standingFault) bool { return s.fault == device.LostSamples }) {
		w.lostS = 0
	}
	w.lostS += seconds
	advice := w.slowLine(rate, w.rows)
	if advice == "" {
		advice = "Check the cable and the sender."
	}
	w.see(device.LostSamples, fmt.Sprintf("%s s of samples were lost. %s", device.FromFloat(max(w.lostS, 0.001)), advice))
}

func (w *faultWatch) clip(kind device.ChannelKind) {
	switch kind {
	case device.Pressure:
		w.see(device.ClippedPressure, "The pressure wave is clipped, so its values may be wrong: lower the monitor's output, or widen the converter's range.")
	case device.ECG:
		w.see(device.ClippedECG, "The ECG is clipped, so its beats are timed less exactly: lower the ECG's amplification, and check the electrodes.")
	}
}

func (w *faultWatch) see(fault device.Fault, words string) {
	i := slices.IndexFunc(w.standing, func(s standingFault) bool { return s.fault == fault })
	if i < 0 {
		i, w.standing = len(w.standing), append(w.standing, standingFault{fault: fault, toldAt: math.Inf(-1)})
	}
	w.standing[i].words, w.standing[i].seenS = words, w.clockS
}

// tell emits a fault when it begins, now and then while its words change, and when it is over.
func (w *faultWatch) tell(emit func(device.Event)) {
	for i := 0; i < len(w.standing); i++ {
		s := &w.standing[i]
		over := w.clockS-s.seenS > quietS && (s.fault != device.WrongRate || w.rate.pace() == 1)
		if over || s.words != s.told && w.clockS-s.toldAt > quietS/4 {
			s.told, s.toldAt = s.words, w.clockS
			emit(device.Event{Kind: device.WaveFault, Fault: s.fault, Text: s.words, Over: over})
		}
		if over {
			w.standing = slices.Delete(w.standing, i, i+1)
			i--
		}
	}
}
