package archive

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func claimed(t *testing.T, dir string) *Archive {
	t.Helper()
	a, err := Create(dir)
	check(t, err)
	t.Cleanup(func() { _ = a.Close() })
	check(t, a.Claim())
	return a
}

func beatEvents(n int) (events []device.Event) {
	for i := range device.Milli(n) {
		beat := device.Beat{Time: 800 * (i + 1), RR: 800_000 + i%7*1000, SBP: 120_001, MAP: i % 2 * 90_500, Flags: device.Flags(i % 3)}
		events = append(events, device.Event{Kind: device.BeatArrived, At: beat.Time, Beat: beat})
	}
	return events
}

func testWith(events []device.Event) *Test {
	test := NewTest(Details{Subject: "S-1"}, configs.Default(), "test", "v0")
	test.Events = events
	return test
}

func TestTheFolderIsPrivateWhateverItsName(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "Łódź lab #2 100%")
	check(t, claimed(t, dir).Add(testWith(beatEvents(3))))
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	if len(files) < 2 {
		t.Fatalf("files: %v", files)
	}
	for _, path := range append(files, dir) {
		if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s: %v, %v", path, info.Mode(), err)
		}
	}
}

func TestAFileThatMustNotBeTouchedIsLeftAsItIs(t *testing.T) {
	run := func(statement string) func(*Archive, []byte) []byte {
		return func(a *Archive, _ []byte) []byte {
			_, err := a.db.Exec(statement)
			check(t, errors.Join(err, a.Close()))
			content, _ := os.ReadFile(a.path)
			return content
		}
	}
	for name, c := range map[string]struct {
		spoil func(*Archive, []byte) []byte
		want  string
	}{
		"newer":      {run("PRAGMA user_version = 99"), "format 99, from a newer tiltwatch"},
		"foreign":    {run("PRAGMA application_id = 7"), "another program's database"},
		"text":       {func(*Archive, []byte) []byte { return bytes.Repeat([]byte("rr_ms\n800\n"), 500) }, "is damaged"},
		"cut off":    {func(_ *Archive, whole []byte) []byte { return whole[:len(whole)/2] }, "is damaged"},
		"a bad page": {func(_ *Archive, whole []byte) []byte { clear(whole[len(whole)-8192:]); return whole }, "is damaged"},
	} {
		a, err := Create(t.TempDir())
		check(t, err)
		check(t, a.Add(testWith(beatEvents(3000))))
		whole, _ := os.ReadFile(a.path)
		spoilt := c.spoil(a, whole)
		check(t, errors.Join(a.Close(), os.WriteFile(a.path, spoilt, 0o600)))

		again, err := Create(filepath.Dir(a.path))
		if err == nil {
			err = errors.Join(again.Claim(), again.Close())
		}
		after, _ := os.ReadFile(a.path)
		if err == nil || !strings.Contains(err.Error(), c.want) || !bytes.Equal(after, spoilt) {
			t.Errorf("%s: %v; unchanged: %v", name, err, bytes.Equal(after, spoilt))
		}
	}
}

func TestAFullDiskIsAFaultAndThenCatchesUp(t *testing.T) {
	a := claimed(t, t.TempDir())
	a.db.SetMaxOpenConns(1) // the page limit belongs to a connection
	_, err := a.db.Exec("PRAGMA max_page_count = 10")
	check(t, err)
	test, events := testWith(nil), beatEvents(5000)
	recorder := a.Record(test)
	for i := range events {
		recorder.Append(test.Session, events[i:i+1], nil)
	}
	for recorder.Fault() == nil || !strings.Contains(recorder.Fault().Error(), "full") {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		if recorder.Sync(ctx) == nil {
			t.Fatal("5000 beats fitted into ten pages")
		}
		cancel()
	}

	_, err = a.db.Exec("PRAGMA max_page_count = 100000")
	check(t, errors.Join(err, recorder.Sync(t.Context()), recorder.Fault()))
	loaded, err := a.Load(test.Session.ID)
	if check(t, err); !reflect.DeepEqual(loaded.Events, events) {
		t.Errorf("%d of %d events are on disk", len(loaded.Events), len(events))
	}
}

