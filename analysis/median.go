package analysis

import (
	"cmp"
	"slices"
)

// Middle sorts the values and gives the two in the middle, which are the same for an odd
// number, and zeros for none. Each is one of the values, so it stays on a device's grid.
func Middle[T cmp.Ordered](values []T) (lower, upper T) {
	if len(values) == 0 {
		return lower, upper
	}
	slices.Sort(values)
	return values[(len(values)-1)/2], values[len(values)/2]
}
