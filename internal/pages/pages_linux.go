package pages

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func populate(memory []byte) {
	page := os.Getpagesize()
	whole := memory[-int(uintptr(unsafe.Pointer(&memory[0])))&(page-1):]
	_ = unix.Madvise(whole[:len(whole)&^(page-1)], unix.MADV_POPULATE_WRITE) // only advice
}