// The two files were written by format 1, and are never written again.
func TestFormat1OpensWhole(t *testing.T) {
	exported, err := ReadSessionFile(os.DirFS("testdata"), "format1.tiltwatch")
	check(t, err)
	dir, _ := folderWith(t, "format1.db", 0o600)
	read, err := opened(t, dir).Load(exported.Session.ID)
	check(t, err)
	migrated, err := claimed(t, dir).Load(exported.Session.ID)
	check(t, err)
	for _, test := range []*Test{exported, read, migrated} {
		engine, err := test.Engine()
		check(t, err)
		s, beats, markers := test.Session, engine.Beats(), engine.Markers()
		got := []any{s.Subject, s.Years(), s.Notes, string(s.Confirmed), s.Ended, len(beats), beats[2], markers, string(test.Alerts[0].Kind), engine.Alerts()[0].Acknowledged != nil}
		want := []any{"Ż-1", 17, "=1+1", "mixed", true, 44, device.Beat{Time: 6200, RR: 4_500_000, SBP: 90_500, DBP: 60_000},
			[]device.Marker{{ID: 1, Time: 2000, Kind: device.TiltUp, Label: "Tilt up"}}, "pause", true}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func folderWith(t *testing.T, fixture string, mode os.FileMode) (dir string, content []byte) {
	t.Helper()
	dir = t.TempDir()
	content, err := os.ReadFile(filepath.Join("testdata", fixture))
	check(t, errors.Join(err, os.WriteFile(filepath.Join(dir, fileName), content, mode)))
	return dir, content
}

func opened(t *testing.T, dir string) *Archive {
	t.Helper()
	a, err := Open(dir)
	check(t, err)
	t.Cleanup(func() { _ = a.Close() })
	return a
}

// The two files were written by format 2, and are never written again.
func TestFormat2OpensWhole(t *testing.T) {
	exported, err := ReadSessionFile(os.DirFS("testdata"), "format2.tiltwatch")
	check(t, err)
	dir, _ := folderWith(t, "format2.db", 0o600)
	stored, err := claimed(t, dir).Load(exported.Session.ID)
	check(t, err)
	for _, test := range []*Test{exported, stored} {
		engine, err := test.Engine()
		check(t, err)
		want := []device.Beat{
			{Time: 800, RR: 800_000, SBP: 120_000, DBP: 75_000, MAP: 90_500},
			{Time: 1610, RR: 810_000, MAP: 88_000, Flags: device.DoubtfulPressure},
			{Time: 2400, RR: 790_000, SBP: 119_000, DBP: 74_000},
		}
		if !reflect.DeepEqual(engine.Beats(), want) || len(engine.Markers()) != 1 {
			t.Errorf("got %v and %v", engine.Beats(), engine.Markers())
		}
	}
}

func TestReadingAnOldArchiveLeavesItAsItIs(t *testing.T) {
	for _, mode := range []os.FileMode{0o600, 0o400} {
		dir, before := folderWith(t, "format1.db", mode)
		a := opened(t, dir)
		sessions, err := a.Sessions()
		check(t, err)
		test, err := a.Load(sessions[0].ID)
		check(t, errors.Join(err, a.Backup(filepath.Join(t.TempDir(), "copy")), a.Close()))
		if after, _ := os.ReadFile(a.path); !bytes.Equal(after, before) || test.Session.Beats != 44 {
			t.Errorf("mode %v: %d beats; unchanged: %v", mode, test.Session.Beats, bytes.Equal(after, before))
		}
	}
}

func TestAWriteMigratesButNotUnderAnOlderMonitor(t *testing.T) {
	dir, _ := folderWith(t, "format1.db", 0o600)
	a, test := opened(t, dir), testWith(beatEvents(4))
	older, err := a.lockFolder()
	check(t, err)
	if err := a.Add(test); err == nil || !strings.Contains(err.Error(), "has format 1") {
		t.Errorf("got %v", err)
	}
	if version, err := a.format(a.db); version != 1 {
		t.Errorf("format %d, %v", version, err)
	}
	check(t, errors.Join(older.Unlock(), a.Add(test)))
	loaded, err := a.Load(test.Session.ID)
	if check(t, err); !reflect.DeepEqual(loaded.Events, test.Events) {
		t.Errorf("got %v", loaded.Events)
	}
}

func TestABadSessionFileIsRefused(t *testing.T) {
	var whole bytes.Buffer
	check(t, testWith(beatEvents(3)).Export(&whole))
	for want, text := range map[string]string{
		"format 4, from a newer": strings.Replace(whole.String(), `"tiltwatch_session":2`, `"tiltwatch_session":4`, 1),
		"unexpected EOF":         whole.String()[:whole.Len()/2],
		"is no session ID":       strings.Replace(whole.String(), `"id":"`, `"id":"../`, 1),
		"event 0 is invalid":     strings.Replace(whole.String(), `"kind":"beat"`, `"kind":"recognised"`, 1),
		"event 1 is invalid":     strings.Replace(whole.String(), `},{"kind":"beat"`, `},{"kind":"beet"`, 1),
		"windows.beats is 0":     strings.Replace(whole.String(), `beats = 300`, `beats = 0`, 1),
	} {
		if _, err := ReadSessionFile(fstest.MapFS{"a": {Data: []byte(text)}}, "a"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzSessionFile(f *testing.F) {
	seed, err := os.ReadFile("testdata/format1.tiltwatch")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Add([]byte(`{"tiltwatch_session":1,"session":{"id":"20260101-0000-aaaa"},"events":[{"kind":"beat","beat":{"time_s":-1e300,"rr_ms":8}},{"kind":"ended"}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		if test, _ := ReadSessionFile(fstest.MapFS{"a": {Data: text}}, "a"); test != nil {
			engine, err := test.Engine()
			check(t, err)
			asJSON(engine.Record().Result())
		}
	})
}
