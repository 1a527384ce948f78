package text

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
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
	if strings.Contains(cell, "\xEF") { // as an East Asian keyboard types digits
		cell = width.Fold.String(cell)
	}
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

const (
	// A date is 2024-03-05, 05.03.24, 05-Mar-2024, 5 March 2024, Tue Mar 5, 2024, or pandas' "0 days".
	date = `(?:[a-z]{3,9},? )?(?:\d{1,4}[-./ ](?:\d\d?|[a-z]{3,9})[-./ ]\d{1,4}|[a-z]{3,9}\.? +\d\d?(?:,? \d{4})?|\d{8}|0 days?)`
	zone = `(?: ?(?:Z|UTC|GMT|[a-z]{1,3}[SDE]T))?(?: ?[+-]\d\d(?::?\d\d)?(?: [a-z]{3,4}|\[[\w/]+\])?)?`
)

var (
	clock = regexp.MustCompile(`(?i)^\[?(?:` + date + `,?[ T/_@-]+)?(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+|:\d{3})?)[ \x{202F}]?([ap]m)?` + zone + `(?: ` + date + `| \d{4})?\]?$`)
	// Without colons, only a date before it makes it a time.
	compactClock = regexp.MustCompile(`^(?:19|20)\d\d[-._]?[01]\d[-._]?[0-3]\d[ T_-]?([0-2]\d)[-._]?([0-5]\d)[-._]?([0-5]\d)[-._,]?(\d*)Z?$`)
)

// IsCompactDate reports a date and time without colons, such as 20240305091200.860, which may also pass for a number.
func IsCompactDate(cell string) bool { return len(cell) >= 14 && compactClock.MatchString(cell) }

// clockParts gives the hours, minutes, seconds and "am" or "pm" from index 1, or nil.
func clockParts(cell string) []string {
	if strings.Contains(cell, ":") {
		return clock.FindStringSubmatch(cell)
	}
	if !IsCompactDate(cell) {
		return nil
	}
	m := compactClock.FindStringSubmatch(cell)
	return []string{m[0], m[1], m[2], m[3] + "." + m[4], ""}
}

// Clock reads h:mm:ss or mm:ss as seconds, with the period of such a clock. A date and a zone are ignored.
func Clock(cell string) (seconds, period float64, ok bool) {
	m := clockParts(cell)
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
	if m := clockParts(cell); m != nil {
		return max(0, len(m[3])-len("59."))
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
