package device

// Fault says what is wrong with the samples of a live link. The names are stored, so they never change.
type Fault string

// The faults that a [WaveFault] event tells of.
const (
	// WrongRate is samples that keep coming faster or slower than their rate says.
	WrongRate Fault = "wrong_rate"
	// SlippedClock is samples that fell behind the PC's clock once, and stayed there.
	SlippedClock    Fault = "slipped_clock"
	LostSamples     Fault = "lost_samples"
	ClippedECG      Fault = "clipped_ecg"
	ClippedPressure Fault = "clipped_pressure"
)
