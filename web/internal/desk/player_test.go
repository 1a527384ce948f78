package desk

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

func (p *Player) shown() state {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.state()
}

func (p *Player) at(t *testing.T, seconds float64) state {
	t.Helper()
	if err := p.Control(Control{Time: new(device.FromFloat(seconds))}); err != nil {
		t.Fatal(err)
	}
	return p.shown()
}

func placed(id int, kind device.MarkerKind, seconds, pressed device.Milli) device.Event {
	return device.Event{Kind: device.MarkerPlaced, At: pressed * 1000, Marker: device.Marker{ID: id, Kind: kind, Time: seconds * 1000}}
}

func TestMarkersFromAfterTheEndApplyFromTheirOwnTime(t *testing.T) {
	during := []device.Event{
		placed(1, device.Nitroglycerine, 20, 20), {Kind: device.MarkerRemoved, At: 30_000, Marker: device.Marker{ID: 1}},
		placed(2, device.TiltDown, 150, 150), placed(3, device.Nitroglycerine, 170, 170),
	}
	after := []device.Event{
		placed(4, device.TiltUp, 90, 400), placed(4, device.TiltUp, 100, 400), placed(2, device.TiltDown, 300, 400),
		{Kind: device.MarkerRemoved, At: 400_000, Marker: device.Marker{ID: 3}},
	}
	ended := merged(playerOf(120_000, steady(400)...).tape.Events, during)
	reviewed := slices.Clone(after)
	for i := range reviewed {
		reviewed[i].Reviewed = true
	}
	for name, events := range map[string][]device.Event{"ended": slices.Concat(ended, after), "interrupted": slices.Concat(ended[:len(ended)-1], reviewed)} {
		p := NewPlayer(Tape{Events: events, Protocol: configs.Default()}, Playback{Speed: 1})
		for seconds, want := range map[float64]stream.PhaseName{25: stream.Nitroglycerine, 95: stream.Supine, 200: stream.Tilted, 301: stream.Recovery} {
			if s := p.at(t, seconds); s.Phase.Name != want || (s.Risk.Value != nil) != (want == stream.Tilted) {
				t.Errorf("%s, at %g s: %s with risk %v, want %s", name, seconds, s.Phase.Name, s.Risk.Value, want)
			}
		}
	}
}

func TestTheNextStep(t *testing.T) {
	markers := []device.Event{
		placed(1, device.Nitroglycerine, 10, 10), placed(2, device.TiltUp, 20, 20), placed(3, device.Nitroglycerine, 30, 30),
		placed(4, device.Syncope, 40, 40), placed(5, device.Syncope, 42, 42), placed(6, device.TiltDown, 50, 50), placed(7, device.TiltUp, 60, 60),
	}
	p := NewPlayer(Tape{Events: merged(playerOf(120_000, steady(80)...).tape.Events, markers), Protocol: configs.Default()}, Playback{Speed: 1})
	for _, want := range []struct {
		at      float64
		marker  device.MarkerKind
		due     float64
		fainted bool
	}{
		{15, device.TiltUp, 1200, false}, {25, device.Nitroglycerine, 1220, false}, {35, device.TiltDown, 630, false},
		{45, device.TiltDown, 40, true}, {55, "", 350, true}, {65, device.Nitroglycerine, 1260, false},
	} {
		if got := p.at(t, want.at).Next; got.Marker != want.marker || got.Due.Float() != want.due || (got.Syncope != nil) != want.fainted {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestAReplayCountsTheSecondsOfAPause(t *testing.T) {
	p := playerOf(120_000, 1000, 1000, 24_000, 1000)
	if early, late := p.at(t, 4).Silent, p.at(t, 22).Silent; early != 0 || late != 20_000 {
		t.Errorf("silent for %s s at 4 s, and %s s at 22 s", early, late)
	}
}

func TestAFaintIsPlayedInRealTimeAndLeavesNoAlarm(t *testing.T) {
	protocol := configs.Default()
	for _, patient := range []sim.Patient{sim.Mixed, sim.Cardioinhibitory, sim.Vasodepressor} {
		recording, err := sim.Generate(patient, 4, protocol.Steps)
		if err != nil {
			t.Fatal(err)
		}
		synctest.Test(t, func(t *testing.T) {
			p := NewPlayer(Tape{Events: Attended(recording, &protocol.Alerts), Protocol: protocol, SlowForFaint: true}, Playback{Playing: true, Speed: 90})
			go p.Run(t.Context())
			warned, fainted, silent := 0, 0, false
			for s := p.shown(); !s.Ended; s = p.shown() {
				if len(s.Alarms) > 0 && s.Alarms[0].Priority == alert.High {
					warned++
					silent = silent || s.Alarms[0].Kind == alert.NoBeat && !s.Alarms[0].Over
				}
				if s.Phase.Upright && s.Next.Syncope != nil {
					fainted++
				}
				time.Sleep(time.Second)
			}
			if left := p.shown().Alarms; warned < 40 || fainted < 7 || len(left) > 0 || silent != (patient == sim.Cardioinhibitory) {
				t.Errorf("%s: warned for %d s, fainted for %d s, without a beat: %t, and left with %+v", patient, warned, fainted, silent, left)
			}
		})
	}
}

func TestARehearsalRunsOnTheOperatorsMarkersToAnOutcome(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		protocol := configs.Default()
		patient, err := sim.Rehearse(sim.Cardioinhibitory, 1, protocol.Steps)
		if err != nil {
			t.Fatal(err)
		}
		p := NewRehearsal(patient, "", protocol, Playback{Playing: true, Speed: 20})
		go p.Run(t.Context())
		markWhen := func(kind device.MarkerKind, ready func(state) bool) {
			for !ready(p.shown()) {
				time.Sleep(time.Second)
			}
			if speed := p.shown().Playback.Speed; speed != 1 {
				t.Errorf("%s is due at %g times real time", kind, speed)
			}
			if _, err := PlaceMarker(t.Context(), p, MarkerChange{Kind: kind}); err != nil {
				t.Fatal(err)
			}
		}
		isDue := func(s state) bool { return s.Clock > s.Next.Due+5000 }
		markWhen(device.TiltUp, isDue)
		if s := p.at(t, 600); s.Phase.Upright { // going back undoes what came later
			t.Errorf("at 600 s: %+v", s.Phase)
		}
		markWhen(device.TiltUp, isDue)
		markWhen(device.Nitroglycerine, isDue)
		markWhen(device.Syncope, func(s state) bool { return s.Looks == "The patient has lost consciousness." })
		markWhen(device.TiltDown, isDue)
		time.Sleep(time.Minute)
		if err := p.End(); err != nil {
			t.Fatal(err)
		}
		view, _ := p.View()
		if result := view.Record.Result(); view.Running || result.Outcome.Class != alert.Cardioinhibitory || len(result.Markers) != 4 || !result.Source.Simulated {
			t.Errorf("running %v, markers %v, outcome %+v", view.Running, result.Markers, result.Outcome)
		}
	})
}
