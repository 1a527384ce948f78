package configs

import (
	"os"
	"reflect"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

func requireKept(t *testing.T, key string, stored, now any) {
	t.Helper()
	table, isTable := stored.(map[string]any)
	if !isTable && !reflect.DeepEqual(stored, now) {
		t.Errorf("%s was %v, and is %v", key, stored, now)
	}
	for name, value := range table {
		inner, _ := now.(map[string]any)
		requireKept(t, key+"."+name, value, inner[name])
	}
}

// `tiltwatch protocol` and `tiltwatch fit` of release e1ec330 wrote the two files, which are never written again.
func TestTheFirstReleasesSettingsAndWeightsKeepEveryValue(t *testing.T) {
	for _, path := range []string{"../stream/testdata/first_release.toml", "testdata/first_release_weights.toml"} {
		p, err := Load("", path)
		if err != nil {
			t.Fatal(err)
		}
		var stored, now map[string]any
		text, _ := os.ReadFile(path)
		if toml.Unmarshal(text, &stored) != nil || toml.Unmarshal([]byte(p.Text()), &now) != nil || stored["alerts"] == nil {
			t.Fatal(path, "is no table of settings")
		}
		requireKept(t, path, stored, now)
		if p.Alerts.Warning.Model != SwayModel {
			t.Errorf("%s: its weights are not used, but the model %s", path, p.Alerts.Warning.Model)
		}
	}
}
