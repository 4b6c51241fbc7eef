package main

import (
	"os"
	"runtime/debug"
)

// prepareHeap suits the runtime to the files that are about to be read. GOGC overrides it.
func prepareHeap(files []string) {
	var size int64
	for _, path := range files {
		if info, err := os.Stat(path); err == nil && !isIndex(path) {
			size += info.Size()
		}
	}
	if size < 1<<20 || os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(200)
	preferHugePages(int(min(16*size, 1<<30)))
}
