//go:build !unix || aix

package staging

import (
	"os"
	"runtime"
	"time"
)

func duplicate(_, name string) (*os.File, error) {
	return os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
}

// lock has nothing to do: Windows does not let an open file be removed.
func lock(*os.File) (release func(), err error) { return func() {}, nil }

// removeUnused removes a file unless it is open. It spares a recent one, which Commit may have closed
// and not yet renamed.
func removeUnused(path string) {
	if runtime.GOOS == "windows" && unchangedFor(path, time.Minute) {
		_ = os.Remove(path)
	}
}
