// Package wording tells what a marker's free text means.
//
// A wrong guess shifts every window, so a label changes the phase only when
// each of its words is accounted for: "NTG 400 µg given" does, and "2 min after
// NTG" stays a note.
package wording

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"tiltwatch/device"
)

// Own is a lab's own wordings.
type Own map[string]device.MarkerKind

// NewOwn indexes a map from labels to the names of kinds.
func NewOwn(kinds map[string]string) Own {
	own := Own{}
	for label, kind := range kinds {
		own[key(label)] = device.MarkerKind(kind)
	}
	return own
}

// Kind gives the lab's meaning of label, if it has one.
func (o Own) Kind(label string) (device.MarkerKind, bool) {
	kind, ok := o[key(label)]
	return kind, ok
}

func key(label string) string {
	if found := Words(label); len(found) > 0 {
		return strings.Join(found, " ")
	}
	return strings.TrimSpace(label)
}

// Kind gives the usual meaning of label.
func Kind(label string) device.MarkerKind {
	words := Words(label)
	if strings.Contains(label, "?") || hasAny(words, denials) {
		return device.Note
	}
	var core []string
	for _, w := range words {
		if !fillers[w] && !unicode.IsDigit(rune(w[0])) {
			core = append(core, w)
		}
	}
	kind, known := phrases[strings.Join(core, " ")]
	switch {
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

// leadingKind reads "Tilt down (syncope)" and "Syncope, table lowered" by their first part.
func leadingKind(label string) device.MarkerKind {
	if i := strings.IndexAny(label, "(,;"); i > 0 {
		if kind := Kind(label[:i]); kind == device.TiltDown || kind == device.Syncope {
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
