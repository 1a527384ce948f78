package inspect

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"tiltwatch/device"
)

// shownBytes of a line are enough to see its layout.
const shownBytes = 200

// shownRows without a beat are enough to see theirs. Samples come by the thousand.
const shownRows = 20

// Tap is a decoder that also writes each line, and what became of it.
type Tap struct {
	device.Decoder
	w         io.Writer
	line      []byte
	received  int
	linked    bool
	recording device.Recording
	// rows counts the lines that began with a digit, since the last that gave a beat of its own.
	rows int
}

// NewTap wraps d.
func NewTap(w io.Writer, d device.Decoder) *Tap { return &Tap{Decoder: d, w: w} }

// Decode shows each line before the events that it gives.
func (t *Tap) Decode(data []byte, emit func(device.Event)) {
	t.received += len(data)
	for len(data) > 0 {
		end := bytes.IndexAny(data, "\r\n") + 1
		ended := end > 0
		if !ended {
			end = len(data)
		}
		var events []device.Event
		t.Decoder.Decode(data[:end], func(e device.Event) { events = append(events, e) })
		if t.line = append(t.line, data[:end]...); ended || len(t.line) > 4*shownBytes {
			t.showLine(slices.ContainsFunc(events, func(e device.Event) bool { return e.Kind == device.BeatArrived }))
		}
		for _, e := range events {
			emit(e)
		}
		data = data[end:]
	}
}

func (t *Tap) showLine(isBeat bool) {
	line := strings.TrimRight(string(t.line), "\r\n")
	if t.line = t.line[:0]; line == "" {
		return
	}
	if isBeat && t.recording.Info.Channels == nil {
		t.rows = 0
	} else if unicode.IsDigit(rune(line[0])) {
		t.rows++
	}
	if t.rows > shownRows {
		if t.rows == shownRows+1 && unicode.IsDigit(rune(line[0])) {
			fmt.Fprintln(t.w, "sent     more such rows, which are not shown")
		}
		return
	}
	if !isBeat {
		line = mask(line)
	}
	fmt.Fprintf(t.w, "sent     %.*q\n", shownBytes, line)
}

var (
	// columnWord matches what a header is made of, and no name.
	columnWord = regexp.MustCompile(`(?i)^(time|zeit|czas|beat|rri?|ibi|hr|[sdm][ba]p|sys|dia|map|mean|marker|nan|s|ms|sec|min|mmhg|bpm|ecg|mv|pressure)$`)
	word       = regexp.MustCompile(`\pL+`)
	number     = regexp.MustCompile(`\d+`)
	date       = regexp.MustCompile(`\d{1,4}[-./]\d\d?[-./]\d{2,4}|\d{8,}`)
)

// mask keeps a line's shape, and hides whatever could identify a patient: words,
// dates, and the numbers of a line that is mostly words.
func mask(line string) string {
	hide := func(with string) func(string) string {
		return func(s string) string { return strings.Repeat(with, len([]rune(s))) }
	}
	line = strings.ToValidUTF8(strings.ReplaceAll(line, "\x00", ""), "?")
	if letters := len(line) - len(word.ReplaceAllString(line, "")); letters*3 > len(strings.Join(strings.FieldsFunc(line, unicode.IsSpace), "")) {
		line = number.ReplaceAllStringFunc(line, hide("#"))
	}
	return word.ReplaceAllStringFunc(date.ReplaceAllStringFunc(line, hide("#")), func(w string) string {
		if columnWord.MatchString(w) {
			return w
		}
		return hide("x")(w)
	})
}

// Show writes one event of the source.
func (t *Tap) Show(e device.Event) {
	r := &t.recording
	switch e.Kind {
	case device.LinkUp:
		t.linked = true
		fmt.Fprintf(t.w, "opened   %s; words and dates are shown as x and #, since they may identify a patient\n", e.Text)
	case device.LinkDown:
		fmt.Fprintln(t.w, "no link ", e.Text)
	case device.Recognised:
		skipped := r.Info.Skipped
		r.Info = *e.Info
		r.Info.Skipped = skipped
		fmt.Fprintln(t.w, " format ", strings.Join(append([]string{r.Info.Format + "."}, r.Info.Notes...), " "))
	case device.BeatArrived:
		r.Beats = append(r.Beats, e.Beat)
		fmt.Fprintln(t.w, " beat   ", describeBeat(e.Beat))
	case device.MarkerPlaced:
		r.Markers = append(r.Markers, e.Marker)
		fmt.Fprintln(t.w, " marker ", describeMarker(e.Marker))
	case device.WaveFault:
		fmt.Fprintln(t.w, " fault  ", e.Text)
	case device.BadLine:
		r.Info.Skipped++
		fmt.Fprintln(t.w, " skipped", e.Text)
	}
}

// Conclude writes the summary, or says why there were no beats.
func (t *Tap) Conclude() error {
	t.showLine(false)
	switch {
	case !t.linked:
		return errors.New("the link never came up")
	case t.received == 0:
		return errors.New("nothing was sent: switch on the device's output, and check whether the cable must be a null-modem one")
	case len(t.recording.Beats) == 0 && t.recording.Info.Channels != nil:
		return errors.New("samples came, but no beat was found in them: look at the waves on the start page, and check the channels")
	case len(t.recording.Beats) == 0:
		return fmt.Errorf("%d bytes came, but no beat: if they look like noise, try another --baud; if they are rows, give --rr-column and the other columns by number", t.received)
	}
	fmt.Fprintln(t.w)
	Summary(t.w, &t.recording)
	return nil
}
