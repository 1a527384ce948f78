package analysis

import "testing"

func TestMiddle(t *testing.T) {
	for want, values := range map[[2]int][]int{{0, 0}: nil, {7, 7}: {7}, {3, 3}: {9, 1, 3}, {3, 4}: {9, 4, 1, 3}} {
		if lower, upper := Middle(values); [2]int{lower, upper} != want {
			t.Errorf("%v gives %d and %d, want %v", values, lower, upper, want)
		}
	}
}
