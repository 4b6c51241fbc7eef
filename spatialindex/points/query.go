package points

import (
	"math"
	"sync"

	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Query is a search under way, as a Store sees it.
type Query struct {
	bounds Region
	boxes  spatialindex.Range
	test   test
	prune  prune
	ids    []int
}

// test is what makes a record an answer.
type test uint8

const (
	boxMeets   test = iota // its box meets bounds.Cover
	boxInRange             // and is in boxes
	keyInRange             // its key is within bounds
	firstKey               // and it is the first such
)

// prune is a set of tests on the keys of a region. The test of its cover is always made.
type prune uint8

const (
	byKeys prune = 1 << iota
	byCone
)

var (
	inf             = math.Inf(1)
	lowest, highest = Key{-inf, -inf, -inf, -inf}, Key{inf, inf, inf, inf}
)

// queries keeps searches from allocating: a Query escapes, as it passes through an interface.
var queries sync.Pool

// newQuery returns a query that every region meets, and that appends its answers to ids.
func newQuery(ids []int, t test) *Query {
	q, ok := queries.Get().(*Query)
	if !ok {
		q = new(Query)
	}
	q.bounds, q.test, q.prune, q.ids = Region{lowest, highest, rect.Plane()}, t, 0, ids
	return q
}

// run is the last use of q.
func (q *Query) run(s Store) (ids []int, pages int) {
	pages = s.Search(q)
	ids, q.ids = q.ids, nil
	queries.Put(q)
	return ids, pages
}

// Bounds returns a first, cheap test, fit for a binary search: Meets is false of a region whose keys
// miss those of the bounds, or whose Cover does not intersect theirs. The ends of their Cover may be
// crossed, as in spatialindex.Range.Probe.
func (q *Query) Bounds() Region { return q.bounds }

// Meets reports whether a record in r may be an answer.
func (q *Query) Meets(r *Region) bool {
	return rect.Meets(&r.Cover, q.bounds.Cover) &&
		(q.prune&byKeys == 0 || q.meetsKeys(&r.Low, &r.High)) &&
		(q.prune&byCone == 0 || meetsCone(r, &q.boxes))
}

func (q *Query) meetsKeys(low, high *Key) bool {
	for a := range low {
		if !(q.bounds.Low[a] <= high[a] && low[a] <= q.bounds.High[a]) {
			return false
		}
	}
	return true
}

// Read takes the answers from a page, and reports whether the query wants more. A store may stop
// once it does not.
func (q *Query) Read(page []Record) (more bool) {
	if q.test >= keyInRange {
		return q.readKeys(page)
	}
	ids, probe := q.ids, q.bounds.Cover
	for i := range page {
		if r := &page[i]; rect.Meets(&r.Box, probe) && (q.test == boxMeets || q.boxes.Holds(r.Box)) {
			ids = append(ids, r.ID)
		}
	}
	q.ids = ids
	return true
}

func (q *Query) readKeys(page []Record) (more bool) {
	for i := range page {
		if r := &page[i]; q.meetsKeys(&r.Key, &r.Key) {
			q.ids = append(q.ids, r.ID)
			if q.test == firstKey {
				q.bounds.Low, q.bounds.High = highest, lowest // no other key can match
				return false
			}
		}
	}
	return true
}
