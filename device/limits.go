package device

// Limits on input, set well above real use: a 48-hour recording has about 250,000 beats.
const (
	MaxLineBytes     = 64 << 10
	MaxFileBytes     = 256 << 20
	MaxUnpackedBytes = 512 << 20
	MaxBeats         = 2_000_000
	MaxMarkers       = 10_000
	MaxLabelRunes    = 500
)
