package wavefile

import (
	"math"
	"slices"

	"tiltwatch/device"
	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// placesIn finds each of a block's signals among the recording's by its name, or gives -1.
// Of several with one name, the second goes with the second.
func placesIn(recording, block []samples.Signal) []int {
	places, taken := make([]int, len(block)), make([]bool, len(recording))
	for i, s := range block {
		places[i] = -1
		for place, other := range recording {
			if !taken[place] && other.Name == s.Name {
				places[i], taken[place] = place, true
				break
			}
		}
	}
	return places
}

// roster lists the signals of a recording in blocks, each with the unit and rate of its longest block.
type roster struct {
	signals []samples.Signal
	longest []float64
}

func (r *roster) add(block []samples.Signal, seconds float64) {
	for i, place := range placesIn(r.signals, block) {
		if place < 0 && len(r.signals) < samples.MaxSignals {
			place, r.signals, r.longest = len(r.signals), append(r.signals, block[i]), append(r.longest, 0)
		}
		if place >= 0 && block[i].Rate > 0 && seconds > r.longest[place] {
			r.signals[place], r.longest[place] = block[i], seconds
		}
	}
}

// blockSink takes a block's signals, and gives them to out in the recording's order, units and rates.
func blockSink(recording, block []samples.Signal, out *samples.Sink) *samples.Sink {
	places, fitters := placesIn(recording, block), make([]fitter, len(block))
	in := &samples.Sink{Want: make([]bool, len(block)), Account: out.Account}
	for i, place := range places {
		if place < 0 || !out.Wants(place) || block[i].Rate == 0 {
			continue
		}
		factor, fits := samples.Conversion(block[i].Unit, recording[place].Unit)
		if in.Want[i] = fits && block[i].Rate >= samples.MinRate; !in.Want[i] {
			out.Notef("Channel %d has another kind of unit, or too low a rate, in some blocks, which are left as gaps.", place+1)
		} else if block[i].Rate != recording[place].Rate {
			out.Notef("Channel %d has another rate in some blocks, which were resampled to %.6g Hz.", place+1, recording[place].Rate)
		}
		fitters[i] = fitter{factor: factor, ratio: recording[place].Rate / block[i].Rate, next: -1}
	}
	in.Run = func(signal int, first int64, values []float32) {
		if first, values = fitters[signal].fit(first, values); len(values) > 0 {
			out.Run(places[signal], first, values)
		}
		in.Done = out.Done
	}
	return in
}

// fitter brings a signal to another unit, and by straight lines to another rate.
type fitter struct {
	factor, ratio float64
	// last is the value before sample next.
	next   int64
	last   float32
	fitted []float32
}

func (f *fitter) fit(first int64, values []float32) (int64, []float32) {
	if f.factor != 1 {
		for i, v := range values {
			values[i] = float32(float64(v) * f.factor)
		}
	}
	if f.ratio == 1 {
		return first, values
	}
	from := int64(math.Ceil(float64(first) * f.ratio))
	if first == f.next {
		from = int64(math.Floor(float64(first-1)*f.ratio)) + 1
		first, values = first-1, slices.Concat([]float32{f.last}, values)
	}
	end := len(values) - 1
	f.next, f.last, f.fitted = first+int64(end)+1, values[end], f.fitted[:0]
	for n := from; float64(n) <= float64(first+int64(end))*f.ratio; n++ {
		at := max(0, float64(n)/f.ratio-float64(first))
		i := min(int(at), end)
		f.fitted = append(f.fitted, values[i]+(values[min(i+1, end)]-values[i])*float32(at-float64(i)))
	}
	return from, f.fitted
}

// placeBlock gives the start of a block after the first: the time that its clock says, if
// that is within a day after the end of the block before, and otherwise just after that end.
func placeBlock(byClock, end float64, account *samples.Account) float64 {
	const overlap = 1e-4
	if byClock < end-overlap || byClock > end+text.Day || math.IsNaN(byClock) {
		account.Notef("The block after %s has no usable start time, and was put %d s after the one before.", device.FromFloat(end).Clock(), samples.BlockGap)
		return end + samples.BlockGap
	}
	account.Notef("The recording has several blocks. Times count from the first, and the stops between them are gaps.")
	return max(byClock, end)
}
