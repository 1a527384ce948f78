package live

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
)

// standIn plays a converter at the far end of a pseudo-terminal. Input 1 has an ECG at 1 V a mV,
// and input 2 a pressure at 100 mmHg a volt.
type standIn struct {
	model string
	// shares divides the rate among the inputs.
	shares bool
	volts  func(input int, seconds float64) float64
	file   *os.File

	mu       sync.Mutex
	commands []string
	inputs   []int
	divisor  int
	// began is when the scan did, and zero while idle.
	origin, began time.Time
	scans, drop   int
	unsent        []byte
}

func plugIn(t *testing.T, s *standIn) (port string) {
	t.Helper()
	t.Parallel()
	far, near, err := pty.Open()
	if err == nil {
		_, err = term.MakeRaw(int(near.Fd()))
	}
	if err != nil {
		t.Fatal(err)
	}
	if s.file, s.origin = far, time.Now(); s.inputs != nil { // it was left scanning
		s.began = s.origin
	}
	if s.volts == nil {
		beats := simulated(t, 120).Beats
		waves := [][]float32{sim.Draw(beats, 0, 0, 1e6).Values, sim.Draw(beats, 1, 0, 1e6).Values}
		s.volts = func(input int, seconds float64) float64 {
			return float64(waves[input][int(seconds*250)]) / []float64{1, 100}[input]
		}
	}
	go s.obey()
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(4 * time.Millisecond) {
			s.send()
		}
	}()
	t.Cleanup(func() { near.Close(); far.Close() })
	return near.Name()
}

func (s *standIn) obey() {
	for commands := bufio.NewReader(s.file); ; {
		command, err := commands.ReadString('\r')
		if err != nil {
			return
		}
		command = strings.TrimSuffix(command, "\r")
		s.mu.Lock()
		s.commands = append(s.commands, command)
		var position, input int
		if _, err := fmt.Sscanf(command, "slist %d %d", &position, &input); err == nil {
			s.inputs = append(s.inputs[:position], input)
		}
		_, _ = fmt.Sscanf(command, "srate %d", &s.divisor)
		switch command {
		case "start":
			s.began, s.scans, s.unsent = time.Now(), 0, nil
		case "stop":
			s.began = time.Time{}
		}
		if s.began.IsZero() && s.model != "" {
			fmt.Fprintf(s.file, "\x00%s%s\r\x00", command, map[string]string{"info 1": " " + s.model, "info 9": " 60000000"}[command])
		}
		s.mu.Unlock()
	}
}

func (s *standIn) send() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.began.IsZero() {
		return
	}
	rate := 60e6 / float64(s.divisor)
	if s.shares {
		rate /= float64(len(s.inputs))
	}
	for ; float64(s.scans) < rate*time.Since(s.began).Seconds(); s.scans++ {
		for position, input := range s.inputs {
			value := int16(max(-32768, min(32767, math.Round(3276.8*s.volts(input, s.began.Sub(s.origin).Seconds()+float64(s.scans)/rate)))))
			if s.model == "1100" {
				if value &^= 15; position == 0 {
					value |= 3
				}
			}
			s.unsent = binary.LittleEndian.AppendUint16(s.unsent, uint16(value))
		}
	}
	if packets := len(s.unsent) &^ 15; packets > 0 {
		_, _ = s.file.Write(s.unsent[s.drop:packets])
		s.unsent, s.drop = s.unsent[packets:], 0
	}
}

var finometer = configs.Waves{ECG: configs.Channel{Gain: 1}, Pressure: configs.Channel{Gain: 100}}

// listen runs a converter until done, which is asked at each event.
func listen(t *testing.T, port string, settings configs.Waves, done func(*heard, device.Event) bool) (h heard) {
	t.Helper()
	source, err := DATAQ(port, settings)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 80*time.Second)
	defer cancel()
	met := false
	err = source.Run(ctx, func(e device.Event) {
		if h.emit(e); !met && done(&h, e) {
			met = true
			cancel()
		}
	})
	if err != nil || !met {
		t.Fatalf("gave up with %d beats and %+v: %v", len(h.beats()), h.of(device.LinkDown), err)
	}
	return h
}

