// Package sweep is a plane sweep: it moves a line upward over segments that do not cross, and stops at each
// point where one starts or ends. It takes O(n log n) expected time. Points of equal y are met from left to
// right, as if the line were tilted a little, so a horizontal segment needs no special case.
//
// The segments that the line meets, the active ones, are kept from left to right in a skip list. Since they
// do not cross, that order changes only at the stops. The next stop is the lower of two: the next start, in
// a sorted list, and the lowest end of an active segment, in a heap. All comparisons are exact.
package sweep

import (
	"math/bits"
	"slices"

	"github.com/polyq/polyq/internal/cancellable"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/heap"
)

// Event is a stop of the line, at an end of one or more segments. It names segments by their positions in
// the slice given to Run. One that passes through the point is both in Below and in Above.
type Event struct {
	At    geom.Point
	Left  int   // the nearest segment to the left, or -1
	Below []int // the segments that come to the point from below, from left to right
	Above []int // the segments that go up from it, from left to right
}

// Line is the state of a sweep. It keeps its memory from run to run; the zero value is ready.
type Line struct {
	// Cancelled, if set, is polled while Run sorts the segments. After that, its visit function can stop it.
	Cancelled func() bool

	segments []geom.Segment
	starts   []start
	ends     heap.Heap[struct{}]
	event    Event

	// The skip list. Slot 0 is its head, and a link to 0 ends a level.
	slots  []slot
	free   []int32          // slots that can be used again
	height int              // the number of levels in use
	random uint64           // the state of randomHeight
	cursor [maxHeight]int32 // the last slot, at each height, that lies left of the event
}

// maxHeight is enough for 4¹¹ active segments, about four million. More only make searches slower.
const maxHeight = 11

// slot is a node of the skip list.
type slot struct {
	geom.Segment // upward
	id           int32
	next         [maxHeight]int32
}

// start is the lower end of a segment.
type start struct {
	geom.Point
	id int32
}

// Run calls visit with each event in turn. The event is valid only during the call. Segments may touch or
// be equal, but none may have zero length. Run returns false if visit does, or if it notices that segments
// cross.
func (l *Line) Run(segments []geom.Segment, visit func(*Event) bool) bool {
	if !l.reset(segments) {
		return false
	}
	e := &l.event
	starts := l.starts
	for len(starts) > 0 || len(l.ends) > 0 {
		startIsNext := len(l.ends) == 0 || len(starts) > 0 && starts[0].Compare(l.lowestEnd()) < 0
		if startIsNext {
			e.At = starts[0].Point
		} else {
			e.At = l.lowestEnd()
		}
		l.seek(e.At)
		e.Left = int(l.slots[l.cursor[0]].id)
		e.Below = e.Below[:0]
		e.Above = e.Above[:0]
		if !l.takeBelow(e) {
			return false
		}
		for ; len(starts) > 0 && starts[0].Point == e.At; starts = starts[1:] {
			id := int(starts[0].id)
			e.Above = append(e.Above, id)
			l.ends = l.ends.Push(endAt(l.upward(id).B))
		}
		if len(e.Above) > 1 {
			slices.SortFunc(e.Above, func(a, b int) int {
				return int(geom.Orient(e.At, l.upward(a).B, l.upward(b).B))
			})
		}
		// Each goes just after the cursor, so the rightmost goes first.
		for _, id := range slices.Backward(e.Above) {
			l.insert(id)
		}
		if !visit(e) {
			return false
		}
	}
	return true
}

// reset puts the line below all the segments. It returns false if it is cancelled.
func (l *Line) reset(segments []geom.Segment) bool {
	l.segments = segments
	l.ends = l.ends[:0]
	l.slots = append(l.slots[:0], slot{id: -1})
	l.free = l.free[:0]
	l.height = 1
	l.starts = slices.Grow(l.starts[:0], len(segments))
	for i := range segments {
		l.starts = append(l.starts, start{l.upward(i).A, int32(i)})
	}
	return cancellable.Sort(l.Cancelled, l.starts, func(a, b start) int { return a.Compare(b.Point) })
}

// Rises reports whether the line meets the start of s before its end.
func Rises(s geom.Segment) bool { return s.A.Y < s.B.Y || s.A.Y == s.B.Y && s.A.X < s.B.X }

// upward returns a segment with A as the end that the line meets first.
func (l *Line) upward(id int) geom.Segment {
	s := l.segments[id]
	if !Rises(s) {
		s.A, s.B = s.B, s.A
	}
	return s
}

// side returns the side of an active segment on which p, a point of the line, lies.
func (s *slot) side(p geom.Point) geom.Turn {
	switch {
	case p.X > s.A.X && p.X > s.B.X:
		return geom.Right
	case p.X < s.A.X && p.X < s.B.X:
		return geom.Left
	case p == s.B:
		return geom.Straight
	}
	return geom.Orient(s.A, s.B, p)
}

// seek moves the cursor to just left of p.
func (l *Line) seek(p geom.Point) {
	at := int32(0)
	for h := l.height - 1; h >= 0; h-- {
		next := l.slots[at].next[h]
		for next != 0 && l.slots[next].side(p) == geom.Right {
			at = next
			next = l.slots[at].next[h]
		}
		l.cursor[h] = at
	}
}

// takeBelow moves the active segments that meet the event's point from the skip list to e.Below, and lists
// those that go on in e.Above too. It returns false if a segment that ends there was not among them, which
// means that segments have crossed.
func (l *Line) takeBelow(e *Event) bool {
	for {
		at := l.slots[l.cursor[0]].next[0]
		s := &l.slots[at]
		if at == 0 || s.side(e.At) != geom.Straight {
			return len(l.ends) == 0 || l.lowestEnd() != e.At
		}
		for h := 0; h < l.height && l.slots[l.cursor[h]].next[h] == at; h++ {
			l.slots[l.cursor[h]].next[h] = s.next[h]
		}
		l.free = append(l.free, at)
		e.Below = append(e.Below, int(s.id))
		if s.B == e.At {
			l.ends = l.ends.Pop()
		} else {
			e.Above = append(e.Above, int(s.id))
		}
	}
}

// insert puts a segment just after the cursor.
func (l *Line) insert(id int) {
	at := int32(len(l.slots))
	if n := len(l.free); n > 0 {
		at = l.free[n-1]
		l.free = l.free[:n-1]
	} else {
		l.slots = append(l.slots, slot{})
	}
	height := min(l.randomHeight(), l.height+1, maxHeight)
	if height > l.height {
		l.cursor[l.height] = 0
		l.height = height
	}
	s := &l.slots[at]
	s.Segment = l.upward(id)
	s.id = int32(id)
	for h, before := range l.cursor[:height] {
		s.next[h] = l.slots[before].next[h]
		l.slots[before].next[h] = at
	}
}

// randomHeight returns 1 or more, each height a quarter as often as the one below it.
func (l *Line) randomHeight() int {
	l.random = l.random*6364136223846793005 + 1442695040888963407 // Knuth's linear congruential generator
	return bits.LeadingZeros64(l.random)/2 + 1
}

// endAt returns the upper end of a segment as an item of the heap, in the order of geom.Point.Compare.
func endAt(p geom.Point) heap.Item[struct{}] { return heap.Item[struct{}]{Key: p.Y, Tie: p.X} }

// lowestEnd returns the lowest of the upper ends of the active segments.
func (l *Line) lowestEnd() geom.Point { return geom.Point{X: l.ends[0].Tie, Y: l.ends[0].Key} }
