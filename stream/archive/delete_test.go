package archive

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// filesHolding names the files of a folder in which text can be read.
func filesHolding(t *testing.T, dir, text string) (names []string) {
	t.Helper()
	for name, content := range filesOf(t, dir) {
		if bytes.Contains(content, []byte(text)) {
			names = append(names, name)
		}
	}
	return names
}

// Rows of many sizes make SQLite move them between pages, which leaves copies behind.
func TestADeletedSubjectCodeIsInNoFile(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	a := claimed(t, dir)
	var tests []*Test
	for i := range 60 {
		test := testWith(beatEvents(3))
		test.Session.ID, test.Session.Subject = fmt.Sprintf("20260101-0000-%04d", i), fmt.Sprintf("SUBJECT-%03d", i)
		test.Settings = strings.Repeat("#", random.IntN(900))
		check(t, a.Add(test))
		tests = append(tests, test)
	}
	for len(tests) > 1 {
		noted := tests[random.IntN(len(tests))]
		noted.Session.Notes = strings.Repeat("n", random.IntN(900))
		check(t, a.Amend(noted, len(noted.Events)))
		i := random.IntN(len(tests))
		gone := tests[i].Session
		if len(filesHolding(t, dir, gone.Subject)) == 0 {
			t.Fatalf("%s cannot be found even before it is deleted", gone.Subject)
		}
		check(t, a.Delete(gone.ID))
		if names := filesHolding(t, dir, gone.Subject); len(names) > 0 {
			t.Errorf("%s is still in %v", gone.Subject, names)
		}
		tests = slices.Delete(tests, i, i+1)
	}
	if last, err := a.Load(tests[0].Session.ID); err != nil || len(last.Events) != 3 || last.Session.Details != tests[0].Session.Details {
		t.Errorf("the test that was kept: %+v, %v", last, err)
	}
	var events int
	if err := a.db.QueryRow("SELECT count(*) FROM events").Scan(&events); err != nil || events != 3 {
		t.Errorf("%d events are left, %v", events, err)
	}
}

func TestADeletionThatAReaderHoldsUpSaysSoAndIsFinishedLater(t *testing.T) {
	defer func(usual time.Duration) { wipePatience = usual }(wipePatience)
	wipePatience = 0
	dir, test := t.TempDir(), testWith(beatEvents(3))
	test.Session.Subject = "SUBJECT-1"
	a := claimed(t, dir)
	check(t, a.Add(test))
	reader, err := opened(t, dir).guard.Begin()
	check(t, err)
	var sessions int
	check(t, reader.QueryRow("SELECT count(*) FROM sessions").Scan(&sessions))
	if err := a.Delete(test.Session.ID); !errors.Is(err, ErrLingers) {
		t.Fatalf("got %v", err)
	}
	check(t, a.Add(testWith(beatEvents(3))))
	check(t, reader.Rollback())
	for deadline := time.Now().Add(time.Minute); len(filesHolding(t, dir, "SUBJECT-1")) > 0; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it was never wiped")
		}
	}
}
