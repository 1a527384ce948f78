package device

import "math"

// Beat is one heartbeat as the device reported it. A value of 0 is missing.
type Beat struct {
	// Time is the end of the RR interval.
	Time Milli `json:"time_s"`
	RR   Milli `json:"rr_ms,omitempty"`
	SBP  Milli `json:"sbp_mmhg,omitempty"`
	DBP  Milli `json:"dbp_mmhg,omitempty"`
	// MAP is the mean pressure as the device gives it, and never an estimate.
	MAP   Milli `json:"map_mmhg,omitempty"`
	Flags Flags `json:"flags,omitempty"`
}

// Flags is what the device or the link says of a beat. The bits are stored in
// archives, so they never change meaning.
type Flags uint8

// The flags of a beat.
const (
	// AfterBreak marks the first beat after a lost link, a skipped line or a restarted clock.
	AfterBreak Flags = 1 << iota
	// DoubtfulRR marks an interval that the device does not vouch for.
	DoubtfulRR
	// DoubtfulPressure marks a pressure that the device does not vouch for.
	DoubtfulPressure
	// Recalibrated marks the first pressure after a change of finger or calibration, whose level may step.
	Recalibrated
	// PulseInterval marks a beat found in a pressure or plethysmogram, whose RR is from pulse to pulse.
	PulseInterval
	// Calibrating marks a beat that lacks a value because the cuff was calibrating.
	Calibrating
	// JudgedRR and JudgedPressure say that a reviewer has decided: the value is an artefact if it is marked doubtful, and true if not.
	JudgedRR
	JudgedPressure
)

const (
	rrCeiling       Milli = 120_000_000
	pressureCeiling Milli = 400_000
	gapTolerance    Milli = 250
)

// Plausible gives b with every impossible value set to missing: zero or less,
// RR of 120 s or more, a pressure of 400 mmHg or more.
func (b Beat) Plausible() Beat {
	below := func(v, ceiling Milli) Milli {
		if v <= 0 || v >= ceiling {
			return 0
		}
		return v
	}
	b.RR, b.SBP, b.DBP = below(b.RR, rrCeiling), below(b.SBP, pressureCeiling), below(b.DBP, pressureCeiling)
	b.MAP = below(b.MAP, pressureCeiling)
	return b
}

// Rate gives beats a minute, or 0 without an interval.
func (b Beat) Rate() float64 {
	if b.RR == 0 {
		return 0
	}
	return 60_000 / b.RR.Float()
}

// GapAfter reports whether beats may be lost between previous and b: the link
// broke, or the time step exceeds the longer of the two intervals by over 250 ms.
func (b Beat) GapAfter(previous Beat) bool {
	return b.Flags&AfterBreak != 0 || (b.Time-previous.Time-gapTolerance)*1000 > max(b.RR, previous.RR)
}

// Start gives the time on the recording's clock from which shown times count: the
// whole second in which the first interval begins, or 0 if the clock began with it.
func Start(beats []Beat) Milli {
	const soon = 5000
	if len(beats) == 0 {
		return 0
	}
	if start := beats[0].Time - beats[0].RR/1000; max(start, -start) >= soon {
		return FromFloat(math.Floor(start.Float()))
	}
	return 0
}
