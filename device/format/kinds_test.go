package format

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// truth is a made-up beat: its number from 0, its end in seconds and RR in ms.
type truth struct {
	n, sbp   int
	time, rr float64
}

func (b truth) at() time.Time {
	return time.Date(2024, 3, 5, 9, 12, 0, 0, time.UTC).Add(time.Duration(math.Round(b.time*1000)) * time.Millisecond)
}

type heart []truth

// newHeart gives beats that breathe and wander around a mean RR.
func newHeart(beats int, mean float64) (h heart) {
	random, time := rand.New(rand.NewPCG(uint64(beats), uint64(mean))), 0.0
	for n := range beats {
		rr := math.Round(mean * (1 + 0.04*math.Sin(time*1.5) + 0.05*math.Sin(time/17) + 0.015*random.NormFloat64()))
		time += rr / 1000
		h = append(h, truth{n, 110 + random.IntN(20), time, rr})
	}
	return h
}

func (h heart) without(from, to int) heart { return slices.Concat(h[:from], h[to:]) }

func (h heart) text(header string, row func(truth) string) string {
	var out strings.Builder
	out.WriteString(header)
	for _, b := range h {
		if line := row(b); line != "" {
			out.WriteString(line + "\n")
		}
	}
	return out.String()
}

func (h heart) list() string { return h.text("", func(b truth) string { return fmt.Sprint(b.rr) }) }

// packets gives a row for each tick of a radio, with the intervals that have ended since the last.
func (h heart) packets(header string, period float64, row func(tick truth, intervals []string) string) string {
	var ticks heart
	within := map[int][]string{}
	for _, b := range h {
		n := int(math.Ceil(b.time / period))
		if within[n] = append(within[n], fmt.Sprint(b.rr)); len(within[n]) == 1 {
			ticks = append(ticks, truth{n: n, time: float64(n) * period})
		}
	}
	return ticks.text(header, func(tick truth) string { return row(tick, within[tick.n]) })
}

// sampled gives rows at a rate, each with the last beat that has ended.
func (h heart) sampled(header string, hz float64, row func(at float64, b truth) string) string {
	return h.text(header, func(b truth) string {
		var rows []string
		for i := math.Ceil(b.time * hz); i/hz < b.time+h[min(b.n+1, len(h)-1)].rr/1000-1e-9; i++ {
			rows = append(rows, row(i/hz, b))
		}
		return strings.Join(rows, "\n")
	})
}

// kind is a file, and what must come of it.
type kind struct {
	name, content string
	want          heart
	// says is part of a note or of a skipped line's cause.
	says string
	// slack is how far times may be off, in seconds, counted from the first beat.
	slack float64
	in    configs.Input
	// fileOnly marks a fault that only the whole file shows.
	fileOnly, doubtful bool
}

func said(r *device.Recording) string {
	return strings.Join(slices.Concat(r.Info.Notes, r.Info.Problems), "\n")
}

func (k kind) wantBeats(t *testing.T, r *device.Recording) {
	t.Helper()
	if len(r.Beats) != len(k.want) {
		t.Fatalf("got %d beats, want %d: %.200s\n%s", len(r.Beats), len(k.want), outline(r), said(r))
	}
	for i, b := range r.Beats {
		w := k.want[i]
		off := math.Abs((b.Time - r.Beats[0].Time).Float() - (w.time - k.want[0].time))
		gap, wantGap := i > 0 && b.GapAfter(r.Beats[i-1]), i > 0 && w.n != k.want[i-1].n+1
		if math.Abs(b.RR.Float()-w.rr) > 0.01 || b.SBP > 0 && b.SBP.Float() != float64(w.sbp) || off > k.slack+0.002 || gap != wantGap {
			t.Fatalf("beat %d is %+v, %.3f s off, gap %t; want %+v\n%s", i, b, off, gap, w, said(r))
		}
	}
}

func testKinds(t *testing.T, kinds []kind) {
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			r, err := readString(k.content, k.in)
			if err != nil {
				t.Fatal(err)
			}
			k.wantBeats(t, r)
			if !strings.Contains(said(r), k.says) || slices.ContainsFunc(r.Info.Notes, r.Info.IsDoubt) != k.doubtful {
				t.Errorf("want %q, and doubt %t, in\n%s", k.says, k.doubtful, said(r))
			}
			if !k.fileOnly {
				t.Log("as a live feed")
				k.slack *= 2
				k.wantBeats(t, &newFeed(k.in).send("\n"+k.content).end().Recording)
			}
		})
	}
}

var (
	resting, fast, slow = newHeart(400, 860), newHeart(400, 560), newHeart(400, 1150)
	sprintf             = fmt.Sprintf
)

