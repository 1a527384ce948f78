package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

// The test binary doubles as the program, so that a real process can be killed.
const asProgram = "TILTWATCH_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

func program(args ...string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], args...)
	cmd.Env = append(os.Environ(), asProgram+"=1", "GORACE=atexit_sleep_ms=0")
	return cmd
}

// check fails the test on an error.
func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// must gives a value, and fails the test that it is then called with on an error.
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		check(t, err)
		return value
	}
}

// unhurried gives the flags under which no alarm is raised while a test takes its time between beats.
func unhurried(t *testing.T) []string {
	t.Helper()
	return []string{"--config", tempFile(t, "unhurried.toml", "[alerts]\nno_beat_s = 60.0\nsignal_lost_s = 600.0\n")}
}

// serve starts a server on a free port, unless args name one. One that records is unhurried, unless they name a config.
func serve(t *testing.T, args ...string) *rig.Server {
	t.Helper()
	if slices.Contains(args, "--data") && !slices.Contains(args, "--config") {
		args = append(args, unhurried(t)...)
	}
	if !slices.Contains(args, "--listen") {
		args = append(args, "--listen", "127.0.0.1:0")
	}
	return started(t, program(append(args, "--no-browser")...))
}

func started(t *testing.T, cmd *exec.Cmd) *rig.Server {
	t.Helper()
	server := must(rig.Start(cmd))(t)
	t.Cleanup(func() {
		if server.Kill(); strings.Contains(server.Errors(), "DATA RACE") || strings.Contains(server.Errors(), "panic") {
			t.Error(server.Errors())
		}
	})
	return server
}

func newCable(t *testing.T) *rig.Cable {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("serial ports are tested on Linux pseudo-terminals")
	}
	cable := must(rig.NewCable(t.TempDir()))(t)
	t.Cleanup(func() { _ = cable.Unplug() })
	return cable
}

// bench is a monitor that records from a cable.
type bench struct {
	*rig.Server
	cable *rig.Cable
	data  string
}

func newBench(t *testing.T, args ...string) *bench {
	t.Helper()
	b := &bench{cable: newCable(t), data: t.TempDir()}
	b.start(t, args...)
	return b
}

func (b *bench) start(t *testing.T, args ...string) {
	t.Helper()
	b.Server = serve(t, append([]string{"monitor", "--serial", b.cable.Port, "--data", b.data, "--listen", reservedAddress(t)}, args...)...)
	check(t, b.AwaitLink("up"))
}

// restart starts a killed monitor again where its pages look for it, as a double click does: without a source.
func (b *bench) restart(t *testing.T) {
	t.Helper()
	b.Server = serve(t, "--data", b.data, "--listen", strings.TrimPrefix(b.URL, "http://"))
}

// reservedAddress gives an address that the system hands to nobody else, even between a kill and a restart.
// A connection that outlives its listener keeps the port, and lets a new listener have it by name.
func reservedAddress(t *testing.T) string {
	t.Helper()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer listener.Close()
	near := must(net.Dial("tcp", listener.Addr().String()))(t)
	far := must(listener.Accept())(t)
	t.Cleanup(func() { _ = errors.Join(near.Close(), far.Close()) })
	return listener.Addr().String()
}

// openTab opens the bench's page. Empty lines keep the port from being reopened, and a gap from being marked, while a slow browser works.
func (b *bench) openTab(t *testing.T) *tab {
	t.Helper()
	go func() {
		for tick := time.Tick(time.Second); ; {
			select {
			case <-t.Context().Done():
				return
			case <-tick:
				_ = b.cable.Send("\n") // a fault shows when beats are sent
			}
		}
	}()
	return openTab(t, b.URL)
}

// save waits until all that the test has is on disk, which an operator's action does even if it changes nothing.
func (b *bench) save(t *testing.T) {
	t.Helper()
	check(t, b.Call("POST", "/acknowledge", object{"alerts": []any{}}, nil))
}

// mark presses a marker's key, and moves the marker back to a time that the beats have reached.
func (b *bench) mark(t *testing.T, page *tab, key string, at device.Milli) {
	t.Helper()
	before := must(b.Live())(t).Markers
	page.keys(key)
	after := must(b.Await("the marker of "+key, func(r *stream.Result) bool { return len(r.Markers) > len(before) }))(t).Markers
	newest := slices.MaxFunc(after, func(a, b device.Marker) int { return a.ID - b.ID })
	if at > newest.Time {
		t.Fatalf("%s s is still to come, so the marker would count only on a slow machine", at)
	}
	check(t, b.Call("PATCH", fmt.Sprint("/markers/", newest.ID), object{"time_s": at}, nil))
}

