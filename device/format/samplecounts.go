package format

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// RR counted in samples looks just like RR in ms at another heart rate. Only a
// second column can expose it: one that numbers the samples, the rate, or a clock.

const ifSamples = "if RR is counted in samples, give their rate with --rr-sample-rate"

// usualSampleRates are in Hz. Bluetooth straps count in 1/1024 s.
var usualSampleRates = []float64{100, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500, 512, 1024, 2000, 2048, 4000, 4096, 5000, 10_000}

// samplesAdvice names the usual rate that is near one that was measured.
func samplesAdvice(measured float64) string {
	nearest := slices.MinFunc(usualSampleRates, func(a, b float64) int {
		return int(math.Copysign(1, math.Abs(a-measured)-math.Abs(b-measured)))
	})
	if math.Abs(measured/nearest-1) < 0.015 {
		return fmt.Sprintf("if RR is counted in samples at %g Hz, give --rr-sample-rate %[1]g", nearest)
	}
	return ifSamples
}

var saysSamples = regexp.MustCompile(`(?i)\b(?:rri?|ibi|intervals?|units?)\b[^\n,;\t]{0,20}?(?:\bin |[:=(\[] ?)samples\b`)

// checkPreamble refuses a file whose own words say that its intervals are counts of samples.
func checkPreamble(data []byte, t *table) error {
	if t.rrIsTime || !saysSamples.Match(data[:min(len(data), maxHeaderBytes)]) {
		return nil
	}
	return errors.New("the file says that RR is in samples: give their rate with --rr-sample-rate, such as --rr-sample-rate 500, or else --rr-unit ms")
}

func (h heading) numbersSamples() bool {
	isIndex := func(word string) bool { return strings.Contains(h.whole, word) }
	return h.unit == "samples" || h.unit == "" && slices.ContainsFunc(strings.Fields("sampl smpl index idx peak pos loc frame tick"), isIndex)
}

func (f *firstRows) findSampleCounts() error {
	l := f.layout
	intervals := numbers(f.intervals())
	counter := f.sampleCounter()
	switch declared := l.unit(qRR); {
	case f.in.RRSampleRate > 0:
		f.rrUnit, f.sampleRate, f.rrIsTime, f.mostlyUsual = "samples", f.in.RRSampleRate, true, true
		if counter >= 0 && f.in.TimeColumn == "" && (l.column(qTime) < 0 || l.column(qTime) == counter) {
			l.columns[qTime], f.timeUnit = []int{counter}, "samples"
		}
		return nil
	case declared == "samples":
		return fmt.Errorf("column %d is in samples: give their rate with --rr-sample-rate, such as --rr-sample-rate 500", l.column(qRR)+1)
	case declared != "" || f.in.RRUnit != "" || len(intervals) == 0 || !l.dialect.isGeneric():
		return nil
	}
	const shortestAtRest, longestAtRest = 650, 1300
	switch usual := median(intervals); {
	case counter < 0 || !l.headings[counter].numbersSamples():
	case usual >= shortestAtRest && usual <= longestAtRest:
		f.doubts = append(f.doubts, doubt(rateCheck, "RR is counted in samples, as column %d is, and they were taken for 1000 a second: give their rate with --rr-sample-rate.", counter+1))
	default:
		return fmt.Errorf("RR is counted in samples, as column %d is, and nothing gives their rate: give it with --rr-sample-rate, such as --rr-sample-rate 500", counter+1)
	}
	f.waitIf(len(f.records) < 3 && slices.ContainsFunc(l.headings, heading.numbersSamples))
	return f.compareWithRate()
}

// sampleCounter gives a column of whole numbers whose steps are the intervals, or -1.
func (f *firstRows) sampleCounter() int {
	l := f.layout
	intervals := f.column(l.column(qRR))
	for _, i := range slices.Concat(l.columns[qTime], f.spareColumns()) {
		if h := l.headings[i]; h.unit != "" && h.unit != "samples" {
			continue
		}
		stamps := stampsOf(f.column(i), intervals, func(cell string) float64 { return median(numbers([]string{cell})) })
		atEnd, atStart := exactSteps(stamps, 0.001, 0.0005)
		if len(stamps) > 2 && 2*max(atEnd, atStart) > len(stamps) && stamps[1].rr > 20 {
			return i
		}
	}
	return -1
}

// findSampleClock takes the times from the numbers of the samples, where RR is a time and so gives their rate.
func (f *firstRows) findSampleClock() {
	for _, i := range f.spareColumns() {
		stamps := f.stamps(i)
		for _, rate := range usualSampleRates {
			if atEnd, _ := exactSteps(stamps, 1/rate, 1.1/rate+0.001); f.layout.headings[i].numbersSamples() && f.rrUnit != "samples" && 2*atEnd > max(len(stamps), 6) {
				f.layout.columns[qTime], f.timeUnit, f.sampleRate, f.rrIsTime = []int{i}, "samples", rate, true
				return
			}
		}
	}
}

// compareWithRate refuses intervals that are a steady multiple of what the heart rate beside them says.
func (f *firstRows) compareWithRate() error {
	l := f.layout
	var perSecond []float64
	for _, r := range f.records {
		if pair := numbers([]string{l.cell(r.cells, qRR), l.cell(r.cells, qRate)}); len(pair) == 2 && pair[0] > 20 && partsOf(l.cell(r.cells, qRR)) == nil && pair[1] > 25 && pair[1] < 250 {
			perSecond = append(perSecond, pair[0]*pair[1]/60)
		}
	}
	rate := median(perSecond)
	isSteady := mostly(perSecond, func(v float64) bool { return math.Abs(v/rate-1) < 0.1 })
	if isSteady && len(perSecond) >= fileGuessRows && math.Abs(rate-1024) < 6 {
		f.doubts = append(f.doubts, doubt(rateCheck, "RR is 2.4%% longer than the heart rate in column %d says, as that of a Bluetooth strap is: %s.", l.column(qRate)+1, samplesAdvice(rate)))
	}
	isOff := isSteady && (rate < 650 || rate > 1600)
	f.waitIf(isOff)
	if f.rrIsTime = isSteady && !isOff; isOff && len(perSecond) > 4 {
		return fmt.Errorf("RR in ms does not fit the heart rate in column %d: %s, or else --rr-unit ms", l.column(qRate)+1, samplesAdvice(rate))
	}
	return nil
}