func TestCases(t *testing.T) {
	expected, _ := filepath.Glob("testdata/cases/*.expected.csv")
	for _, want := range expected {
		files, _ := filepath.Glob(strings.TrimSuffix(want, "expected.csv") + "???")
		r, err := ReadFile(files[0], configs.Input{})
		if err != nil {
			t.Error(err)
		} else if got := written(t, r); got != fixture(t, "cases/"+filepath.Base(want)) || slices.ContainsFunc(r.Info.Notes, r.Info.IsDoubt) {
			t.Errorf("%s gave\n%s%s", files[0], got, said(r))
		}
	}
	if len(expected) != 13 {
		t.Errorf("found %d cases", len(expected))
	}
	for name, want := range map[string]string{"count_line.txt": "line 1:", "total_row.txt": "line 25:", "time_typo.csv": "line 12 ", "arrival_times.csv": "arrived"} {
		if got := said(mustRead(t, fixture(t, "cases/"+name))); !strings.Contains(got, want) {
			t.Errorf("%s says %q, want %q", name, got, want)
		}
	}
	wantSame(t, mustRead(t, fixture(t, "cases/ghost_beat.csv")), mustRead(t, fixture(t, "cases/beat_labels.expected.csv")))
	const held = "0.86 860 126 79, 1.766 906 119 77, 2.658 892 126 73, 3.492 834 122 74, 4.323 831 123 76, 5.182 859 118 79, 6.078 896 122 79, 6.946 868 124 74, 7.793 847 125 77, 8.606 813 125 73"
	r := mustRead(t, fixture(t, "cases/labchart_sampled.txt"))
	for i := range r.Beats {
		r.Beats[i].Time -= 8 // the first sample of a value comes up to a step after its beat
	}
	if got := outline(r); got != held+", @5 tilt_up Tilt up" || !strings.Contains(said(r), "held value") {
		t.Errorf("got %s\n%s", got, said(r))
	}
	if start := mustRead(t, fixture(t, "cases/empatica_ibi.csv")).Start; start == nil || start.Clock() != "9:12:00" {
		t.Errorf("the Empatica starts at %v", start)
	}
}

func TestAnIndexIsNoPartOfANumber(t *testing.T) {
	long := newHeart(1200, 860)
	index := func(header, row string, from int) string {
		return long.text(header, func(b truth) string { return sprintf(row, b.n+from, b.rr) })
	}
	testKinds(t, []kind{
		{name: "pandas", content: index(",rr\n", "%d,%.1f", 0), want: long},
		{name: "pandas, whole numbers", content: index(",RR\n", "%d,%.0f", 0), want: long},
		{name: "pandas, a slice", content: index(",ibi_ms\n", "%d,%.0f", 950), want: long},
		{name: "pandas, a series", content: index(",0\n", "%d,%.1f", 0), want: long},
		{name: "pandas, tabs", content: index("\trr\n", "%d\t%.1f", 0), want: long},
		{name: "pandas, spaces", content: index(" rr\n", "%d %.0f", 0), want: long},
		{name: "pandas, printed", content: index("        rr\n", "%-4d  %.1f", 0), want: long},
		{name: "pandas, no index label", content: index("rr\n", "%d,%.0f", 0), want: long},
		{name: "R write.csv", content: index("\"\",\"rr\"\n", `"%d",%.0f`, 1), want: long},
		{name: "R write.csv of a vector", content: index("\"\",\"x\"\n", `"%d",%.0f`, 1), want: long},
		{name: "R write.table", content: index("\"rr\"\n", `"%d" %.0f`, 1), want: long},
		{name: "R without quotes", content: index("RR\n", "%d %.0f", 1), want: long},
		{name: "beat,rr", content: index("beat,rr\n", "%d,%.0f", 1), want: long},
		{name: "Beat RR", content: index("Beat RR\n", "%d %.0f", 1), want: long},
		{name: "# RR", content: index("#,RR\n", "%d,%.0f", 1), want: long},
		{name: "no header", content: index("", "%d,%.0f", 0), want: long},
		{name: "before the time", content: long.text("", func(b truth) string { return sprintf("%d,%.3f,%.0f", b.n, b.time, b.rr) }), want: long},
		{name: "with holes", content: long.text("", func(b truth) string { return sprintf("%d %.0f", b.n+b.n/9, b.rr) }), want: long},
		{name: "in seconds", content: long.text(",rr\n", func(b truth) string { return sprintf("%d,%.3f", b.n, b.rr/1000) }), want: long},
		{name: "a rate of 60", content: newHeart(99, 1000).text(",rr\n", func(b truth) string { return sprintf("%d,%g", b.n, b.rr) }), want: newHeart(99, 1000)},
		{name: "grouped thousands are none", content: slow.text("RR\n", func(b truth) string { return sprintf("%d %03d", int(b.rr)/1000, int(b.rr)%1000) }), want: slow},
		{name: "decimal commas are none", content: resting.text("RR, s\n", func(b truth) string { return sprintf("0,%.0f", b.rr) }), want: resting},
	})
}

func TestSeveralIntervalsInACell(t *testing.T) {
	cells := func(h heart, header, row, between string) string {
		return h.packets(header, 1, func(tick truth, rr []string) string {
			return sprintf(row, tick.at().UnixMilli(), strings.Join(rr, between))
		})
	}
	wrapped := func(each int, between string) string {
		var lines []string
		for some := range slices.Chunk(strings.Fields(resting.list()), each) {
			lines = append(lines, strings.Join(some, between))
		}
		return strings.Join(lines, "\n") + "\n"
	}
	garmin := fast.packets("hrv.time\n", 1, func(_ truth, rr []string) string { return "0." + strings.Join(rr, "|0.") + "|65.535" })
	testKinds(t, []kind{
		{name: "commas", content: cells(fast, "timestamp,hr,rr\n", `%d,107,"%s"`, ","), want: fast, says: "several", slack: 0.1},
		{name: "commas between semicolons", content: cells(fast, "timestamp;rr;hr\n", `%d;%s;107`, ","), want: fast, slack: 0.1},
		{name: "three", content: cells(newHeart(400, 420), "timestamp,rr_ms\n", `%d,"%s"`, ","), want: newHeart(400, 420), slack: 0.1},
		{name: "spaces", content: cells(resting, "timestamp,rr\n", `%d,%s`, " "), want: resting, slack: 0.1},
		{name: "semicolons", content: cells(resting, "timestamp,rr\n", `%d,%s`, ";"), want: resting, slack: 0.1},
		{name: "Python's lists", content: cells(fast, "timestamp,rr\n", `%d,"[%s]"`, ", "), want: fast, slack: 0.1},
		{name: "further cells", content: cells(fast, "timestamp,hr,rr\n", `%d,107,%s`, ","), want: fast, slack: 0.1},
		{name: "Polar's logger", content: cells(fast, "TIMESTAMP HR RR(ms)\n", `%d000000 107 %s`, " "), want: fast, slack: 0.1},
		{name: "Garmin", content: garmin, want: fast, in: configs.Input{RRColumn: "hrv.time"}},
		{name: "no clock", content: fast.packets("hr,rr\n", 1, func(_ truth, rr []string) string { return `107,"` + strings.Join(rr, ",") + `"` }), want: fast},
		{name: "a list of packets", content: fast.packets("", 1, func(_ truth, rr []string) string { return strings.Join(rr, ",") }), want: fast, fileOnly: true},
		{name: "printed by R", content: "  [1] " + strings.ReplaceAll(strings.TrimSpace(wrapped(10, " ")), "\n", "\n [11] "), want: resting, fileOnly: true},
		{name: "a wrapped list", content: wrapped(10, " "), want: resting},
		{name: "a wrapped list with commas", content: wrapped(8, ", "), want: resting},
	})
	// 1/1024 s with a decimal comma looks much the same.
	r := mustRead(t, "RR;HR\n875;70\n859,375;70\n578,625;70\n890,625;70\n")
	if got := outline(r); got != "0.875 875, 1.734 859.375, 2.313 578.625, 3.204 890.625" {
		t.Error(got)
	}
}

