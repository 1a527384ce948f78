// Package wavefile finds the beats in files of sampled waves.
//
// Each format is a file here, and an entry in formats that opens it as a source. All else is
// shared: the channels are surveyed and chosen, and their samples stream through the finder
// of beats. Nothing that names a patient is kept or quoted, be it a header's words or a file's name.
package wavefile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"
	"sync"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/finder"
	"tiltwatch/device/internal/samples"
)

// formats each give nil for a file that is not theirs.
var formats = []func(*file) (*source, error){openWFDB, openEDF, openLabChartMAT, openLabChartText, openBIOPAC, openTable}

// source is a file of waves whose header has been read.
type source struct {
	format  string
	signals []samples.Signal
	// timeOfDay is that of time 0, in seconds, or nil.
	timeOfDay *float64
	// read gives the samples from the start, roughly in order of time. It may return errRateRevised.
	read func(*samples.Sink) error
	// atItsWord is set where the names are not to be checked against the shapes, as on a live link.
	atItsWord bool

	surveyed *samples.Survey
}

// errRateRevised says that the signals' rates have been corrected, and all must be read again.
var errRateRevised = errors.New("the times do not keep to one rate: export the samples again, evenly spaced")

// Read reads the named file if it holds waves, and otherwise gives what readBeats does.
// The recording's Waves reads from fsys again.
func Read(fsys fs.FS, name string, in *configs.Input, readBeats func() (*device.Recording, error)) (*device.Recording, error) {
	f := &file{fsys: fsys, name: name, in: in, beats: sync.OnceValues(readBeats)}
	s, err := f.recognise()
	switch {
	case err != nil:
		return nil, err
	case s == nil:
		return f.beats()
	}
	r, err := s.record(in)
	if errors.Is(err, errRateRevised) {
		return s.record(in)
	}
	return r, err
}

func (f *file) recognise() (*source, error) {
	if !f.peek() {
		return nil, nil
	}
	for _, open := range formats {
		if s, err := open(f); s != nil || err != nil || f.isBeats {
			return s, err
		}
	}
	return nil, nil
}

// survey looks at the signals once. A fault in the file is left for the reading to report.
func (s *source) survey() *samples.Survey {
	if s.surveyed == nil {
		if s.surveyed = samples.NewSurvey(s.signals); !s.surveyed.Sink.Done {
			_ = s.read(&s.surveyed.Sink)
		}
	}
	return s.surveyed
}

func (s *source) plan(settings configs.Waves) (*samples.Plan, error) {
	if s.atItsWord {
		return samples.Choose(s.signals, nil, settings)
	}
	return samples.Choose(s.signals, s.survey(), settings)
}

// record finds the beats.
func (s *source) record(in *configs.Input) (*device.Recording, error) {
	plan, err := s.plan(in.Waves)
	if err != nil {
		return nil, err
	}
	g := &gatherer{}
	account := samples.NewAccount(in.Markers, g.take)
	r := &device.Recording{Info: device.Info{Channels: plan.Channels}}
	r.Waves = func(yield func(device.Samples, error) bool) {
		g.failure = s.stream(plan, account, func(run device.Samples) bool {
			g.samples += len(run.Values)
			return yield(run, nil) && len(g.markers) <= device.MaxMarkers
		})
	}
	err = finder.Fill(r)
	if err := cmp.Or(err, g.verdict(plan, r)); err != nil {
		return nil, err
	}
	slices.SortStableFunc(g.markers, func(a, b device.Marker) int { return cmp.Compare(a.Time, b.Time) })
	r.Markers, r.Info, r.Waves = g.markers, plan.Info(s.format, account), s.waves(plan)
	r.Info.Skipped, r.Info.Problems = g.skipped, g.problems
	if s.timeOfDay != nil {
		r.Start = new(device.FromFloat(*s.timeOfDay))
	}
	return r, nil
}

// waves reads the samples again, in runs that the receiver may keep.
func (s *source) waves(plan *samples.Plan) iter.Seq2[device.Samples, error] {
	return func(yield func(device.Samples, error) bool) {
		wanted := true
		err := s.stream(plan, nil, func(run device.Samples) bool {
			run.Values = slices.Clone(run.Values)
			wanted = yield(run, nil)
			return wanted
		})
		if err != nil && wanted {
			yield(device.Samples{}, fmt.Errorf("the waves cannot be read again: %w", err))
		}
	}
}

var errTooLong = fmt.Errorf("the samples run past %d days: check the rate and the times, or split the file", samples.MaxSeconds/(24*3600))

// stream gives the used channels' scaled samples to take, for as long as it returns true.
func (s *source) stream(plan *samples.Plan, account *samples.Account, take func(device.Samples) bool) error {
	plan = plan.Anew()
	out := &samples.Sink{Want: plan.Want(), Account: account}
	var failure error
	out.Run = func(signal int, first int64, values []float32) {
		if out.Done {
			return
		}
		if first < 0 || float64(first) > samples.MaxSeconds*s.signals[signal].Rate {
			out.Done, failure = true, errTooLong
		} else if run := plan.Apply(signal, first, values); len(run.Values) > 0 {
			out.Done = !take(run)
		}
	}
	err := s.read(out)
	return cmp.Or(failure, err)
}
