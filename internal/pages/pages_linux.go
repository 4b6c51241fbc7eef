package pages

import (
	"bytes"
	"os"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage = 2 << 20
	// A huge page takes a tenth of the time of its small ones, unless the kernel has to compact memory
	// for it, or to get it back from a hypervisor. After one as slow as this, the next few are not asked for.
	slow     = time.Millisecond
	passOver = 64
)

var passing atomic.Int64

// onRequest reports whether the machine is set to give huge pages to those who ask, and to no others.
var onRequest = sync.OnceValue(func() bool {
	setting, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	return bytes.Contains(setting, []byte("[madvise]"))
})

// prepare asks for each huge page that the zeroed memory has at least half of, and for small pages all at
// once. Unlike MADV_HUGEPAGE, these requests leave no mark on the heap for whatever lies there later.
// They are only advice, so their errors do not matter.
func prepare(memory []byte) {
	start := uintptr(unsafe.Pointer(&memory[0]))
	end := start + uintptr(len(memory))
	for page := (start + hugePage/2) &^ (hugePage - 1); page+hugePage/2 <= end && onRequest(); page += hugePage {
		if passing.Add(-1) >= 0 {
			continue
		}
		memory[max(page, start)-start] = 0 // the kernel passes over a range that has no page yet
		began := time.Now()
		if _, _, err := unix.Syscall(unix.SYS_MADVISE, page, hugePage, unix.MADV_COLLAPSE); err != 0 || time.Since(began) > slow {
			passing.Store(passOver)
		}
	}
	start &^= uintptr(os.Getpagesize() - 1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_POPULATE_WRITE)
}
