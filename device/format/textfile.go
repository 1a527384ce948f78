package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"tiltwatch/device"
)

const mostProblems = 5

var (
	errTooManyBeats   = fmt.Errorf("there are over %d beats: split the file", device.MaxBeats)
	errTooManyMarkers = fmt.Errorf("there are over %d markers: check that the marker column is empty for an ordinary beat", device.MaxMarkers)
)

// attempt is a file as one reading gives it. Its beats are there even if it is refused.
type attempt struct {
	*decoder
	recording *device.Recording
	err       error
}

// read reads a whole file of lines in one way, and checks the result.
func read(data []byte, how reading) *attempt {
	a := &attempt{decoder: newDecoder(how, false), recording: &device.Recording{}}
	r := a.recording
	if a.err = a.readAll(data, r); a.err == nil && a.in.Rows != "beats" && keepOneCopy(r, a.seams, a.in.Part) {
		a.strays = strays{}
	} else if r.Info.Clockless {
		a.doubts = slices.Concat(a.doubts, checkSeams(r.Beats, a.seams))
	}
	a.census = *censusOf(r.Beats)
	a.census.judge(&r.Info, a.origin())
	return a
}

func (d *decoder) readAll(data []byte, r *device.Recording) error {
	r.Beats = make([]device.Beat, 0, min(bytes.Count(data, []byte("\n")), 1<<18))
	var problems []string
	skipped := 0
	gather := func(e device.Event) {
		switch e.Kind {
		case device.BeatArrived:
			r.Beats = append(r.Beats, e.Beat)
		case device.MarkerPlaced:
			r.Markers = append(r.Markers, e.Marker)
		case device.BadLine:
			if skipped++; skipped <= mostProblems {
				problems = append(problems, e.Text)
			}
		}
	}
	// Piece by piece, so that a hopeless file is refused early.
	const pieceBytes, spareLines = 8 << 10, 5000
	hopeless := false
	for piece := range slices.Chunk(data, pieceBytes) {
		d.Decode(piece, gather)
		hopeless = max(skipped, d.tried/lineCost) > len(r.Beats)+spareLines
		if hopeless || d.fatal != nil || overLimit(r) != nil {
			break
		}
	}
	d.Finish(gather)
	r.Info, r.Start = d.info, d.timeline.timeOfDay
	r.Info.Skipped, r.Info.Problems = skipped, problems
	if err := cmp.Or(d.fatal, overLimit(r), d.verdict(r), checkPreamble(data, &d.table)); err != nil {
		return err
	}
	if hopeless {
		return errors.New("there is far more other text than there are beats: save the table of beats alone")
	}
	if d.search.refusal != nil {
		r.Info.Notes = append(r.Info.Notes, fmt.Sprintf("A further table below the beats was not read (%v).", d.search.refusal))
	}
	r.Info.Notes = append(r.Info.Notes, d.reading.notes...)
	d.reviewPressures(r)
	sortMarkers(r)
	return nil
}

func sortMarkers(r *device.Recording) {
	slices.SortStableFunc(r.Markers, func(a, b device.Marker) int { return cmp.Compare(a.Time, b.Time) })
}

func overLimit(r *device.Recording) error {
	switch {
	case len(r.Beats) > device.MaxBeats:
		return errTooManyBeats
	case len(r.Markers) > device.MaxMarkers:
		return errTooManyMarkers
	}
	return nil
}

// verdict refuses a file that was read, but cannot have been read rightly.
func (d *decoder) verdict(r *device.Recording) error {
	info, beats := r.Info, len(r.Beats)
	switch {
	case d.decimalCommas*10 > beats:
		return fmt.Errorf("line %d: %w", d.firstDecimalComma, errDecimalComma)
	case beats == 0 && d.search.refusal != nil:
		return d.search.refusal
	case beats == 0 && d.layout == nil:
		return errors.New("this is text with no table of beats: " + whatIsWanted + ", or name the column with --rr-column")
	case info.Skipped > beats:
		return fmt.Errorf("%d rows cannot be read and only %d can, first %s", info.Skipped, beats, info.Problems[0])
	case beats == 0:
		return errors.New("there is a header, but no beat under it: export the recording again")
	}
	return cmp.Or(d.agreement.disagreement(refusedPace), implausible(r.Beats))
}

// implausible catches values in a wrong unit or a wrong column.
func implausible(beats []device.Beat) error {
	var pressures, low, swapped, tiny int
	for _, b := range beats {
		tiny += oneIf(b.RR > 0 && isUsualRR(b.RR.Float()) && !isRRInMs(b.RR.Float()))
		if b.SBP == 0 {
			continue
		}
		pressures++
		if b.SBP.Float() < lowestUsualSBP {
			low++
		}
		if b.SBP < b.DBP {
			swapped++
		}
	}
	switch {
	case tiny > 10:
		return fmt.Errorf("%d intervals are in seconds and the others in ms: give them all in one unit", tiny)
	case 2*low > pressures:
		return fmt.Errorf("most systolic pressures are under %d mmHg: check the file for a decimal comma, or give --sbp-column or --pressure-unit", lowestUsualSBP)
	case 2*swapped > pressures:
		return errors.New("most systolic pressures are under the diastolic: give the right columns with --sbp-column and --dbp-column")
	}
	return nil
}
