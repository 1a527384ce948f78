// Package samples holds what files of waves and live links share, so that the same
// samples give the same beats by either way:
//
//	Table    rows of text to runs of samples, at the rate that their times show
//	Survey   what each signal looks like
//	Choose   which signal is what, and its scale
//	Decoder  all of that for a live link
//
// No message quotes a line, since it may name a patient.
package samples

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"tiltwatch/device"
	"tiltwatch/device/internal/wording"
)

// Limits on the signals of one source.
const (
	MaxSignals = 512
	// MinRate is the slowest sampling that can show a wave, in Hz.
	MinRate = 50
	MaxRate = 100_000
	// MaxSeconds is the latest time of a sample.
	MaxSeconds = 31 * 24 * 3600
	// BlockGap is the seconds put between two stretches whose true distance is not known.
	BlockGap = 1
)

// Signal is a channel as its source describes it.
type Signal struct {
	Name, Unit string
	Rate       float64
}

// Sink takes what a reader finds.
type Sink struct {
	// Want says which signals to give, and is nil for all.
	Want []bool
	// Run takes values in the signal's own unit. It may change them, and must not keep them.
	Run func(signal int, first int64, values []float32)
	// Account is nil where only the samples matter.
	*Account
	// Done is set by whoever has had enough.
	Done bool
}

// Wants reports whether the signal's samples are asked for.
func (s *Sink) Wants(signal int) bool { return s.Want == nil || s.Want[signal] }

// Missing is the value of a sample that was not taken.
var Missing = float32(math.NaN())

// Value narrows v, and takes what no instrument measures for missing.
func Value(v float64) float32 {
	if math.Abs(v) < 1e12 {
		return float32(v)
	}
	return Missing
}

func isMissing(v float32) bool { return math.IsNaN(float64(v)) }

// Account gathers all that is not samples. A nil one drops it.
type Account struct {
	wordings *wording.Reader
	// Emit takes each [device.MarkerPlaced] and [device.BadLine].
	Emit      func(device.Event)
	Notes     []string
	Simulated bool
}

// NewAccount takes a lab's own marker wordings.
func NewAccount(wordings map[string]string, emit func(device.Event)) *Account {
	return &Account{wordings: wording.NewReader(wordings), Emit: emit}
}

// Comment makes a marker of a label at so many seconds.
func (a *Account) Comment(at float64, label string) {
	if label = strings.Join(strings.Fields(strings.ToValidUTF8(strings.ReplaceAll(label, "\x00", ""), "\uFFFD")), " "); a == nil || label == "" {
		return
	}
	label = shorten(label, device.MaxLabelRunes)
	a.Simulated = a.Simulated || wording.SaysSimulated(label)
	a.Emit(device.Event{Kind: device.MarkerPlaced, Marker: device.Marker{Time: device.FromFloat(at), Kind: a.wordings.Next(label, ""), Label: label}})
}

// Preamble takes a line above the rows. It may name the patient, so all that is kept is whether it says that the data is made up.
func (a *Account) Preamble(line string) {
	if a != nil && wording.SaysSimulated(strings.TrimLeft(line, "#* \t")) {
		a.Simulated = true
	}
}

// BadLine reports a row that cannot be read.
func (a *Account) BadLine(number int, cause string) {
	if a != nil {
		a.Emit(device.Event{Kind: device.BadLine, Text: fmt.Sprintf("line %d: %s", number, cause)})
	}
}

// Notef adds a conclusion that the user should check, once.
func (a *Account) Notef(format string, args ...any) {
	const mostNotes = 12
	if a == nil || len(a.Notes) >= mostNotes {
		return
	}
	if note := fmt.Sprintf(format, args...); !slices.Contains(a.Notes, note) {
		a.Notes = append(a.Notes, note)
	}
}

// GuessedCodePage notes a comment that is not Unicode.
func (a *Account) GuessedCodePage() {
	a.Notef("The comments are not Unicode, so their code page was guessed; if they look wrong, give --encoding.")
}

// CutOff notes that the samples end early, at so many seconds.
func (a *Account) CutOff(at float64) {
	a.Notef("The file seems cut off at %s, and was read as far as it goes: copy or export it again if the test was longer.", device.FromFloat(at).Clock())
}

func shorten(s string, runes int) string {
	if utf8.RuneCountInString(s) > runes {
		return string([]rune(s)[:runes-1]) + "…"
	}
	return s
}