// pace sends beats one by one, so that the link counts as beat by beat and a silence raises no_beat.
func (b *bench) pace(t *testing.T, beats []device.Beat) {
	t.Helper()
	for i := range beats {
		time.Sleep(250 * time.Millisecond) // longer than any batch leaves between its beats
		b.feed(t, beats[i:i+1])
	}
}

// awaitMarkers waits for the test's markers to have these labels, joined by |.
func (b *bench) awaitMarkers(t *testing.T, want string) []device.Marker {
	t.Helper()
	return must(b.Await("the markers "+want, func(r *stream.Result) bool {
		var labels []string
		for _, m := range r.Markers {
			labels = append(labels, m.Label)
		}
		return strings.Join(labels, "|") == want
	}))(t).Markers
}

// level gives n beats after the given time, a second apart, at one pressure.
func level(after device.Milli, n int, sbp device.Milli) (beats []device.Beat) {
	for i := range device.Milli(n) {
		beats = append(beats, device.Beat{Time: (after + i + 1) * 1000, RR: 990_000 + i%2*20_000, SBP: sbp * 1000, DBP: sbp * 650})
	}
	return beats
}

// feed sends beats, and waits until the test has them.
func (b *bench) feed(t *testing.T, beats []device.Beat) *stream.Result {
	t.Helper()
	before := must(b.Live())(t).Beats
	check(t, b.cable.Send(rig.Header+rig.Lines(beats...)))
	return must(b.AwaitBeats(before + len(beats)))(t)
}

func (b *bench) sessions(t *testing.T) (sessions []archive.Session) {
	t.Helper()
	check(t, json.Unmarshal([]byte(output(t, "sessions", "--format", "json", "--data", b.data)), &sessions))
	return sessions
}

// madeUpTest is tilted at 400 s, gets nitroglycerine at 1120 s and then faints.
func madeUpTest(t *testing.T, patient sim.Patient) *device.Recording {
	t.Helper()
	steps := configs.Default().Steps
	steps.SupineMin, steps.TiltMin, steps.RecoveryMin = 400.0/60, 12, 2
	return must(sim.Generate(patient, 3, steps))(t)
}

func analyzed(t *testing.T, args ...string) *stream.Result {
	t.Helper()
	var result stream.Result
	check(t, json.Unmarshal([]byte(output(t, append([]string{"analyze", "--format", "json"}, args...)...)), &result))
	return &result
}

// requireSameWindows compares to the bit. Only a window that is still filling may be called short in one of the two.
func requireSameWindows(t *testing.T, got, want *stream.Result) {
	t.Helper()
	if got.Beats != want.Beats || len(got.Windows) != len(want.Windows) {
		t.Fatalf("%d beats in %d windows, want %d in %d", got.Beats, len(got.Windows), want.Beats, len(want.Windows))
	}
	for i, w := range want.Windows {
		g := got.Windows[i]
		for _, each := range []*stream.Window{&g, &w} {
			for _, status := range []*stream.Status{&each.Status, &each.RR.Status, &each.SBP.Status} {
				if *status == stream.Filling {
					*status = stream.Short
				}
			}
			each.Fill = 0
		}
		if !reflect.DeepEqual(g, w) {
			t.Errorf("window %s differs: %s with %d beats, want %s with %d", w.Name, g.Status, g.Beats, w.Status, w.Beats)
		}
	}
}

func hasAlert(kind alert.Kind) func(*stream.Result) bool {
	return func(r *stream.Result) bool {
		return slices.ContainsFunc(r.Alerts, func(a alert.Alert) bool { return a.Kind == kind })
	}
}

// hasOpenAlert is hasAlert for one that has not ended, and so came after the last beat.
func hasOpenAlert(kind alert.Kind) func(*stream.Result) bool {
	return func(r *stream.Result) bool {
		return slices.ContainsFunc(r.Alerts, func(a alert.Alert) bool { return a.Kind == kind && a.Ended == nil })
	}
}

func requireStatus(t *testing.T, what string, err error, want int) {
	t.Helper()
	if refusal, ok := errors.AsType[*rig.StatusError](err); !ok || refusal.Status != want {
		t.Errorf("%s: got %v, want status %d", what, err, want)
	}
}

type object = map[string]any
