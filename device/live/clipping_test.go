package live

import (
	"path/filepath"
	"testing"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device/format"
)

func TestRealWavesAreNotCalledClipped(t *testing.T) {
	names, _ := filepath.Glob("../../../shared/data/waves/labchart/*.mat")
	if len(names) == 0 {
		t.Skip("the LabChart records are not in ../shared/data")
	}
	r, err := format.ReadFile(names[0], configs.Input{})
	if err != nil {
		t.Fatal(err)
	}
	var w faultWatch
	var faults heard
	w.recognise(r.Info.Channels)
	for s, err := range r.Waves {
		if err != nil {
			t.Fatal(err)
		}
		w.add(s, time.Time{}, faults.emit)
	}
	if len(faults) > 0 || w.clockS < 60 {
		t.Errorf("in %g s: %+v", w.clockS, faults)
	}
}
