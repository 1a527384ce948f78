package main

import (
	"fmt"
	"io"
	"os"

	"github.com/pkg/browser"

	"tiltwatch/analysis/cohort"
	"tiltwatch/web"
)

// serverFlags are those of every command that serves the page.
type serverFlags struct {
	Listen    string   `placeholder:"HOST:PORT" help:"Where to listen: 127.0.0.1:8765 unless given. Beyond loopback, tokens are required. Port 0 picks a free one."`
	Host      []string `placeholder:"NAME" help:"A further host name to answer to. Tokens are then required."`
	TLS       bool     `name:"tls" help:"Serve HTTPS, with a self-signed certificate unless one is given."`
	TLSCert   string   `name:"tls-cert" placeholder:"FILE" and:"certificate" help:"PEM certificate for HTTPS."`
	TLSKey    string   `name:"tls-key" placeholder:"FILE" and:"certificate" help:"Its PEM key."`
	NoBrowser bool     `help:"Do not open the page."`
	Reference string   `placeholder:"FILE" help:"A cohort's reference file, to draw as bands behind the curves."`
}

func (f *serverFlags) options(c *console) (web.Options, error) {
	options := web.Options{
		Listen: f.Listen, Hosts: f.Host, TLS: f.TLS || f.TLSCert != "", CertFile: f.TLSCert, KeyFile: f.TLSKey, Version: programVersion(),
	}
	options.Ready = func(at web.Addresses) {
		fmt.Fprintln(c.out, "listening on", at.URL)
		if at.View != "" {
			fmt.Fprintf(c.out, "view:    %s\noperate: %s\n", at.View, at.Operate)
			if !options.TLS {
				c.warnf("without --tls, others on the network can read the tokens and the patient's data")
			}
		}
		if !f.NoBrowser {
			go openBrowser(c, at.Local)
		}
	}
	var err error
	options.Reference, err = readReference(f.Reference)
	return options, err
}

func openBrowser(c *console, url string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if err := browser.OpenURL(url); err != nil {
		c.warnf("no browser opened: go to the address above")
	}
}

// readReference gives nil where no file is named.
func readReference(path string) (*cohort.Reference, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the reference file: %w", err)
	}
	reference, err := cohort.ParseReference(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return reference, nil
}
