package stream

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"tiltwatch/stream/alert"
)

// Conclusion is what a doctor saved to finish a test.
type Conclusion struct {
	Class   alert.Class `json:"class"`
	Subtype string      `json:"subtype"`
	// Recognised is the key of one of the [Recognitions].
	Recognised string `json:"recognised"`
	// Angle and Dose are as they were given, and nil or empty where the doctor did not state them.
	Angle  *float64 `json:"angle_deg"`
	Dose   string   `json:"dose"`
	Text   string   `json:"text"`
	Doctor string   `json:"doctor"`
	// Saved is when, and Findings what the test showed then.
	Saved    time.Time `json:"saved,omitzero"`
	Findings []Finding `json:"findings"`
}

// The most characters of a conclusion's texts, which page one of the report has room for.
const (
	MaxConclusionRunes = 1000
	maxDoctorRunes     = 80
	maxDoseRunes       = 60
)

// Recognitions describes the answers to whether the patient recognised the symptoms as those of their own episodes.
func Recognitions() []alert.Term {
	return []alert.Term{
		{Key: "", Label: "Not stated"}, {Key: "yes", Label: "Yes"}, {Key: "partly", Label: "In part"},
		{Key: "no", Label: "No"}, {Key: "no_symptoms", Label: "There were no symptoms"},
	}
}

func termOf(terms []alert.Term, key string) (alert.Term, bool) {
	if i := slices.IndexFunc(terms, func(t alert.Term) bool { return t.Key == key }); i >= 0 {
		return terms[i], true
	}
	return alert.Term{}, false
}

func keysOf(terms []alert.Term) (keys []string) {
	for _, t := range terms {
		keys = append(keys, t.Key)
	}
	return keys
}

// Validate says what is wrong with a conclusion.
func (c *Conclusion) Validate() error {
	const upright = 90
	subtypes := c.Class.Subtypes()
	_, isSubtype := termOf(subtypes, c.Subtype)
	_, isAnswer := termOf(Recognitions(), c.Recognised)
	switch {
	case !slices.Contains(alert.Classes(), c.Class):
		return fmt.Errorf("the class is %.40q: give one of %v", c.Class, alert.Classes())
	case len(subtypes) == 0 && c.Subtype != "":
		return fmt.Errorf("the class %s has no subtype: leave it out", c.Class)
	case len(subtypes) > 0 && !isSubtype:
		return fmt.Errorf("the class %s needs its subtype: choose %s", c.Class, strings.Join(keysOf(subtypes), " or "))
	case !isAnswer:
		return fmt.Errorf("recognised is %.40q: give one of %q", c.Recognised, keysOf(Recognitions()))
	case c.Angle != nil && (*c.Angle <= 0 || *c.Angle > upright):
		return fmt.Errorf("the angle is %g: give degrees over 0 and up to %d", *c.Angle, upright)
	case strings.TrimSpace(c.Doctor) == "":
		return errors.New("the doctor's name is missing: give it")
	}
	return cmp.Or(within("conclusion", c.Text, MaxConclusionRunes), within("name", c.Doctor, maxDoctorRunes), within("dose", c.Dose, maxDoseRunes))
}

func within(name, text string, most int) error {
	if n := utf8.RuneCountInString(text); n > most {
		return fmt.Errorf("the %s has %d characters: shorten it to %d", name, n, most)
	}
	return nil
}

// Stated gives the doctor's answers beside the text, in words.
func (c *Conclusion) Stated() []Finding {
	const unstated = "not stated"
	recognised, _ := termOf(Recognitions(), c.Recognised)
	angle := unstated
	if c.Angle != nil {
		angle = fmt.Sprintf("%.3g°", *c.Angle)
	}
	return []Finding{
		{"class", "Class", c.Class.With(c.Subtype)},
		{"recognised", "Symptoms recognised by the patient", strings.ToLower(recognised.Label)},
		{"angle_deg", "Angle as given", angle},
		{"dose", "Dose as given", cmp.Or(c.Dose, unstated)},
	}
}

// Concluded is a conclusion held against the test as it now stands.
type Concluded struct {
	Conclusion
	// Changed is what no longer is as the doctor saw it. The conclusion is out of date unless this is empty.
	Changed []Change `json:"changed"`
}

// Change is a finding as it now is, with what it was when the doctor finished.
type Change struct {
	Finding
	Was string `json:"was"`
}

func (c Change) String() string { return fmt.Sprintf("%s: was %s; now %s.", c.Label, c.Was, c.Value) }

// Conclude adds a stored conclusion, if there is one, to a result that has its confirmed class.
func (r *Result) Conclude(c *Conclusion) {
	if c == nil {
		return
	}
	r.Conclusion = &Concluded{*c, []Change{}}
	if now := r.Outcome.Confirmed; now != c.Class {
		r.Conclusion.Changed = []Change{{Finding{"confirmed", "Confirmed class", cmp.Or(now.Label(), none)}, c.Class.Label()}}
	}
	r.Conclusion.Changed = append(r.Conclusion.Changed, r.ChangesSince(c.Findings)...)
}

// ChangesSince gives the findings that differ from earlier ones.
func (r *Result) ChangesSince(earlier []Finding) (changes []Change) {
	for _, now := range r.Findings() {
		if i := slices.IndexFunc(earlier, func(f Finding) bool { return f.Key == now.Key }); i >= 0 && earlier[i].Value != now.Value {
			changes = append(changes, Change{now, earlier[i].Value})
		}
	}
	return changes
}
