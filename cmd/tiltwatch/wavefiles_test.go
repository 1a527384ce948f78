package main

import (
	"archive/zip"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/sim"
	"tiltwatch/stream/archive"
)

// recordInVolts writes a minute of waves as a WFDB record, whose pressure is a monitor's output of 100 mmHg a volt.
func recordInVolts(t *testing.T) (header, data string) {
	t.Helper()
	var beats []device.Beat
	for at := device.Milli(900); at < 61_000; at += 900 {
		beats = append(beats, device.Beat{Time: at, RR: 900_000, SBP: 120_000 + at%1000, DBP: 75_000 - at%1000}) // equal ones are drawn as a calibration
	}
	ecg, pressure := sim.Draw(beats, 0, 0, 60_000).Values, sim.Draw(beats, 1, 0, 60_000).Values
	var frames []byte
	for i := range ecg {
		frames = must(binary.Append(frames, binary.LittleEndian, []int16{int16(ecg[i] * 1000), int16(pressure[i] * 100)}))(t)
	}
	header = tempFile(t, "Kowalska.hea", "Kowalska 2 250\nKowalska.dat 16 1000/mV 16 0 0 0 0 II\nKowalska.dat 16 10000/V 16 0 0 0 0 Finger BP\n# Anna Kowalska\n")
	data = filepath.Join(filepath.Dir(header), "Kowalska.dat")
	check(t, os.WriteFile(data, frames, 0o600))
	return header, data
}

func requireSystolic(t *testing.T, converted string) {
	t.Helper()
	r := must(format.ReadFile(tempFile(t, "beats.csv", converted), configs.Input{}))(t)
	if len(r.Beats) < 50 || slices.ContainsFunc(r.Beats[3:], func(b device.Beat) bool { return math.Abs(b.SBP.Float()-120) > 3 }) {
		t.Errorf("beats %v", r.Beats)
	}
}

func TestWavesGoWhereverARecordingDoes(t *testing.T) {
	header, data := recordInVolts(t)
	if shown := output(t, "inspect", header); !strings.Contains(shown, `pulse wave: channel 2 "Finger BP" (V, 250 Hz)`) {
		t.Errorf("inspect says %s", shown)
	}
	converted := output(t, "convert", header, "--pressure-gain", "100")
	requireSystolic(t, converted)

	var packed strings.Builder
	zipper := zip.NewWriter(&packed)
	check(t, zipper.AddFS(os.DirFS(filepath.Dir(header))))
	check(t, zipper.Close())
	config, folder := tempFile(t, "lab.toml", "[input.waves.pressure]\nchannel = \"finger bp\"\ngain = 100\n"), t.TempDir()
	id := strings.TrimSpace(output(t, "import", header, "--config", config, "--data", folder))
	for _, source := range []string{data, filepath.Dir(header), tempFile(t, "record.zip", packed.String()), id} {
		if output(t, "convert", source, "--config", config, "--data", folder) != converted {
			t.Errorf("%s gives other beats", source)
		}
	}
	if stored := must(os.ReadFile(filepath.Join(folder, "tiltwatch.db")))(t); strings.Contains(string(stored), "Kowalska") {
		t.Error("the archive names the patient")
	}

	server := serve(t, "monitor", "--data", folder)
	var session archive.Session
	check(t, upload(t, server, object{"waves": object{"pressure": object{"gain": 100}}}, map[string]string{"record.zip": packed.String()}, &session))
	if output(t, "convert", session.ID, "--data", folder) != converted {
		t.Error("the uploaded zip gives other beats")
	}

	// A device's own beats come before its waves.
	check(t, os.WriteFile(filepath.Join(filepath.Dir(header), "own.csv"), []byte(rig.Header+rig.Lines(level(0, 9, 99)...)), 0o600))
	if own := output(t, "convert", filepath.Dir(header)); !strings.Contains(own, ",99,") {
		t.Errorf("the folder gives %.200s", own)
	}
}

func TestChannelsAreChosenInTheImport(t *testing.T) {
	header, data := recordInVolts(t)
	b := &bench{data: t.TempDir()}
	b.Server = serve(t, "monitor", "--data", b.data)
	page := openTab(t, b.URL)
	page.press("Archive")
	page.shows("#page", "Drop recordings")
	page.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{data, header}, chromedp.NodeReady))
	page.shows(".imports", "gives no pressures")
	page.requireAccessible("import of waves")
	page.typeInto(".imports [name=pressure-gain]", "10000")
	page.press("Read with these settings")
	page.shows(".imports", "no arterial pressure: correct “Pressure: gain”")
	page.typeInto(".imports [name=pressure-gain]", "100")
	page.press("Read with these settings")
	page.shows(".imports", "mmHg = 100 × value")
	page.typeInto(".imports [name=subject]", "W-1")
	page.press("Import")
	page.shows(".sessions", "W-1")
	requireSystolic(t, output(t, "convert", b.sessions(t)[0].ID, "--data", b.data))
}
