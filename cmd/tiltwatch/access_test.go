package main

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tiltwatch/cmd/internal/rig"
)

func TestThePrintedLinksAndTheCertificateOutliveARestart(t *testing.T) {
	data := t.TempDir()
	// A host name asks for tokens just as a network address does, and keeps the test on loopback.
	start := func() *rig.Server { return serve(t, "monitor", "--data", data, "--host", "localhost", "--tls") }
	first := start()
	token := func() string {
		_, after, _ := strings.Cut(must(first.Output.ReadString('\n'))(t), "token=")
		return strings.TrimSpace(after)
	}
	view, operate := token(), token()
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(must(os.ReadFile(filepath.Join(data, "certificate.pem")))(t))
	first.Kill()

	server, client := start(), &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}}
	get := func(path, token string) error {
		return rig.Do(client, must(http.NewRequest(http.MethodGet, server.URL+"/api/v1"+path+"?token="+token, nil))(t), nil)
	}
	requireStatus(t, "no token", get("/live", ""), http.StatusUnauthorized)
	check(t, get("/live", view))
	requireStatus(t, "a viewer in the archive", get("/sessions", view), http.StatusForbidden)
	check(t, get("/sessions", operate))
	for _, route := range []string{
		"POST /corrections", "DELETE /corrections/1", "GET /sessions/a", "POST /sessions/a/corrections", "PUT /sessions/a/conclusion", "POST /import",
		"PUT /labels", "POST /studies", "GET /studies", "GET /studies/a/results.zip", "POST /studies/a/reference", "DELETE /reference",
	} {
		method, path, _ := strings.Cut(route, " ")
		request := must(http.NewRequest(method, server.URL+"/api/v1"+path+"?token="+view, strings.NewReader("{}")))(t)
		requireStatus(t, "a viewer's "+route, rig.Do(client, request, nil), http.StatusForbidden)
	}
}
