package samples

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// heard is all that a decoder emitted, with each channel's samples by their numbers.
type heard struct {
	info     device.Info
	samples  map[int]map[int64]float32
	markers  []device.Marker
	problems []string
}

func (h *heard) take(e device.Event) {
	switch e.Kind {
	case device.Recognised:
		h.info = *e.Info
	case device.MarkerPlaced:
		h.markers = append(h.markers, e.Marker)
	case device.BadLine:
		h.problems = append(h.problems, e.Text)
	case device.Sampled:
		if h.samples == nil {
			h.samples = map[int]map[int64]float32{}
		}
		if h.samples[e.Samples.Channel] == nil {
			h.samples[e.Samples.Channel] = map[int64]float32{}
		}
		for i, v := range e.Samples.Values {
			if !isMissing(v) {
				h.samples[e.Samples.Channel][e.Samples.First+int64(i)] = v
			}
		}
	}
}

func hear(text string, piece int, in configs.Input) *heard {
	h, d := &heard{}, NewDecoder(in)
	for data := range slices.Chunk([]byte(text), piece) {
		d.Decode(data, h.take)
	}
	d.Finish(h.take)
	return h
}

// numbered gives rows from..to whose one value is their own number.
func numbered(from, to int, time func(n int) string) string {
	var rows strings.Builder
	for n := from; n < to; n++ {
		fmt.Fprintf(&rows, "%s,%d\n", time(n), n)
	}
	return rows.String()
}

func at(rate float64, format string) func(int) string {
	return func(n int) string { return fmt.Sprintf(format, float64(n)/rate) }
}

// checkPlaces wants so many samples, each at its own number.
func (h *heard) checkPlaces(t *testing.T, count int) {
	t.Helper()
	if len(h.samples[0]) != count {
		t.Errorf("%d samples, want %d; problems %.3q", len(h.samples[0]), count, h.problems)
	}
	for n, v := range h.samples[0] {
		if n != int64(v) {
			t.Fatalf("row %v became sample %d", v, n)
		}
	}
}

const ecgHeader = "time_s,ecg_mv\n"

func TestTheRateIsFoundThroughRounding(t *testing.T) {
	for _, rate := range []float64{100, 125, 128, 200, 250, 256, 300, 1000.0 / 3, 360, 400, 500, 512, 720, 800, 977, 1000, 1024, 2000, 2048} {
		for _, format := range []string{"%.3f", "%.4f", "%.6f", "%g", "%.6g", "%.18e"} {
			if rate == 977 && format == "%.3f" {
				continue // it cannot be told from 1000 Hz with rows lost
			}
			t.Run(fmt.Sprintf("%.0f %s", rate, format), func(t *testing.T) {
				rows := int(2.5 * rate)
				h := hear(ecgHeader+numbered(0, rows, at(rate, format)), 4096, configs.Input{})
				if got := h.info.Channels[0].Rate; math.Abs(got-rate) > 1e-9 {
					t.Errorf("rate %v", got)
				}
				h.checkPlaces(t, rows)
			})
		}
	}
}

func TestOtherClocks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		header string
		time   func(int) string
	}{
		"ms":          {"Time (ms),ECG", func(n int) string { return fmt.Sprint(4 * n) }},
		"unstated ms": {"time,ECG", func(n int) string { return fmt.Sprint(4 * n) }},
		"minutes":     {"min,ECG", func(n int) string { return fmt.Sprintf("%g", float64(n)/250/60) }},
		"epoch":       {"timestamp,ECG", func(n int) string { return fmt.Sprintf("%.3f", 1.7e9+float64(n)/250) }},
		"jitter": {"time_s,ECG", func(n int) string {
			return fmt.Sprintf("%.6f", float64(n)/250+float64(min(n, 1))*0.003*random.Float64())
		}},
		"midnight": {"Time,ECG", func(n int) string {
			return time.Date(2020, 1, 1, 23, 59, 57, n*4e6, time.UTC).Format("2006-01-02 15:04:05.000")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			h := hear(c.header+"\n"+numbered(0, 1500, c.time), 999, configs.Input{})
			if got := h.info.Channels[0].Rate; got != 250 {
				t.Errorf("rate %v", got)
			}
			h.checkPlaces(t, 1500)
		})
	}
}

func TestTimesThatRunOutOfDigitsLoseNoRow(t *testing.T) {
	hear(ecgHeader+numbered(996_000, 1_002_000, at(1000, "%.6g")), 4096, configs.Input{}).checkPlaces(t, 6000)
}

func TestLostAndDamagedRowsMoveNoOther(t *testing.T) {
	for _, rate := range []float64{250, 360, 1000} {
		time := at(rate, "%.3f")
		text := ecgHeader + numbered(0, 100, time) + numbered(101, 200, time) + numbered(260, 2500, time) + numbered(2501, 2600, time) +
			"9" + numbered(2600, 2700, time) + numbered(2699, 2800, time) + "2.8x,1\n" + numbered(2801, 2900, time) + numbered(5000, 5100, time)
		h := hear(text, 100, configs.Input{})
		h.checkPlaces(t, 3000-1-60-1-1-1)
		if len(h.problems) != 3 || !strings.HasPrefix(h.problems[0], "line 2540: the time is out of step") {
			t.Errorf("at %v Hz: %q", rate, h.problems)
		}
		if whole := hear(text, len(text), configs.Input{}); !reflect.DeepEqual(whole, h) {
			t.Error("the result depends on how the bytes are cut")
		}
	}
}

