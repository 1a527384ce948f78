package main

import (
	"bytes"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func sampleExport(t *testing.T, name string) (path, content string) {
	t.Helper()
	path = filepath.Join("..", "..", "device", "format", "testdata", name)
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, string(data)
}

func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("%q is not in:\n%s", phrase, text)
		}
	}
}

func TestConvertSaysWhatItRecognised(t *testing.T) {
	path, _ := sampleExport(t, "tfm.xls")
	stdout, stderr, err := invoke(t, "convert", path)
	if _, want := sampleExport(t, "expected_map.csv"); err != nil || stdout != want {
		t.Errorf("got %v:\n%s", err, stdout)
	}
	wantPhrases(t, stderr, "Task Force Monitor (XLS)", `"RRI" (ms)`, "RR 10 ms, SBP 1 mmHg, MAP 1 mmHg", `MAP: column 7 "mBP" (mmHg)`, "Beats 40", "Gaps 0", "Skipped 0", `tilt_up "Tilt up"`)
}

func TestLayoutAndMarkerFlags(t *testing.T) {
	got := output(t, "convert", tempFile(t, "a.txt", "120!0.8\n121!0.81\n"), "--separator", "!", "--rr-column", "2", "--sbp-column", "1",
		"--markers", tempFile(t, "notes.txt", "1.0 Phase 2\n1.2 Stand up\n1.3 Go\n"), "--map", "phase 2=tilt_up", "--map", "stand up=note",
		"--config", tempFile(t, "lab.toml", "[input.markers]\n\"Phase 2\" = \"symptom\"\nGo = \"nitroglycerine\""))
	wantPhrases(t, got, "0.800,800,120,,, 1.000,,,,Phase 2,tilt_up 1.200,,,,Stand up,note 1.300,,,,Go,nitroglycerine 1.610,810,121,,,")

	for want, flag := range map[string]string{"input.rr_unit": "--rr-unit=yards", "--map is": "--map=a=b", "input.separator": "--separator=ab", "input.encoding": "--encoding=x"} {
		if _, _, err := invoke(t, "convert", tempFile(t, "a.txt", "800\n"), flag); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", flag, err)
		}
	}
}

func TestConvertWritesAMeanOnlyWhereTheSourceHasOne(t *testing.T) {
	path, content := sampleExport(t, "expected.csv")
	if got := output(t, "convert", path); got != content {
		t.Errorf("got %s", got)
	}
	table := tempFile(t, "a.csv", "RR,P1\n800,91.5\n")
	for _, flag := range []string{"--map-column=P1", "--config=" + tempFile(t, "lab.toml", "[input]\nmap_column = \"2\"")} {
		if got := output(t, "convert", table, flag); got != "time_s,rr_ms,sbp_mmhg,dbp_mmhg,marker,map_mmhg\n0.800,800,,,,91.5\n" {
			t.Errorf("%s: got %s", flag, got)
		}
	}
}

func TestInspectWithholdsThePreamble(t *testing.T) {
	path, content := sampleExport(t, "tfm.BeatToBeat.csv")
	var live bytes.Buffer
	if err := run(&console{t.Context(), strings.NewReader(content), &live, io.Discard}, []string{"inspect", "--stdin"}); err != nil {
		t.Fatal(err)
	}
	wantPhrases(t, live.String(), "Time Beat RRI HR sBP", "0.92; 1; 920;")
	for _, shown := range []string{live.String(), output(t, "inspect", path)} {
		wantPhrases(t, shown, "Task Force Monitor", "0.920 s RR 920 ms, SBP 120 mmHg, DBP 75 mmHg, MAP 90 mmHg", "Beats 40")
		for _, private := range []string{"Erika", "ster", "1990", "170", "000000"} {
			if strings.Contains(shown, private) {
				t.Errorf("%q is shown", private)
			}
		}
	}
}

func TestInspectNamesASilentDevice(t *testing.T) {
	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	for _, seconds := range []string{"0.2", "2", "20"} { // until the time is enough to connect in
		if _, _, err = invoke(t, "inspect", "--tcp", server.Addr().String(), "--seconds", seconds); err == nil || !strings.Contains(err.Error(), "never came up") {
			break
		}
	}
	if err == nil || !strings.Contains(err.Error(), "nothing was sent") {
		t.Errorf("got %v", err)
	}
}
