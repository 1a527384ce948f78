package access

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

var tokens = &Tokens{View: "the-viewers-token", Operate: "the-operators-token"}

// request is only ever judged, and is sent nowhere.
func request(url string, headers ...string) *http.Request {
	r := httptest.NewRequest(http.MethodGet, url, nil)
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	return r
}

func TestWhichRequestsAreForeign(t *testing.T) {
	const live, byHost, bySite = "http://127.0.0.1:8765/api/v1/live", "host name", "other web sites"
	local, shared := &Guard{}, &Guard{Tokens: tokens, Names: []string{"tilt.example"}}
	for name, c := range map[string]struct {
		guard   *Guard
		request *http.Request
		want    string
	}{
		"a script":                    {local, request(live), ""},
		"the page":                    {local, request(live, "Origin", "http://127.0.0.1:8765", "Sec-Fetch-Site", "same-origin"), ""},
		"localhost":                   {local, request("http://LocalHost:8765/"), ""},
		"IPv6 without a port":         {local, request("http://[::1]/"), ""},
		"a link to the page":          {local, request("http://127.0.0.1:8765/", "Sec-Fetch-Site", "cross-site"), ""},
		"a network address, shared":   {shared, request("http://192.0.2.7:8765/"), ""},
		"a given name":                {shared, request("http://Tilt.example/", "Origin", "https://tilt.example"), ""},
		"a network address, unshared": {local, request("http://192.0.2.7:8765/"), byHost},
		"another name":                {shared, request("http://elsewhere.example/"), byHost},
		"a name that starts alike":    {local, request("http://localhost.elsewhere.example/"), byHost},
		"another origin":              {local, request(live, "Origin", "http://elsewhere.example"), bySite},
		"another port":                {local, request(live, "Origin", "http://127.0.0.1:1"), bySite},
		"a sandboxed frame":           {local, request(live, "Origin", "null"), bySite},
		"another site's picture":      {local, request(live, "Sec-Fetch-Site", "cross-site"), bySite},
		"a sibling site's picture":    {shared, request(live, "Sec-Fetch-Site", "same-site"), bySite},
	} {
		if got := c.guard.Foreign(c.request); (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestATokenGivesItsRole(t *testing.T) {
	guard := &Guard{Tokens: tokens, Port: "8765"}
	for name, c := range map[string]struct {
		request *http.Request
		want    Role
	}{
		"none":                       {request("/"), Nobody},
		"an empty one":               {request("/?token=", "Authorization", "Bearer "), Nobody},
		"the start of one":           {request("/?token=" + tokens.Operate[:16]), Nobody},
		"in the query":               {request("/?token=" + tokens.View), Viewer},
		"as a bearer":                {request("/", "Authorization", "Bearer "+tokens.Operate), Operator},
		"in the cookie":              {request("/", "Cookie", "tiltwatch-8765="+tokens.Operate), Operator},
		"in another server's cookie": {request("/", "Cookie", "tiltwatch-8766="+tokens.Operate), Nobody},
		"a link over an old cookie":  {request("/?token="+tokens.View, "Cookie", "tiltwatch-8765="+tokens.Operate), Viewer},
	} {
		if got := guard.Role(c.request); got != c.want {
			t.Errorf("%s: role %d, want %d", name, got, c.want)
		}
	}
	if (&Guard{}).Role(request("/")) != Operator {
		t.Error("on loopback nobody may operate")
	}
}

func TestARememberedTokenIsOutOfThePagesReach(t *testing.T) {
	guard := &Guard{Tokens: tokens, Port: "8765"}
	for scheme, secure := range map[string]bool{"http": false, "https": true} {
		answer, next := httptest.NewRecorder(), request("/")
		guard.Remember(answer, request(scheme+"://localhost/?token="+tokens.View))
		cookie, err := http.ParseSetCookie(answer.Header().Get("Set-Cookie"))
		if err != nil {
			t.Fatal(err)
		}
		if next.AddCookie(cookie); guard.Role(next) != Viewer || !cookie.HttpOnly || cookie.Secure != secure {
			t.Errorf("%s: %v", scheme, cookie)
		}
	}
}

func requirePrivate(t *testing.T, path string) {
	t.Helper()
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
		t.Errorf("%s is missing or not private: %v", path, err)
	}
}

func TestTokensAreKeptOnlyInAFolder(t *testing.T) {
	kept := t.TempDir()
	for dir, same := range map[string]bool{kept: true, "": false} {
		first, err := LoadTokens(dir)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := LoadTokens(dir); err != nil || (*again == *first) != same || first.View == first.Operate {
			t.Errorf("in %q: %v, then %v, %v", dir, first, again, err)
		}
	}
	requirePrivate(t, filepath.Join(kept, "tokens.json"))
}

func TestWeakTokensAreRefused(t *testing.T) {
	for _, text := range []string{"", "{}", `{"view":"short","operate":"the-operators-token"}`, `{"view":"the-operators-token","operate":"the-operators-token"}`} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "tokens.json"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadTokens(dir); err == nil || !strings.Contains(err.Error(), "delete it") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestACertificateIsKeptForAsLongAsItFits(t *testing.T) {
	const day = 24 * time.Hour
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		var last []byte
		for i, c := range []struct {
			wait  time.Duration
			hosts []string
			kept  bool
		}{
			{0, []string{"localhost", "127.0.0.1"}, false},
			{300 * day, []string{"127.0.0.1"}, true},
			{0, []string{"localhost", "192.0.2.7"}, false},
			{360 * day, []string{"localhost", "192.0.2.7"}, false},
		} {
			time.Sleep(c.wait)
			got, err := SelfSigned(dir, c.hosts)
			if err != nil {
				t.Fatal(err)
			}
			if bytes.Equal(got.Leaf.Raw, last) != c.kept || got.Leaf.VerifyHostname(c.hosts[len(c.hosts)-1]) != nil {
				t.Errorf("step %d: for %v and %v, until %v", i, got.Leaf.DNSNames, got.Leaf.IPAddresses, got.Leaf.NotAfter)
			}
			last = got.Leaf.Raw
		}
	})
	requirePrivate(t, filepath.Join(dir, "certificate.pem"))
}
