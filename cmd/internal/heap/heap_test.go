package heap

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"
)

func gcPercent() int {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return int(sample[0].Value.Uint64())
}

func TestTheCollectorTurnsEagerAfterItsFirstRun(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	prepare()
	for deadline := time.Now().Add(time.Minute); gcPercent() != laterPercent; runtime.GC() {
		if time.Now().After(deadline) {
			t.Fatalf("the percentage stays at %d", gcPercent())
		}
	}
}

func TestAChosenPercentageIsKept(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(50))
	if prepare(); gcPercent() != 50 {
		t.Errorf("GOGC=50 became %d", gcPercent())
	}
}
