package device

// MarkerKind says what a marker means to the analysis.
type MarkerKind string

// The kinds of marker. The first three change the phase of the test.
const (
	TiltUp         MarkerKind = "tilt_up"
	Nitroglycerine MarkerKind = "nitroglycerine"
	TiltDown       MarkerKind = "tilt_down"
	Symptom        MarkerKind = "symptom"
	Syncope        MarkerKind = "syncope"
	Note           MarkerKind = "note"
)

var markerLabels = map[MarkerKind]string{
	TiltUp: "Tilt up", Nitroglycerine: "Nitroglycerine", TiltDown: "Tilt down",
	Symptom: "Symptom", Syncope: "Syncope", Note: "Note",
}

// Label is the kind's usual wording, and empty for an unknown kind.
func (k MarkerKind) Label() string { return markerLabels[k] }

// Marker is a labelled moment of a test.
type Marker struct {
	// ID is given by the engine, from 1, in order of arrival.
	ID    int        `json:"id"`
	Time  Milli      `json:"time_s"`
	Kind  MarkerKind `json:"kind"`
	Label string     `json:"label"`
}