func TestOtherNumbersAreNoBeats(t *testing.T) {
	sum := math.Round(resting[399].time * 1000)
	table := resting.text("time_s,rr_ms,sbp_mmhg\n", func(b truth) string { return sprintf("%.3f,%g,%d", b.time, b.rr, b.sbp) })
	seconds := resting[:40].text("", func(b truth) string { return sprintf("%.3f", b.rr/1000) })
	rates := resting.text("", func(b truth) string { return sprintf("%.0f", 60_000/b.rr) })
	long := newHeart(905, 860)
	testKinds(t, []kind{
		{name: "Polar", content: "[Params]\r\nInterval=238\r\n[IntTimes]\r\n00:05:00.0\t70\t60\t70\t80\r\n[Trip]\r\n870\r\n[HRData]\r\n" + resting.list(), want: resting, fileOnly: true},
		{name: "Polar with altitude", content: "Saved\n[Params]\n[Trip]\n870\n[HRData]\n" + strings.ReplaceAll(resting.list(), "\n", "\t0\t12\n"), want: resting, fileOnly: true},
		{name: "a rate and a count", content: "1000\n400\n" + resting.list(), want: resting, says: "line 2: the count", fileOnly: true},
		{name: "a mean and a median", content: table + sprintf("\n,%.1f,120\n,871,120\n", sum/400), want: resting, says: "line 404", fileOnly: true},
		{name: "named under an index", content: resting.text("beat,rr\n", func(b truth) string { return sprintf("%d,%g", b.n, b.rr) }) + "Mean RR,860\nRMSSD,31\n", want: resting, says: "line 403"},
		{name: "Suunto", content: "[HEADER]\nTYPE=5\n[POINTS]\n700\n710\n[CUSTOM1]\n" + resting.list() + "[CUSTOM2]\n500\n", want: resting, fileOnly: true},
		{name: "sections of any name", content: "[Zones]\n190\n171\n[Series]\n" + resting.list() + "[Laps]\n300\n600\n", want: resting, fileOnly: true},
		{name: "rates below", content: "RR\n" + resting.list() + "\nHR\n" + rates, want: resting, says: "other numbers"},
		{name: "zones above", content: "Zones\n190\n171\n152\nSeries\n" + resting.list(), want: resting},
		{name: "a count like an interval", content: "905\n" + long.list(), want: long, says: "line 1: the count", fileOnly: true},
		{name: "a count under a header", content: "RR\n400\n" + resting.list(), want: resting, says: "line 2", fileOnly: true},
		{name: "a count above seconds", content: "40\n" + seconds, want: resting[:40], says: "line 1"},
		{name: "a small count above seconds", content: "12\n" + seconds[:72], want: resting[:12], says: "line 1", fileOnly: true},
		{name: "a start above", content: "1709629920\n" + resting.list(), want: resting, says: "line 1"},
		{name: "a count below", content: resting.list() + "400\n", want: resting, says: "line 401", fileOnly: true},
		{name: "a long total", content: resting.list() + sprintf("%.0f\n", sum), want: resting, says: "line 401: a total"},
		{name: "a total of seconds", content: seconds + sprintf("%.3f\n", resting[39].time), want: resting[:40], says: "line 41"},
		{name: "count and total", content: "400\n" + resting.list() + sprintf("%.0f\n", sum), want: resting, says: "line 402", fileOnly: true},
		{name: "a mean", content: resting.list() + sprintf("%.2f\n", sum/400), want: resting, says: "line 401", fileOnly: true},
		{name: "statistics", content: resting.list() + sprintf("\n%.0f\n%.0f\n31.5\n400\n", sum, sum/400), want: resting, says: "line 403", fileOnly: true},
		{name: "a table's total", content: table + sprintf(",%.0f,47800\n", sum), want: resting, says: "line 402"},
		{name: "a table's means", content: table + sprintf("172.1,%.1f,119.5\n", sum/400), want: resting, says: "line 402", fileOnly: true},
		{name: "named at the end", content: resting.text("rr,comment\n", func(b truth) string { return sprintf("%g,", b.rr) }) + "871,Median\n", want: resting, says: "line 402"},
		{name: "subtotals", content: resting[:9].list() + sprintf("%.0f\n", resting[8].time*1000) + resting[9:].list(), want: resting, says: "line 10"},
	})
	_, err := readString("[Params]\nInterval=5\n[HRData]\n70\n71\n", configs.Input{})
	wantError(t, err, "heart rate every few seconds")
	_, err = readString("1709629920.000000\n4.000000\n"+seconds, configs.Input{})
	wantError(t, err, "IBI.csv")
	if r := mustRead(t, resting.list()+"QT\n"+newHeart(300, 380).list()); !strings.Contains(said(r), "another quantity") {
		t.Errorf("QT intervals pass for beats: %s", said(r))
	}
	if r := mustRead(t, resting.list()+"6200\n"); len(r.Beats) != 401 {
		t.Error("a last pause was taken for a total")
	}
}

