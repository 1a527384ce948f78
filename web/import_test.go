package web

import (
	"fmt"
	"strings"
	"testing"
)

// varied gives rows whose intervals differ as a heart's do.
func varied(seed, sbp int) string {
	rows, ms := "time_s,rr_ms,sbp_mmhg\n", 0
	for i := range 100 {
		rr := 780 + (i*i*seed)%41
		ms += rr
		rows += fmt.Sprintf("%.3f,%d,%d\n", float64(ms)/1000, rr, sbp)
	}
	return rows
}

func TestWhatAnImportMayBeTold(t *testing.T) {
	b := newBench(t, Options{})
	counts := strings.Repeat("200\n204\n197\n209\n", 20)
	for _, c := range []struct {
		choices, content string
		status           int
		words            string
	}{
		{`{"preview": true}`, varied(1, 120), 200, `"twin":null`},
		{`{"subject": "first", "date": "2021-03-05", "label": " a ", "once": true}`, varied(1, 120), 201, `"started":"2021-03-05T12:00:00`},
		{`{"preview": true}`, strings.ReplaceAll(varied(1, 90), ",", ";"), 200, `"subject":"first","age":null,"notes":"","label":"a"`},
		{`{"once": true}`, varied(1, 120), 409, "already in the archive"},
		{`{"once": true}`, varied(2, 120), 201, ""},
		{`{}`, varied(1, 120), 201, ""},
		// Even beats say nothing of who they are.
		{`{"once": true}`, "rr_ms,sbp\n800,120\n800,120\n", 201, ""},
		{`{"once": true}`, "rr_ms,sbp\n800,110\n800,110\n", 201, ""},
		{`{"date": "2021-02-30"}`, varied(3, 120), 400, "day of the test"},
		{`{"date": "2999-01-01"}`, varied(3, 120), 400, "future"},
		{`{"label": "` + strings.Repeat("x", 101) + `"}`, varied(3, 120), 400, "shorten"},
		{`{"preview": true, "times": {"tilt_up": 30.5}}`, varied(3, 120), 200, `"time_s":30.5,"kind":"tilt_up"`},
		{`{"times": {"tilt_up": 3000}}`, varied(3, 120), 400, "outside the recording"},
		{`{"times": {"lunch": 3}}`, varied(3, 120), 400, "no kind of marker"},
		{`{"preview": true, "input": {"rr_sample_rate": 250}}`, counts, 200, "The median rate is 74 a minute."},
		{`{"input": {"rr_unit": "feet"}}`, counts, 400, "input.rr_unit"},
		{`{"input": {"markers": {}}}`, counts, 400, "unknown field"},
		{`{"preview": true}`, "file,group,tilt\nsub\\a.csv,x,2:00\n", 400, `"manifest":[{"file":"sub/a.csv","group":"x","times":{"tilt_up":120}}]`},
	} {
		if got := b.upload(c.choices, c.content); got.status != c.status || !strings.Contains(got.body, c.words) {
			t.Errorf("%.80s, %.20q: got %d %.900s", c.choices, c.content, got.status, got.body)
		}
	}
}
