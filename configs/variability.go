package configs

// Variability is the settings of the spectrum and the other per-window measures.
type Variability struct{}

func (v *Variability) check(*checker) {}
