package study

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"
)

const (
	secondsPerDay = 24 * 3600
	// longestTest tells a time since the start from a time of day, in seconds.
	longestTest = 3 * 3600
)

var (
	// A duration may follow what pandas or a spreadsheet writes for day 0, and a spreadsheet may show it as 12:20:00 AM.
	clockTime  = regexp.MustCompile(`(?i)^(?:0 days? |1899-12-3[01][ T]|1900-01-0[01][ T])?(?:(\d{1,3}):)?(\d{1,3}):([0-5]\d(?:\.\d+)?)Z? ?([ap]m)?(?: ?min)?$`)
	errSeconds = errors.New("give seconds or mm:ss on the recording's clock, or leave it empty")
)

// parseSeconds takes seconds with a decimal point or comma, a number with its unit, mm:ss and h:mm:ss.
func parseSeconds(text string) (float64, error) {
	text = strings.Replace(norm.NFKC.String(text), ",", ".", 1)
	if m := clockTime.FindStringSubmatch(text); m != nil {
		hours, _ := strconv.Atoi(m[1])
		minutes, _ := strconv.Atoi(m[2])
		seconds, _ := strconv.ParseFloat(m[3], 64)
		if m[4] != "" {
			hours %= 12
		}
		seconds += float64(hours*3600 + minutes*60)
		if m[1] != "" && seconds >= longestTest || m[4] != "" && (m[1] == "" || strings.EqualFold(m[4], "pm")) {
			return 0, errors.New("that is a time of day, or minutes that a spreadsheet took for hours: give seconds, or the time since the start as 0:20:00")
		}
		return seconds, nil
	}
	number, inMinutes := strings.CutSuffix(text, "min")
	seconds, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(number, "s")), 64)
	switch {
	case err != nil || !(seconds >= 0) || math.IsInf(seconds, 0):
		return 0, errSeconds
	case inMinutes:
		return seconds * 60, nil
	case seconds > 0 && seconds < 1 && number == text && !strings.HasSuffix(text, "s"):
		return 0, fmt.Errorf("that may be a spreadsheet's fraction of a day, %.0f s: give seconds, or format the cell as a time", seconds*secondsPerDay)
	}
	return seconds, nil
}

var formatLiterals = regexp.MustCompile(`"[^"]*"|\\.|\[[^\]hms][^\]]*\]|\[[^\]]{3,}\]`)

// asShown gives a workbook's number as a clock's text if its cell is formatted as a time, which is stored in days.
func asShown(book *excelize.File, sheet string, column, row int, raw string) (text, note string) {
	days, err := strconv.ParseFloat(raw, 64)
	if err != nil || days < 0 || days > 1e6 {
		return raw, ""
	}
	cell, _ := excelize.CoordinatesToCellName(column, row) // both came from the sheet
	id, _ := book.GetCellStyle(sheet, cell)
	style, err := book.GetStyle(id)
	if err != nil {
		return raw, ""
	}
	hasHours, hasSeconds := slices.Contains([]int{18, 20, 22, 32}, style.NumFmt), slices.Contains([]int{19, 21, 33, 45, 46, 47}, style.NumFmt)
	if style.CustomNumFmt != nil {
		code := formatLiterals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
		hasHours, hasSeconds = strings.Contains(code, "h"), strings.Contains(code, "ss") || strings.Contains(code, ":s") || strings.Contains(code, "[s]") || strings.Contains(code, "[m")
	}
	ms := int64(math.Round(days * secondsPerDay * 1000))
	hours, minutes := ms/3_600_000, ms/60_000%60
	switch {
	case hasSeconds, hasHours && (hours == 0 || hours >= longestTest/60):
		return strings.TrimSuffix(fmt.Sprintf("%d:%02d:%02d.%03d", hours, minutes, ms/1000%60, ms%1000), ".000"), ""
	case hasHours: // typing 20:00 gives twenty hours
		text = fmt.Sprintf("%d:%02d", hours, minutes)
		return text, fmt.Sprintf("the manifest's cell %s holds %s in hours and minutes, and was read as minutes and seconds: if that is wrong, give seconds", cell, text)
	}
	return raw, ""
}
