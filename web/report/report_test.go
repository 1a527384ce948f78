package report

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/net/html"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

func simulated(t testing.TB, patient sim.Patient) *device.Recording {
	t.Helper()
	recording, err := sim.Generate(patient, 1, configs.Steps{SupineMin: 7, TiltMin: 10, NitroglycerineMin: 10, RecoveryMin: 2})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

// steady has a beat about each second, with a small regular variation.
func steady(beats int, markers ...device.Marker) *device.Recording {
	r := &device.Recording{Markers: markers}
	var at device.Milli
	for i := range device.Milli(beats) {
		rr := 980 + i*i%41
		at += rr
		r.Beats = append(r.Beats, device.Beat{Time: at, RR: rr * 1000, SBP: 118_000 + i*i%37*100, DBP: 70_000})
	}
	return r
}

func marker(kind device.MarkerKind, seconds int, label string) device.Marker {
	return device.Marker{Kind: kind, Time: device.Milli(seconds) * second, Label: label}
}

func inputOf(r *device.Recording) Input {
	return Input{Record: stream.Run(r, configs.Default()), Name: "test.csv", Version: "v1.2.3"}
}

func session(details archive.Details) *archive.Session {
	return &archive.Session{ID: "20260304-0915-abcd", Started: time.Date(2026, 3, 4, 9, 15, 0, 0, time.UTC), Details: details, Ended: true}
}

func render(t testing.TB, write func(io.Writer, Input) error, in Input) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out, in); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func parsed(t *testing.T, in Input) *html.Node {
	t.Helper()
	root, err := html.Parse(bytes.NewReader(render(t, HTML, in)))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func squeezed(text string) string { return strings.Join(strings.Fields(text), " ") }

// pagesOf gives the words on each page of the HTML.
func pagesOf(t *testing.T, in Input) []string {
	t.Helper()
	var pages []string
	for page := range parsed(t, in).Descendants() {
		if page.Type != html.ElementNode || page.Data != "section" {
			continue
		}
		var parts []string
		for n := range page.Descendants() {
			if n.Type == html.TextNode {
				parts = append(parts, n.Data)
			}
		}
		pages = append(pages, squeezed(strings.Join(parts, " ")))
	}
	return pages
}

func wantAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in: %.1500s", want, text)
		}
	}
}

func TestPageOneHasWhatAPhysicianFiles(t *testing.T) {
	r := steady(1800, marker(device.TiltUp, 400, ""), marker(device.Nitroglycerine, 1000, ""),
		marker(device.Symptom, 1400, "Nausea"), marker(device.Syncope, 1450, ""), marker(device.TiltDown, 1460, ""))
	r.Info.Interval = "pulse"
	in := inputOf(r)
	in.Session = session(archive.Details{Subject: "GD-017", Age: new(34), Notes: "Fasting since midnight."})
	in.Raised = []alert.Alert{{Time: 1390 * second, Kind: alert.SyncopeWarning, Priority: alert.High, Message: "Pressure is falling."}}
	pages := pagesOf(t, in)
	wantAll(t, pages[0], "GD-017", "Age 34", "4 Mar 2026", "Gdańsk", "Nitroglycerine 16:40 10 min 0 s into the tilt",
		"The faint dashed line: marked at 24:10", "Tilt 6:40 10 min 0 s 60 120 70", "1 23:20 Nausea", "Fasting since midnight.",
		"as raised at the time", "23:10 high Syncope warning. Pressure is falling.", "Outcome: suggested", "Lowest systolic", "Longest pause",
		"Pulse intervals, not ECG, in steps of 1 ms; pressure in steps of 0.1 mmHg", "Remarks", "Signature")
	wantAll(t, strings.Join(pages[1:], " "), "Asymmetry by window", "Variability", "Signal quality", "tiltwatch v1.2.3", "reject_percent = 5.0")
}

func TestPageOneHasTheMeanPressure(t *testing.T) {
	r := steady(900, marker(device.TiltUp, 400, ""), marker(device.TiltDown, 800, ""))
	for i := range r.Beats {
		r.Beats[i].MAP = 86_000 + device.Milli(i%3)*500
	}
	wantAll(t, pagesOf(t, inputOf(r))[0], "Lowest systolic", "mean pressure in brown", "Tilt 6:40 6 min 40 s 60 120 70 86", "its mean in steps of 0.5")
	for i := range r.Beats {
		r.Beats[i].SBP, r.Beats[i].DBP = 0, 0
	}
	page := pagesOf(t, inputOf(r))[0]
	wantAll(t, page, "Lowest mean 86 mmHg", "Mean, mmHg", "Tilt 6:40 6 min 40 s 60 86", "mean pressure in steps of 0.5 mmHg, and no systolic")
	if strings.Contains(page, "Systolic") || strings.Contains(page, "no pressure") || strings.Count(page, "86 mmHg") != 1 {
		t.Errorf("the mean is misnamed, or its lowest comes twice: %s", page)
	}
}

