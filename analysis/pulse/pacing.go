package pulse

// spikeReach is how many ticks a pacemaker's spike takes on each side, once filters have spread it.
const spikeReach = 7

// isBareSpike reports whether the peak at tick n is a pacemaker's spike that no beat follows.
// A spike is so brief that smoothing takes most of its height. So may a child's QRS
// complex be, which is why it must also lack what follows this patient's beats.
func (l *lead) isBareSpike(n int64) bool {
	smooth, raw := float64(extent(&l.wave, n-spikeReach, n+spikeReach)), float64(spanOf(l.around(n, spikeReach)))
	if raw < spiky*smooth {
		return false
	}
	hum := float64(spanOf(l.around(n-3*spikeReach, spikeReach/2)))
	return raw-hum >= spiky*smooth && l.sequel > smooth/10 && l.sequelAt(n) < captured*min(smooth, 2*l.sequel)
}

// sequelAt gives the size of the waves that follow a peak at tick n.
func (l *lead) sequelAt(n int64) float64 {
	return float64(extent(&l.wave, n+spikeReach, min(n+5*spikeReach, l.now)))
}
