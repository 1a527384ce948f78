package pulse

// What makes a peak of the ECG a beat. None depends on the gain.
const (
	// Heights are shares of the usual beat's.
	faint    = 0.12 // a lower peak is not looked at
	weak     = 0.25 // a lower one needs the usual shape
	strong   = 0.42 // a lower one counts only where a beat is overdue
	alone    = 0.55 // enough while another lead is flat
	whole    = 0.8  // a lower one may be the P wave of a beat to come,
	overtops = 1.15 // which is this many times as tall
	tallest  = 1.5  // one lead's artefact counts no more than this
	// lowestLevel is the share of the clean beats' height to which other beats can bring the usual one down.
	lowestLevel = 0.6

	// Clearances are multiples of the envelope's floor, which noise alone seldom passes by 3.
	leastClearance = 2.5
	poorClearance  = 3.5 // under it, a beat is noisy unless it has just the usual shape
	fairClearance  = 6.0 // under it, a beat of another shape is noisy, and an early one is in doubt

	// A lead's weight is 1/(leastClutter + clutter² + (floorWeight × floor)²).
	leastClutter = 0.02
	floorWeight  = 3.0
	// cluttered is the share of a peak's height from which the peaks between beats put it in doubt.
	cluttered = 0.55

	// These two are shares of the usual interval, and the next two are seconds.
	early     = 0.85
	overdue   = 1.45
	soonest   = 0.24
	longestPR = 0.3

	// twins is the correlation from which a shape vouches for a peak.
	twins = 0.85
	// blunt is the share of the usual sharpness under which a small peak may be a P wave.
	blunt = 0.75
	// A T wave comes within tReach × √interval seconds, and is under tHeight of its beat and tBlunt of its sharpness.
	tReach  = 0.42
	tHeight = 0.8
	tBlunt  = 0.6
	// A pacemaker's spike is spiky times as tall as it is once smoothed, and a beat that it starts swings by captured of that.
	spiky    = 2.2
	captured = 0.25
)
