package desktop

import (
	"errors"
	"unsafe"

	"golang.org/x/sys/windows"
)

// ownsConsole reports whether no other process, such as a shell, is attached to the console.
func ownsConsole() bool {
	list := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetConsoleProcessList")
	if list.Find() != nil {
		return false
	}
	var ids [2]uint32
	attached, _, _ := list.Call(uintptr(unsafe.Pointer(&ids[0])), uintptr(len(ids)))
	return attached == 1
}

func isInUse(err error) bool { return errors.Is(err, windows.ERROR_SHARING_VIOLATION) }
