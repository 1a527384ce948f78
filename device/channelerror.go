package device

// ChannelError refuses a source of waves whose channels must be chosen, or chosen otherwise.
type ChannelError struct {
	Cause string
	// Channels are those to choose from.
	Channels []Channel
}

func (e *ChannelError) Error() string { return e.Cause }
