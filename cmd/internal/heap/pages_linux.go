package heap

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// useHugePages asks for the next megabytes of the heap in pages of 2 MB. In a virtual
// machine, the first touch of each small page costs a short analysis a quarter of its time.
//
// The runtime maps its heap in steps, and only mapped memory keeps the advice. A block
// a byte longer than what is free leaves a further step mapped behind it. The blocks
// are never touched, so they take no memory; and were the runtime to change, only time would be lost.
func useHugePages() {
	const step = 4 << 20
	for _, size := range [...]int{step + 1, 2*step + 1, 3*step + 1} {
		block := make([]byte, size)
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, uintptr(unsafe.Pointer(&block[0])), uintptr(2*size+step), unix.MADV_HUGEPAGE)
	}
}
