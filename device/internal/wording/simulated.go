package wording

import "strings"

// Simulated begins the comment or the marker by which a file or a link says that it is made up.
const Simulated = "SIMULATED"

// SaysSimulated reports whether a comment or a marker is that one.
func SaysSimulated(text string) bool { return strings.HasPrefix(text, Simulated) }
