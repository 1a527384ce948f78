package awake

import (
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sys/windows"
)

var setExecutionState = windows.NewLazySystemDLL("kernel32.dll").NewProc("SetThreadExecutionState")

func hold(ctx context.Context) error {
	const continuous, systemRequired, displayRequired = 0x80000000, 1, 2
	// The request belongs to the thread that makes it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if previous, _, err := setExecutionState.Call(continuous | systemRequired | displayRequired); previous == 0 {
		return fmt.Errorf("SetThreadExecutionState failed: %w", err)
	}
	<-ctx.Done()
	_, _, _ = setExecutionState.Call(continuous) // it cannot fail where the first call worked
	return nil
}
