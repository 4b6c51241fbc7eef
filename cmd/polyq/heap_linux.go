package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for huge pages behind the next stretch of the heap, by advising on a slice that
// is never touched and then letting it go. A short run otherwise spends much of its time on page faults.
func preferHugePages(size int) {
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) // only advice
	runtime.GC()
}
