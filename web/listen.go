package web

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"slices"
	"sync"
	"time"

	"tiltwatch/web/internal/access"
)

const usualAddress = "127.0.0.1:8765"

// listen takes the port and settles who gets in.
func (s *server) listen() (err error) {
	if s.listener, err = bind(s.options.Listen); err != nil {
		return fmt.Errorf("cannot listen (%w): give --listen a free HOST:PORT, such as 127.0.0.1:0", err)
	}
	if err := s.secure(); err != nil {
		return errors.Join(err, s.listener.Close())
	}
	return nil
}

func bind(address string) (net.Listener, error) {
	if address != "" {
		return net.Listen("tcp", address)
	}
	if listener, err := net.Listen("tcp", usualAddress); err == nil {
		return listener, nil
	}
	return net.Listen("tcp", "127.0.0.1:0")
}

func (s *server) secure() (err error) {
	bound := s.listener.Addr().(*net.TCPAddr)
	s.guard = access.Guard{Names: slices.Clone(s.options.Hosts), Port: fmt.Sprint(bound.Port)}
	local, public := bound.IP.String(), bound.IP.String()
	if bound.IP.IsUnspecified() {
		local, public = "127.0.0.1", networkAddress()
	}
	// A further name means a proxy in front, and so visitors from beyond this PC.
	if !bound.IP.IsLoopback() || len(s.options.Hosts) > 0 {
		if s.guard.Tokens, err = access.LoadTokens(s.lab.DataDir); err != nil {
			return err
		}
		if name, err := os.Hostname(); err == nil {
			s.guard.Names = append(s.guard.Names, name, name+".local")
		}
		if host, _, err := net.SplitHostPort(s.options.Listen); err == nil && host != "" {
			s.guard.Names = append(s.guard.Names, host)
		}
	}
	if len(s.options.Hosts) > 0 {
		public = s.options.Hosts[0]
	}
	scheme := "http://"
	if s.options.TLS {
		certificate, err := s.certificate("localhost", local, public)
		if err != nil {
			return err
		}
		scheme, s.listener = "https://", tls.NewListener(s.listener, &tls.Config{Certificates: []tls.Certificate{certificate}})
	}
	url := scheme + net.JoinHostPort(local, s.guard.Port)
	s.addresses = Addresses{URL: url, Local: url}
	if tokens := s.guard.Tokens; tokens != nil {
		link := scheme + net.JoinHostPort(public, s.guard.Port) + "/?token="
		s.addresses = Addresses{url, url + "/?token=" + tokens.Operate, link + tokens.View, link + tokens.Operate}
	}
	return nil
}

func (s *server) certificate(hosts ...string) (tls.Certificate, error) {
	if s.options.CertFile == "" {
		return access.SelfSigned(s.lab.DataDir, hosts)
	}
	certificate, err := tls.LoadX509KeyPair(s.options.CertFile, s.options.KeyFile)
	if err != nil {
		err = fmt.Errorf("cannot use %s and %s (%w): give a certificate and its key as PEM files", s.options.CertFile, s.options.KeyFile, err)
	}
	return certificate, err
}

// serve answers until ctx ends, and returns once every request has.
func (s *server) serve(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.replays.ctx = ctx
	httpServer := &http.Server{
		Handler: s.handler(), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 32 << 10,
		ErrorLog: log.New(quietHandshakes{}, "", 0),
	}
	var running sync.WaitGroup
	running.Go(func() { s.main.Run(ctx) })
	running.Go(func() {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		if httpServer.Shutdown(grace) != nil {
			_ = httpServer.Close()
		}
	})
	if s.options.Ready != nil {
		s.options.Ready(s.addresses)
	}
	err := httpServer.Serve(s.listener)
	cancel()
	running.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// quietHandshakes leaves out the line that every browser causes until it has accepted a self-signed certificate.
type quietHandshakes struct{}

func (quietHandshakes) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte("TLS handshake error")) {
		return len(line), nil
	}
	return os.Stderr.Write(line)
}
