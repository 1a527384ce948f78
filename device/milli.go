package device

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// Milli is a quantity in thousandths of its unit: seconds for a time, ms for
// RR, mmHg for a pressure. Integers keep equal intervals equal, and a step of
// exactly 0.2 mmHg on the right side of a 0.2 limit. In JSON it is a decimal
// number in the whole unit.
type Milli int64

// maxMilli keeps sums and differences of any two values far from overflow.
const maxMilli = 1e15

// FromFloat rounds v to thousandths. NaN gives 0, and huge values saturate.
func FromFloat(v float64) Milli {
	if math.IsNaN(v) {
		return 0
	}
	return Milli(math.Round(max(-maxMilli, min(maxMilli, v*1000))))
}

// FromDuration gives d as a time in thousandths of a second.
func FromDuration(d time.Duration) Milli { return Milli(d.Milliseconds()) }

// Float gives the value in its whole unit.
func (m Milli) Float() float64 { return float64(m) / 1000 }

// String gives the shortest decimal that reads back as m.
func (m Milli) String() string { return strconv.FormatFloat(m.Float(), 'f', -1, 64) }

// Clock gives a time as m:ss, and as h:mm:ss from an hour on, rounded towards zero.
func (m Milli) Clock() string {
	switch s := m / 1000; {
	case s < 0:
		return "-" + (-m).Clock()
	case s >= 3600:
		return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
	default:
		return fmt.Sprintf("%d:%02d", s/60, s%60)
	}
}

// CommonStep is the greatest common divisor, which over all of a signal's values
// is its resolution. A missing value changes nothing.
func CommonStep(a, b Milli) Milli {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// MarshalJSON writes the value in its whole unit.
func (m Milli) MarshalJSON() ([]byte, error) {
	if m%1000 == 0 && max(m, -m) <= maxMilli { // the same digits, sooner
		return strconv.AppendInt(nil, int64(m/1000), 10), nil
	}
	return strconv.AppendFloat(make([]byte, 0, 16), m.Float(), 'f', -1, 64), nil
}

// UnmarshalJSON reads a number in the whole unit.
func (m *Milli) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		return nil
	}
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return fmt.Errorf("%.40s is not a number", text)
	}
	*m = FromFloat(v)
	return nil
}
