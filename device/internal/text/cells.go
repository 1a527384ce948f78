package text

import (
	"strings"
	"unicode"
)

// Separators with a meaning of their own.
const (
	// Whole leaves a line as one cell.
	Whole = "\n"
	// Space splits at any run of white space.
	Space = " "
)

// Split cuts a line into trimmed cells, and reports whether it ends inside
// quotes. Unlike encoding/csv it needs no more than the line, allows padding
// around quotes, and keeps a CR within them.
func Split(line, separator string) (cells []string, open bool) {
	if separator == Space {
		line = strings.TrimSpace(strings.ReplaceAll(line, "\t", " "))
	}
	cells = make([]string, 0, min(strings.Count(line, separator)+1, 32))
	for more := true; more; {
		var cell, inQuotes string
		line = strings.TrimLeft(line, " ")
		if strings.HasPrefix(line, `"`) {
			inQuotes, line, open = unquote(line[1:])
		}
		cell, line, more = strings.Cut(line, separator)
		cells = append(cells, inQuotes+strings.TrimFunc(cell, isPadding))
	}
	return cells, open
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' }

func unquote(s string) (cell, rest string, open bool) {
	for i := 0; i < len(s); i++ {
		if s[i] != '"' {
			continue
		}
		if !strings.HasPrefix(s[i+1:], `"`) {
			return strings.ReplaceAll(s[:i], `""`, `"`), s[i+1:], false
		}
		i++
	}
	return s, "", true
}

// Separator finds the separator of a row of data.
func Separator(line string) string {
	var bare strings.Builder
	for i, part := range strings.Split(line, `"`) {
		if i%2 == 1 {
			part = "0"
		}
		bare.WriteString(part)
	}
	line = bare.String()
	for _, separator := range []string{";", "\t", "|"} {
		if strings.Contains(strings.TrimSpace(line), separator) {
			return separator
		}
	}
	fields := strings.Fields(line)
	if len(fields) > 1 && (!strings.Contains(line, ",") || IsValue(fields[0]) && !strings.HasPrefix(fields[1], ",")) {
		return Space
	}
	return ","
}

// Filled counts the cells up to the last that is not empty.
func Filled(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

// Unwrap gives the content of a line that is one quoted cell, and any other line as it is.
func Unwrap(line string) string {
	if !strings.HasPrefix(line, `"`) {
		return line
	}
	if cell, rest, open := unquote(line[1:]); !open && strings.Trim(rest, ",;\t ") == "" {
		return cell
	}
	return line
}
