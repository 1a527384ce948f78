package alert

import "slices"

// Class is the result of a test.
type Class string

// The outcome classes.
const (
	Negative               Class = "negative"
	Mixed                  Class = "mixed"
	Cardioinhibitory       Class = "cardioinhibitory"
	Vasodepressor          Class = "vasodepressor"
	POTS                   Class = "pots"
	OrthostaticHypotension Class = "orthostatic_hypotension"
	Undetermined           Class = "undetermined"
)

type classDeclaration struct {
	class Class
	// gravity says which of several tilts decides.
	gravity     int
	label, help string
}

var classes = []classDeclaration{
	{Negative, 1, "Negative", "No faint, no lasting fall of pressure and no postural tachycardia."},
	{Mixed, 5, "Mixed", "A reflex faint in which both pressure and rate fell, with no long pause or deep slowing (VASIS 1)."},
	{Cardioinhibitory, 6, "Cardioinhibitory", "A reflex faint with a deep slowing of the heart (VASIS 2A) or an asystole (2B)."},
	{Vasodepressor, 4, "Vasodepressor", "A reflex faint in which the pressure fell and the rate held (VASIS 3)."},
	{POTS, 2, "POTS", "Postural orthostatic tachycardia: a lasting rise of rate upright, with no fall of pressure."},
	{OrthostaticHypotension, 3, "Orthostatic hypotension", "The pressure fell from being upright: at once, within minutes, or later."},
	{Undetermined, 0, "Undetermined", "The recording does not show enough to choose a class."},
}

// Classes lists every outcome class.
func Classes() []Class {
	all := make([]Class, len(classes))
	for i, d := range classes {
		all[i] = d.class
	}
	return all
}

// ClassTerms describes every outcome class.
func ClassTerms() []Term {
	terms := make([]Term, len(classes))
	for i, d := range classes {
		terms[i] = Term{string(d.class), d.label, d.help}
	}
	return terms
}

// Label is the class's name as it is shown.
func (c Class) Label() string { return c.declared().label }

// With names the class and its subtype, if there is one.
func (c Class) With(subtype string) string { return c.Label() + prefixed(", ", subtype) }

var subtypes = map[Class][]Term{
	Cardioinhibitory: {
		{"2A", "2A, without asystole", "A deep slowing of the heart, with no long pause."},
		{"2B", "2B, with asystole", "A long pause of the heart."},
	},
	OrthostaticHypotension: {
		{"initial", "Initial", "A brief, deep fall in the first seconds upright."},
		{"classical", "Classical", "A lasting fall within the first minutes upright."},
		{"delayed", "Delayed", "A lasting fall that comes later."},
	},
}

// Subtypes describes those of which a doctor chooses one with this class. Most classes have none.
func (c Class) Subtypes() []Term { return subtypes[c] }

func (c Class) declared() classDeclaration {
	if i := slices.IndexFunc(classes, func(d classDeclaration) bool { return d.class == c }); i >= 0 {
		return classes[i]
	}
	return classDeclaration{class: c, label: string(c)}
}
