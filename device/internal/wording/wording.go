// Package wording tells what a marker's free text means.
//
// A wrong guess shifts every window, so a label changes the phase only when
// each of its words is accounted for: "NTG 400 µg given" does, and "2 min after
// NTG" stays a note.
package wording

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"tiltwatch/device"
)

// Reader tells the kinds of one recording's markers, in their order.
type Reader struct {
	own    map[string]device.MarkerKind
	tilted bool
}

// NewReader takes a lab's own wordings: a map from labels to the names of kinds.
func NewReader(own map[string]string) *Reader {
	r := &Reader{own: map[string]device.MarkerKind{}}
	for label, kind := range own {
		r.own[key(label)] = device.MarkerKind(kind)
	}
	return r
}

// Next gives a marker's kind by the lab's wordings, or else as its file states
// it, or else by the usual wordings.
func (r *Reader) Next(label string, stated device.MarkerKind) device.MarkerKind {
	kind := cmp.Or(r.own[key(label)], stated)
	if kind == "" {
		// Before any tilt, "supine" is the baseline and not the way back.
		if kind = Kind(label); kind == device.TiltDown && !r.tilted && isPosture(Words(label)) {
			kind = device.Note
		}
	}
	r.tilted = r.tilted || kind == device.TiltUp
	return kind
}

// Knows reports a label that is, word for word, the lab's own or a step of the test.
func (r *Reader) Knows(label string) bool {
	kind := Kind(label)
	isStep := kind == device.TiltUp || kind == device.Nitroglycerine || kind == device.TiltDown
	return r.own[key(label)] != "" || isStep && !partBreak.MatchString(label)
}

func isPosture(words []string) bool { return hasAny(words, postures) && !hasAny(words, returns) }

func key(label string) string {
	if found := Words(label); len(found) > 0 {
		return strings.Join(found, " ")
	}
	return strings.TrimSpace(label)
}

// elapsed matches a time since a step, as in "NTG +2" and "Tilt 5'". "Tilt +60" is an angle.
var elapsed = regexp.MustCompile(`\+ ?[12]?\d$|\d ?['’′]$`)

// Kind gives the usual meaning of label.
func Kind(label string) device.MarkerKind {
	words := Words(label)
	if strings.Contains(label, "?") || elapsed.MatchString(label) || hasAny(words, denials) {
		return device.Note
	}
	var core []string
	for _, w := range words {
		if !fillers[w] && !unicode.IsDigit(rune(w[0])) {
			core = append(core, w)
		}
	}
	kind, known := lookUp(strings.Join(core, " "))
	switch {
	case kind == device.TiltUp && slices.Contains(words, "test") && !slices.Contains(words, "up"):
		return device.Note // "Tilt test" is the whole examination
	case kind == device.TiltUp && isLevel(words):
		return device.TiltDown
	case known:
		return kind
	case len(core) > 0 && !slices.ContainsFunc(core, func(w string) bool { return !isNitrate(w) }):
		return device.Nitroglycerine
	case slices.ContainsFunc(core, isSymptom):
		return device.Symptom
	}
	return leadingKind(label)
}

// lookUp forgives two letters swapped, or one left out of a long phrase.
func lookUp(phrase string) (device.MarkerKind, bool) {
	if kind, ok := phrases[phrase]; ok {
		return kind, true
	}
	var meant device.MarkerKind
	for known, kind := range phrases {
		if !isSlipOf(phrase, known) {
			continue
		}
		if meant != "" && meant != kind {
			return device.Note, false
		}
		meant = kind
	}
	return meant, meant != "" && meant != device.Note
}

func isSlipOf(slip, phrase string) bool {
	const shortestSwapped, shortestClipped = 7, 9
	swapped, clipped := len(slip) == len(phrase) && len(phrase) >= shortestSwapped, len(slip) == len(phrase)-1 && len(phrase) >= shortestClipped
	for i := 1; i < len(phrase)-1 && (swapped || clipped) && slip[i-1] == phrase[i-1]; i++ {
		if swapped && slip[i] == phrase[i+1] && slip[i+1] == phrase[i] && slip[i+2:] == phrase[i+2:] || clipped && slip[i:] == phrase[i+1:] {
			return true
		}
	}
	return false
}

var partBreak = regexp.MustCompile(`(?i)[(,;]| [-–] | (due to|because of|wegen|z powodu) `)

// leadingKind reads "Tilt down (syncope)" and "Syncope, table lowered" by their first part.
func leadingKind(label string) device.MarkerKind {
	if at := partBreak.FindStringIndex(label); at != nil && at[0] > 0 {
		if kind := Kind(label[:at[0]]); kind == device.TiltDown || kind == device.Syncope {
			return kind
		}
	}
	return device.Note
}

// isLevel reports a table angle of zero, as in "Tilt 0°".
func isLevel(words []string) bool {
	return words[len(words)-1] == "0" || slices.Contains(words, "0") && hasAny(words, degrees)
}

func isNitrate(word string) bool {
	return nitrates[word] || strings.HasPrefix(word, "nitrogl") || strings.HasPrefix(word, "nitrol")
}

func isSymptom(word string) bool {
	return slices.ContainsFunc(symptomStems, func(stem string) bool { return strings.HasPrefix(word, stem) })
}

func hasAny(words []string, among map[string]bool) bool {
	return slices.ContainsFunc(words, func(w string) bool { return among[w] })
}

var plainLetters = strings.NewReplacer("ł", "l", "ß", "ss", "μ", "u")

// Words splits text into lower-case words without accents, and whole numbers.
func Words(text string) []string {
	var spaced strings.Builder
	wasDigit := false
	for _, r := range plainLetters.Replace(norm.NFKD.String(strings.ToLower(text))) {
		if unicode.Is(unicode.Mn, r) {
			continue
		}
		isDigit := unicode.IsDigit(r)
		if isDigit != wasDigit {
			spaced.WriteByte(' ')
		}
		if !isDigit && !unicode.IsLetter(r) {
			r = ' '
		}
		spaced.WriteRune(r)
		wasDigit = isDigit
	}
	return strings.Fields(spaced.String())
}
