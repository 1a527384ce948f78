package stream

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// tilted is tilted up at 200 s, after which its rate goes from 60 to 75 bpm and its pressure from 120/75 to 105/75.
type tilted struct {
	device.Recording
	clock device.Milli
}

func tiltedUntil(seconds device.Milli) *tilted {
	r := new(tilted).run(200, 1000, 120).mark(device.TiltUp, 0)
	return r.run(int((seconds-200)*1000/800), 800, 105)
}

func (r *tilted) run(n int, rr, sbp device.Milli) *tilted {
	for range n {
		r.clock += rr
		r.Beats = append(r.Beats, device.Beat{Time: r.clock, RR: rr * 1000, SBP: sbp * 1000, DBP: min(75, sbp-15) * 1000})
	}
	return r
}

func (r *tilted) mark(kind device.MarkerKind, fromNow device.Milli) *tilted {
	r.Markers = append(r.Markers, device.Marker{Kind: kind, Time: r.clock + fromNow})
	return r
}

func (r *tilted) last(back int) *device.Beat { return &r.Beats[len(r.Beats)-1-back] }

func (r *tilted) result() *Result { return Analyze(&r.Recording, configs.Default()) }

func wordsOf(table Table) string {
	var lines []string
	for _, row := range table.Rows {
		lines = append(lines, strings.Join(row.Cells, "|"))
	}
	return strings.Join(append(lines, table.Notes...), "\n")
}

func TestPausesAreListedAndTimedAgainstTheMarker(t *testing.T) {
	const late = "|Unlikely to have caused the faint."
	pause := func(r *tilted, marker device.Milli) { r.mark(device.Syncope, marker).run(1, 5000, 40) }
	judge := func(r *tilted, action device.Action) {
		r.Corrections = []device.Correction{{ID: 1, Action: action, Signal: "rr", From: r.clock, To: r.clock}}
	}
	for name, c := range map[string]struct {
		course func(*tilted)
		pauses int
		want   string
	}{
		"3 s before the marker":  {func(r *tilted) { pause(r, 3000) }, 1, "6:40|5.0 s|85 mmHg, estimated|3.0 s before|\n"},
		"just under 3 s before":  {func(r *tilted) { pause(r, 2999) }, 1, "|2.9 s before" + late},
		"after the marker":       {func(r *tilted) { pause(r, -4000) }, 1, "|4.0 s after" + late},
		"exactly 3 s, no marker": {func(r *tilted) { r.run(1, 3000, 105).run(1, 2999, 105) }, 1, "3.0 s|85 mmHg, estimated|no marker|In doubt"},
		"a recorded mean":        {func(r *tilted) { r.last(0).MAP = 71_000; pause(r, 0) }, 1, "|71 mmHg|"},
		"a stray pulse":          {func(r *tilted) { r.last(0).SBP = 250_000; pause(r, 0) }, 1, "|85 mmHg, estimated|"},
		"systolic alone": {func(r *tilted) {
			for back := range 9 {
				r.last(back).DBP = 0
			}
			pause(r, 0)
		}, 1, "|not measured|"},
		"a gap":            {func(r *tilted) { r.clock += 9000 }, 0, "could hide a pause: 1 time of 3 s or more, the longest 9.8 s from 6:40"},
		"over a lost link": {func(r *tilted) { pause(r, 0); r.last(0).Flags = device.AfterBreak }, 0, "the longest 5.0 s from 6:40"},
		"flagged":          {func(r *tilted) { pause(r, 0); r.last(0).Flags = device.DoubtfulRR }, 0, "could hide a pause"},
		"flagged, but accepted": {func(r *tilted) {
			pause(r, 9000)
			r.last(0).Flags = device.DoubtfulRR
			judge(r, device.Accept)
		}, 1, "9.0 s before|\n"},
		"excluded": {func(r *tilted) { pause(r, 0); judge(r, device.Exclude) }, 0, "could hide a pause"},
		"another tilt's marker": {func(r *tilted) {
			r.mark(device.Syncope, 0).mark(device.TiltDown, 1000).run(100, 1000, 120).mark(device.TiltUp, 0).run(9, 800, 105).run(1, 5000, 40)
		}, 1, "|no marker|"},
	} {
		r := tiltedUntil(400)
		c.course(r)
		table := r.run(90, 800, 105).result().ClinicalTables()[0]
		words := wordsOf(table)
		if len(table.Rows) != c.pauses || !strings.Contains(words, c.want) || strings.Contains(words, "key press") != (c.pauses > 0) {
			t.Errorf("%s: %s", name, words)
		}
	}
}

