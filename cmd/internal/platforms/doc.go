// Package platforms tests the builds for other systems from Debian: Windows under Wine, and arm64 under qemu-user.
// They take a few minutes, and so run only when asked for:
//
//	go test -tags platforms ./cmd/internal/platforms
package platforms