func TestPageOneHasTheAgeOfAFileAndNothingTwiceOrEmpty(t *testing.T) {
	protocol := configs.Default()
	protocol.Outcome.AgeYears = 17
	page := pagesOf(t, Input{Record: stream.Run(steady(400), protocol)})[0]
	wantAll(t, page, "Age 17", "Lowest rate 59 bpm")
	if strings.Count(page, "59 bpm") != 1 || strings.Contains(page, "Marks") {
		t.Errorf("the lowest rate comes twice, or there is an empty lane: %s", page)
	}
}

func TestTheIndicesAreThoseOfTheEngine(t *testing.T) {
	in := inputOf(simulated(t, sim.Healthy))
	t1 := in.Record.Result().Windows[1]
	mi, rhythm := t1.SBP.MI, t1.Variability.RR.Time.Value
	wantAll(t, strings.Join(pagesOf(t, in), " "),
		fmt.Sprintf("T1 SBP %.3f %.3f %.3f", mi[analysis.QIndex(-3)], mi[analysis.QIndex(0)], mi[analysis.QIndex(2)]),
		fmt.Sprintf("T1 300 %.0f %.1f %.1f", rhythm.Mean, rhythm.SD, rhythm.RMSSD))
}

func TestAConfirmedOutcomeDoesNotHideTheSuggestion(t *testing.T) {
	in := inputOf(steady(100))
	in.Session = session(archive.Details{})
	in.Session.Confirmed = alert.OrthostaticHypotension
	wantAll(t, pagesOf(t, in)[0], "Outcome: confirmed Orthostatic hypotension", "suggest otherwise: Undetermined")
}

func TestALongerPauseOutsideTheTiltIsToldOf(t *testing.T) {
	r := steady(900, marker(device.TiltUp, 400, ""), marker(device.TiltDown, 800, ""))
	r.Beats[100].RR = 4_200_000
	wantAll(t, pagesOf(t, inputOf(r))[0], "Longest pause 1.0 s", "are from the tilt", "The longest interval recorded was 4.2 s, at 1:40.")
}

// crowded has more of everything than page one can hold.
func crowded() (in Input, texts []string) {
	r := steady(1500)
	say := func(format string, i int) string {
		texts = append(texts, fmt.Sprintf(format, i))
		return texts[len(texts)-1]
	}
	for i := range 8 {
		r.Markers = append(r.Markers, marker(device.TiltUp, 100+170*i, ""), marker(device.TiltDown, 130+170*i, ""))
	}
	for i := range 60 {
		r.Markers = append(r.Markers, marker(device.Symptom, 20*i, say("sign%03d", i)))
	}
	r.Markers = append(r.Markers, marker(device.Syncope, 1310, "went limp"))
	var notes []string
	for i := range 300 {
		notes = append(notes, say("line%03d", i))
	}
	in = inputOf(r)
	in.Session = session(archive.Details{Subject: strings.Repeat("W", 100), Notes: strings.Join(notes, "\n")})
	for i := range 150 {
		in.Raised = append(in.Raised, alert.Alert{Time: device.Milli(i) * 8 * second, Kind: alert.PoorSignal, Priority: alert.Low, Message: say("alert%03d", i)})
	}
	in.Raised = append(in.Raised, alert.Alert{Time: 1305 * second, Kind: alert.Pause, Priority: alert.High, Message: "A pause of 6 s."})
	return in, texts
}

func TestOverflowGoesToThePageThatIsNamed(t *testing.T) {
	in, texts := crowded()
	pages := pagesOf(t, in)
	wantAll(t, pages[0], "Signature", "21:45 high Pause", "Poor signal, 150 times", "Syncope: went limp")
	wantAll(t, strings.Join(pages[1:], " "), texts...)
	for _, title := range []string{"Alerts", "Symptoms and notes", "Phases"} {
		var page int
		_, after, _ := strings.Cut(pages[0], title+" in full on page ")
		if _, err := fmt.Sscan(strings.Replace(after, ".", " ", 1), &page); err != nil {
			t.Fatalf("page one does not point to the %s: %v", title, err)
		}
		wantAll(t, pages[page-1], title+" continued from page 1")
	}
}

func TestPageOneHoldsAnyNumberOfAlerts(t *testing.T) {
	in := inputOf(steady(30))
	for n := range 25 {
		in.Raised = append(in.Raised, alert.Alert{Kind: alert.Kind(fmt.Sprint("kind_", n)), Priority: alert.Low, Message: "Short."})
		wantAll(t, pagesOf(t, in)[0], "Signature")
	}
}