func TestASilenceInTheWavesIsAPauseOnce(t *testing.T) {
	for _, ended := range []bool{false, true} {
		r := tiltedUntil(400)
		for _, span := range []device.Milli{2000, 4000, 7000} {
			r.Notices = append(r.Notices, device.Notice{Beats: len(r.Beats), Event: device.Event{Kind: device.Silence, At: r.clock + span, Span: span, Watched: true}})
		}
		want := "at least 7.0 s"
		if ended {
			r.run(1, 7900, 40)
			want = "7.9 s"
		}
		if table := r.result().ClinicalTables()[0]; len(table.Rows) != 1 || table.Rows[0].Cells[1] != want {
			t.Errorf("want %s: %s", want, wordsOf(table))
		}
	}
}

func TestMinutesUprightAreMeasuredOrSaidToBeMissing(t *testing.T) {
	r := tiltedUntil(600).mark(device.Nitroglycerine, -150_000).mark(device.TiltDown, 0).run(300, 1000, 120)
	r.Beats = slices.DeleteFunc(r.Beats, func(b device.Beat) bool { return b.Time > 355_000 && b.Time < 375_000 })
	for i := range r.Beats {
		if b := &r.Beats[i]; b.Time > 480_000 && b.Time < 510_000 {
			b.SBP, b.DBP = 0, 0
		}
	}
	const want = `Supine|60|120|75|
1 min|75 (+15)|105 (−15)|75 (0)|
3 min|–|–|–|Missing, too few beats.
5 min|75 (+15)|–|–|after nitroglycerine
10 min|–|–|–|Missing, not reached: tilted down before.
`
	result := r.result()
	if got := wordsOf(result.ClinicalTables()[1]); !strings.HasPrefix(got, want) || *result.Outcome.Upright[1].Change.SBP != -15 {
		t.Errorf("got %s", got)
	}
	if got := wordsOf(tiltedUntil(400).result().ClinicalTables()[1]); !strings.Contains(got, "5 min|–|–|–|Missing, not reached in the recording.") {
		t.Errorf("got %s", got)
	}
	r.Markers = nil
	if table := r.result().ClinicalTables()[1]; len(table.Rows) > 0 {
		t.Errorf("without a tilt-up: %s", wordsOf(table))
	}
}

func TestAConclusionIsOutOfDateOnlyWhileTheFindingsDiffer(t *testing.T) {
	r := tiltedUntil(400).mark(device.Syncope, -2000).run(1, 5000, 40).run(90, 800, 105)
	first := r.result()
	if want := "Syncope at 6:38, 3:18 after tilt-up."; !strings.HasPrefix(first.Draft(), want) || !strings.Contains(first.Draft(), "it began 2.0 s after the Syncope marker") {
		t.Errorf("the draft is %q", first.Draft())
	}
	changed := func(confirmed alert.Class) string {
		result := r.result()
		result.Outcome.Confirmed = confirmed
		result.Conclude(&Conclusion{Class: alert.Cardioinhibitory, Findings: first.Findings()})
		return fmt.Sprint(result.Conclusion.Changed)
	}
	r.mark(device.Note, 0)
	if got := changed(alert.Cardioinhibitory); got != "[]" {
		t.Errorf("a note changed %s", got)
	}
	if got := changed(alert.Mixed); got != "[Confirmed class: was Cardioinhibitory; now Mixed.]" {
		t.Errorf("another class changed %s", got)
	}
	r.Markers[1].Time += 8000
	if got := changed(alert.Cardioinhibitory); !strings.Contains(got, "Syncope marker: was 6:38; now 6:46.") || !strings.Contains(got, "6.0 s before") {
		t.Errorf("the marker changed %s", got)
	}
}