func TestAnnotationsAreNoBeats(t *testing.T) {
	// Every 50th interval has an annotation 200 ms into it.
	annotated := func(header string, row func(time, rr float64, symbol string) string) string {
		return resting.text(header, func(b truth) string {
			if b.n%50 != 7 {
				return row(b.time, b.rr, "N")
			}
			return row(b.time-b.rr/1000+0.2, 200, []string{"+", "~", "|"}[b.n%3]) + "\n" + row(b.time, b.rr-200, "N")
		})
	}
	rdann := func(time, _ float64, symbol string) string {
		return sprintf("%5d:%06.3f %8.0f     %s    0    0    0%s", int(time)/60, math.Mod(time, 60), time*360, symbol, map[string]string{"+": "\t(N"}[symbol])
	}
	testKinds(t, []kind{
		{name: "no clock", content: annotated("rr,type\n", func(_, rr float64, s string) string { return sprintf("%g,%s", rr, s) }), want: resting, says: "Annotations"},
		{name: "under a marker's name", content: annotated("time;annotation;rr\n", func(time, rr float64, s string) string { return sprintf("%.3f;%s;%g", time, s, rr) }), want: resting},
		{name: "no header", content: annotated("", func(time, rr float64, s string) string { return sprintf("%.3f\t%.3f\t%s", time, rr/1000, s) }), want: resting},
		{name: "ann2rr", content: annotated("", func(_, rr float64, s string) string { return sprintf("%.3f\t%s", rr/1000, s) }), want: resting},
		{name: "ann2rr with both beats", content: annotated("", func(time, rr float64, s string) string {
			return sprintf("%.3f N %.3f %s %.3f", time-rr/1000, rr/1000, s, time)
		}), want: resting},
		{name: "rdann", content: annotated("", rdann), want: resting[1:]},
		{name: "rdann -v", content: annotated("      Time   Sample #  Type  Sub Chan  Num\tAux\n", rdann), want: resting[1:]},
	})
	r := mustRead(t, "time_s,rr_ms,label\n0.8,800,N\n1.0,,+\n1.6,800,N\n2.1,500,V\n3.2,1100,N\n")
	if got := outline(r); got != "0.8 800, 1.6 800, 2.1 500, 3.2 1100" || r.Beats[2].Flags != device.DoubtfulRR || r.Beats[3].Flags != 0 {
		t.Errorf("got %s, %+v", got, r.Beats)
	}
}

func TestHeldValues(t *testing.T) {
	twins := slices.Clone(resting)
	for i := range twins {
		if i%40 == 5 {
			twins[i].rr = twins[i-1].rr
		} else if i == 200 {
			twins[i].rr = 5200
		}
		twins[i].time = twins[max(0, i-1)].time*float64(min(i, 1)) + twins[i].rr/1000
	}
	row := func(at float64, b truth) string { return sprintf("%.3f,%g,%d", at, b.rr, b.sbp) }
	const labChart = "Interval=\t0.1 s\nChannelTitle=\tRR\tSBP\nRange=\t2 s\t200 mmHg\nUnitName=\ts\tmmHg\nTopValue=\t*\t*\n"
	testKinds(t, []kind{
		{name: "4 Hz", content: twins.sampled("time_s,rr_ms,sbp_mmhg\n", 4, row), want: twins, says: "held value", fileOnly: true},
		{name: "2 Hz", content: slow.sampled("Time,RR,SBP\n", 2, row), want: slow, fileOnly: true},
		{name: "500 Hz", content: resting[:30].sampled("t,RR,SBP\n", 500, row), want: resting[:30], fileOnly: true},
		{name: "no header", content: resting.sampled("", 5, row), want: resting, fileOnly: true, in: configs.Input{SBPColumn: "3"}},
		{name: "LabChart", content: twins.sampled(labChart, 10, func(at float64, b truth) string { return sprintf("%.1f\t%.3f\t%d", at, b.rr/1000, b.sbp) }), want: twins},
		{name: "LabChart without times", content: twins.sampled(labChart, 10, func(_ float64, b truth) string { return sprintf("%.3f\t%d", b.rr/1000, b.sbp) }), want: twins, fileOnly: true},
		{name: "a list", content: resting.sampled("", 4, func(_ float64, b truth) string { return sprintf("%g", b.rr) }), want: resting, fileOnly: true},
		{name: "empty between beats", content: resting.sampled("time,rr\n", 10, func(at float64, b truth) string {
			return sprintf("%.1f,%s", at, map[bool]string{true: sprintf("%g", b.rr)}[at-b.time < 0.0999999])
		}), want: resting, fileOnly: true},
		{name: "doubled rows", content: resting.text("time,rr\n", func(b truth) string { return sprintf("%.3f,%g\n%.3[1]f,%[2]g", b.time, b.rr) }), want: resting, says: "repeat the row", fileOnly: true},
		{name: "a doubled list", content: resting.text("", func(b truth) string { return sprintf("%g\n%[1]g", b.rr) }), want: resting, fileOnly: true},
	})
	_, err := readString(resting.sampled("time,rr\n", 4, func(at float64, b truth) string { return sprintf("%.2f,%.2f", at, b.rr+at-b.time) }), configs.Input{})
	wantError(t, err, "resampled")
}