func TestStampsAreOnEveryPage(t *testing.T) {
	plain := inputOf(steady(100))
	running, interrupted, stored := plain, plain, plain
	running.Running = true
	interrupted.Session, stored.Session = &archive.Session{}, &archive.Session{Simulated: true, Ended: true}
	stamps := regexp.MustCompile(`SIMULATED: NOT A PATIENT|TEST STILL RUNNING(, OR INTERRUPTED)?`)
	for i, c := range []struct {
		in   Input
		want string
	}{
		{plain, ""}, {running, "TEST STILL RUNNING"}, {interrupted, "TEST STILL RUNNING, OR INTERRUPTED"},
		{stored, "SIMULATED: NOT A PATIENT"}, {inputOf(simulated(t, sim.Mixed)), "SIMULATED: NOT A PATIENT"},
	} {
		for n, page := range pagesOf(t, c.in) {
			if got := stamps.FindString(page); got != c.want {
				t.Errorf("case %d, page %d is stamped %q, want %q", i, n+1, got, c.want)
			}
		}
	}
}

func TestDoubtfulWindowsAreCalledSo(t *testing.T) {
	r := steady(700, marker(device.TiltUp, 200, ""))
	for i := 300; i < 330; i++ {
		r.Beats[i].SBP = 0
	}
	wantAll(t, strings.Join(pagesOf(t, inputOf(r))[1:], " "), "H * RR 0.", "Provisional: the window is not whole", "T1 RR 0.",
		"T1 SBP rejected: 10.0% artefacts", "Missing (no marker): T3, N.")
}

func TestEachTiltHasItsOwnCurves(t *testing.T) {
	r := steady(1300, marker(device.TiltUp, 200, ""), marker(device.TiltDown, 500, ""), marker(device.TiltUp, 800, ""), marker(device.TiltDown, 1100, ""))
	pages := pagesOf(t, inputOf(r))
	wantAll(t, pages[0], "first of 2", "Tilt (2) 13:20 5 min 0 s")
	wantAll(t, strings.Join(pages[1:], " "), "Tilt 1 of 2", "Curves (1)", "Tilt 2 of 2", "Curves (2)")
}

func TestIntervalsAloneGetNoPressureFigures(t *testing.T) {
	r := steady(400)
	for i := range r.Beats {
		r.Beats[i].SBP, r.Beats[i].DBP = 0, 0
	}
	text := strings.Join(pagesOf(t, inputOf(r)), " ")
	wantAll(t, text, "no pressure", "Lowest systolic – not recorded", "MI of RR", "Whole recording")
	if strings.Contains(text, "MI of SBP") || strings.Contains(text, "Pressure, mmHg") {
		t.Error("there is a plot of a pressure that was not recorded")
	}
}

