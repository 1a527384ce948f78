// Package access decides who may view and who may operate.
//
// On loopback everyone at the PC operates. Beyond it every request needs one
// of two tokens. Either way, a request that another web site caused is refused.
package access

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Role is what a request may do. A higher one includes the lower.
type Role int

// The roles.
const (
	Nobody Role = iota
	Viewer
	Operator
)

// Tokens are the two secrets of a server that listens beyond loopback.
type Tokens struct {
	View    string `json:"view"`
	Operate string `json:"operate"`
}

// LoadTokens gives the tokens kept in dir, so that a tablet's link outlives a
// restart, and makes them the first time. With no dir they last for one run.
func LoadTokens(dir string) (*Tokens, error) {
	fresh := &Tokens{rand.Text(), rand.Text()}
	if dir == "" {
		return fresh, nil
	}
	path := filepath.Join(dir, "tokens.json")
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if text, err = json.Marshal(fresh); err == nil {
			err = os.WriteFile(path, text, 0o600)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep the access tokens: %w", err)
	}
	const shortest = 16
	var kept Tokens
	if json.Unmarshal(text, &kept) != nil || min(len(kept.View), len(kept.Operate)) < shortest || kept.View == kept.Operate {
		return nil, fmt.Errorf("%s does not hold two different tokens of %d characters or more: delete it to get new ones", path, shortest)
	}
	return &kept, nil
}

// Guard judges requests.
type Guard struct {
	// Tokens is nil for a server on loopback.
	Tokens *Tokens
	// Names are the host names that the server answers to, besides localhost and addresses.
	Names []string
	// Port keeps the cookies of two servers on one PC apart.
	Port string
}

// Foreign says why a request cannot have come from this server's own page or a script, or gives "".
func (g *Guard) Foreign(r *http.Request) string {
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = strings.Trim(r.Host, "[]")
	}
	if !g.answersTo(host) {
		return "this server does not answer to that host name: use its address, or name the host with --host"
	}
	if origin := r.Header.Get("Origin"); origin != "" {
		if u, err := url.Parse(origin); err != nil || !strings.EqualFold(u.Host, r.Host) {
			return "requests from other web sites are refused"
		}
	}
	// A link from elsewhere may open the page, and no more.
	if site := r.Header.Get("Sec-Fetch-Site"); (site == "cross-site" || site == "same-site") && strings.HasPrefix(r.URL.Path, "/api/") {
		return "requests from other web sites are refused"
	}
	return ""
}

// answersTo keeps out a web site that has pointed its own name at this PC.
func (g *Guard) answersTo(host string) bool {
	if address, err := netip.ParseAddr(host); err == nil {
		return g.Tokens != nil || address.IsLoopback()
	}
	return strings.EqualFold(host, "localhost") || slices.ContainsFunc(g.Names, func(name string) bool { return strings.EqualFold(name, host) })
}

// Role gives what the request's token allows: from the query, a bearer header or the cookie.
func (g *Guard) Role(r *http.Request) Role {
	if g.Tokens == nil {
		return Operator
	}
	token := r.URL.Query().Get("token")
	if bearer, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok && token == "" {
		token = bearer
	}
	if cookie, err := r.Cookie(g.cookieName()); err == nil && token == "" {
		token = cookie.Value
	}
	switch {
	case subtle.ConstantTimeCompare([]byte(token), []byte(g.Tokens.Operate)) == 1:
		return Operator
	case subtle.ConstantTimeCompare([]byte(token), []byte(g.Tokens.View)) == 1:
		return Viewer
	}
	return Nobody
}

// Remember moves a link's token into a cookie, out of the address bar and the page's reach.
func (g *Guard) Remember(w http.ResponseWriter, r *http.Request) {
	const month = 30 * 24 * 60 * 60
	http.SetCookie(w, &http.Cookie{
		Name: g.cookieName(), Value: r.URL.Query().Get("token"), Path: "/", MaxAge: month,
		HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode,
	})
}

func (g *Guard) cookieName() string { return "tiltwatch-" + g.Port }
