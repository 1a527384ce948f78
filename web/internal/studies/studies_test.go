package studies

import (
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"tiltwatch/configs"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
)

// heldPlan has three tests, each of which waits for release and then fails.
func heldPlan(release chan struct{}, analysed *atomic.Int32) Plan {
	plan := Plan{Options: study.DefaultOptions(configs.Default()), subjects: map[string]string{"a": "S1"}}
	plan.Entries = []study.Entry{{Name: "a", Group: "g"}, {Name: "b", Group: "g"}, {Name: "c", Group: "g"}}
	plan.Options.Workers = 1
	plan.Options.Analyse = func(study.Entry) (*stream.Result, []string, error) {
		analysed.Add(1)
		<-release
		return nil, nil, errors.New("it is damaged")
	}
	return plan
}

func TestACancelledStudyStopsAndAFailedOneSaysWhy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r Runner
		var analysed atomic.Int32
		release := make(chan struct{})
		id, _ := r.Start(t.Context(), heldPlan(release, &analysed))
		synctest.Wait()
		r.Remove(id)
		close(release)
		synctest.Wait()
		if _, err := r.Find(id); err == nil || analysed.Load() > 2 {
			t.Errorf("it is still known, or went on to %d tests", analysed.Load())
		}

		id, _ = r.Start(t.Context(), heldPlan(release, &analysed))
		synctest.Wait()
		s, _ := r.Find(id)
		if s.State != Failed || !strings.Contains(s.Error, "left out") || s.Tests[0].Subject != "S1" || s.Tests[0].LeftOut != "it is damaged" {
			t.Errorf("%+v", s)
		}
		for range kept {
			_, _ = r.Start(t.Context(), heldPlan(release, &analysed))
			synctest.Wait()
		}
		if _, err := r.Find(id); err == nil || len(r.List()) != kept {
			t.Errorf("the oldest stays, among %d", len(r.List()))
		}
	})
}
