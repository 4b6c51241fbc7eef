package polyq

import (
	"cmp"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Stats is the work that has gone into a layer.
type Stats struct {
	_ struct{} // so that fields can be added

	// The candidates that each filter decided, the slivers dropped, and the times of checking and indexing.
	processor.Stats
	Rows     int // that were taken from inputs
	Features int // that the layer itself gave
	// What is indexed on demand counts under Query, and what is checked on demand under Validate.
	// With several workers, querying goes on while features are
	// written, and that time counts under Write.
	Read, Query, Write time.Duration
}

func (s *Stats) add(t *Stats) {
	s.Stats.Add(&t.Stats)
	s.Rows += t.Rows
	s.Features += t.Features
	s.Read += t.Read
	s.Query += t.Query
	s.Write += t.Write
}

func addTime(total *time.Duration, began time.Time) { *total += time.Since(began) }

// Stats returns the work of every finished call on the layer, and on those that it is made from.
// [Layer.At] is not counted.
func (l *Layer) Stats() Stats {
	var sum Stats
	for _, layer := range l.lineage() {
		layer.log.mu.Lock()
		stats := layer.log.stats
		layer.log.mu.Unlock()
		if layer != l {
			stats.Features = 0
		}
		sum.add(&stats)
	}
	return sum
}

// Warnings returns what has been repaired, guessed or left out so far, in the layer and in those that it is
// made from: each warning once, the latest last. Ask when the job has ended, since it finds most of them.
func (l *Layer) Warnings() []loaders.Warning {
	turns := map[loaders.Warning]int64{}
	for _, layer := range l.lineage() {
		if rows := layer.cache.rows.Load(); rows != nil && rows.partial != nil {
			layer.log.setPartial(rows.partial.warnings()) // At checks rows outside any run
		}
		layer.log.mu.Lock()
		maps.Copy(turns, layer.log.warnings)
		layer.log.mu.Unlock()
	}
	return slices.SortedFunc(maps.Keys(turns), func(a, b loaders.Warning) int { return cmp.Compare(turns[a], turns[b]) })
}

// log is what the runs on one layer have to tell.
type log struct {
	mu       sync.Mutex
	stats    Stats
	warnings map[loaders.Warning]int64 // with its turn
	partial  []loaders.Warning         // those of them that a further check will outdate
}

// lastTurn orders the warnings of different layers.
var lastTurn atomic.Int64

func (l *log) add(warnings ...loaders.Warning) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.insert(warnings)
}

// setPartial replaces the warnings of a partial check.
func (l *log) setPartial(warnings []loaders.Warning) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if slices.Equal(l.partial, warnings) {
		return
	}
	for _, w := range l.partial {
		delete(l.warnings, w)
	}
	l.partial = warnings
	l.insert(warnings)
}

func (l *log) insert(warnings []loaders.Warning) {
	for _, w := range warnings {
		if l.warnings == nil {
			l.warnings = map[loaders.Warning]int64{}
		}
		l.warnings[w] = lastTurn.Add(1)
	}
}

func (l *log) record(stats *Stats) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stats.add(stats)
}
