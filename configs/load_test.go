package configs

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestBuiltInProtocolsHaveTheirPublishedSteps(t *testing.T) {
	want := map[string][3]float64{
		"gdansk": {20, 20, 10}, "italian": {5, 20, 15}, "fast-italian": {5, 10, 10},
		"westminster": {10, 45, 0}, "active-stand": {10, 10, 0},
	}
	for _, name := range Names() {
		p, err := Load(name, "")
		if err != nil {
			t.Fatal(err)
		}
		if got := [3]float64{p.Steps.SupineMin, p.Steps.TiltMin, p.Steps.NitroglycerineMin}; got != want[name] {
			t.Errorf("%s: steps %v, want %v", name, got, want[name])
		}
	}
}

func TestOwnFileChangesOnlyWhatItNames(t *testing.T) {
	text := "protocol = \"italian\"\r\n[windows]\r\nbeats = 200\r\nmargin_s = 30\r\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	want, _ := Load("italian", "")
	want.Windows.Beats, want.Windows.MarginS = 200, 30
	for _, saved := range []string{text, "\ufeff" + text, utf16, strings.NewReplacer("\n", "", " ", "\u00a0", "italian", "Italian").Replace(text)} {
		got, err := Parse("", "lab.toml", []byte(saved))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", saved, got.Windows, err)
		}
	}
}

func TestAFileKeepsTheModelThatItNames(t *testing.T) {
	defaults := Default()
	for text, want := range map[string]string{
		"":                                  MeanModel,
		defaults.Text():                     MeanModel,
		"[alerts.warning]\nthreshold = 0.6": MeanModel,
		"[alerts.warning]\nmodel = 'sway'":  SwayModel,
		"[alerts.warning]\nsway_s = 300":    SwayModel,
		"[alerts.warning.with_dbp]\nintercept = -3.0":             SwayModel,
		"[alerts.warning]\nmodel = 'mean_pressure'\nsway_s = 300": MeanModel,
	} {
		if got, err := Parse("", "lab.toml", []byte(text)); err != nil || got.Alerts.Warning.Model != want {
			t.Errorf("%.60q: got %q, %v", text, got.Alerts.Warning.Model, err)
		}
	}
	if _, err := Parse("", "lab.toml", []byte("[alerts.warning]\nmodel = 'trees'")); err == nil || !strings.Contains(err.Error(), "mean_pressure, sway") {
		t.Errorf("got %v", err)
	}
}

func TestTextReadsBack(t *testing.T) {
	p := Default()
	p.Artefacts.Mode, p.Windows.Beats = ArtefactsDrop, 123
	got, err := Parse("", "stored", []byte(p.Text()))
	if err != nil || got.Text() != p.Text() || got.Windows.Beats != 123 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestErrorsNameTheKey(t *testing.T) {
	for text, want := range map[string]string{
		"[windows]\nbeets = 300":             "lab.toml, line 2: there is no key windows.beets",
		"\ntitle = \"Gda\xf1sk\"":            "line 2: it has letters in an old code page",
		"[windows]\nbeats = -4":              "windows.beats is -4",
		"[windows]\nmargin_s = nan":          "windows.margin_s is NaN",
		"[windows]\n\nbeats = \"many\"":      "line 3: cannot read `beats = \"many\"`",
		"[asymmetry]\nsbp_min_mmhg = 0,2":    "line 2: cannot read `sbp_min_mmhg = 0,2`",
		"[artefacts]\nmode = \"median\"":     "artefacts.mode is \"median\": give one of paper, drop, keep",
		"protocol = \"viennese\"":            "there is no protocol \"viennese\"",
		"[asymmetry]\nrr_max_supine_ms = 2.": "rr_max_supine_ms",
	} {
		if _, err := Parse("", "lab.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
