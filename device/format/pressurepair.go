package format

import (
	"regexp"
	"slices"
	"strings"

	"tiltwatch/device/internal/text"
)

// pressurePair is a cell as clinicians write it: 120/80, perhaps with the mean and the unit.
var pressurePair = regexp.MustCompile(`(?i)^(\d{2,3}(?:[.,]\d+)?) ?/ ?(\d{2,3}(?:[.,]\d+)?)(?: ?[/(] ?(\d{2,3}(?:[.,]\d+)?)\)?)?(?: ?mm ?Hg)?$`)

func isPressurePair(cell string) bool {
	m := pressurePair.FindStringSubmatch(cell)
	if m == nil {
		return false
	}
	values := numbers(m[1:3])
	return len(values) == 2 && values[0] > values[1] && values[0] >= 2*lowestUsualSBP
}

// findPressurePair takes a column of such cells for SBP and DBP, unless they are an arm cuff's.
func (l *layout) findPressurePair(cells []string, givenSBP string) {
	if l.paired || l.column(qDBP) >= 0 || !l.dialect.isGeneric() {
		return
	}
	for i, cell := range cells[:min(len(cells), len(l.headings))] {
		if !strings.Contains(cell, "/") || !isPressurePair(cell) || slices.Contains(l.columns[qMarker], i) {
			continue
		}
		isCuff := slices.ContainsFunc([]string{"nibp", "nbp", "cuff", "osc", "arm", "manschette"}, func(word string) bool { return strings.Contains(l.headings[i].whole, word) })
		if i == l.column(qSBP) || l.column(qSBP) < 0 && givenSBP == "" && !isCuff {
			l.paired, l.columns[qSBP], l.columns[qDBP] = true, []int{i}, []int{i}
			if l.column(qMAP) < 0 && pressurePair.FindStringSubmatch(cell)[3] != "" {
				l.columns[qMAP] = []int{i}
			}
			return
		}
	}
}

// pressureOf gives q's part of a cell in a column of pairs.
func pressureOf(cell string, q quantity) string {
	if m := pressurePair.FindStringSubmatch(cell); m != nil {
		return m[1+q-qSBP]
	}
	if systolic, diastolic, ok := strings.Cut(cell, "/"); ok && !text.IsMissing(cell) {
		return strings.TrimSpace([]string{systolic, diastolic, ""}[q-qSBP])
	}
	return []string{cell, "", ""}[q-qSBP]
}
