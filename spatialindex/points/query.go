package points

import (
	"math"
	"math/bits"
	"sync"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Query is a search under way, as a Store sees it.
type Query struct {
	test  test
	prune prune
	ids   []int

	probe     geom.Box
	boxes     spatialindex.Range
	low, high Key // the corners of boxes, if prune is byKeys
}

// test is what makes a record an answer.
type test uint8

const (
	boxMeets     test = iota // its box meets probe
	boxInRange               // its box is in boxes
	firstInRange             // and it is the first such
	done                     // nothing does, once that has been found
)

// prune is the way to rule out a range of keys.
type prune uint8

const (
	never  prune = iota
	byKeys       // against low and high
	byCone       // against boxes, the keys being centres and extents
)

var (
	inf             = math.Inf(1)
	lowest, highest = Key{-inf, -inf, -inf, -inf}, Key{inf, inf, inf, inf}
)

// queries keeps searches from allocating: a Query escapes, as it passes through an interface.
var queries sync.Pool

// newQuery returns a query that rules nothing out, and appends its answers to ids.
func newQuery(ids []int, t test) *Query {
	q, ok := queries.Get().(*Query)
	if !ok {
		q = new(Query)
	}
	q.test, q.prune, q.ids, q.probe = t, never, ids, rect.Plane()
	return q
}

// within sets the range of the answers' boxes, and the way to prune by it.
func (q *Query) within(r spatialindex.Range, p prune) {
	q.boxes, q.prune = r, p
	if p == byKeys {
		q.low, q.high = keyOf(r.Low), keyOf(r.High)
	}
}

func keyOf(b geom.Box) Key { return Key{b.MinX, b.MinY, b.MaxX, b.MaxY} }

// run is the last use of q.
func (q *Query) run(s Store) (ids []int, pages int) {
	pages = s.Search(q)
	ids, q.ids = q.ids, nil
	queries.Put(q)
	return ids, pages
}

// Probe returns a box that the Box of each answer intersects, and so does any cover of it. Its ends
// may be crossed, as in spatialindex.Range.Probe. It is the whole plane for a query of keys alone.
func (q *Query) Probe() geom.Box { return q.probe }

// Keys returns bounds on the key of each answer, for a binary search. They may be infinite.
func (q *Query) Keys() (low, high Key) {
	if q.prune != byKeys {
		return lowest, highest
	}
	return q.low, q.high
}

// Meets reports whether an answer may have a key between low and high, ends included. The ends may
// be infinite. It is a finer test than one against Keys.
func (q *Query) Meets(low, high *Key) bool { return q.prune == never || q.meets(low, high) }

func (q *Query) meets(low, high *Key) bool {
	if q.prune == byCone {
		return meetsCone(low, high, &q.boxes)
	}
	for a := range low {
		if !(q.low[a] <= high[a] && low[a] <= q.high[a]) {
			return false
		}
	}
	return true
}

// Read takes the answers from a page, and reports whether the query wants more. A store may stop
// once it does not.
func (q *Query) Read(page []Record) (more bool) {
	if q.test == boxMeets {
		q.ids = appendMeeting(q.ids, page, q.probe)
		return true
	}
	for i := 0; i < len(page) && q.test != done; i++ {
		if q.boxes.Holds(page[i].Box) {
			q.ids = append(q.ids, page[i].ID)
			if q.test == firstInRange {
				q.test = done
			}
		}
	}
	return q.test != done
}

// appendMeeting tests 64 boxes at a time with no branch, since which of them meet cannot be guessed.
func appendMeeting(ids []int, page []Record, probe geom.Box) []int {
	for len(page) > 0 {
		part := page[:min(len(page), 64)]
		page = page[len(part):]
		var hits uint64
		for i := range part {
			hits |= rect.Hit(&part[i].Box, probe) << (i & 63)
		}
		for ; hits != 0; hits &= hits - 1 {
			ids = append(ids, part[bits.TrailingZeros64(hits)].ID)
		}
	}
	return ids
}
