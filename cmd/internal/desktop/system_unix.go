//go:build !windows

package desktop

// ownsConsole is false, since a terminal opened by a double click stays open on macOS, and Linux opens none.
func ownsConsole() bool { return false }

func isInUse(error) bool { return false }
