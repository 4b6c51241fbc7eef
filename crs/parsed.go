package crs

import (
	"strings"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/crs/internal/definition"
)

// A layer names its system by text, which every step of every job parses. That would be most of the cost of a small
// query, so the results are kept. The texts may come from strangers, so all are forgotten once they take too much memory.
var (
	parsedSystems sync.Map // from a text to its *System
	parsedBytes   atomic.Int64
)

func parseOnce(text string) System {
	const maxBytes, bytesOfSystem = 1 << 20, 1 << 10
	kept, _ := parsedSystems.Load(text)
	if system, ok := kept.(*System); ok {
		return *system
	}
	text = strings.Clone(text) // it may be a part of a whole file
	system := &System{def: definition.Parse(text)}
	system.code = sync.OnceValue(system.def.Identify)
	parsedSystems.Store(text, system)
	if parsedBytes.Add(int64(len(text)+bytesOfSystem)) > maxBytes {
		parsedBytes.Store(0)
		parsedSystems.Clear()
	}
	return *system
}
