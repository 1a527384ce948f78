package archive

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"tiltwatch/stream"
)

func TestAnArchiveOfAnyFormatTakesAConclusion(t *testing.T) {
	want := &stream.Conclusion{Class: "mixed", Text: "王伟\n'--", Doctor: "Q", Findings: []stream.Finding{{Key: "pauses", Value: "none"}}}
	for _, fixture := range []string{"first_release.db", "format1.db", "format2.db", "format3.db"} {
		dir, _ := folderWith(t, fixture, 0o600)
		a := opened(t, dir)
		sessions, err := a.Sessions()
		check(t, err)
		id := sessions[0].ID
		if c, err := a.Conclusion(id); c != nil || err != nil {
			t.Fatalf("%s has %v, %v", fixture, c, err)
		}
		check(t, a.Conclude(id, want))
		test, err := a.Load(id)
		if check(t, err); !reflect.DeepEqual(test.Conclusion, want) {
			t.Errorf("%s: got %+v", fixture, test.Conclusion)
		}
		check(t, a.Conclude(id, nil))
		if c, err := a.Conclusion(id); c != nil || err != nil || !errors.Is(a.Conclude("absent", want), ErrNotFound) {
			t.Errorf("%s still has %v, %v, or an absent session took one", fixture, c, err)
		}
	}
}

func TestASessionFileWithAConclusionIsOfTheNewFormatAndIsChecked(t *testing.T) {
	test := testWith(nil)
	test.Conclusion = &stream.Conclusion{Class: "mixed", Doctor: "Q"}
	var file bytes.Buffer
	if check(t, test.Export(&file)); !strings.HasPrefix(file.String(), `{"tiltwatch_session":3`) {
		t.Errorf("an older reader would drop it: %.40s", &file)
	}
	edited := fstest.MapFS{"a": {Data: bytes.Replace(file.Bytes(), []byte(`"mixed"`), []byte(`"fine"`), 1)}}
	if _, err := ReadSessionFile(edited, "a"); err == nil || !strings.Contains(err.Error(), `the class is "fine"`) {
		t.Errorf("got %v", err)
	}
}
