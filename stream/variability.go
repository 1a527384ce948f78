package stream

// WindowVariability is the variability of one window.
type WindowVariability struct{}

// TestVariability is the measures that span several windows.
type TestVariability struct{}

// addVariability fills in result.Variability and that of each window, from the
// cleaned values in r.rr.samples and r.sbp.samples.
func (r *Record) addVariability(*Result) {}
