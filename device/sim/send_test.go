package sim

import (
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/device"
)

func TestLinesGoOutWhenDueAndStopWithTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := &device.Recording{Info: device.Info{Simulated: true}}
		for i := range device.Milli(100) {
			r.Beats = append(r.Beats, device.Beat{Time: 1000 * (i + 1), RR: 1_000_000})
		}
		ctx, cancel := context.WithTimeout(t.Context(), 5250*time.Millisecond)
		defer cancel()
		var out strings.Builder
		if err := Send(ctx, &out, r, 2); err != nil {
			t.Fatal(err)
		}
		if want := "8.000,1000,,,\n# SIMULATED\n9.000,1000,,,\n10.000,1000,,,\n"; !strings.HasSuffix(out.String(), want) {
			t.Errorf("5.25 s at double speed gave\n%s", out.String())
		}
	})
}
