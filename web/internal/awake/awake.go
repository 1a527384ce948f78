// Package awake keeps the PC from going to sleep, which would stop the recording and every alarm.
package awake

import "context"

// Hold keeps the PC awake until ctx ends, and then gives nil. It returns
// early with an error if the system will not. A program that dies holds nothing.
func Hold(ctx context.Context) error { return hold(ctx) }
