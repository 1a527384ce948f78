package desk

import (
	"context"

	"tiltwatch/web/internal/awake"
)

// keepAwake holds the PC awake while a test is recorded. It is called with the board's lock held.
func (s *Station) keepAwake() {
	wanted := s.about.Mode == Live && !s.engine.Ended()
	switch held := s.letSleep != nil; {
	case held && !wanted:
		s.letSleep()
		s.letSleep, s.sleepFault = nil, ""
	case wanted && !held:
		ctx, cancel := context.WithCancel(context.Background())
		s.letSleep = cancel
		go func() {
			err := awake.Hold(ctx)
			s.mu.Lock()
			defer s.mu.Unlock()
			if ctx.Err() == nil {
				s.sleepFault = err.Error()
			}
		}()
	}
}
