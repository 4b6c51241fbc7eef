package plan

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

// Stats is the work that has gone into a layer. Package polyq's own Stats says what the fields mean.
type Stats struct {
	processor.Stats
	Rows, Features     int
	MovedVertices      int
	MovedArea          float64
	MovedInMetres      bool
	Read, Query, Write time.Duration
}

func (s *Stats) add(t *Stats) {
	s.Add(&t.Stats)
	s.Rows += t.Rows
	s.Features += t.Features
	s.MovedVertices += t.MovedVertices
	s.MovedArea += t.MovedArea
	s.MovedInMetres = s.MovedInMetres || t.MovedInMetres
	s.Read += t.Read
	s.Query += t.Query
	s.Write += t.Write
}

// Stats returns the work of every finished run on the layer, and on those that it is made from.
func (l *Layer) Stats() Stats {
	var sum Stats
	for _, layer := range l.lineage {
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

// Warnings returns those of the layer and of all that it is made from: each once, the latest last.
func (l *Layer) Warnings() []loaders.Warning {
	turns := map[loaders.Warning]int64{}
	for i, w := range l.unusedSystems() {
		turns[w] = int64(i - len(l.lineage)) // before all others
	}
	for _, layer := range l.lineage {
		layer.log.copyWarnings(turns)
	}
	return slices.SortedFunc(maps.Keys(turns), func(a, b loaders.Warning) int { return cmp.Compare(turns[a], turns[b]) })
}

// Warn adds a warning to the layer's.
func (l *Layer) Warn(w loaders.Warning) { l.log.add(w) }

// A log is what the runs on one layer have to tell. A pass that sees only some rows counts fewer than one that sees all,
// so of two warnings about the same thing, the log keeps that which counts more.
type log struct {
	mu      sync.Mutex
	stats   Stats
	entries map[topic]entry
	// reached gives the warning of the invalid rows that searches have reached so far. It may be nil.
	reached func() []loaders.Warning
}

// A topic is what a warning is about, whatever rows it counts.
type topic struct {
	kind          loaders.WarningKind
	path, message string
}

type entry struct {
	loaders.Warning
	turn int64
}

// lastTurn orders the warnings of different layers.
var lastTurn atomic.Int64

func (l *log) add(warnings ...loaders.Warning) {
	for _, w := range warnings {
		l.put(topic{w.Kind, w.Path, w.Message}, w, true)
	}
}

// addInvalid adds the warning of invalid features, whose message differs with the rows that it counts. Of two with one
// count, it keeps that which has seen all the rows of its job.
func (l *log) addInvalid(warnings []loaders.Warning, sawAll bool) {
	for _, w := range warnings {
		l.put(topic{path: w.Path}, w, sawAll)
	}
}

func (l *log) put(about topic, w loaders.Warning, winsTies bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if have, ok := l.entries[about]; ok && (have.Count > w.Count || have.Count == w.Count && !winsTies) {
		return
	}
	if l.entries == nil {
		l.entries = map[topic]entry{}
	}
	l.entries[about] = entry{w, lastTurn.Add(1)}
}

// follow makes the log ask for the invalid rows of a table that is checked only as far as searches go.
func (l *log) follow(reached func() []loaders.Warning) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.reached = reached
}

// catchUp adds the invalid rows that searches have reached.
func (l *log) catchUp() {
	l.mu.Lock()
	reached := l.reached
	l.mu.Unlock()
	if reached != nil {
		l.addInvalid(reached(), false)
	}
}

func (l *log) copyWarnings(turns map[loaders.Warning]int64) {
	l.catchUp()
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, e := range l.entries {
		turns[e.Warning] = e.turn
	}
}

func (l *log) record(stats *Stats) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stats.add(stats)
}

// rowCount counts the rows that a warning is about.
type rowCount struct{ count, first int }

func (c *rowCount) add(number int) {
	if c.count == 0 {
		c.first = number
	}
	c.count++
}

// warnOfRows warns of some rows of an input, if there are any.
func (j *Job) warnOfRows(s *Schema, rows rowCount, message string) {
	j.warnAs(loaders.WarnGeometry, s, rows, message)
}

// warnAs is warnOfRows for a warning of any kind.
func (j *Job) warnAs(kind loaders.WarningKind, s *Schema, rows rowCount, message string) {
	if rows.count > 0 {
		j.layer.log.add(loaders.Warning{Kind: kind, Path: s.Name, Message: message, Row: rows.first, Count: rows.count})
	}
}

func (j *Job) warnOfCRS(message string) {
	j.layer.log.add(loaders.Warning{Kind: loaders.WarnCRS, Message: message, Row: noRow, Count: 1})
}
