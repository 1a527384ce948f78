package report

import (
	"strings"
	"testing"
	"time"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

func finished(in Input, text string) Input {
	in.Session.Confirmed = alert.Cardioinhibitory
	in.Conclusion = &stream.Conclusion{
		Class: alert.Cardioinhibitory, Subtype: "2A", Recognised: "partly", Angle: new(72.5), Dose: "300 µg", Text: text, Doctor: "Dr Żak",
		Saved: time.Date(2026, 3, 5, 8, 0, 0, 0, time.UTC), Findings: in.Record.Result().Findings(),
	}
	return in
}

func fainted() Input {
	r := steady(900, marker(device.TiltUp, 200, ""), marker(device.Syncope, 700, ""), marker(device.TiltDown, 710, ""))
	for i := 702; i < len(r.Beats); i++ {
		r.Beats[i].Time += 5 * second
	}
	r.Beats[702].RR += 5_000_000
	in := inputOf(r)
	in.Session = session(archive.Details{Subject: "GD-017"})
	return in
}

func TestPageOnePrintsTheConclusionAndLeadsToThePauses(t *testing.T) {
	in := finished(fainted(), "<b>Reflex</b> syncope.\nNo pacemaker.")
	for _, pages := range [][]string{pagesOf(t, in), printedPages(t, render(t, PDF, in))} {
		wantAll(t, pages[0], "Cardioinhibitory, 2A", "suggest otherwise", "recognised by the patient: in part", "72.5°", "300 µg",
			"<b>Reflex</b> syncope. No pacemaker.", "Dr Żak", "5 Mar 2026", "Signature", "1 pause of 3 s or more; it began", "See the list on page 2.")
		wantAll(t, pages[1], "6.0 s", "estimated", "Saal et al. 2017", "key press", "Upright against supine", "not reached")
		if strings.Contains(pages[0], "OUT OF DATE") {
			t.Error("nothing has changed")
		}
	}
}

func TestAConclusionWhoseFindingsChangedIsStampedSo(t *testing.T) {
	in := finished(fainted(), "Words.")
	in.Record = inputOf(steady(900)).Record
	pages := pagesOf(t, in)
	wantAll(t, pages[0], "confirmed before the findings changed", "OUT OF DATE: these findings", "Longest interval", "Words.", "Signature")
	wantAll(t, strings.Join(pages[1:], " "), "Longest interval 6.0 s 1.0 s")
	for _, page := range pages {
		wantAll(t, page, "CONCLUSION OUT OF DATE")
	}
}

// longest has the longest texts that are allowed, made of a pattern.
func longest(in Input, pattern string) Input {
	text := []rune(strings.Repeat(pattern, stream.MaxConclusionRunes))[:stream.MaxConclusionRunes-3]
	in = finished(in, string(text)+"END")
	in.Conclusion.Doctor, in.Conclusion.Dose = strings.Repeat("W", 79)+"D", strings.Repeat("W", 59)+"X"
	return in
}

func TestPageOneHoldsTheLongestConclusion(t *testing.T) {
	letters := strings.NewReplacer(" ", "", "\n", "", "¶", "").Replace
	busy, _ := crowded()
	for name, base := range map[string]Input{"a faint": fainted(), "a crowded test": busy} {
		for _, pattern := range []string{"Plain words, as a doctor writes. ", "W", "A short line.\n", "x\n", "\U000F0000"} {
			for _, stale := range []bool{false, true} {
				in := longest(base, pattern)
				if err := in.Conclusion.Validate(); err != nil {
					t.Fatal(err)
				}
				for i := 0; stale && i < len(in.Conclusion.Findings); i++ {
					in.Conclusion.Findings[i].Value = "other"
				}
				pages, c := pagesOf(t, in), in.Conclusion
				wantAll(t, letters(pages[0]), "Signature", c.Doctor, c.Dose)
				if strings.Contains(letters(pages[0]), letters(c.Text)) {
					continue
				}
				// Only letters that are printed as codes, or the widest under a warning, may need a later page.
				if pattern != "\U000F0000" && (pattern != "W" || !stale) {
					t.Errorf("%s, stale %v: %q is not whole on page one", name, stale, pattern)
				}
				wantAll(t, pages[0], "Conclusion in full on page")
				later := strings.Join(pages[1:], "")
				if wantAll(t, later, "END"); strings.Count(later, pattern) < stream.MaxConclusionRunes-3 {
					t.Errorf("%s: some of %q is lost", name, pattern)
				}
			}
		}
	}
}
