package main

import (
	"errors"
	"iter"
)

var errStopped = errors.New("stopped before the end, and nothing was written")

// unlessStopped gives what work gives, or errStopped as soon as Ctrl-C is pressed. The work is
// then left to end with the process, so it must write nothing that stays. A command prints
// its result only afterwards, and then to the end, so that no output is cut off.
func unlessStopped[T any](c *console, work func() (T, error)) (none T, _ error) {
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case <-c.ctx.Done():
	case err := <-done:
		if c.ctx.Err() == nil {
			return value, err
		}
	}
	return none, errStopped
}

// doUnlessStopped is unlessStopped for work that gives no value.
func doUnlessStopped(c *console, work func() error) error {
	_, err := unlessStopped(c, func() (any, error) { return nil, work() })
	return err
}

// untilStopped ends a stream with errStopped at Ctrl-C, for a reader that has to clear up.
func untilStopped[T any](c *console, stream iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for value, err := range stream {
			if c.ctx.Err() != nil {
				err = errStopped
			}
			if !yield(value, err) || err != nil {
				return
			}
		}
	}
}