func TestAReferenceComesWithItsSizesAndItsDoubts(t *testing.T) {
	band := cohort.NewBand(slices.Repeat([][]float64{{0.4, 0.5, 0.6}}, analysis.NumQ))
	in := inputOf(steady(500, marker(device.TiltUp, 400, "")))
	in.Reference = cohort.NewReference()
	in.Reference.Simulated, in.Reference.Protocol = true, "italian"
	in.Reference.Groups = []cohort.ReferenceGroup{
		{Name: "healthy", N: 5, Windows: []cohort.ReferenceWindow{{Name: "H", Curves: map[string]cohort.Band{cohort.MIRR: band}}}},
		{Name: "fainters", N: 2},
	}
	wantAll(t, strings.Join(pagesOf(t, in)[1:], " "), "healthy (n = 5)", "fainters (n = 2)", "n = 3, –", "reference holds SIMULATED", "made with protocol italian", "each in a band")

	in.Reference.Groups = append(in.Reference.Groups, cohort.ReferenceGroup{Name: "c"}, cohort.ReferenceGroup{Name: "d"})
	in.Reference.Control = "fainters"
	if crowded := newTest(in); crowded.bandOpacity(0) != 0 || crowded.bandOpacity(1) == 0 {
		t.Error("of four groups, the control alone should have a band")
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const text = `</td></title><script>x</script><img src="a.png">&amp;{{.}}`
	r := steady(100, marker(device.Symptom, 10, text), marker(device.TiltUp, 20, text))
	r.Info = device.Info{Format: text, Notes: []string{text}}
	in := inputOf(r)
	in.Session, in.Version, in.Raised = session(archive.Details{Subject: text, Notes: text}), text, []alert.Alert{{Message: text}}
	in.Reference = &cohort.Reference{Spread: text, Groups: []cohort.ReferenceGroup{{Name: text}}}
	elements := strings.Fields("html head meta title style body section header footer div span strong br p h2 h3 table colgroup col thead tbody tr th td svg path text")
	for n := range parsed(t, in).Descendants() {
		if n.Type == html.ElementNode && !slices.Contains(elements, n.Data) {
			t.Errorf("there is a <%s>", n.Data)
		}
	}
	if found := regexp.MustCompile(`url\(|@import|href|://|ZgotmplZ`).Find(render(t, HTML, in)); found != nil {
		t.Errorf("the HTML has %q", found)
	}
	wantAll(t, pagesOf(t, in)[0], "Subject "+text, "0:10 "+text)
}

func TestGapsStayOpenAndAPauseIsNotCleanedAway(t *testing.T) {
	r := steady(300)
	r.Beats = slices.Delete(r.Beats, 100, 130)
	r.Beats[200].SBP = 0
	r.Beats[250].RR = 6_000_000
	report := newTest(inputOf(r))
	pieces := map[string]int{}
	for _, shape := range report.trace(report.whole, 500, 150, 10).Shapes {
		if s := shape.Stroke; s != nil && s.Width == traceWidth {
			pieces[s.Colour.String()] = len(s.Runs)
		}
	}
	channels := report.channels()
	if systolic, rate := pieces[channels[0].signals[0].colour.String()], pieces[channels[1].signals[0].colour.String()]; systolic != 4 || rate != 3 {
		t.Errorf("systolic pressure is in %d pieces and rate in %d, want 4 and 3: no slope crosses a pause", systolic, rate)
	}
	if low, _ := report.valueRange(report.whole, channels[1]); low > 10 {
		t.Errorf("the rate axis starts at %g bpm, above the pause's 10", low)
	}
}

func TestOddRecordingsAreStillReported(t *testing.T) {
	level := steady(400)
	for i := range level.Beats {
		level.Beats[i] = device.Beat{Time: device.Milli(i+1) * second, RR: 1_000_000, SBP: 120_000}
	}
	for name, r := range map[string]*device.Recording{
		"no beats":        {Markers: []device.Marker{marker(device.TiltUp, 5, "")}},
		"one beat":        steady(1),
		"never changing":  level,
		"pressure alone":  {Beats: []device.Beat{{Time: second, SBP: 120_000}, {Time: 2 * second, SBP: 121_000}}},
		"markers outside": steady(80, marker(device.TiltUp, -50, ""), marker(device.Syncope, 1e9, ""), marker(device.TiltDown, 1e9, "")),
		"a clock's leap":  {Beats: []device.Beat{{Time: -second, RR: 1}, {Time: 1e15, RR: 119_000_000}}},
	} {
		in := inputOf(r)
		if found := regexp.MustCompile(`NaN|Inf\b|%!|922337`).Find(render(t, HTML, in)); found != nil {
			t.Errorf("%s: the report has %q", name, found)
		}
		wantAll(t, pagesOf(t, in)[0], "Signature")
		render(t, PDF, in)
	}
	if PDF(io.Discard, Input{}) == nil || HTML(io.Discard, Input{}) == nil {
		t.Error("a report was made of no test")
	}
}

func TestReportsCanBeMadeSideBySide(t *testing.T) {
	in := inputOf(steady(100))
	in.Session = session(archive.Details{})
	var group sync.WaitGroup
	var outs [3]bytes.Buffer
	for i := range outs {
		group.Go(func() {
			if err := PDF(&outs[i], in); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if !bytes.Equal(outs[0].Bytes(), outs[1].Bytes()) || !bytes.Equal(outs[0].Bytes(), outs[2].Bytes()) {
		t.Error("one stored test gave different PDFs")
	}
}

func BenchmarkTwoDays(b *testing.B) {
	in := inputOf(steady(48*3600, marker(device.TiltUp, 3600, ""), marker(device.TiltDown, 5400, "")))
	for name, write := range map[string]func(io.Writer, Input) error{"pdf": PDF, "html": HTML} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(len(render(b, write, in)))/1000, "kB")
			}
		})
	}
}

func TestPausesLongBeforeTheSyncopeMarkerMakeTheHeadline(t *testing.T) {
	const joined = 2916 // the device's clock, which no time in the report may show
	r := steady(900, marker(device.TiltUp, joined+200, ""), marker(device.Syncope, joined+700, ""), marker(device.TiltDown, joined+710, ""))
	r.Beats[500].RR, r.Beats[510].RR = 14_000_000, 24_000_000
	clock := device.Milli(joined * 1000)
	for i := range r.Beats {
		clock += r.Beats[i].RR / 1000
		r.Beats[i].Time = clock
	}
	wantAll(t, pagesOf(t, inputOf(r))[0], "Longest pause 24.0 s at 9:06", "Cardioinhibitory, 2B", "pause 24.0 s", "pause 14.0 s", "Tilt up 3:20", "marked at 11:40")

	r.Beats[510].Flags = device.DoubtfulRR
	wantAll(t, pagesOf(t, inputOf(r))[0], "Longest pause 24.0 s ?", "Longest pause is in doubt: the device did not vouch for it.")
}
