package text

import "testing"

func TestNumber(t *testing.T) {
	for cell, want := range map[string]float64{
		"812.5": 812.5, "812,5": 812.5, ".5": 0.5, "+8.125e2": 812.5, "−3": -3, "'812": 812, "0.0416145833333333333": 0.0416145833333333333,
		"1,040.5": 1040.5, "1.040,5": 1040.5, "1\u00A0040,5": 1040.5, "1'040": 1040, "1,040,000": 1040000,
	} {
		if got, ok := Number(cell); !ok || got != want {
			t.Errorf("%q is %v, want %v", cell, got, want)
		}
	}
	for _, cell := range []string{"", ".", "NaN", "0x10", "1_000", "812,5,121", "8 12", "05.03.2024"} {
		if got, ok := Number(cell); ok {
			t.Errorf("%q is read as %v", cell, got)
		}
	}
}

func TestClock(t *testing.T) {
	for cell, want := range map[string][2]float64{
		"20:55:41,25": {75341.25, Day}, "12:00:01 AM": {1, Day}, "1:00:00 pm": {46800, Day}, "2024-03-05T00:01:00.5Z": {60.5, Day}, "12:30.5": {750.5, Hour},
	} {
		if seconds, period, ok := Clock(cell); !ok || [2]float64{seconds, period} != want {
			t.Errorf("%q is %v of %v, want %v", cell, seconds, period, want)
		}
	}
}
