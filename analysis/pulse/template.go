package pulse

import "math"

const (
	// shapeReach is how many ticks of a QRS complex lie on each side of its R wave.
	shapeReach = 10
	// alike is the correlation from which two complexes have one shape.
	alike = 0.8
	// following is the weight of each new beat in a usual shape.
	following = 0.125
)

// shape is the slopes of a QRS complex, of length 1.
type shape [2*shapeReach + 1]float32

func (s *shape) normalise() {
	if length := math.Sqrt(s.likeness(s)); length > 0 {
		scale := float32(1 / length)
		for i := range s {
			s[i] *= scale
		}
	}
}

func (s *shape) follow(other *shape) {
	for i := range s {
		s[i] += following * (other[i] - s[i])
	}
	s.normalise()
}

func (s *shape) likeness(other *shape) float64 {
	var sum float32
	for i := 0; i < len(s); i += 7 { // unrolled, since each beat is matched at every tick near it
		a, b := (*[7]float32)(s[i:i+7]), (*[7]float32)(other[i:i+7])
		sum = sum + a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] + a[5]*b[5] + a[6]*b[6]
	}
	return float64(sum)
}

// template is a lead's usual QRS complex.
type template struct {
	usual shape
	// sign is −1 where its main deflection points down.
	sign, sharpness float64
	// beats counts those that it was made of.
	beats int
	// strangers counts the beats on end that were unlike it, and like the last of them.
	strangers int
	stranger  shape
}

// sighting is a QRS complex as one lead shows it.
type sighting struct {
	// at is the time of the R wave in ticks.
	at, sign            float64
	likeness, sharpness float64
	shape               shape
}

// sight places the R wave of the complex near tick n. Matching the usual shape first keeps
// to the same wave where two are about as tall.
func (l *lead) sight(n int64) sighting {
	s := sighting{sign: l.sign}
	if peak, ok := l.match(&l.usual, n); ok {
		l.place(&s, peak)
		if s.likeness >= alike {
			return s
		}
	}
	var peak int64
	peak, s.sign = l.tallest(n)
	l.place(&s, peak)
	return s
}

func (l *lead) place(s *sighting, peak int64) {
	s.at, _ = l.summit(peak, s.sign, float64(l.wave.at(peak+12)-l.wave.at(peak-12))/24)
	whole := math.Floor(s.at)
	late, from := float32(s.at-whole), int64(whole)-shapeReach
	for i := range s.shape {
		s.shape[i] = (1-late)*l.slope.at(from+int64(i)) + late*l.slope.at(from+int64(i)+1)
	}
	s.shape.normalise()
	s.likeness, s.sharpness = s.shape.likeness(&l.usual), l.sharpnessAt(peak)
}

// searchReach is how many ticks from the envelope's peak an R wave may lie.
const searchReach = 8

// match gives the tick near n at which a shape fits best.
func (l *lead) match(s *shape, n int64) (at int64, ok bool) {
	var slopes [2*(searchReach+shapeReach) + 1]float32
	for i := range slopes {
		slopes[i] = l.slope.at(n - searchReach - shapeReach + int64(i))
	}
	var best float64
	for i := range 2*searchReach + 1 {
		if fit := s.likeness((*shape)(slopes[i:])); fit > best {
			best, at = fit, n-searchReach+int64(i)
		}
	}
	return at, best > 0
}

// tallest gives the tick and direction of the largest deflection near tick n.
func (l *lead) tallest(n int64) (at int64, sign float64) {
	var best float32
	at, sign = n, 1
	for i := n - searchReach; i <= n+searchReach; i++ {
		v, rise, fall := l.wave.at(i), l.wave.at(i)-l.wave.at(i-1), l.wave.at(i)-l.wave.at(i+1)
		if height := 2*v - l.wave.at(i-8) - l.wave.at(i+8); size(height) > best && rise*height >= 0 && fall*height >= 0 {
			best, at, sign = size(height), i, math.Copysign(1, float64(height))
		}
	}
	return at, sign
}

// absorb lets the usual shape follow a beat, or give way to one that has taken over.
func (l *lead) absorb(s *sighting) {
	t := &l.template
	l.fickleness += (min(1, 1-s.likeness) - l.fickleness) / 16
	const takeOver = 4
	if s.likeness >= alike && s.sign == t.sign && l.heightAt(int64(s.at)) < 2.5*l.settled {
		t.usual.follow(&s.shape)
		t.sharpness += following * (s.sharpness - t.sharpness)
		t.strangers = 0
		t.beats++
		return
	}
	if t.strangers++; s.shape.likeness(&t.stranger) < alike {
		t.strangers = 1
	}
	if t.stranger = s.shape; t.strangers >= takeOver || t.sign == 0 {
		if l.former.beats /= 2; t.beats > l.former.beats {
			l.former, l.formerLevel = *t, l.settled
		}
		*t = template{usual: s.shape, sign: s.sign, sharpness: s.sharpness}
	}
}