func TestASecondCopy(t *testing.T) {
	corrected := slices.Clone(resting)
	for i := 3; i < len(corrected)-1; i += 25 {
		corrected[i].rr, corrected[i].time, corrected[i+1].rr = corrected[i].rr+30, corrected[i].time+0.03, corrected[i+1].rr-30
	}
	row := func(b truth) string { return sprintf("%.3f;%g", b.time, b.rr) }
	stacked := resting.text("Time;RR\n", row) + corrected.text("\nCorrected\nTime;RR\n", row)
	both := func(b truth) string { return sprintf("%g\t%g", b.rr, corrected[b.n].rr) }
	testKinds(t, []kind{
		{name: "tables", content: stacked, want: resting, says: "first copy", fileOnly: true},
		{name: "the other table", content: stacked, want: corrected, says: "second copy", fileOnly: true, in: configs.Input{Part: 2}},
		{name: "one header", content: resting.text("Time;RR\n", row) + corrected.text("", row), want: resting, says: "first copy", fileOnly: true},
		{name: "lists", content: "Raw\n" + resting.list() + "Edited\n" + corrected.without(90, 92).list(), want: resting, says: "first copy", fileOnly: true},
		{name: "nothing between", content: resting.list() + corrected.list(), want: resting, says: "first copy", fileOnly: true},
		{name: "sections", content: "[RAW RR]\n" + resting.list() + "[CORRECTED RR]\n" + corrected.list(), want: resting, says: "first copy", fileOnly: true},
		{name: "columns", content: resting.text("RR\tArtifact corrected RR\n", both), want: resting, says: "--rr-column 2"},
		{name: "columns without names", content: resting.text("", both), want: resting, says: "--rr-column 2"},
		{name: "row by row", content: resting.text("Time;RR\n", func(b truth) string { return row(b) + sprintf("\n%.3f;%g", b.time, corrected[b.n].rr) }), want: resting, says: "left out", fileOnly: true},
	})
	if r := mustRead(t, resting.text("Time;RR\n", row)+newHeart(401, 860).text("Time;RR\n", row)); len(r.Beats) != 801 {
		t.Errorf("of two recordings, %d beats are left", len(r.Beats))
	}
}

func TestArrivalTimes(t *testing.T) {
	arrivals := func(h heart, period float64, stamp func(truth) string) string {
		return h.packets("timestamp,rr\n", period, func(tick truth, rr []string) string {
			return stamp(tick) + "," + strings.Join(rr, "\n"+stamp(tick)+",")
		})
	}
	epoch := func(tick truth) string { return fmt.Sprint(tick.at().UnixMilli()) }
	random := rand.New(rand.NewPCG(5, 6))
	late := func(tick truth) string { return epoch(truth{time: tick.time + 0.06*random.Float64()}) }
	lossy := resting.without(250, 256).without(100, 130)
	testKinds(t, []kind{
		{name: "fast", content: arrivals(fast, 0.985, epoch), want: fast, says: "arrived", slack: 0.1},
		{name: "slow", content: arrivals(slow, 1, epoch), want: slow, slack: 0.1},
		{name: "at the radio's own rate", content: arrivals(newHeart(400, 1000), 1, epoch), want: newHeart(400, 1000), slack: 0.1},
		{name: "dropouts", content: arrivals(lossy, 1, epoch), want: lossy, slack: 0.6},
		{name: "in batches", content: arrivals(resting, 5, epoch), want: resting, slack: 0.1, fileOnly: true},
		{name: "with jitter", content: arrivals(resting, 1, late), want: resting, slack: 0.1, fileOnly: true},
		{name: "ISO", content: arrivals(fast, 0.985, func(b truth) string { return b.at().Format("2006-01-02T15:04:05.000") }), want: fast, slack: 0.1},
		{name: "rounded too", content: arrivals(fast, 0.985, func(b truth) string { return b.at().Format(time.TimeOnly) }), want: fast, slack: 0.2, fileOnly: true},
		{name: "one by one", content: lossy.text("time,rr\n", func(b truth) string { return sprintf("%.3f,%g", b.time+0.5*random.Float64(), b.rr) }), want: lossy, slack: 0.3, fileOnly: true},
	})
}

