package text

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// Number reads a decimal number with a point or a comma, and perhaps grouped thousands.
func Number(cell string) (float64, bool) {
	if v, ok := plainNumber(cell); ok || cell == "" {
		return v, ok
	}
	if cell = standardise(cell); !decimal.MatchString(cell) {
		return 0, false
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil || errors.Is(err, strconv.ErrRange)
}

// plainNumber reads nearly every cell quickly. Up to 15 digits, the division rounds just as ParseFloat does.
func plainNumber(cell string) (float64, bool) {
	var whole, divisor float64
	digits := 0
	for _, c := range []byte(cell) {
		switch {
		case c >= '0' && c <= '9':
			whole, divisor, digits = whole*10+float64(c-'0'), divisor*10, digits+1
		case (c == '.' || c == ',') && divisor == 0:
			divisor = 1
		default:
			return 0, false
		}
	}
	if digits > 15 {
		v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		return v, err == nil
	}
	return whole / max(divisor, 1), digits > 0
}

var (
	decimal = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	// One mark alone is the decimal mark; thousands are certain only beside another mark.
	groupedByComma = regexp.MustCompile(`^[+-]?\d{1,3}((,\d{3})+\.\d+|(,\d{3}){2,})$`)
	groupedByPoint = regexp.MustCompile(`^[+-]?\d{1,3}((\.\d{3})+,\d+|(\.\d{3}){2,})$`)
	groupedBySpace = regexp.MustCompile(`^[+-]?\d{1,3}([ '’\x{A0}\x{202F}]\d{3})+([.,]\d+)?$`)
	groupSpaces    = strings.NewReplacer(" ", "", "'", "", "’", "", "\u00A0", "", "\u202F", "")
)

func standardise(cell string) string {
	if strings.HasPrefix(cell, `="`) { // how an export keeps Excel from changing a number
		cell = strings.Trim(cell[1:], `"`)
	}
	cell = strings.TrimSpace(strings.Replace(strings.Trim(cell, "'"), "−", "-", 1))
	switch {
	case groupedByComma.MatchString(cell):
		cell = strings.ReplaceAll(cell, ",", "")
	case groupedByPoint.MatchString(cell):
		cell = strings.ReplaceAll(cell, ".", "")
	case groupedBySpace.MatchString(cell):
		cell = groupSpaces.Replace(cell)
	}
	return strings.Replace(cell, ",", ".", 1)
}

// Decimals counts the characters after a number's decimal mark.
func Decimals(cell string) int {
	if i := strings.LastIndexAny(cell, ".,"); i >= 0 {
		return len(cell) - i - 1
	}
	return 0
}

// IsMissing reports a cell that is empty, or says that it has no value.
func IsMissing(cell string) bool {
	if cell != "" && cell[0] >= '0' && cell[0] <= '9' {
		return false
	}
	if strings.Trim(cell, "-–—*?. ") == "" {
		return true
	}
	if cell[0] == '#' && strings.ContainsAny(cell[len(cell)-1:], "!?") && cell == strings.ToUpper(cell) && !strings.Contains(cell, " ") {
		return true // a spreadsheet's error, such as #REF!
	}
	switch strings.ToLower(strings.Trim(cell, "+- ")) {
	case "nan", "na", "n/a", "n.a.", "#n/a", "#nv", "#n/d", "<na>", "null", "none", "nil", `\n`, "inf", "infinity":
		return true
	}
	return false
}

// The periods after which a clock starts again, in seconds.
const (
	Hour = 3600
	Day  = 24 * Hour
)

var clock = regexp.MustCompile(`(?i)^(?:(?:\d{1,4}[-./](?:\d\d?|[a-z]{3})[-./]\d{1,4},?|0 days)[ T]+)?(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+|:\d{3})?) ?([ap]m)?(?:Z|[+-]\d\d:?\d\d)?$`)

// Clock reads h:mm:ss or mm:ss as seconds, with the period of such a clock. A date before it is ignored.
func Clock(cell string) (seconds, period float64, ok bool) {
	if !strings.Contains(cell, ":") {
		return 0, 0, false
	}
	m := clock.FindStringSubmatch(cell)
	if m == nil || m[1] == "" && m[4] != "" {
		return 0, 0, false
	}
	hours, _ := strconv.Atoi(m[1])
	minutes, _ := strconv.Atoi(m[2])
	seconds, _ = Number(strings.Replace(m[3], ":", ".", 1))
	switch strings.ToLower(m[4]) {
	case "am":
		hours %= 12
	case "pm":
		hours = hours%12 + 12
	}
	if period = Day; m[1] == "" {
		period = Hour
	}
	return float64(hours*Hour+minutes*60) + seconds, period, true
}

// TimeDecimals is [Decimals] for a time, whose date may have points too.
func TimeDecimals(cell string) int {
	if strings.Contains(cell, ":") {
		if m := clock.FindStringSubmatch(cell); m != nil {
			return max(0, len(m[3])-len("59."))
		}
	}
	return Decimals(cell)
}

// IsValue reports a number or a clock time.
func IsValue(cell string) bool {
	if _, ok := Number(cell); ok {
		return true
	}
	_, _, ok := Clock(cell)
	return ok
}
