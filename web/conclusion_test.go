package web

import (
	"strings"
	"testing"
)

const finished = `{"class": "cardioinhibitory", "subtype": "2B", "recognised": "yes", "angle_deg": 70, "dose": "none", "text": "Own words.", "doctor": "Dr Quill"}`

func TestAConclusionIsCheckedStoredAndHeldAgainstTheTest(t *testing.T) {
	b := newBench(t, Options{})
	session := " /sessions/" + b.record(20)
	put := "PUT" + session + "/conclusion"
	with := func(old, changed string) string { return strings.Replace(finished, old, changed, 1) }
	b.walk([]step{
		{put, finished, 409, "end it first"},
		{"POST /station/end", "", 204, ""},
		{put, with(`"2B"`, `""`), 400, "2A or 2B"},
		{put, with("cardioinhibitory", "mixed"), 400, "no subtype"},
		{put, with("cardioinhibitory", ""), 400, "give one of"},
		{put, with("yes", "maybe"), 400, "partly"},
		{put, with("70", "700"), 400, "up to 90"},
		{put, with("Dr Quill", " "), 400, "name is missing"},
		{put, with("Own words.", strings.Repeat("é", 1001)), 400, "shorten it to 1000"},
		{put, with("{", `{"findings": [{"key": "syncope", "value": "0:10"}],`), 409, "another screen"},
		{"PUT /sessions/20200101-0000-none/conclusion", finished, 404, ""},
		{put, finished, 204, ""},
		{"GET /live", "", 200, `"changed":[]`},
		{"GET /sessions", "", 200, `"confirmed":"cardioinhibitory"`},
		{"POST /markers", `{"kind": "syncope", "time_s": 10}`, 201, ""},
		{"POST /station/clear", "", 204, ""},
		{"GET" + session + "/report.html", "", 200, "CONCLUSION OUT OF DATE"},
		{"DELETE" + session + "/markers/1", "", 200, ""},
		{"GET" + session, "", 200, `"changed":[]`},
		{"PUT" + session + "/outcome", `{"class": "mixed"}`, 204, ""},
		{"GET" + session, "", 200, `"value":"Mixed","was":"Cardioinhibitory"`},
		{"DELETE" + session + "/conclusion", "", 204, ""},
		{"GET" + session + "/report.html", "", 200, "Outcome: suggested"},
	})
	if page := b.ask(inAPI("GET"+session+"/report.html"), "").body; strings.Contains(page, "Own words") || strings.Contains(page, "Conclusion") {
		t.Error("the report has a withdrawn conclusion, or a draft")
	}
}

func TestAViewerGetsNothingOfTheDoctorsReview(t *testing.T) {
	b := newBench(t, withTokens)
	conclusion := " /sessions/" + b.record(20) + "/conclusion"
	operator, viewer := "Bearer "+b.guard.Tokens.Operate, "Bearer "+b.guard.Tokens.View
	b.walk([]step{{"POST /station/end", "", 204, ""}, {"PUT" + conclusion, finished, 204, ""}}, "Authorization", operator)
	b.walk([]step{{"PUT" + conclusion, finished, 403, ""}, {"DELETE" + conclusion, "", 403, ""}}, "Authorization", viewer)
	for _, route := range []string{"GET /live?review", "GET /report.html"} {
		for token, want := range map[string]bool{operator: true, viewer: false} {
			got := b.ask(inAPI(route), "", "Authorization", token)
			for _, words := range []string{"Dr Quill", "Own words", "Saal"} {
				if got.status != 200 || strings.Contains(got.body, words) != want {
					t.Errorf("%s: status %d, and having %q should be %v", route, got.status, words, want)
				}
			}
		}
	}
}