func TestAClockUnderAnyNameAndSpelling(t *testing.T) {
	lossy := resting.without(100, 130)
	var kinds []kind
	for _, spelling := range []string{
		"2006-01-02 15:04:05.000 -0700", "2006-01-02T15:04:05.000000000Z07:00", "02-01-06/15:04:05.000", "Jan 2, 2006 3:04:05.000 PM", "Mon Jan 02 15:04:05.000 MST 2006",
		"[15:04:05.000 02/01/2006]", "2006-01-02_15-04-05.000", "20060102150405.000", "20060102T150405.000Z", "2 January 2006 15:04:05,000", "2006-01-02 15:04:05.000 UTC", "2006-01-02 15:04:05.000+00",
	} {
		kinds = append(kinds, kind{name: spelling, content: lossy.text("date;rr\n", func(b truth) string { return sprintf("%s;%g", b.at().Format(spelling), b.rr) }), want: lossy})
	}
	for header, unit := range map[string]float64{"since start": 1e3, "offset": 1, "x": 1e6, "time [ns]": 1e9, "time_us": 1e6, "Zeit (µs)": 1e6, "time (s)": 1e3, "sensor": 1e9} {
		content := lossy.text("rr,"+header+"\n", func(b truth) string { return sprintf("%g,%.3f", b.rr, b.time*unit) })
		kinds = append(kinds, kind{name: header, content: content, want: lossy, fileOnly: header == "time (s)"})
	}
	testKinds(t, append(kinds, []kind{
		{name: "ns since 1970", content: lossy.text("timestamp,rr\n", func(b truth) string { return sprintf("%d,%g", b.at().UnixNano(), b.rr) }), want: lossy},
		{name: "µs since 1970", content: lossy.text("when,rr\n", func(b truth) string { return sprintf("%d,%g", b.at().UnixMicro(), b.rr) }), want: lossy},
		{name: "no colons", content: lossy.text("time,rr\n", func(b truth) string { return sprintf("%s,%g", b.at().Format("150405.000"), b.rr) }), want: lossy, fileOnly: true},
		{name: "numbers of samples", content: lossy.text("rr,sample\n", func(b truth) string { return sprintf("%.3f,%.0f", b.rr/1000, b.time*500) }), want: lossy, slack: 0.001},
		{name: "whole seconds", content: lossy.text("date,rr\n", func(b truth) string { return sprintf("%s,%g", b.at().Format(time.DateTime), b.rr) }), want: lossy, slack: 1},
		{name: "starts of intervals", content: lossy.text("begin,rr\n", func(b truth) string { return sprintf("%.3f,%g", b.time-b.rr/1000, b.rr) }), want: lossy},
		{name: "a sum beside the clock", content: lossy.text("date, rr, since start\n", func(b truth) string {
			return sprintf("%s, %g, %.0f", b.at().Format("2006-01-02 15:04:05 -0700"), b.rr, 1000*(b.time-float64(oneIf(b.n > 100))*(resting[129].time-resting[99].time)))
		}), want: lossy, slack: 1, says: "dropouts", fileOnly: true},
		{name: "Empatica", content: lossy.text("2024-03-05 09:12:00, IBI\n", func(b truth) string { return sprintf("%.6f,%.6f", b.time+30, b.rr/1000) }), want: lossy},
	}...))
}

func TestOneMistypedTime(t *testing.T) {
	var kinds []kind
	for _, c := range []struct {
		beat int
		by   float64
	}{{0, 1000}, {1, 100}, {50, 1}, {50, -1}, {350, -200}, {398, 1e5}, {399, 1000}} {
		content := resting.text("time,rr\n", func(b truth) string { return sprintf("%.3f,%g", b.time+c.by*float64(oneIf(b.n == c.beat)), b.rr) })
		kinds = append(kinds, kind{name: fmt.Sprint(c), content: content, want: resting, says: sprintf("line %d ", c.beat+2), fileOnly: c.beat%399 == 0 || math.Abs(c.by) < 30})
	}
	clock := resting.text("time,rr\n", func(b truth) string {
		return sprintf("%s,%g", b.at().Add(time.Hour*time.Duration(oneIf(b.n == 9))).Format("15:04:05.000"), b.rr)
	})
	testKinds(t, append(kinds, kind{name: "an hour", content: clock, want: resting, says: "line 11 "}))
}

func TestIntervalsInSamples(t *testing.T) {
	counts := func(header string, hz float64, row func(b truth, at, rr float64) string) string {
		return resting.text(header, func(b truth) string {
			at := math.Round(b.time * hz)
			return row(b, at, at-math.Round((b.time-b.rr/1000)*hz))
		})
	}
	indexed := func(_ truth, at, rr float64) string { return sprintf("%.0f,%.0f", at, rr) }
	alone := func(_ truth, _, rr float64) string { return sprintf("%.0f", rr) }
	for content, want := range map[string]string{
		fixture(t, "cases/rr_in_samples.csv"): "--rr-sample-rate", counts("R_peak_index,RR\n", 360, indexed): "--rr-sample-rate", counts("sample,rr\n", 2000, indexed): "--rr-sample-rate",
		counts("rr_samples\n", 500, alone): "--rr-sample-rate", counts("", 250, alone): "--rr-sample-rate", counts("rr\n", 128, alone): "--rr-sample-rate",
		counts("time_s,rr\n", 500, func(b truth, _, rr float64) string { return sprintf("%.3f,%.0f", b.time, rr) }):  "--rr-sample-rate 500",
		counts("hr,rr\n", 512, func(b truth, _, rr float64) string { return sprintf("%.1f,%.0f", 60_000/b.rr, rr) }): "--rr-sample-rate 512",
	} {
		_, err := readString(content, configs.Input{})
		wantError(t, err, want)
	}
	for _, content := range []string{
		counts("", 500, alone), counts("", 360, indexed), counts("sample,rr\n", 1024, indexed),
		counts("time_s,rr\n", 1024, func(b truth, _, rr float64) string { return sprintf("%.3f,%.0f", b.time, rr) }),
	} {
		if r := mustRead(t, content); !slices.ContainsFunc(r.Info.Notes, func(note string) bool { return r.Info.IsDoubt(note) && strings.Contains(note, "--rr-sample-rate") }) {
			t.Errorf("%.30q is not doubted: %s", content, said(r))
		}
	}
	lossy := resting.without(100, 130)
	testKinds(t, []kind{
		{name: "with their rate", content: lossy.text("sample,rr\n", func(b truth) string { return sprintf("%.0f,%g", b.time*2000, b.rr*2) }), want: lossy, in: configs.Input{RRSampleRate: 2000}},
		{name: "a list", content: resting.text("", func(b truth) string { return sprintf("%g", b.rr/4) }), want: resting, in: configs.Input{RRSampleRate: 250}},
		{name: "ms beside samples", content: resting.text("sample,rr\n", func(b truth) string { return sprintf("%.0f,%g", b.time*500, b.rr) }), want: resting, slack: 0.001},
	})
}

