package configs

// Input describes a layout that is not recognised by itself, and a lab's own marker wordings.
type Input struct{}

func (in *Input) check(*checker) {}
