package points

import (
	"math"
	"sync"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/internal/rect"
)

// Query is a search under way, as a Store sees it: it says which pages to skip, and collects the answers
// from the rest. Only an implementation of Store needs it.
type Query struct {
	test  recordTest
	prune pruning
	ids   []int

	probe     geom.Box
	boxes     spatialindex.Range
	low, high Key // the corners of boxes, if prune is byKeys
}

// recordTest says which records are answers.
type recordTest uint8

const (
	boxMeets     recordTest = iota // those whose box intersects probe
	boxInRange                     // those whose box is in boxes
	firstInRange                   // only the first whose box is in boxes
	done                           // none: firstInRange has found its record
)

// pruning is the way to rule out a range of keys.
type pruning uint8

const (
	never  pruning = iota
	byKeys         // against low and high
	byCone         // against boxes, the keys being centres and extents
)

var (
	inf     = math.Inf(1)
	lowest  = Key{-inf, -inf, -inf, -inf}
	highest = Key{inf, inf, inf, inf}
)

// queries keeps searches from allocating: a Query escapes, as it passes through an interface.
var queries sync.Pool

// newQuery returns a query that rules nothing out, and appends its answers to ids.
func newQuery(ids []int, t recordTest) *Query {
	q, ok := queries.Get().(*Query)
	if !ok {
		q = new(Query)
	}
	q.test = t
	q.prune = never
	q.ids = ids
	q.probe = rect.Plane()
	return q
}

// within sets the range of the answers' boxes, and the way to prune by it.
func (q *Query) within(r spatialindex.Range, p pruning) {
	q.boxes = r
	q.prune = p
	if p == byKeys {
		q.low, q.high = keyOf(r.Low), keyOf(r.High)
	}
}

func keyOf(b geom.Box) Key { return Key{b.MinX, b.MinY, b.MaxX, b.MaxY} }

// run searches s, and returns q to the pool. The caller must not use q again.
func (q *Query) run(s Store) (ids []int, pages int) {
	pages = s.Search(q)
	ids = q.ids
	q.ids = nil
	queries.Put(q)
	return ids, pages
}

// Probe returns the search window: the Box of each answer intersects it, and so does any box that covers
// an answer. It may be inverted, as in spatialindex.Range.Probe. For a query of keys alone it is the
// whole plane.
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

// appendMeeting appends the ids of the records whose boxes intersect probe. It collects a mask of hits
// first, as rect.MeetsMask does, since the CPU could not predict a branch on each box.
func appendMeeting(ids []int, page []Record, probe geom.Box) []int {
	for len(page) > 0 {
		part := page[:min(len(page), rect.MaskBits)]
		page = page[len(part):]
		var hits uint64
		for i := range part {
			hits |= rect.MeetsBit(&part[i].Box, probe) << (i & 63)
		}
		for ; hits != 0; hits = rect.DropLowest(hits) {
			ids = append(ids, part[rect.Lowest(hits)].ID)
		}
	}
	return ids
}