func TestValuesThatShareACellOrNameThemselves(t *testing.T) {
	var kinds []kind
	for name, layout := range map[string][2]string{
		"BP": {"time,rr,BP (mmHg)\n", "%.3f,%g,%d/70"}, "with the mean": {"time;rr;Blutdruck\n", "%.3f;%g;%d / 70 (88)"}, "under SBP": {"time,rr,SBP\n", "%.3f,%g,%d/70"},
		"no header": {"", "%.3f %g %d/70"}, "colons": {"", "Time: %.3f, RR: %gms, SYS: %d, DIA: 70"}, "semicolons": {"port=COM3\n", "t=%.3f;ibi=%g;bp=%d/70"},
		"after a time": {"", "%.3f rr=%g sbp=%d dbp=70"},
	} {
		content := resting.text(layout[0], func(b truth) string { return sprintf(layout[1], b.time, b.rr, b.sbp) })
		kinds = append(kinds, kind{name: name, content: content, want: resting})
		if r, err := readString(content, configs.Input{}); err == nil && (r.Beats[9].SBP == 0 || r.Beats[9].DBP != 70_000) {
			t.Errorf("%s: got %+v", name, r.Beats[9])
		}
	}
	testKinds(t, kinds)
	const changing = "rr=800\nrr=810\nrr=790\nsbp=120 rr=800\nmarker=Tilt up\nrr=805\n"
	if got := outline(mustRead(t, changing)); got != "0.8 800, 1.61 810, 2.4 790, 3.2 800 120, 4.005 805, @3.2 tilt_up Tilt up" {
		t.Error(got)
	}
}

func TestAFlagOnNearlyEveryBeatIsNotBelieved(t *testing.T) {
	flagged := func(content string, in configs.Input) (n int, r *device.Recording) {
		r, err := readString(content, in)
		if err != nil {
			t.Fatal(err)
		}
		return censusOf(r.Beats).flagged, r
	}
	const novaHeader = "Time(sec)\treSYS(mmHg)\tIBI(ms)\tnoBeatDetected(bool)\n"
	column := func(header, good, bad string, every int) string {
		return resting.text(header, func(b truth) string {
			return sprintf("%.3f\t%d\t%g\t%s", b.time-b.rr/1000*float64(oneIf(header == novaHeader)), b.sbp, b.rr, map[bool]string{true: bad, false: good}[b.n%every == every-1])
		})
	}
	for _, content := range []string{
		column(novaHeader, "1", "0", 20), column(novaHeader, "0", "1", 20), column("time\tsbp\trr\tbeat flag\n", "1", "0", 20), column("time\tsbp\trr\trr-flags\n", "1", "3", 20),
		column("time\tsbp\trr\trr-flags\n", "0", "2", 20), column("time\tsbp\trr\tbeat flag\n", "TRUE", "FALSE", 20), column("time\tsbp\trr\ttype\n", "/", "V", 20),
	} {
		if n, r := flagged(content, configs.Input{}); n != 20 || r.Beats[19].Flags == 0 {
			t.Errorf("%.60q: %d beats are flagged", content, n)
		}
		if live := newFeed(configs.Input{}).send(content).end(); censusOf(live.Beats[100:]).flagged != 15 {
			t.Errorf("%.60q: %d live beats are flagged", content, censusOf(live.Beats[100:]).flagged)
		}
	}
	twoThirds := column("time\tsbp\trr\tbeat flag\n", "1", "0", 3)
	for given, want := range map[string]int{"": 267, "as-written": 267, "reversed": 133, "none": 0} {
		if n, r := flagged(twoThirds, configs.Input{BeatFlags: given}); n != want || slices.ContainsFunc(r.Info.Notes, r.Info.IsDoubt) != (want == 267) {
			t.Errorf("with %q, %d beats are flagged: %s", given, n, said(r))
		}
	}
}

func TestAPressureWithoutANameIsDoubted(t *testing.T) {
	joined := resting.text("0,86\n", func(b truth) string { return sprintf("%.3f,%g,%d", b.time, b.rr, b.sbp-25) })
	live := newFeed(configs.Input{}).send(joined)
	if !slices.ContainsFunc(live.Info.Notes, func(note string) bool { return live.Info.IsDoubt(note) && strings.Contains(note, "--map-column 3") }) {
		t.Errorf("got %+v", live.Info)
	}
	live = newFeed(configs.Input{MAPColumn: "3"}).send(joined)
	if b := live.Beats[0]; b.SBP != 0 || b.MAP.Float() != float64(resting[0].sbp-25) || len(live.Info.Checks) > 0 {
		t.Errorf("got %+v, %+v", b, live.Info)
	}
}

func TestTheLastCheck(t *testing.T) {
	for want, content := range map[string]string{
		"":           resting.text("time,rr\n", func(b truth) string { return sprintf("%.3f,%g", b.time, b.rr) }),
		clockCheck:   resting.text("time,rr\n", func(b truth) string { return sprintf("%.3f,%g", b.time*0.85, b.rr) }),
		rateCheck:    resting.text("rr_ms\n", func(b truth) string { return sprintf("%.1f", 60_000/b.rr) }),
		flagsCheck:   resting.text("rr_ms,flags\n", func(b truth) string { return sprintf("%g,doubtful_rr", b.rr) }),
		repeatsCheck: strings.Repeat("800\n", 200),
		gapsCheck:    resting.text("time,rr\n", func(b truth) string { return sprintf("%.3f,%g", b.time+float64(b.n/3)*9, b.rr) }),
	} {
		for _, info := range []device.Info{mustRead(t, content).Info, newFeed(configs.Input{TimeAt: "end"}).send(content).Info} {
			failed := ""
			for _, check := range info.Checks {
				if !check.Passed && slices.Contains(info.Notes, check.Text) && strings.Contains(check.Text, "--") {
					failed += check.Name
				}
			}
			if failed != want {
				t.Errorf("want %q to fail, got %+v", want, info.Checks)
			}
		}
	}
}

