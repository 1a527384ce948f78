package report

import (
	"errors"
	"iter"
	"math"
	"slices"
	"strings"
	"testing"

	"tiltwatch/device"
	"tiltwatch/stream/archive"
	"tiltwatch/web/report/internal/sheet"
)

// withPause has an interval of so many seconds after 100 beats, and an ECG with a spike of the given size at each beat.
func withPause(seconds device.Milli, millivolts float32, markers ...device.Marker) (Input, *device.Recording) {
	r := steady(200, markers...)
	extra := seconds*second - r.Beats[100].RR/1000
	r.Beats[100].RR = seconds * second * 1000
	for i := range r.Beats[100:] {
		r.Beats[100+i].Time += extra
	}
	ecg := device.Samples{Values: make([]float32, r.Beats[199].Time+1)}
	for _, b := range r.Beats {
		ecg.Values[b.Time] = millivolts
	}
	r.Info.Channels = []device.Channel{{Name: "II", Kind: device.ECG, Rate: 1000}}
	r.Waves = func(yield func(device.Samples, error) bool) { yield(ecg, nil) }
	in := inputOf(r)
	in.Waves = archive.WavesOf(r)
	return in, r
}

// inked gives the ECG's lines in a row.
func inked(row sheet.Block) [][]sheet.Point {
	shapes := row.(*sheet.Figure).Shapes
	return shapes[slices.IndexFunc(shapes, func(s sheet.Shape) bool { return s.Stroke != nil && s.Stroke.Colour == sheet.Ink })].Stroke.Runs
}

func TestAStripIsAt25MillimetresASecondAndTheGainItStates(t *testing.T) {
	for millivolts, gain := range map[float32]struct {
		words string
		mm    float64
	}{0.05: {"10 mm/mV", 10}, 1: {"10 mm/mV", 10}, 4: {"5 mm/mV", 5}} {
		in, r := withPause(4, millivolts)
		test := newTest(in)
		line := inked(test.stripRows(test.strips()[0])[0])[0]
		base := line[0].Y
		peaks := slices.DeleteFunc(line, func(p sheet.Point) bool { return p.Y == base })
		last := len(peaks) - 1 // the beat before the pause
		const pointsPerMM = 2.83465
		if apart, want := (peaks[last].X-peaks[last-1].X)/pointsPerMM, 25*r.Beats[99].RR.Float()/1000; math.Abs(apart-want) > 0.01 {
			t.Errorf("two beats are %.2f mm apart, want %.2f", apart, want)
		}
		if tall := (base - peaks[last].Y) / pointsPerMM; math.Abs(tall-gain.mm*float64(millivolts)) > 0.01 {
			t.Errorf("%g mV is %.2f mm tall", millivolts, tall)
		}
		wantAll(t, pagesOf(t, in)[1], "ECG II, 25 mm/s, "+gain.words, "4.0 s", "4000")
	}
}

func TestALongPauseTakesSeveralRowsAndPageOneIsAsWithoutWaves(t *testing.T) {
	in, _ := withPause(20, 1, marker(device.TiltUp, 30, ""), marker(device.Syncope, 110, ""))
	pages := pagesOf(t, in)
	wantAll(t, pages[1], "Longest pause: 20.0 s", "The faint, marked at 1:50")
	if rows := strings.Count(pages[1], "25 mm/s"); rows != 4 {
		t.Errorf("%d rows", rows)
	}
	in.Waves = nil
	before := func(page string) string {
		text, _, _ := strings.Cut(page, "Page 1 of")
		return text
	}
	if without := pagesOf(t, in); before(without[0]) != before(pages[0]) || strings.Contains(without[1], "mm/s") {
		t.Error("page one differs, or a test without waves has strips")
	}
}

func TestAVeryLongPauseSaysWhatIsLeftOutAndAFaintElsewhereHasItsOwnStrip(t *testing.T) {
	in, _ := withPause(100, 1, marker(device.Syncope, 150, ""))
	test := newTest(in)
	if strips := test.strips(); len(strips) != 2 || !strips[1].period.holds(150*second) {
		t.Errorf("strips %+v", strips)
	}
	wantAll(t, strings.Join(pagesOf(t, in), " "), "49 s are left out here")
}

func TestASilenceThatNeverEndedIsPrintedAndMissingSamplesAreNoFlatLine(t *testing.T) {
	in, r := withPause(9, 1)
	r.Beats = r.Beats[:100]
	end := r.Beats[99].Time + 8*second
	r.Notices = []device.Notice{{Beats: 100, Event: device.Event{Kind: device.Silence, At: end, Span: 8 * second, Watched: true}}}
	in.Record, in.Waves.End = inputOf(r).Record, end
	wantAll(t, pagesOf(t, in)[1], "at least 8.0 s", "no samples")
	test := newTest(in)
	rows := test.stripRows(test.strips()[0])
	if line := inked(rows[len(rows)-1])[0]; line[len(line)-1].X > sheet.Width-25*mm {
		t.Error("the line goes on after the samples have ended")
	}
}

func TestWavesThatCannotBeReadCostOnlyTheirStrips(t *testing.T) {
	in, _ := withPause(4, 1)
	in.Waves.Read = func(_, _ device.Milli) iter.Seq2[device.Samples, error] {
		return func(yield func(device.Samples, error) bool) {
			yield(device.Samples{}, errors.New("a block is damaged"))
		}
	}
	wantAll(t, strings.Join(pagesOf(t, in), " "), "The waves cannot be read: a block is damaged", "Signature")
}
