package device

// Notice is what waves showed between two beats: a silence, missing samples, or the loss or return of the ECG.
type Notice struct {
	// Beats is how many beats were known before it.
	Beats int
	Event Event
}

// IsNotice reports whether an event is one that a [Recording] keeps as a [Notice].
func (e *Event) IsNotice() bool {
	return e.Watched || e.Kind == SamplesLost || e.Kind == LeadLost || e.Kind == LeadBack
}
