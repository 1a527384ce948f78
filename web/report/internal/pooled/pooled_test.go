package pooled

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/study"
)

// studyOf has so many simulated people in each group.
func studyOf(t *testing.T, steps configs.Steps, tilted bool, n int, groups ...string) *study.Study {
	t.Helper()
	var entries []study.Entry
	for i := range n * len(groups) {
		entries = append(entries, study.Entry{Name: strconv.Itoa(i), Group: groups[i/n]})
	}
	s, err := study.Run(t.Context(), entries, study.Options{
		Protocol: configs.Default(), Alpha: 0.05, AnovaQ: []float64{-5, 2},
		Analyse: func(e study.Entry) (*stream.Result, []string, error) {
			seed, _ := strconv.Atoi(e.Name)
			recording, err := sim.Generate(sim.Healthy, uint64(seed), steps)
			if err != nil {
				return nil, nil, err
			}
			if !tilted {
				recording.Markers = nil
			}
			return stream.Run(recording, configs.Default()).Result(), nil, nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func content(t *testing.T, files []File, name string) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := files[slices.IndexFunc(files, func(f File) bool { return f.Name == name })].Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestEveryMeasureIsPooledAndFiguresAreSound(t *testing.T) {
	files := Files(studyOf(t, configs.Steps{SupineMin: 7, TiltMin: 7}, true, 2, "control", "a<b"))
	groups := string(content(t, files, "groups.csv"))
	for _, m := range stream.Metrics(stream.DataView) {
		if !m.Describes && m.Axis != stream.AlongDelta && m.Axis != stream.AlongHz && !strings.Contains(groups, ","+m.Signal+","+m.Key+",") {
			t.Errorf("groups.csv lacks %s of %s", m.Key, m.Signal)
		}
	}
	if _, err := png.Decode(bytes.NewReader(content(t, files, "figures/gpi_headline.png"))); err != nil {
		t.Error(err)
	}
	svg := content(t, files, "figures/mi.svg")
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	var err error
	for err == nil {
		_, err = decoder.Token()
	}
	if err != io.EOF || !bytes.Contains(svg, []byte("a&lt;b, H (n = 2, 2)")) { //nolint:errorlint // Token gives it bare
		t.Errorf("%v in\n%.1000s", err, svg)
	}
}

func TestACurveEndsWhereFewPeopleReach(t *testing.T) {
	v := &study.Sample{X: []float64{5, 20, 50}, Summaries: []cohort.Summary{{N: 10}, {N: 5}, {N: 1}}}
	if got := curveOf(v, signalColours["rr"]).X; !slices.Equal(got, []float64{5, 20}) {
		t.Errorf("it is drawn at %v", got)
	}
}

func TestAStudyWithNoTiltSaysSoInsteadOfListingEmptyWindows(t *testing.T) {
	summary := Summary(studyOf(t, configs.Steps{SupineMin: 2, TiltMin: 0.5}, false, 1, "rest"))
	if !strings.Contains(summary, "give tilt_s") || strings.Contains(summary, "0/0") {
		t.Error(summary)
	}
}
