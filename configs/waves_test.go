package configs

import (
	"strings"
	"testing"
)

func TestChannelSettingsAreReadStoredAndChecked(t *testing.T) {
	p, err := Parse("", "lab.toml", []byte("[input.waves.pressure]\nchannel = \"2\"\ngain = 100\ndelay_s = 1\n"))
	if err != nil {
		t.Fatal(err)
	}
	stored, err := Parse("", "stored", []byte(p.Text()))
	if want := (Waves{Pressure: Channel{Source: "2", Gain: 100, Delay: 1}}); err != nil || stored.Input.Waves != want {
		t.Errorf("got %+v, %v; want %+v", stored.Input.Waves, err, want)
	}
	_, err = Parse("", "lab.toml", []byte("[input.waves]\nrate_hz = 4\necg.channel = \"0\"\npleth.delay_s = 1000\n"))
	for _, key := range []string{"waves.rate_hz", "ecg.channel", "pleth.delay_s"} {
		if err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s is not named in %v", key, err)
		}
	}
}
