package cohort

import (
	"encoding/json"
	"os"
	"reflect"
	"testing"
)

// `tiltwatch cohort` of release e1ec330 wrote the file from eight simulated people. It is never written again.
func TestTheFirstReleasesReferenceOpensWhole(t *testing.T) {
	text, err := os.ReadFile("testdata/first_release.json")
	if err != nil {
		t.Fatal(err)
	}
	reference, err := ParseReference(text)
	if err != nil {
		t.Fatal(err)
	}
	var stored, now map[string]any
	again, _ := json.Marshal(reference)
	if json.Unmarshal(text, &stored) != nil || json.Unmarshal(again, &now) != nil {
		t.Fatal("it is no JSON")
	}
	for name, value := range stored {
		if !reflect.DeepEqual(value, now[name]) {
			t.Errorf("%s has changed", name)
		}
	}
	if band, ok := reference.Groups[0].Band("H", MIRR); !ok || band.N != 8 || !reference.Simulated {
		t.Errorf("the band of H rests on %d, simulated %v", band.N, reference.Simulated)
	}
}
