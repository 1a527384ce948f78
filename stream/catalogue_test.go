package stream

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
)

func TestEveryMeasureIsDeclaredOnceAndInFull(t *testing.T) {
	seen := map[string]bool{}
	for _, d := range catalogue {
		if seen[d.Key] || d.Label == "" || d.Topic == "" || !strings.HasSuffix(d.Help, ".") || (d.read == nil) == (d.compute == nil) || d.rr|d.sbp == 0 {
			t.Errorf("%q comes twice, or lacks its label, topic, sentence, value or signal", d.Key)
		}
		seen[d.Key] = true
	}
	for _, d := range catalogue {
		if d.after != "" && !seen[d.after] {
			t.Errorf("%q follows %q, which is not declared", d.Key, d.after)
		}
	}
}

// This is the example of docs/architecture.md.
func TestANewMeasureIsItsFunctionAndOneDeclaration(t *testing.T) {
	longest := func(s analysis.Series) (most float64, _ error) {
		for _, sample := range s {
			most = max(most, float64(sample.Value)/1000)
		}
		return most, nil
	}
	defer func(old []declaration) { catalogue = old }(catalogue)
	catalogue = append(slices.Clip(catalogue), declaration{Metric: Metric{
		Key: "longest", Label: "Longest", Unit: ownUnit, Topic: Rhythm, Help: "The longest interval.",
	}, rr: everywhere, compute: longest})

	var recording device.Recording
	var now device.Milli
	for i := range device.Milli(100) {
		now += 800 + i%7
		recording.Beats = append(recording.Beats, device.Beat{Time: now, RR: 1000 * (800 + i%7)})
	}
	result := Run(&recording, configs.Default()).Result()
	if text, _ := json.Marshal(result); !strings.Contains(string(text), `"computed":{"rr_longest":{"value":806}}`) {
		t.Error("it is not in the JSON")
	}
	for _, view := range []View{DataView, TextView, ReportView, PageView} {
		columns := Metrics(view)
		column := columns[slices.IndexFunc(columns, func(m Metric) bool { return m.Key == "longest" })]
		for _, s := range result.Stretches() {
			if c := s.Cell(column, 0); (s.Name == Rolling || s.Phase != nil) && (c.Value == nil || *c.Value != 806 || column.Unit != "ms") {
				t.Errorf("view %d has %+v %s in %s", view, c, column.Unit, s.Name)
			}
		}
	}
}
