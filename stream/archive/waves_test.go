package archive

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"tiltwatch/device"
)

var waveChannels = []device.Channel{
	{Name: "II", Kind: device.ECG, Unit: "mV", Rate: 360},
	{Name: "breath", Rate: 10},
	{Name: "finger", Kind: device.Pressure, Unit: "mmHg", Rate: 62.5, Delay: 1000},
}

// madeUp gives a channel's samples between two numbers. Each value tells its number.
func madeUp(channel int, first, end int64) device.Samples {
	s := device.Samples{Channel: channel, First: first}
	for n := first; n < end; n++ {
		s.Values = append(s.Values, float32(n%1000)/7+float32(channel))
	}
	return s
}

// recordingWithWaves lasts so many times 0.8 s, in runs of that length. The tenth of the ECG's is lost.
func recordingWithWaves(runs int64) *device.Recording {
	r := &device.Recording{Info: device.Info{Format: "test", Channels: waveChannels}}
	for _, event := range beatEvents(int(runs)) {
		r.Beats = append(r.Beats, event.Beat)
	}
	r.Waves = func(yield func(device.Samples, error) bool) {
		for i := range runs {
			if i != 9 && !yield(madeUp(0, 288*i, 288*(i+1)), nil) || !yield(madeUp(2, 50*i, 50*(i+1)), nil) {
				return
			}
		}
	}
	return r
}

func testWithWaves(t *testing.T, runs int64) *Test {
	t.Helper()
	test := testWith(nil)
	check(t, test.Fill(recordingWithWaves(runs)))
	return test
}

func between(t *testing.T, w *Waves, from, to device.Milli) []device.Samples {
	t.Helper()
	runs, err := w.Between(from, to)
	check(t, err)
	return runs
}

func requireRuns(t *testing.T, got []device.Samples, want ...device.Samples) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		for _, run := range got {
			t.Logf("channel %d from %d to %d", run.Channel, run.First, run.End())
		}
		t.Fatalf("these are not the %d runs that were given", len(want))
	}
}

// requireWhole holds waves to those of recordingWithWaves.
func requireWhole(t *testing.T, w *Waves, runs int64) {
	t.Helper()
	if w == nil || !slices.Equal(w.Channels, waveChannels) {
		t.Fatalf("waves %+v", w)
	}
	requireRuns(t, between(t, w, -5000, 1e9), madeUp(0, 0, 9*288), madeUp(0, 10*288, runs*288), madeUp(2, 0, runs*50))
	// The pressure lags by a second, so its samples are the later ones.
	requireRuns(t, between(t, w, 9000, 11_000), madeUp(0, 9*360, 11*360), madeUp(2, 625, 750))
}

func loaded(t *testing.T, a *Archive, id string) *Test {
	t.Helper()
	test, err := a.Load(id)
	check(t, err)
	return test
}

func count(t *testing.T, a *Archive, table string) (n int) {
	t.Helper()
	check(t, a.db.QueryRow("SELECT count(*) FROM "+table).Scan(&n))
	return n
}

func TestWavesComeWholeThroughAnImportASessionFileAndABackup(t *testing.T) {
	const runs = 1000 // more blocks than are written or read at once
	test := testWithWaves(t, runs)
	requireWhole(t, test.Waves, runs)
	first := claimed(t, t.TempDir())
	check(t, first.Add(test))
	stored := loaded(t, first, test.Session.ID)
	check(t, first.Close()) // as a command does before it uses the test
	var file bytes.Buffer
	check(t, stored.Export(&file))
	moved, err := ReadSessionFile(fstest.MapFS{"a": {Data: file.Bytes()}}, "a")
	check(t, err)
	indexed, done, err := moved.Waves.Indexed()
	check(t, err)
	defer done()
	requireWhole(t, indexed, runs)

	second, backup, third := claimed(t, t.TempDir()), filepath.Join(t.TempDir(), "backup"), t.TempDir()
	check(t, second.Add(moved))
	check(t, second.Backup(backup))
	_, _, err = Restore(t.Context(), third, backup)
	check(t, err)
	var again device.Recording
	loaded(t, claimed(t, third), test.Session.ID).Waves.Attach(&again)
	requireWhole(t, WavesOf(&again), runs)
}

