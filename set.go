package polyq

// A set is keys and values beside the rows of an index. A key keeps its row when it is put again, so rows are in the order
// in which their keys came. A query finds its rows and their entries under one read lock, and yields them
// after that. So it sees the set at one moment, and the body of its loop may change the set.
//
// A change that waits for a read lock holds up all later readers of it. So searches, which may be slow, have a lock of
// their own, and a change takes that first: while it waits there, points are still answered.

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
)

// A Set is zones that change while they are asked, such as geofences: a geometry and a value under each key. Zones may be
// polygons, lines or points. It is safe for concurrent use, and must come from [NewSet].
//
// Each query sees the set as it was at one moment, so it never misses or repeats a key that is being replaced, and a value
// is always that of the geometry that was tested. Keys come in the order in which they entered the set; to replace a zone
// does not move it. The body of a loop may call any method.
type Set[K comparable, V any] struct {
	name   string
	intake *plan.Intake

	// A change holds all three locks, in this order. So any one of them allows reading the fields below.
	changing  sync.Mutex   // is held alone while the set is renumbered
	searching sync.RWMutex // for Region, Nearest and All
	mu        sync.RWMutex // for At, Get and Len

	zones   *plan.Zones
	entries []*entry[K, V] // by row; nil for one that is deleted
	rows    map[K]int
}

// An entry never changes, so a query may keep it beyond the lock.
type entry[K comparable, V any] struct {
	key   K
	value V
}

// NewSet returns an empty set. [AssumeCRS] names the coordinate system of its zones and queries, which distances in metres
// need, and zones across the 180th meridian. It also takes the options [Invalid], [Antimeridian], [Indexing] and [Name].
func NewSet[K comparable, V any](options ...Option) (*Set[K, V], error) {
	s := configureSource("NewSet", callSet, options, "the set")
	if s.err != nil {
		return nil, s.err
	}
	intake := plan.NewIntake(s.Options)
	zones, err := plan.NewZones(intake, nil)
	if err != nil {
		return nil, err
	}
	return &Set[K, V]{name: s.Name, intake: intake, zones: zones, rows: map[K]int{}}, nil
}

// Put adds a zone, or replaces the one that the key has. It copies the geometry. An invalid one is repaired, unless [Invalid]
// says otherwise; it is an error if it would be skipped, or if nothing would be left of it. After an error the set is as it was.
func (s *Set[K, V]) Put(key K, g orb.Geometry, value V) error {
	if err := s.put(key, g, value); err != nil {
		return fmt.Errorf("%s: the zone %v: %w", s.name, key, err)
	}
	return nil
}

func (s *Set[K, V]) put(key K, g orb.Geometry, value V) error {
	if key != key { //nolint:gocritic // only a NaN is so
		return misuse.Errorf("a key that does not equal itself could not be found again")
	}
	g, err := s.intake.Prepare(g)
	if err != nil {
		return err
	}
	s.changing.Lock()
	defer s.changing.Unlock()
	s.lock()
	defer s.unlock()
	row, replaces := s.rows[key]
	if !replaces {
		row = len(s.entries)
	}
	if err := s.zones.Put(row, g); err != nil {
		return err
	}
	if !replaces {
		s.rows[key] = row
		s.entries = append(s.entries, nil)
	}
	s.entries[row] = &entry[K, V]{key, value}
	return nil
}

// Delete removes a key with its zone, and reports whether it was there.
func (s *Set[K, V]) Delete(key K) bool {
	s.changing.Lock()
	defer s.changing.Unlock()
	row, found := s.rows[key]
	if !found {
		return false
	}
	s.lock()
	s.zones.Delete(row)
	s.entries[row] = nil
	delete(s.rows, key)
	s.unlock()

	const spareRows = 1 << 10
	if len(s.entries) > 2*len(s.rows)+spareRows {
		s.renumber()
	}
	return true
}

// renumber gives up the rows that have been deleted, so that memory follows the zones that are left, however many keys
// have come and gone. Queries go on meanwhile.
func (s *Set[K, V]) renumber() {
	left := slices.Sorted(maps.Values(s.rows))
	zones, err := s.zones.Only(left)
	if err != nil {
		return // the old zones are as good, only larger
	}
	entries := s.appendEntries(nil, left)
	rows := make(map[K]int, len(entries))
	for row, e := range entries {
		rows[e.key] = row
	}
	s.lock()
	defer s.unlock()
	s.zones, s.entries, s.rows = zones, entries, rows
}

