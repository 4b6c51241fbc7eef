// Package sweep moves a line upward over segments that do not cross, in O(n log n) expected time.
// Points of equal y are met from left to right, as if the line were tilted a little.
package sweep

import (
	"math/bits"
	"slices"

	"github.com/polyq/polyq/geom"
)

// Event is an end of one or more segments. It names segments by their positions, from left to right.
// One that passes through the point is both in Below and in Above.
type Event struct {
	At           geom.Point
	Left         int // the nearest segment to the left, or -1
	Below, Above []int
}

// Line is the state of a sweep. It keeps its memory from run to run; the zero value is ready.
type Line struct {
	segments []geom.Segment
	starts   []start
	ends     ends
	event    Event

	// The segments that the line meets are a skip list, whose head is slot 0.
	slots  []slot
	free   []int32
	height int
	random uint64
	cursor [maxHeight]int32 // the last slot, at each height, that lies left of the event
}

const maxHeight = 11

type slot struct {
	geom.Segment // upward
	id           int32
	next         [maxHeight]int32
}

type start struct {
	geom.Point
	id int32
}

// Run calls visit with each event in turn. Segments may touch or be equal, and none has zero length.
// It returns false if visit does, or if it notices that segments cross.
func (l *Line) Run(segments []geom.Segment, visit func(*Event) bool) bool {
	l.segments, l.starts, l.ends = segments, slices.Grow(l.starts[:0], len(segments)), l.ends[:0]
	l.slots, l.free, l.height = append(l.slots[:0], slot{id: -1}), l.free[:0], 1
	for i := range segments {
		l.starts = append(l.starts, start{l.upward(i).A, int32(i)})
	}
	slices.SortFunc(l.starts, func(a, b start) int { return a.Compare(b.Point) })

	for e, starts := &l.event, l.starts; len(starts) > 0 || len(l.ends) > 0; {
		if len(l.ends) == 0 || len(starts) > 0 && starts[0].Compare(l.ends[0]) < 0 {
			e.At = starts[0].Point
		} else {
			e.At = l.ends[0]
		}
		l.seek(e.At)
		e.Left, e.Below, e.Above = int(l.slots[l.cursor[0]].id), e.Below[:0], e.Above[:0]
		if !l.takeBelow(e) {
			return false
		}
		for ; len(starts) > 0 && starts[0].Point == e.At; starts = starts[1:] {
			e.Above = append(e.Above, int(starts[0].id))
			l.ends.push(l.upward(int(starts[0].id)).B)
		}
		if len(e.Above) > 1 {
			slices.SortFunc(e.Above, func(a, b int) int { return int(geom.Orient(e.At, l.upward(a).B, l.upward(b).B)) })
		}
		for _, id := range slices.Backward(e.Above) {
			l.insert(id)
		}
		if !visit(e) {
			return false
		}
	}
	return true
}

// Rises reports whether the line meets the start of s before its end.
func Rises(s geom.Segment) bool { return s.A.Y < s.B.Y || s.A.Y == s.B.Y && s.A.X < s.B.X }

func (l *Line) upward(id int) geom.Segment {
	s := l.segments[id]
	if !Rises(s) {
		s.A, s.B = s.B, s.A
	}
	return s
}

// side returns Right if p lies to the right of the slot's segment, which the line meets.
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

func (l *Line) seek(p geom.Point) {
	at := int32(0)
	for h := l.height - 1; h >= 0; h-- {
		for next := l.slots[at].next[h]; next != 0 && l.slots[next].side(p) == geom.Right; next = l.slots[at].next[h] {
			at = next
		}
		l.cursor[h] = at
	}
}

// takeBelow removes the segments through the event, and reports whether all that end there were found.
func (l *Line) takeBelow(e *Event) bool {
	for {
		at := l.slots[l.cursor[0]].next[0]
		s := &l.slots[at]
		if at == 0 || s.side(e.At) != geom.Straight {
			return len(l.ends) == 0 || l.ends[0] != e.At
		}
		for h := 0; h < l.height && l.slots[l.cursor[h]].next[h] == at; h++ {
			l.slots[l.cursor[h]].next[h] = s.next[h]
		}
		l.free, e.Below = append(l.free, at), append(e.Below, int(s.id))
		if s.B == e.At {
			l.ends.pop()
		} else {
			e.Above = append(e.Above, int(s.id))
		}
	}
}

// insert puts a segment just after the cursor.
func (l *Line) insert(id int) {
	at := int32(len(l.slots))
	if n := len(l.free); n > 0 {
		at, l.free = l.free[n-1], l.free[:n-1]
	} else {
		l.slots = append(l.slots, slot{})
	}
	l.random = l.random*6364136223846793005 + 1442695040888963407
	height := min(bits.LeadingZeros64(l.random)/2+1, l.height+1, maxHeight)
	if height > l.height {
		l.cursor[l.height], l.height = 0, height
	}
	s := &l.slots[at]
	s.Segment, s.id = l.upward(id), int32(id)
	for h, before := range l.cursor[:height] {
		s.next[h], l.slots[before].next[h] = l.slots[before].next[h], at
	}
}

// ends is a binary heap of the upper ends of the segments that the line meets.
type ends []geom.Point

func (e *ends) push(p geom.Point) {
	*e = append(*e, p)
	heap, i := *e, len(*e)-1
	for ; i > 0 && p.Compare(heap[(i-1)/2]) < 0; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = p
}

func (e *ends) pop() {
	heap, n, i := *e, len(*e)-1, 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && heap[child+1].Compare(heap[child]) < 0 {
			child++
		}
		if heap[n].Compare(heap[child]) <= 0 {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *e = heap[n], heap[:n]
}
