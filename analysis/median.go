package analysis

import (
	"cmp"
	"slices"
)

// Middle sorts the values and gives the two in the middle, which are the same for an odd
// number, and zeros for none. Each is one of the values, so it stays on a device's grid.
// None may be NaN.
func Middle[T cmp.Ordered](values []T) (lower, upper T) {
	if len(values) == 0 {
		return lower, upper
	}
	const few = 16
	if len(values) <= few {
		sortFew(values)
	} else {
		slices.Sort(values)
	}
	return values[(len(values)-1)/2], values[len(values)/2]
}

// sortFew takes no branch that depends on a value, which for a beat's neighbours is three times as fast.
func sortFew[T cmp.Ordered](values []T) {
	for i, v := range values {
		for j, sorted := range values[:i] {
			values[j], v = min(sorted, v), max(sorted, v)
		}
		values[i] = v
	}
}
