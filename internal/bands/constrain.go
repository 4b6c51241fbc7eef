package bands

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// constrain makes the segment from a to b a chain of edges, through any vertices that lie on it, and calls retag for the
// new tag of each. It stops, and returns false, at a tagged edge that lies across its way.
func (m *mesh) constrain(a, b vertex, retag func(old tag) tag) bool {
	for a != b {
		e := m.between(a, b)
		if e == noHalf {
			e = m.openTowards(a, b)
		}
		if e == noHalf {
			return false
		}
		m.tags[e>>1] = retag(m.tag(e))
		a = m.to(e)
		m.settle(true)
	}
	return true
}

// openTowards returns the half-edge from a to the next vertex on the segment to b. It makes that edge if need be.
func (m *mesh) openTowards(a, b vertex) half {
	way := geom.Segment{A: m.points[a], B: m.points[b]}
	for e := range m.around(a) {
		side := m.turn(a, m.to(e), b)
		if side == geom.Straight && way.Covers(m.start(e^1)) {
			return e
		}
		if side == geom.Left && m.turn(a, m.apex(e), b) == geom.Right {
			return m.cutThrough(e, b)
		}
	}
	return noHalf
}

// cutThrough removes the edges that lie across the way from the start of e to b, which begins in the triangle of e. It
// returns the half-edge that takes their place, or noHalf if one of them has a tag.
func (m *mesh) cutThrough(e half, b vertex) half {
	a := m.from(e)
	across := m.next(e) // from the right of the way to its left
	right, left := []half{e}, []half{m.next(across)}
	var removed []half
	for side := geom.Left; side != geom.Straight; {
		if m.tag(across) != untagged {
			return noHalf
		}
		removed = append(removed, across)
		beyond := m.sidesOf(across ^ 1)
		side = m.turn(a, b, m.from(beyond[2]))
		if side != geom.Left {
			right = append(right, beyond[1])
			across = beyond[2]
		}
		if side != geom.Right {
			left = append(left, beyond[2])
			across = beyond[1]
		}
	}
	slices.Reverse(left)
	m.suspect = append(m.suspect, removed...)
	way, spare := removed[0], removed[1:]
	spare = m.fill(left, way, spare)
	m.fill(right, way^1, spare)
	return way
}

// fill triangulates the cavity that a chain of half-edges and a base bound. All of it is in sight of the base, so corners
// can be cut off as they come, as in Graham's scan. It takes its edges from the spare ones, and returns the rest.
func (m *mesh) fill(chain []half, base half, spare []half) []half {
	var open []half
	for i, e := range chain {
		m.leaving[m.from(e)] = e
		for len(open) > 0 {
			before := open[len(open)-1]
			if m.turn(m.from(before), m.from(e), m.to(e)) != geom.Left {
				break
			}
			open = open[:len(open)-1]
			closing := base
			if len(open) > 0 || i < len(chain)-1 {
				closing, spare = spare[0], spare[1:]
			}
			m.links[closing] = link{m.to(e), before}
			m.links[closing^1].from = m.from(before)
			m.links[before].next = e
			m.links[e].next = closing
			e = closing ^ 1
		}
		open = append(open, e)
	}
	return spare
}
