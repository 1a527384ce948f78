// Package phrase has the small pieces of wording that every layer's messages share.
package phrase

import (
	"strconv"
	"strings"
	"unicode"
)

// Count gives "1 gap" or "2 gaps".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Printable keeps the control characters of a file's own words from acting on a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
}
