package pulse

// What makes a peak of the ECG a beat. None has a unit, so none depends on the gain.
const (
	// Heights are shares of the usual beat's. Under faint, a peak is not looked at. From strong, it is a beat as a rule.
	faint   = 0.12
	weak    = 0.25
	strong  = 0.42
	tallest = 1.5 // one lead's artefact counts no more than this
	// leastClearance is how many times the envelope's floor a beat must be.
	leastClearance = 2.5
	// A lead's weight is 1/(leastClutter + clutter² + (floorWeight × floor)²).
	leastClutter = 0.02
	floorWeight  = 3.0
	// cluttered is the share of a peak's height from which other peaks put it in doubt.
	cluttered = 0.45

	// Times are shares of the usual interval.
	early   = 0.8
	overdue = 1.55

	// twins is the correlation from which a shape vouches for a peak.
	twins = 0.85
	// blunt is the share of the usual sharpness under which a small peak may be a P wave.
	blunt = 0.75
	// A T wave comes within tReach × √interval seconds, and is under tHeight of its beat and tBlunt of its sharpness.
	tReach  = 0.45
	tHeight = 0.8
	tBlunt  = 0.6
)
