package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/biff"
	"tiltwatch/device/internal/text"
)

// ReadFile reads the recording in a file, a folder or a zip archive. The format
// is told from the content, and the other files of the same export are found.
func ReadFile(name string, in configs.Input) (*device.Recording, error) {
	r, err := (&folder{fsys: disk(filepath.Dir(name)), dir: ".", in: &in}).read(filepath.Base(name))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

// ReadFS is [ReadFile] within fsys. The name "." reads the one recording that
// fsys holds, with any marker files beside it.
func ReadFS(fsys fs.FS, name string, in configs.Input) (*device.Recording, error) {
	r, err := (&folder{fsys: fsys, dir: path.Dir(name), in: &in}).read(path.Base(name))
	if err != nil && name != "." {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, err
}

// disk is like [os.DirFS], but also opens ".." and names that are not UTF-8.
type disk string

func (d disk) Open(name string) (fs.File, error) { return os.Open(filepath.Join(string(d), name)) }

// readContent reads one file by what it starts with.
func (f *folder) readContent(data []byte) (*device.Recording, error) {
	switch {
	case isMAT(data):
		return readMAT(bytes.NewReader(data), f.in)
	case biff.Is(data):
		return readXLS(data, f.in)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return f.readZip(data)
	}
	if what := foreign(data); what != "" {
		return nil, fmt.Errorf("this is %s: %s", what, whatIsWanted)
	}
	r, err := readText(data, f.in)
	if err != nil && text.IsBinary(data) {
		return nil, errors.New("this is a binary file of no known kind: " + whatIsWanted)
	}
	return r, err
}

// foreign names a kind of file that never holds beats, or gives "".
func foreign(data []byte) string {
	start := bytes.TrimLeft(data, "\uFEFF \t\r\n")
	switch media := http.DetectContentType(data); {
	case len(start) == 0:
		return "an empty file"
	case strings.HasPrefix(media, "image/") && !text.HasNoise(strings.Join(strings.Fields(string(data[:min(len(data), 64)])), "")):
		return "" // text that happens to start with BM
	case strings.HasPrefix(media, "image/"), bytes.HasPrefix(data, []byte("II*\x00")), bytes.HasPrefix(start, []byte("<svg")):
		return "a picture"
	case strings.HasPrefix(media, "audio/"), strings.HasPrefix(media, "video/"):
		return "a sound or video file"
	case media == "application/pdf":
		return "a PDF document"
	case strings.Contains(media, "zip"), strings.Contains(media, "rar"), bytes.HasPrefix(data, []byte("7z\xBC\xAF")):
		return "a packed file that must be unpacked first"
	case strings.HasPrefix(media, "text/html"), strings.HasPrefix(media, "text/xml"):
		return "a web page or XML"
	case bytes.HasPrefix(start, []byte(`{"`)), bytes.HasPrefix(start, []byte("{\n")), bytes.HasPrefix(start, []byte(`[{`)):
		return "JSON"
	case bytes.HasPrefix(start, []byte(`{\rtf`)):
		return "a rich text document"
	case bytes.HasPrefix(data, []byte("SQLite format")):
		return "a database"
	}
	return ""
}

const mostProblems = 5

var (
	errTooManyBeats   = fmt.Errorf("there are over %d beats: split the file", device.MaxBeats)
	errTooManyMarkers = fmt.Errorf("there are over %d markers: check that the marker column is empty for an ordinary beat", device.MaxMarkers)
)

// readText reads a whole file of lines.
func readText(data []byte, in *configs.Input) (*device.Recording, error) {
	r, d := &device.Recording{}, newDecoder(*in, false)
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
	const pieceBytes, hopeless = 64 << 10, 10_000
	for piece := range slices.Chunk(data, pieceBytes) {
		d.Decode(piece, gather)
		if d.fatal != nil || overLimit(r) != nil || skipped > len(r.Beats)+hopeless || d.search.preamble > hopeless {
			break
		}
	}
	d.Finish(gather)
	r.Info, r.Start = d.info, d.timeline.timeOfDay
	r.Info.Skipped, r.Info.Problems = skipped, problems
	if err := cmp.Or(d.fatal, overLimit(r), d.verdict(r)); err != nil {
		return nil, err
	}
	if err := d.agreement.disagreement(notedPace); err != nil {
		r.Info.Notes = append(r.Info.Notes, "Slightly, "+err.Error()+".")
	}
	sortMarkers(r)
	return r, nil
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

// implausible catches pressures in a wrong unit or a wrong column.
func implausible(beats []device.Beat) error {
	var pressures, low, swapped int
	for _, b := range beats {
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
	case 2*low > pressures:
		return fmt.Errorf("most systolic pressures are under %d mmHg: check the file for a decimal comma, or give --sbp-column or --pressure-unit", lowestUsualSBP)
	case 2*swapped > pressures:
		return errors.New("most systolic pressures are under the diastolic: give the right columns with --sbp-column and --dbp-column")
	}
	return nil
}
