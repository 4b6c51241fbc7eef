package pages

import (
	"bytes"
	"os"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// onRequest reports whether the machine is set to give huge pages to those who ask, and to no others.
var onRequest = sync.OnceValue(func() bool {
	setting, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return bytes.Contains(setting, []byte("[madvise]"))
})

// gather asks for each huge page that the zeroed memory has at least half of. Unlike MADV_HUGEPAGE, the
// request leaves no mark on the heap for whatever lies there later.
func gather(memory []byte) {
	if len(memory) < hugePage/2 || !onRequest() {
		return
	}
	start := uintptr(unsafe.Pointer(&memory[0]))
	for page := (start + hugePage/2) &^ (hugePage - 1); page+hugePage/2 <= start+uintptr(len(memory)); page += hugePage {
		memory[max(page, start)-start] = 0 // the kernel passes over a range that has no page yet
		if _, _, err := unix.Syscall(unix.SYS_MADVISE, page, hugePage, unix.MADV_COLLAPSE); err != 0 {
			return // small pages will do
		}
	}
}
