package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device/format"
	"tiltwatch/device/sim"
)

func TestSimulateWritesAFileThatReadsBack(t *testing.T) {
	protocol, _ := configs.Load("active-stand", "")
	path := filepath.Join(t.TempDir(), "made-up.csv")
	for _, patient := range sim.Patients() {
		args := []string{"simulate", "--patient", string(patient), "--seed", "4", "--protocol", "active-stand"}
		output(t, append(args, "-o", path)...)
		got, err := format.ReadFile(path, protocol.Input)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := sim.Generate(patient, 4, protocol.Steps)
		if !got.Info.Simulated || !slices.Equal(got.Beats, want.Beats) || !slices.Equal(got.Markers, want.Markers) {
			t.Errorf("%s read back with %+v and %v", patient, got.Info, got.Markers)
		}
		// A monitor that joins midway has no header, and takes these five columns.
		text, _ := os.ReadFile(path)
		if printed := output(t, args...); printed != string(text) || !strings.HasPrefix(printed, "time_s,rr_ms,sbp_mmhg,dbp_mmhg,marker\n") {
			t.Errorf("%s printed %.200s", patient, printed)
		}
	}
}

func TestSimulateNamesMistakes(t *testing.T) {
	for want, args := range map[string][]string{
		"give one of":            {"--patient", "robot"},
		"--speed is 0":           {"--speed", "0"},
		"--baud needs --serial":  {"--baud", "9600"},
		"can't be used together": {"-o", "a.csv", "--serial", "b"},
		"is not there":           {"--serial", filepath.Join(t.TempDir(), "port")},
		"holds a real recording": {"-o", tempFile(t, "real.csv", "rr_ms\n800\n810\n820\n")},
	} {
		if _, _, err := invoke(t, append([]string{"simulate"}, args...)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}