func TestOldFormatsStayWholeWhenWavesAreAddedAndTheirTestsStayInFormat2(t *testing.T) {
	for _, name := range []string{"format1", "format2"} {
		exported, err := ReadSessionFile(os.DirFS("testdata"), name+".tiltwatch")
		check(t, err)
		dir, _ := folderWith(t, name+".db", 0o600)
		a, test := opened(t, dir), testWithWaves(t, 20)
		if waves, _, err := a.Stretch(exported.Session.ID, 0, 1000); waves != nil || err != nil {
			t.Errorf("%s has waves %v, %v", name, waves, err)
		}
		check(t, a.Add(test))
		requireWhole(t, loaded(t, a, test.Session.ID).Waves, 20)
		old := loaded(t, a, exported.Session.ID)
		var file bytes.Buffer
		check(t, old.Export(&file))
		if !reflect.DeepEqual(old.Events, exported.Events) || !bytes.HasPrefix(file.Bytes(), []byte(`{"tiltwatch_session":2,`)) {
			t.Errorf("%s has changed, or is written as %.30s", name, file.Bytes())
		}
	}
}

func TestTheFilesOfFormat3OpenWhole(t *testing.T) {
	exported, err := ReadSessionFile(os.DirFS("testdata"), "format3.tiltwatch")
	check(t, err)
	requireWhole(t, exported.Waves, 20)
	dir, _ := folderWith(t, "format3.db", 0o600)
	requireWhole(t, loaded(t, claimed(t, dir), exported.Session.ID).Waves, 20)
}

func TestASessionFileWithDamagedWavesIsRefusedAndLeavesNothing(t *testing.T) {
	var file bytes.Buffer
	check(t, testWithWaves(t, 500).Export(&file))
	whole := file.Bytes()
	lines := bytes.SplitAfter(whole, []byte("\n"))
	a := claimed(t, t.TempDir())
	for name, text := range map[string][]byte{
		"cut in a line":    whole[:len(whole)-100],
		"cut after a line": slices.Concat(lines[:len(lines)-2]...),
		"a line less":      slices.Concat(slices.Delete(slices.Clone(lines), 5, 6)...),
		"a line twice":     slices.Concat(slices.Insert(slices.Clone(lines), 5, lines[5])...),
		"another channel":  bytes.Replace(whole, []byte(`{"channel":2`), []byte(`{"channel":7`), 1),
		"no rate":          bytes.ReplaceAll(whole, []byte(`"rate_hz":360`), []byte(`"rate_hz":0`)),
	} {
		test, err := ReadSessionFile(fstest.MapFS{"a": {Data: text}}, "a")
		check(t, err)
		if err := a.Add(test); !errors.Is(err, ErrUnreadable) || count(t, a, "sessions")+count(t, a, "wave_sets")+count(t, a, "waves") > 0 {
			t.Errorf("%s: %v, with %d blocks left", name, err, count(t, a, "waves"))
		}
	}
}

func TestDeletingATestWipesItsWavesAndNoOthers(t *testing.T) {
	dir := t.TempDir()
	a, gone, kept := claimed(t, dir), testWithWaves(t, 1000), testWithWaves(t, 20)
	check(t, a.Add(gone))
	check(t, a.Add(kept))
	var own []byte
	check(t, a.db.QueryRow("SELECT packed FROM waves WHERE slot = 100 AND channel = 2").Scan(&own))
	if len(filesHolding(t, dir, string(own[:30]))) == 0 {
		t.Fatal("the block cannot be found even before it is deleted")
	}
	reading := loaded(t, a, gone.Session.ID).Waves
	check(t, a.Delete(gone.Session.ID))
	if names := filesHolding(t, dir, string(own[:30])); len(names) > 0 || count(t, a, "wave_sets") != 1 {
		t.Errorf("they are still in %v", names)
	}
	if _, err := reading.Between(0, 1000); !errors.Is(err, ErrNotFound) {
		t.Errorf("a reader that came too late got %v", err)
	}
	requireWhole(t, loaded(t, a, kept.Session.ID).Waves, 20)
}

func TestARunningTestIsWrittenInTheMiddleOfAnImportWhichAMonitorsStartClearsAway(t *testing.T) {
	dir := t.TempDir()
	a, running, imported := opened(t, func() string { check(t, claimed(t, dir).Close()); return dir }()), testWith(nil), testWith(nil)
	recording := recordingWithWaves(1000)
	all := recording.Waves
	recording.Waves = func(yield func(device.Samples, error) bool) {
		for s, err := range all {
			if s.Channel == 2 && s.First == 50*600 {
				if count(t, a, "waves") == 0 {
					t.Error("nothing has been written yet, so it is held in memory")
				}
				recorder := a.Record(running)
				recorder.Append(running.Session, beatEvents(1), nil)
				check(t, recorder.Sync(t.Context()))
				check(t, claimed(t, dir).Close())
			}
			if !yield(s, err) {
				return
			}
		}
	}
	check(t, imported.Fill(recording))
	if err := a.Add(imported); err == nil || count(t, a, "sessions") != 1 || count(t, a, "waves") != 0 {
		t.Errorf("%v, with %d sessions and %d blocks", err, count(t, a, "sessions"), count(t, a, "waves"))
	}
}