func TestWhatFollowsTheBeatsUnderOtherWords(t *testing.T) {
	timed := resting.text("time,rr,sbp\n", func(b truth) string { return sprintf("%.3f,%g,%d", b.time, b.rr, b.sbp) })
	numbered := resting.text("n,rr\n", func(b truth) string { return sprintf("%d,%g", b.n+1, b.rr) })
	testKinds(t, []kind{
		{name: "a spectrum", content: timed + "\nfreq,power,x\n" + strings.Repeat("0.01,900,1\n0.02,850,1\n", 20), want: resting, says: "line 404", fileOnly: true},
		{name: "means by phase", content: timed + "\nphase,rr,sbp\nsupine,900,120\ntilt,750,115\n", want: resting, says: "--rows beats", fileOnly: true},
		{name: "zones", content: resting.list() + "=== Zones ===\n600\n700\n800\n", want: resting, says: "line 402", fileOnly: true},
		{name: "another interval", content: "RR (ms)\n" + resting.list() + "QT (ms)\n" + fast.list(), want: resting, says: "line 402", fileOnly: true},
		{name: "statistics in French", content: numbered + "Moyenne,860\n25%,830\n", want: resting, says: "line 402"},
		{name: "a rule", content: resting.list() + "-----\n", want: resting},
		{name: "a last page", content: "RR\n" + resting[:395].list() + "RR\n" + resting[395:].list(), want: resting},
		{name: "a copy less its first beat", content: resting.list() + "\n" + resting[1:].list(), want: resting, says: "twice", fileOnly: true},
		{name: "wide digits and brackets", content: "RR（ms）\n" + strings.ReplaceAll(resting.list(), "8", "８"), want: resting},
		{name: "two in a cell beside decimal commas", want: fast, slack: 1, fileOnly: true, content: fast.packets("time;rr\n", 1, func(tick truth, rr []string) string {
			return sprintf("%.0f,0;%s", tick.time, strings.Join(rr, ","))
		})},
		{name: "a numbered list", content: resting.text("", func(b truth) string { return sprintf("%d) %g", b.n+1, b.rr) }), want: resting, fileOnly: true},
	})
}

func TestWordsAmongTheBeatsLoseNone(t *testing.T) {
	for _, content := range []string{resting[:200].list() + "cough\n" + resting[200:].list(), "RR\n" + resting[:395].list() + "Export\nRR\n" + resting[395:].list()} {
		if r := mustRead(t, content); len(r.Beats) != len(resting) {
			t.Errorf("got %d beats: %s", len(r.Beats), said(r))
		}
	}
}

func TestRareSpellingsOfAClock(t *testing.T) {
	lossy := resting.without(100, 120)
	with := func(h heart, title string, cell func(truth) string) string {
		return h.text(title+";rr\n", func(b truth) string { return sprintf("%s;%g", cell(b), b.rr) })
	}
	last := func(wrong func(float64) float64) string {
		return with(resting[:399], "time_s", func(b truth) string { return sprintf("%.3f", b.time) }) + sprintf("%.3f;%g\n", wrong(resting[399].time), resting[399].rr)
	}
	testKinds(t, []kind{
		{name: "Windows' ticks", content: with(lossy, "stamp", func(b truth) string { return sprintf("%d", 638349625890000000+int64(b.time*1e7)) }), want: lossy},
		{name: "a unit in each cell", content: with(lossy, "since start", func(b truth) string { return sprintf("%.0f ms", b.time*1000) }), want: lossy},
		{name: "an offset and a zone", content: with(lossy, "date", func(b truth) string { return b.at().String() }), want: lossy},
		{name: "a slipped point at the end", content: last(func(t float64) float64 { return t * 1000 }), want: resting, says: "line 401", fileOnly: true},
		{name: "an unknown spelling", content: with(resting, "x", func(b truth) string { return sprintf("%dm%.3fs", int(b.time)/60, math.Mod(b.time, 60)) }),
			want: resting, says: "Column 1 looks like a clock", doubtful: true, fileOnly: true},
		{name: "an unknown unit", content: with(resting, "x", func(b truth) string { return sprintf("%.0f", b.time*32768) }),
			want: resting, says: "Column 1 looks like a clock", doubtful: true, fileOnly: true},
	})
}

func TestResampledAndCountedListsAreNotBelieved(t *testing.T) {
	interpolated := resting[1:].text("", func(b truth) string {
		from := resting[b.n-1].rr
		return sprintf("%.2f\n%.2f\n%.2f\n%g", from+(b.rr-from)/4, from+(b.rr-from)/2, from+(b.rr-from)*3/4, b.rr)
	})
	strap := resting.text("hr,rr\n", func(b truth) string { return sprintf("%.0f,%.0f", 60_000/b.rr, b.rr*1.024) })
	for content, want := range map[string]string{interpolated: "resampled", strap: "--rr-sample-rate 1024"} {
		if r := mustRead(t, content); !slices.ContainsFunc(r.Info.Checks, func(c device.Check) bool { return !c.Passed && strings.Contains(c.Text, want) }) {
			t.Errorf("no doubt says %q: %v", want, r.Info.Checks)
		}
	}
	if _, err := readString("# RR in samples\n"+fast.list(), configs.Input{}); err == nil || !strings.Contains(err.Error(), "--rr-sample-rate") {
		t.Errorf("a list that says it is in samples gave %v", err)
	}
}