func TestAConverterIsSetUpMeasuredAndRead(t *testing.T) {
	for _, c := range []struct {
		model  string
		shares bool
		rate   float64
		note   string
	}{{"2108", false, 1000, ""}, {"1110", true, 500, "each input has 500"}, {"1100", false, 1000, "steps by 0.49 mmHg"}} {
		t.Run(c.model, func(t *testing.T) {
			// It was left scanning by a program that was killed.
			s := &standIn{model: c.model, shares: c.shares, inputs: []int{0}, divisor: 60_000}
			h := listen(t, plugIn(t, s), finometer, func(_ *heard, e device.Event) bool { return e.Beat.SBP > 0 && e.Beat.RR > 0 })
			info, last := h.info(t), h.beats()[len(h.beats())-1]
			if info.Format != "DATAQ DI-"+c.model || info.Channels[1].Rate != c.rate || !strings.Contains(fmt.Sprint(info.Notes), c.note) {
				t.Errorf("%+v", info)
			}
			if !slices.ContainsFunc(simulated(t, 120).Beats, func(b device.Beat) bool {
				return math.Abs((b.RR-last.RR).Float()) < 5 && math.Abs((b.SBP-last.SBP).Float()) < 1
			}) {
				t.Errorf("there was no beat %+v", last)
			}
			if v := h.of(device.Sampled)[0].Samples.Values[0]; c.model == "1100" && int(math.Round(float64(v)*3276.8))%16 != 0 {
				t.Errorf("the digital inputs are in %g V", v)
			}
			s.mu.Lock()
			defer s.mu.Unlock()
			want := "stop|info 1|info 9|encode 0|ps 0|slist 0 0|slist 1 1|" + map[string]string{"2108": "dec 1|"}[c.model] + "srate 60000|start"
			if got := strings.Join(s.commands, "|"); !strings.HasPrefix(got, want) {
				t.Errorf("the commands were %s", got)
			}
		})
	}
}

func TestLostBytesStartTheConverterAgainAndGiveNoWrongValue(t *testing.T) {
	for _, lost := range []int{1, 2, 3} {
		t.Run(fmt.Sprint(lost), func(t *testing.T) {
			// The ECG lies about 0 V and the pressure about 1 V, with the noise that any input has.
			s := &standIn{model: "2108", volts: func(input int, at float64) float64 {
				return float64(input) + 0.2*math.Sin(7*at) + 0.004*math.Sin(2e3*at)
			}}
			drop := sync.OnceFunc(func() {
				s.mu.Lock()
				defer s.mu.Unlock()
				s.drop = lost
			})
			h := listen(t, plugIn(t, s), finometer, func(_ *heard, e device.Event) bool {
				if e.Kind == device.Sampled {
					drop()
				}
				return e.Fault == device.LostSamples
			})
			if down := h.of(device.LinkDown); len(down) == 0 || !strings.Contains(down[0].Text, "out of step") {
				t.Errorf("%+v", down)
			}
			for _, e := range h.of(device.Sampled) {
				bounds := [][2]float32{{-0.3, 0.3}, {70, 130}}[e.Samples.Channel]
				if low, high := slices.Min(e.Samples.Values), slices.Max(e.Samples.Values); low < bounds[0] || high > bounds[1] {
					t.Fatalf("channel %d ran from %g to %g", e.Samples.Channel, low, high)
				}
			}
		})
	}
}

func TestAnInputAtTheEndOfItsRangeIsClipped(t *testing.T) {
	port := plugIn(t, &standIn{model: "2108", volts: func(input int, _ float64) float64 { return 12 * float64(1-input) }})
	h := listen(t, port, configs.Waves{}, func(_ *heard, e device.Event) bool { return e.Fault == device.ClippedECG })
	if info := h.info(t); info.Channels[1].Kind == device.Pressure || !strings.Contains(fmt.Sprint(info.Notes), "not calibrated") {
		t.Errorf("without gains: %+v", info)
	}
}

func TestTheWrongDeviceOrInputIsNamed(t *testing.T) {
	for model, want := range map[string]string{"": "CDC mode", "4718": "use a DI-1100", "1100": "has no input 5"} {
		t.Run(want, func(t *testing.T) {
			settings := configs.Waves{Pressure: configs.Channel{Source: "5"}}
			h := listen(t, plugIn(t, &standIn{model: model}), settings, func(*heard, device.Event) bool { return true })
			if h[0].Kind != device.LinkDown || !strings.Contains(h[0].Text, want) {
				t.Errorf("%+v", h[0])
			}
		})
	}
	if _, err := DATAQ("COM3", configs.Waves{ECG: configs.Channel{Source: "2"}}); err == nil {
		t.Error("one input was taken for both channels")
	}
}
