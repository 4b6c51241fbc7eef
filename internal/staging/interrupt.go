package staging

import (
	"maps"
	"slices"
	"sync"
)

// unfinished is the sets of this process that have files.
var unfinished = struct {
	sync.Mutex
	sets        map[*Set]bool
	interrupted bool
}{sets: map[*Set]bool{}}

// AbortAll aborts every set, and any that begins later. It is for a command that exits on a signal, and so
// cannot wait for its work to notice.
func AbortAll() {
	unfinished.Lock()
	unfinished.interrupted = true
	sets := slices.Collect(maps.Keys(unfinished.sets))
	unfinished.Unlock()
	for _, s := range sets {
		s.Abort()
	}
}

// register reports whether a set may have files.
func (s *Set) register() bool {
	unfinished.Lock()
	defer unfinished.Unlock()
	unfinished.sets[s] = true
	return !unfinished.interrupted
}

func (s *Set) unregister() {
	unfinished.Lock()
	defer unfinished.Unlock()
	delete(unfinished.sets, s)
}
