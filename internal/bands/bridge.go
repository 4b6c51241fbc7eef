package bands

// A line that stops inside the extent has a loose end. A bridge continues it, either to a loose end of the same level or
// to the border. Each end searches the triangles around it, nearest first and across no line, for the cheapest of these.
// The cheapest bridge of the whole sheet is built first, and is then in the way of the others, so no two cross.
//
// A bridge is straight if it can be. Where other lines are in the way, as on a bend, it runs midway between them.

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/heap"
)

const (
	// reachShare is how far one end may be continued, as a share of the diagonal of the box around the lines.
	reachShare = 1.0 / 5
	// longShare is the length, likewise, beyond which a bridge is more than a label's gap, and is reported.
	longShare = 1.0 / 20
	// maxSteps bounds one search, so that many ends that lead nowhere do not each search the whole sheet.
	maxSteps = 1 << 13
	// maxDetour is how many times longer than the straight way a long bridge may be. One that winds around whole hills
	// comes of a wrong bridge elsewhere, and would spoil far more ground than the gap that it closes.
	maxDetour = 2
	// tiltEdges is how far back from an end its line is followed, to see which side is higher.
	tiltEdges = 24
	// twistCost multiplies the cost of a bridge that would join the higher side of one line to the lower side of another.
	twistCost = 4
	// doublingBack is the bend beyond which a bridge would run back along its own line.
	doublingBack = 2.999
)

// A route is a way to continue a loose end.
type route struct {
	cost    float64
	goal    geom.Point
	partner vertex // the loose end at the goal, unless that is on the border
	border  half   // the edge that the goal lies on, or noHalf
	last    int32  // the step into the goal's triangle, or -1 if the end is a corner of that
}

// A step of a search crosses an edge.
type step struct {
	across half
	before int32
	at     geom.Point // of the edge, the nearest to the loose end
	walked float64    // from that end, through those points
}

type bridger struct {
	*sheet
	reach float64 // see reachShare
	long  float64 // see longShare
	isEnd []bool  // for each vertex that was given
	tilts map[end]int

	// The state of a search.
	steps    []step
	frontier heap.Heap[int32]
	seenBy   []int32 // for each edge, the last search that has come to it
	search   int32
}

// bridgeGaps continues the loose ends that lie in the extent. It returns the bridges that are long, the longest first.
func (s *sheet) bridgeGaps(extent *geom.Shape, lines geom.Box) (long []geom.Segment) {
	diagonal := s.distance(geom.Point{X: lines.MinX, Y: lines.MinY}, geom.Point{X: lines.MaxX, Y: lines.MaxY})
	b := bridger{sheet: s, reach: reachShare * diagonal, long: longShare * diagonal, isEnd: make([]bool, len(s.points)), tilts: map[end]int{}}
	var waiting heap.Heap[end]
	for i, e := range s.ends {
		if back, loose := s.heading(e); loose && extent.Covers(s.points[e.at]) {
			b.isEnd[e.at] = true
			b.tilts[e] = s.tilt(back, e.level)
			waiting = waiting.Push(heap.Item[end]{Value: e, Tie: float64(i)})
		}
	}
	for len(waiting) > 0 && !s.Cancelled() {
		item := waiting[0]
		waiting = waiting.Pop()
		r, found := b.cheapestRoute(item.Value)
		if !found {
			continue
		}
		if r.cost > item.Key { // it is new, or a bridge has spoilt the route that it had
			item.Key = r.cost
			waiting = waiting.Push(item)
			continue
		}
		bridge := geom.Segment{A: s.points[item.Value.at], B: r.goal}
		if b.build(item.Value, r) && s.distance(bridge.A, bridge.B) > b.long {
			long = append(long, bridge)
		}
	}
	slices.SortStableFunc(long, func(a, b geom.Segment) int { return cmp.Compare(s.distance(b.A, b.B), s.distance(a.A, a.B)) })
	return long
}

// heading returns the last edge of a line, pointing back from its end, and whether that end is loose.
func (s *sheet) heading(e end) (back half, loose bool) {
	edges := 0
	for spoke := range s.around(e.at) {
		r := s.role(spoke)
		if r.border {
			return noHalf, false
		}
		if r.carries(e.level) {
			back = spoke
			edges++
		}
	}
	return back, edges == 1
}

// tilt follows a line back from its end. It is positive if the lines in sight are mostly higher on the left, or lower on
// the right, and negative if they are the other way round. The ends at a gap have opposite tilts.
func (s *sheet) tilt(back half, own level) (tilt int) {
	rise := func(e half) int {
		for spoke := range s.around(s.apex(e)) {
			if r := s.role(spoke); r.isContour() {
				return cmp.Compare(r.low+r.high, 2*own)
			}
		}
		return 0
	}
	for e, n := back, 0; e != noHalf && n < tiltEdges; e, n = s.onward(e, s.role(back)), n+1 {
		tilt += rise(e) - rise(e^1)
	}
	return tilt
}

// bend returns a factor from 1, for a line that goes straight on to the goal, to 3, for one that turns back.
func (s *sheet) bend(back half, goal geom.Point) float64 {
	edge := s.segment(back)
	cosine := geom.Dot(s.vector(edge.B, edge.A), s.vector(edge.A, goal)) / (s.distance(edge.A, edge.B) * s.distance(edge.A, goal))
	if math.IsNaN(cosine) { // a length has underflowed
		return 1
	}
	return 2 - cosine
}

