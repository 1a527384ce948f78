package analysis

import "testing"

// A live window is estimated at every beat, and a window of analyze only once.
func TestEstimatingAtEveryBeatGivesTheSameBitsAsEstimatingOnce(t *testing.T) {
	const window = 40
	values := randomWalk(6, 400, 850, 30)
	for name, newIndex := range map[string]func() runningIndex{
		"MI":                 func() runningIndex { return NewMI(3_000, 200_000, window) },
		"MI of a wide range": func() runningIndex { return NewMI(1, 5_000_000, window) },
		"GPI":                func() runningIndex { return NewGPI(5_000, 200_000, window) },
	} {
		running := newIndex()
		slide(running, values[:window], window)
		for i := window; i < len(values); i++ {
			var got Estimate
			running.Remove(values[i-window], values[i-window+1])
			running.Add(values[i-1], values[i])
			running.Estimate(&got)
			if got != slide(newIndex(), values[i+1-window:i+1], window) {
				t.Fatalf("%s differs at beat %d", name, i)
			}
		}
	}
}

func TestResetForgetsIncrementsThatWereNeverEstimated(t *testing.T) {
	values, used := randomWalk(7, 50, 850, 30), NewMI(3_000, 200_000, 50)
	used.Add(800_000, 900_000)
	used.Reset()
	if slide(used, values, 50) != slide(NewMI(3_000, 200_000, 50), values, 50) {
		t.Error("an increment from before the reset is counted")
	}
}
