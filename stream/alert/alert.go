// Package alert decides when the operator is told something, and suggests the
// outcome of a test.
//
// Every rule is causal and takes its time from the events, so a live test and
// a later analysis of the same beats raise the same alerts.
package alert

import "tiltwatch/device"

// Priority is how urgent an alert is. A high one stays up until it is acknowledged.
type Priority string

// The priorities.
const (
	High   Priority = "high"
	Medium Priority = "medium"
	Low    Priority = "low"
)

// Alert is one raising of an alarm or advisory.
type Alert struct {
	// Time is when it could first be known.
	Time     device.Milli `json:"time_s"`
	Kind     Kind         `json:"kind"`
	Priority Priority     `json:"priority"`
	// Message says what changed, by how much and against what.
	Message string `json:"message"`
	// Ended is when the condition passed, and nil while it holds.
	Ended *device.Milli `json:"ended_s,omitempty"`
	// Acknowledged is when an operator took note of it.
	Acknowledged *device.Milli `json:"acknowledged_s,omitempty"`
	// Stretch is the part of a curve that an asymmetry advisory is about.
	Stretch *Stretch `json:"stretch,omitempty"`
}

// Stretch is a range of q on one curve: "mi_rr", "mi_sbp" or "gpi".
type Stretch struct {
	Curve string  `json:"curve"`
	From  float64 `json:"q_from"`
	To    float64 `json:"q_to"`
}

// Risk is the running score behind the syncope warning.
type Risk struct {
	// Value runs from 0 to 1, and is nil while there is none.
	Value *float64 `json:"value"`
	// Threshold is the value at which the warning is raised.
	Threshold float64 `json:"threshold"`
	// Caution is the value at which the caution is raised, and 0 for a model that has none.
	Caution float64 `json:"caution,omitempty"`
	// Reasons are short phrases: what drives the value, largest first, or why there is none.
	Reasons []string `json:"reasons"`
}

// Precursor is what the smallest SBP changes of window H or T1 look like.
type Precursor struct {
	Window  string `json:"window"`
	Episode int    `json:"episode"`
	// Verdict is "vasovagal", "healthy", "unclear", or "none" where the window has no usable pressure.
	Verdict string `json:"verdict"`
	// Value is MI of SBP over the smallest changes, with its interval.
	Value *float64 `json:"value"`
	Low   *float64 `json:"low"`
	High  *float64 `json:"high"`
	// Mirror is how far the RR and SBP curves mirror each other about 0.5, from −1 (alike) to 1 (mirrored).
	Mirror  *float64 `json:"mirror"`
	Message string   `json:"message"`
}

// Outcome is the suggested class with its evidence.
type Outcome struct {
	// Class is what the rules suggest; Confirmed is what an operator chose.
	Class     Class `json:"class"`
	Confirmed Class `json:"confirmed,omitempty"`
	// Subtype refines the class, as "2B" or "classical" do.
	Subtype string `json:"subtype,omitempty"`
	// Evidence is the reasoning, a sentence an entry.
	Evidence []string `json:"evidence"`
	// EvidenceKeys names what each sentence is about. That of an extreme is the extreme's name in JSON.
	EvidenceKeys []string `json:"evidence_keys"`
	// Faint is the time of the faint, marked or inferred.
	Faint *device.Milli `json:"faint_s,omitempty"`
	// These three are the worst of every tilt and its first minutes of recovery.
	LowestSBP    *Extreme `json:"lowest_sbp_mmhg,omitempty"`
	LowestRate   *Extreme `json:"lowest_rate_bpm,omitempty"`
	LongestPause *Extreme `json:"longest_pause_s,omitempty"`
	// LowestMAP is the same for a recorded mean pressure.
	LowestMAP *Extreme `json:"lowest_map_mmhg,omitempty"`
	// FellFirst is "pressure", "rate" or empty.
	FellFirst string `json:"fell_first,omitempty"`
	// Pauses is nil for a test without beats.
	Pauses *Pauses `json:"pauses,omitempty"`
	// Upright is, for each tilt, supine and then the first minutes upright.
	Upright []Level `json:"upright,omitempty"`
}

// Extreme is a lowest or highest value and when it came.
type Extreme struct {
	Value float64      `json:"value"`
	Time  device.Milli `json:"time_s"`
	// Doubt says why the value may be wrong, and is empty where nothing does.
	Doubt string `json:"doubt,omitempty"`
}