func TestARecorderGoesOnAfterAnInterruptionWithTheSameOrOtherChannels(t *testing.T) {
	a, test := claimed(t, t.TempDir()), testWith(nil)
	record := func(test *Test, channels []device.Channel, runs ...device.Samples) *Test {
		recorder := a.Record(test)
		for _, run := range runs {
			recorder.AppendSamples(channels, run)
			check(t, recorder.Sync(t.Context()))
		}
		return loaded(t, a, test.Session.ID)
	}
	test = record(test, waveChannels, madeUp(0, 0, 100), madeUp(0, 100, 2000), madeUp(0, 2000, 2100))
	if blocks := count(t, a, "waves"); blocks != 2 {
		t.Errorf("%d blocks for two slots", blocks)
	}
	test = record(test, waveChannels, madeUp(0, 0, 1000), madeUp(0, 1000, 2500)) // a followed file, from its start
	other := []device.Channel{{Name: "V5", Kind: device.ECG, Rate: 1000}, waveChannels[0]}
	hole := device.Samples{First: 9000, Values: []float32{float32(math.Inf(1))}}
	test = record(test, other, hole)
	hole.Channel = 3
	requireRuns(t, between(t, test.Waves, 0, 60_000), madeUp(0, 0, 2500), hole)

	whole := testWith(nil)
	check(t, a.Record(whole).Absorb(t.Context(), test.Waves, 10_000))
	moved := madeUp(0, 0, 2500)
	moved.First, hole.First = 3600, 19_000
	requireRuns(t, between(t, loaded(t, a, whole.Session.ID).Waves, 0, 60_000), moved, hole)
}

// What another reader of the file sees is what a kill would leave.
func TestSamplesAreOnDiskWithinHalfASecondWithoutAnyEvent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir, test := t.TempDir(), testWith(nil)
		recorder := claimed(t, dir).Record(test)
		recorder.Append(test.Session, nil, nil)
		reader := opened(t, dir)
		for tenth := range int64(60) {
			recorder.AppendSamples(waveChannels, madeUp(0, 36*tenth, 36*(tenth+1)))
			time.Sleep(100 * time.Millisecond)
			synctest.Wait()
			var kept device.Milli
			if waves := loaded(t, reader, test.Session.ID).Waves; waves != nil {
				kept = waves.End
			}
			if lost := device.Milli(100*(tenth+1)) - kept; lost > 500 {
				t.Fatalf("a kill after %d tenths of a second would lose %s s", tenth+1, lost)
			}
		}
	})
}

func TestALargeArchiveIsCheckedWithoutReadingItsWaves(t *testing.T) {
	defer func(usual int64) { checkedWhole = usual }(checkedWhole)
	checkedWhole = 0
	for table, refused := range map[string]bool{"events": true, "waves": false} {
		dir := t.TempDir()
		a := claimed(t, dir)
		check(t, a.Add(testWithWaves(t, 20)))
		var offset int
		check(t, a.db.QueryRow("SELECT (rootpage - 1) * page_size FROM sqlite_schema, pragma_page_size WHERE name = ?", table).Scan(&offset))
		check(t, a.Close())
		files := filesOf(t, dir)
		files[fileName][offset] = 0xff
		if err := opened(t, folderOf(t, files)).Claim(); (err != nil) != refused {
			t.Errorf("with damaged %s: %v", table, err)
		}
	}
}

// A reader refuses a key that it does not know, so a new one needs omitempty and an empty default.
func TestTheUsualSettingsHaveNoKeyThatAReaderOfFormat2Lacks(t *testing.T) {
	old, err := os.ReadFile("testdata/format2_settings.toml")
	check(t, err)
	for line := range strings.Lines(testWith(nil).Settings) {
		if key, _, _ := strings.Cut(line, "="); !strings.Contains("\n"+string(old), "\n"+key) {
			t.Errorf("%q is new", key)
		}
	}
}