// cheapestRoute searches around an end, if it is still loose. The cost of a route is its length for each end that it
// serves, times its bend. Where it must go further away than its goal, that distance counts as its length.
func (b *bridger) cheapestRoute(e end) (best route, found bool) {
	back, loose := b.heading(e)
	if !loose {
		return route{}, false
	}
	origin := b.points[e.at]
	best.cost = math.Inf(1)
	offer := func(r route, length, bend float64) {
		if r.cost = length * bend; length <= b.reach && r.cost < best.cost {
			best = r
		}
	}
	meetVertex := func(v vertex, last int32, radius float64) {
		if int(v) >= len(b.isEnd) || !b.isEnd[v] || v == e.at || v == b.to(back) {
			return
		}
		if otherBack, loose := b.heading(end{v, e.level}); loose {
			goal := b.points[v]
			bend := (b.bend(back, goal) + b.bend(otherBack, origin)) / 2
			if b.tilts[e]*b.tilts[end{v, e.level}] > 0 {
				bend *= twistCost
			}
			offer(route{goal: goal, partner: v, border: noHalf, last: last}, max(radius, b.distance(origin, goal))/2, bend)
		}
	}
	meetEdge := func(edge half, last int32, radius float64) {
		r := b.role(edge)
		if r.isContour() || b.seenBy[edge>>1] == b.search {
			return
		}
		b.seenBy[edge>>1] = b.search
		nearest := b.nearestOn(b.segment(edge), origin, 0)
		if r.border && b.bend(back, nearest) > doublingBack { // a stub that stands on the border must return beside its foot
			nearest = b.nearestOn(b.segment(edge), origin, b.distance(origin, nearest)/2)
		}
		radius = max(radius, b.distance(origin, nearest))
		if r.border {
			offer(route{goal: nearest, border: edge, last: last}, radius, b.bend(back, nearest))
			return
		}
		walked := radius
		if last >= 0 {
			walked = b.steps[last].walked + b.distance(b.steps[last].at, nearest)
		}
		if walked <= max(b.long, maxDetour*b.distance(origin, nearest)) {
			b.frontier = b.frontier.Push(heap.Item[int32]{Value: int32(len(b.steps)), Key: radius, Tie: float64(len(b.steps))})
			b.steps = append(b.steps, step{edge, last, nearest, walked})
		}
	}

	b.startSearch()
	for spoke := range b.around(e.at) {
		meetVertex(b.to(spoke), -1, 0)
		meetEdge(b.next(spoke), -1, 0)
	}
	for len(b.frontier) > 0 && len(b.steps) < maxSteps {
		last, radius := b.frontier[0].Value, b.frontier[0].Key
		if radius/2 > min(best.cost, b.reach) {
			break
		}
		b.frontier = b.frontier.Pop()
		beyond := b.sidesOf(b.steps[last].across ^ 1)
		meetVertex(b.from(beyond[2]), last, radius)
		meetEdge(beyond[1], last, radius)
		meetEdge(beyond[2], last, radius)
	}
	return best, !math.IsInf(best.cost, 1)
}

func (b *bridger) startSearch() {
	b.search++
	b.steps = b.steps[:0]
	b.frontier = b.frontier[:0]
	b.seenBy = append(b.seenBy, make([]int32, len(b.tags)-len(b.seenBy))...)
}

// build draws the bridge that the last search has found. It fails where rounding leaves no room for a new vertex.
func (b *bridger) build(e end, r route) bool {
	firstNew := vertex(len(b.points))
	path, ok := b.addCorners(e.at, r)
	ok = ok && b.draw(path, role{low: e.level, high: e.level, bridge: true})
	for v := firstNew; int(v) < len(b.points); v++ {
		for spoke := range b.around(v) {
			b.suspect = append(b.suspect, spoke, b.next(spoke))
		}
	}
	b.settle(true)
	return ok
}

// addCorners returns the vertices of a bridge, and adds those that are new to the mesh.
func (b *bridger) addCorners(from vertex, r route) (path []vertex, ok bool) {
	origin := b.points[from]
	var gates []half // the edges that the route crosses
	straight := true
	for i := r.last; i >= 0; i = b.steps[i].before {
		gate := b.steps[i].across
		gates = append(gates, gate)
		var contact geom.Contact
		straight = straight && b.segment(gate).Meet(geom.Segment{A: origin, B: r.goal}, &contact) && (contact.Crosses || contact.At[0] == r.goal)
	}
	path = []vertex{from}
	if !straight {
		middle := origin.Box().Union(r.goal.Box()).Centre()
		margin := b.distance(origin, r.goal) / 4
		for _, gate := range slices.Backward(gates) {
			p := b.nearestOn(b.segment(gate), middle, margin)
			if !b.canSplit(gate, p) {
				return nil, false
			}
			path = append(path, b.splitEdge(gate, b.reserve(p)))
		}
	}
	switch {
	case r.border == noHalf:
		return append(path, r.partner), true
	case b.canSplit(r.border, r.goal):
		return append(path, b.splitEdge(r.border, b.reserve(r.goal))), true
	case b.distance(r.goal, b.start(r.border)) < b.distance(r.goal, b.start(r.border^1)):
		return append(path, b.from(r.border)), true
	}
	return append(path, b.to(r.border)), true
}
