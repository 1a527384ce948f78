package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/web/report/internal/sheet"
)

const (
	noValue = "–"
	second  = device.Milli(1000)
	minute  = 60 * second
	hour    = 60 * minute
)

// The spaces between blocks.
const (
	tight = sheet.Gap(3)
	apart = sheet.Gap(9)
	far   = sheet.Gap(18)
)

func section(title, aside string) []sheet.Block {
	return []sheet.Block{far, sheet.Heading{Title: title, Aside: aside, Section: true}}
}

func bold(size float64) sheet.Style { return sheet.Style{Size: size, Bold: true, Colour: sheet.Ink} }

func heading(title, aside string) sheet.Heading { return sheet.Heading{Title: title, Aside: aside} }
func body(text string) sheet.Text               { return sheet.Text{Style: sheet.Body, Body: text} }
func note(text string) sheet.Text               { return sheet.Text{Style: sheet.Small, Body: text} }

func words(title string, share float64) sheet.Field { return sheet.Field{Title: title, Share: share} }

func figures(share float64, titles ...string) []sheet.Field {
	fields := make([]sheet.Field, len(titles))
	for i, title := range titles {
		fields[i] = sheet.Field{Title: title, Share: share, Anchor: sheet.Right}
	}
	return fields
}

// number has a true minus sign, and none on a zero.
func number(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return noValue
	}
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if v < 0 && strings.Trim(text, "0.") != "" {
		return "−" + text
	}
	return text
}

func optional(v *float64, decimals int) string {
	if v == nil {
		return noValue
	}
	return number(*v, decimals)
}

// sentence turns a name such as "no_beat" into "No beat".
func sentence[S ~string](name S) string {
	letters := []rune(strings.ReplaceAll(string(name), "_", " "))
	if len(letters) == 0 {
		return ""
	}
	return strings.ToUpper(string(letters[0])) + string(letters[1:])
}

// clock gives a time as it is shown everywhere: from the start of the test.
func (t *test) clock(at device.Milli) string {
	return strings.Replace((at - t.result.Start).Clock(), "-", "−", 1)
}

func (t *test) clockUnit() string {
	if t.whole.to-t.result.Start >= hour {
		return "min:s, or h:min:s"
	}
	return "min:s"
}

func (t *test) traceAside() string {
	pressures := ""
	if t.meanOnly() {
		pressures = "the pressure is the mean; "
	} else if t.hasMean {
		pressures = "mean pressure in brown, under the systolic; "
	}
	return "raw beats; " + pressures + "time in " + t.clockUnit()
}

// duration is the difference of two times as they are printed, so that a reader's sums agree.
func duration(from, to device.Milli) string {
	d := (to/second - from/second) * second
	switch {
	case d >= hour:
		return fmt.Sprintf("%d h %d min", d/hour, d%hour/minute)
	case d >= minute:
		return fmt.Sprintf("%d min %d s", d/minute, d%minute/second)
	}
	return fmt.Sprintf("%d s", d/second)
}

// inEpisode adds the number of the tilt to a name, where a test has several.
func (t *test) inEpisode(name string, episode int) string {
	if t.episodes() == 1 {
		return name
	}
	return fmt.Sprintf("%s (%d)", name, episode)
}

// standing says how far one signal of a window can be relied on.
func standing(w *stream.Window, s *stream.Signal) string {
	switch {
	case s.Status == stream.OK:
		return "whole"
	case s.Status == stream.Missing:
		return "no marker"
	case s.Status == stream.Absent:
		return "not recorded"
	case s.Status == stream.Rejected:
		return "rejected: " + percent(s.Artefacts, w.Beats) + " artefacts"
	case w.Provisional:
		return "provisional: " + string(s.Status)
	case s.Status == stream.Filling:
		return "too few beats yet"
	}
	return "too short"
}

func percent(part, whole int) string {
	if whole == 0 {
		return noValue
	}
	return number(100*float64(part)/float64(whole), 1) + "%"
}

// sourceInBrief gives the kind and the resolution of the beats, which bound what the indices can show.
func (t *test) sourceInBrief() string {
	source := t.result.Source
	interval := map[string]string{"ecg": "RR from an ECG", "pulse": "Pulse intervals, not ECG,", "mixed": "RR from an ECG, in part pulse intervals,"}[source.Interval]
	if interval == "" {
		interval = "Intervals (ECG or pulse: not stated)"
	}
	if source.Simulated {
		interval = "Simulated intervals"
	}
	text := "No intervals"
	if source.RRStep > 0 {
		text = fmt.Sprintf("%s in steps of %s ms", interval, source.RRStep)
	}
	switch {
	case t.meanOnly():
		return fmt.Sprintf("%s; mean pressure in steps of %s mmHg, and no systolic.", text, source.MAPStep)
	case t.hasMean:
		return fmt.Sprintf("%s; pressure in steps of %s mmHg, its mean in steps of %s.", text, source.SBPStep, source.MAPStep)
	case !t.hasSystolic:
		return text + "; no pressure."
	}
	return fmt.Sprintf("%s; pressure in steps of %s mmHg.", text, source.SBPStep)
}
