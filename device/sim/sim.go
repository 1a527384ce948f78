// Package sim makes up tilt tests, for demonstrations, for trying a lab's
// cabling and for tests.
//
// Rate and pressure follow a planned course with breathing, 0.1 Hz waves and
// slow drift on top. Their beat-to-beat asymmetry comes from equations 2 and 3
// of Makowiec, Graff and Struzik (Sci Rep 2017), and their levels from table 2
// of Makowiec et al. (EPL 2015).
//
// All arithmetic is on integers: processors round floating point differently,
// and a seed must give the same test everywhere.
package sim

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/wording"
)

// Patient is a kind of response to the tilt.
type Patient string

// The kinds of patient.
const (
	// Healthy has no history of fainting and does not faint.
	Healthy Patient = "healthy"
	// Negative has the resting pattern of a vasovagal patient but does not faint.
	Negative Patient = "negative"
	// Mixed faints with a fall of pressure, then of rate.
	Mixed Patient = "mixed"
	// Cardioinhibitory faints with a pause of over 3 s.
	Cardioinhibitory Patient = "cardioinhibitory"
	// Vasodepressor faints with a fall of pressure alone.
	Vasodepressor Patient = "vasodepressor"
	// POTS has a sustained rise of rate when upright, without hypotension.
	POTS Patient = "pots"
)

// Patients lists the kinds of patient.
func Patients() []Patient {
	return []Patient{Healthy, Negative, Mixed, Cardioinhibitory, Vasodepressor, POTS}
}

func (p Patient) faints() bool { return p == Mixed || p == Cardioinhibitory || p == Vasodepressor }

// Generate makes up a whole test that follows steps. The same arguments give
// the same recording, and each seed is another person of that kind.
func Generate(patient Patient, seed uint64, steps configs.Steps) (*device.Recording, error) {
	if err := check(patient, steps); err != nil {
		return nil, err
	}
	random := newDice(patient, seed)
	who := builds[patient].individual(random)
	plan := planCourse(patient, who, steps, random)
	beats := newHeart(who, random).run(plan)
	addArtefacts(beats, plan, random)

	slices.SortStableFunc(plan.markers, func(a, b device.Marker) int { return cmp.Compare(a.Time, b.Time) })
	title := device.Marker{Kind: device.Note, Label: fmt.Sprintf("%s %s patient (seed %d)", wording.Simulated, patient, seed)}
	return &device.Recording{
		Beats:   beats,
		Markers: append([]device.Marker{title}, plan.markers...),
		Info:    device.Info{Format: "simulator", Interval: "ecg", Simulated: true},
	}, nil
}

func check(patient Patient, s configs.Steps) error {
	if !slices.Contains(Patients(), patient) {
		return fmt.Errorf("there is no simulated patient %q: give one of %v", patient, Patients())
	}
	const longestMin = 600
	for _, minutes := range []float64{s.SupineMin, s.TiltMin, s.NitroglycerineMin, s.RecoveryMin} {
		if inRange := minutes >= 0 && minutes <= longestMin; !inRange {
			return fmt.Errorf("cannot simulate a step of %g minutes: give 0 to %d", minutes, longestMin)
		}
	}
	if s.TiltMin < 0.5 {
		return fmt.Errorf("cannot simulate a tilt of %g minutes: give at least 0.5", s.TiltMin)
	}
	return nil
}

// dice draws whole numbers.
type dice struct{ source *rand.PCG }

// newDice mixes the kind into the seed, so that groups made from the same seeds are independent.
func newDice(patient Patient, seed uint64) dice {
	name := fnv.New64a()
	fmt.Fprintf(name, "%s %d", patient, seed)
	return dice{rand.NewPCG(seed, name.Sum64())}
}

// between is uniform, both ends included.
func (d dice) between(low, high milli) milli {
	return low + milli(d.source.Uint64()%uint64(high-low+1))
}

func (d dice) chance(perMille milli) bool { return d.between(0, 999) < perMille }

// normal has mean 0 and the given standard deviation, and never strays past three of them.
func (d dice) normal(deviation milli) milli {
	return d.between(-deviation, deviation) + d.between(-deviation, deviation) + d.between(-deviation, deviation)
}
