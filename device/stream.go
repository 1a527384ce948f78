package device

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// Stream reads r, such as standard input, once to its end.
func Stream(name string, r io.Reader, d Decoder) Source { return &stream{name, r, d} }

type stream struct {
	name    string
	reader  io.Reader
	decoder Decoder
}

func (s *stream) Run(ctx context.Context, emit func(Event)) error {
	emit(Event{Kind: LinkUp, Text: s.name})
	// A read of standard input cannot be interrupted, so it waits in a goroutine of its own.
	pieces, failed := make(chan []byte), make(chan error, 1)
	go func() { failed <- s.pump(ctx, pieces) }()
	for {
		select {
		case <-ctx.Done():
			settle(s.decoder, emit)
			return nil
		case data := <-pieces:
			decodeAndGather(ctx, s.decoder, data, emit)
		case err := <-failed:
			if ctx.Err() == nil && !errors.Is(err, io.EOF) {
				err = fmt.Errorf("cannot read %s: %w", s.name, err)
				emit(Event{Kind: LinkDown, Text: err.Error()})
				return err
			}
			s.decoder.Finish(emit)
			return nil
		}
	}
}

func (s *stream) pump(ctx context.Context, pieces chan<- []byte) error {
	buffer := make([]byte, readBytes)
	for {
		n, err := s.reader.Read(buffer)
		select {
		case pieces <- slices.Clone(buffer[:n]):
		case <-ctx.Done():
			return ctx.Err()
		}
		if err != nil {
			return err
		}
	}
}