func TestARestartedClockMovesOnByTheOutage(t *testing.T) {
	h, d := &heard{}, NewDecoder(configs.Input{})
	d.Decode([]byte(ecgHeader+numbered(0, 1000, at(250, "%.3f"))+"4.0"), h.take)
	d.Break(10 * time.Second)
	d.Decode([]byte(ecgHeader+"0.000,3500\n0.004,3501\n0.008,3502\n"), h.take)
	h.checkPlaces(t, 1003)
	if len(h.problems) > 0 || len(h.info.Notes) != 1 {
		t.Errorf("problems %q, notes %q", h.problems, h.info.Notes)
	}
}

func TestCommentsAndMarkerCellsBecomeMarkers(t *testing.T) {
	time := at(250, "%.3f")
	h := hear("# Jane Doe\ntime_s,ecg_mv,marker\n# SIMULATED\n# born 1970\n"+numbered(0, 251, time)+"# Tilt up\n"+numbered(251, 750, time)+
		"3.000,750,NTG\n3.004,751,NTG\n3.005,,dizzy, pale\n"+numbered(752, 800, time), 64, configs.Input{})
	want := []device.Marker{{Time: 1000, Kind: device.TiltUp, Label: "Tilt up"}, {Time: 3000, Kind: device.Nitroglycerine, Label: "NTG"}, {Time: 3005, Kind: device.Symptom, Label: "dizzy, pale"}}
	if !slices.Equal(h.markers, want) || !h.info.Simulated {
		t.Errorf("markers %v, simulated %v", h.markers, h.info.Simulated)
	}
	h.checkPlaces(t, 800)
}

func TestSettingsScaleAChannel(t *testing.T) {
	in := configs.Input{Waves: configs.Waves{Rate: 200, Pressure: configs.Channel{Source: "Input B", Gain: 100, Offset: -5, Delay: 1}}}
	h := hear("ECG (uV);Input B\n"+strings.Repeat("500;1,25\n", 500), 50, in)
	want := []device.Channel{{Name: "ECG", Kind: device.ECG, Unit: "mV", Rate: 200}, {Name: "Input B", Kind: device.Pressure, Unit: "mmHg", Rate: 200, Delay: 1000}}
	if !slices.Equal(h.info.Channels, want) || h.samples[0][499] != 0.5 || h.samples[1][499] != 120 {
		t.Errorf("%v: %v mV, %v mmHg", h.info.Channels, h.samples[0][499], h.samples[1][499])
	}
}

func TestASlowerColumnHasItsOwnRate(t *testing.T) {
	text := "time_s,ecg_mv,pressure_mmhg\n"
	for n := range 1500 {
		text += fmt.Sprintf("%.3f,0,%s\n", float64(n)/500, map[bool]string{true: fmt.Sprint(n / 4)}[n%4 == 0])
	}
	h := hear(text, 77, configs.Input{})
	if h.info.Channels[1].Rate != 125 || len(h.samples[1]) != 375 || h.samples[1][374] != 374 {
		t.Errorf("%v, %d samples", h.info.Channels, len(h.samples[1]))
	}
}

func TestOnlyAHeaderOfWavesIsOne(t *testing.T) {
	for line, want := range map[string]bool{
		"time_s,ecg_mv,pressure_mmhg": true, "time_s,pressure_mmhg": true, "Zeit [s];EKG [mV]": true, "Time (s), ECG (mV)": true, "t ecg abp": true,
		"time_s,rr_ms,sbp_mmhg": false, "time,ECG RR,BP": false, "Time;Systolic pressure": false, "ecg_mv": false, "0.004,1.2": false, "": false,
	} {
		if IsHeader(line, configs.Input{}) != want {
			t.Errorf("%q: want %v", line, want)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	f.Add(ecgHeader+numbered(0, 120, at(50, "%.2f"))+"# Tilt\n0,1\n0.02,2\n", 7)
	f.Add("Time;EKG;ABP;Marker\n10:00:00.00;1,5;;\n10:00:00.01;-2e3;80;up\n10:00:00.02;NaN;81\n", 100)
	f.Fuzz(func(t *testing.T, text string, piece int) {
		if cut, whole := hear(text, max(1, piece), configs.Input{}), hear(text, len(text)+1, configs.Input{}); !reflect.DeepEqual(cut, whole) {
			t.Errorf("in pieces %+v, whole %+v", cut, whole)
		}
	})
}

func TestALinkOnWhichNoRowCanBeReadSaysSoAndRecovers(t *testing.T) {
	for row, want := range map[string]string{"soon,1,80\n": "the time cannot be read", "0.004\n": "too few cells"} {
		h, d := &heard{}, NewDecoder(configs.Input{})
		d.Decode([]byte("time_s,ecg_mv,pressure_mmhg\n"+strings.Repeat(row, 100)), h.take)
		if len(h.problems) == 0 || !strings.Contains(h.problems[0], want) {
			t.Errorf("%q: got %q", row, h.problems)
		}
		for n := range 600 {
			d.Decode(fmt.Appendf(nil, "%.3f,1,80\n", float64(n)/250), h.take)
		}
		if len(h.problems) != 100 || len(h.samples[0]) < 590 {
			t.Errorf("%q: %d problems and %d samples", row, len(h.problems), len(h.samples[0]))
		}
	}
}