// lock shuts out all readers.
func (s *Set[K, V]) lock() {
	s.searching.Lock()
	s.mu.Lock()
}

func (s *Set[K, V]) unlock() {
	s.mu.Unlock()
	s.searching.Unlock()
}

// Get returns the zone of a key, as a copy of its geometry after any repair, and its value. It reports whether there is one.
func (s *Set[K, V]) Get(key K) (g orb.Geometry, value V, found bool) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	row, found := s.rows[key]
	if !found {
		return nil, value, false
	}
	return s.zones.Geometry(row), s.entries[row].value, true
}

// Len returns the number of zones.
func (s *Set[K, V]) Len() int {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return len(s.rows)
}

// All yields every key with its value, as they are when the loop starts.
func (s *Set[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		s.searching.RLock()
		all := slices.DeleteFunc(slices.Clone(s.entries), func(e *entry[K, V]) bool { return e == nil })
		s.searching.RUnlock()
		yieldEach(all, yield)
	}
}

// At yields the zones that hold a point when the loop starts, in their interior or on their boundary. A point that is NaN or
// infinite is in none. It allocates nothing, unless over 32 zones overlap there, or the set grows a finer index
// where many points have fallen.
func (s *Set[K, V]) At(p orb.Point) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { s.at(p, yield) }
}

func (s *Set[K, V]) at(p orb.Point, yield func(K, V) bool) {
	const few = 32
	var rows [few]int
	var entries [few]*entry[K, V]
	s.mu.RLock()
	found := s.appendEntries(entries[:0], s.zones.At(rows[:0], p))
	s.mu.RUnlock()
	yieldEach(found, yield)
}

// Region returns the zones that meet a geometry at the time of the call. That is checked as in [Set.Put]. An orb.Bound is
// taken as by [Layer.Window].
func (s *Set[K, V]) Region(g orb.Geometry) (iter.Seq2[K, V], error) {
	parts, err := s.intake.Parts(g)
	if err != nil {
		return nil, fmt.Errorf("the query: %w", err)
	}
	s.searching.RLock()
	defer s.searching.RUnlock()
	rows, err := s.zones.Region(parts)
	if err != nil {
		return nil, err
	}
	found := s.appendEntries(nil, rows)
	return func(yield func(K, V) bool) { yieldEach(found, yield) }, nil
}

// A Neighbour is a zone that [Set.Nearest] has found.
type Neighbour[K comparable, V any] struct {
	_ struct{} // so that fields can be added

	Key      K
	Value    V
	Distance float64 // 0 if the zone holds the point
}

// Nearest returns the k zones nearest to a point, the nearest first, and equally near ones in the set's order. Distances are as
// for [Layer.Nearest]: in metres for longitude and latitude, and otherwise in the unit of the coordinates. It takes the
// options [Distance], which sets a limit, [Units], [Geodesic] and [Planar].
func (s *Set[K, V]) Nearest(p orb.Point, k int, options ...Option) ([]Neighbour[K, V], error) {
	given := configure("Set.Nearest", callSetNearest, options)
	if given.err != nil {
		return nil, given.err
	}
	s.searching.RLock()
	defer s.searching.RUnlock()
	found, err := s.zones.Nearest(p, k, &given.Options)
	var neighbours []Neighbour[K, V]
	for _, n := range found {
		e := s.entries[n.Row]
		neighbours = append(neighbours, Neighbour[K, V]{Key: e.key, Value: e.value, Distance: n.Distance})
	}
	return neighbours, err
}

func (s *Set[K, V]) appendEntries(entries []*entry[K, V], rows []int) []*entry[K, V] {
	for _, row := range rows {
		entries = append(entries, s.entries[row])
	}
	return entries
}

func yieldEach[K comparable, V any](entries []*entry[K, V], yield func(K, V) bool) {
	for _, e := range entries {
		if !yield(e.key, e.value) {
			return
		}
	}
}
