package snap

// An edge that has landed is sent through stops: the fixed vertices and nodes within the distance of it. To take them all in
// their order along the edge would make zigzags, where a border winds back or turns a corner. So the route follows the fixed
// edges from stop to stop as far on as they lead, and only then jumps to the next stop.

import (
	"cmp"
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

type stop struct {
	at    geom.Point
	along float64 // the landed edge, upward
	from  int     // the stop from which the search has come here, or unreached
}

const unreached = -1

// A link is a piece of a fixed edge between two stops.
type link struct{ from, to int }

func compareStops(a, b stop) int {
	if a.along != b.along {
		return cmp.Compare(a.along, b.along)
	}
	return a.at.Compare(b.at)
}

// pathOf returns what an edge becomes, or nil if it stays as it is.
func (s *Snapper) pathOf(e geom.Segment, l landing) []geom.Point {
	up := upward(l.Segment)
	if slices.ContainsFunc(l.pairs, func(p pair) bool { return p.near == up }) { // it has landed on a whole edge
		s.via = s.appendNoded(s.via[:0], up)
	} else {
		s.route(upward(e), up, l.pairs)
	}
	if len(s.via) == 2 && l.Segment == e {
		return nil
	}
	return directedAs(l.Segment, slices.Clone(s.via))
}

// route puts into s.via the path of an edge that has landed. Both are upward.
func (s *Snapper) route(given, landed geom.Segment, pairs []pair) {
	metric := s.Metrics.At(landed.A)
	stopAt := func(p geom.Point) stop {
		along, _ := project(metric, landed, p)
		return stop{p, along, unreached}
	}
	isStop := func(p geom.Point) bool {
		if p == landed.A || p == landed.B {
			return true
		}
		_, square := project(s.Metrics.At(p), given, p)
		return s.reaches(square)
	}
	s.stops = append(s.stops[:0], stopAt(landed.A), stopAt(landed.B))
	s.links = s.links[:0]
	for i := range pairs {
		s.via = s.appendNoded(s.via[:0], pairs[i].near)
		linked := false
		for _, p := range s.via {
			wanted := isStop(p)
			if wanted {
				s.stops = append(s.stops, stopAt(p))
			}
			if wanted && linked {
				s.links = append(s.links, link{len(s.stops) - 2, len(s.stops) - 1})
			}
			linked = wanted
		}
	}
	s.via = append(s.via[:0], landed.A, landed.B)
	if landed.A == landed.B || !slices.ContainsFunc(s.stops, func(t stop) bool { return t.at != landed.A && t.at != landed.B }) {
		return
	}

	start, end := s.sortStops()
	s.via = s.via[:0]
	for next := start; ; {
		furthest := s.follow(next, end)
		if furthest == end {
			return
		}
		for next = furthest; next < len(s.stops) && s.stops[next].along == s.stops[furthest].along; {
			next++
		}
		if next == len(s.stops) || s.stops[next].along == 1 {
			s.via = append(s.via, landed.B)
			return
		}
	}
}

// sortStops puts the stops in order along the edge, each once, and gives each link in both directions, in the order of
// the stops. It returns where the first two stops are then.
func (s *Snapper) sortStops() (start, end int) {
	given := slices.Clone(s.stops)
	slices.SortFunc(s.stops, compareStops)
	s.stops = slices.Compact(s.stops)
	find := func(i int) int {
		position, _ := slices.BinarySearchFunc(s.stops, given[i], compareStops)
		return position
	}
	for i, l := range s.links {
		from, to := find(l.from), find(l.to)
		s.links[i] = link{from, to}
		s.links = append(s.links, link{to, from})
	}
	slices.SortFunc(s.links, func(a, b link) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	return find(0), find(1)
}

// follow searches the links from a stop, breadth first. It appends to s.via the way to the end if they lead there, or else to the
// stop that is furthest along, and returns that stop.
func (s *Snapper) follow(start, end int) (furthest int) {
	furthest = start
	s.stops[start].from = start
	s.queue = append(s.queue[:0], start)
	for i := 0; i < len(s.queue) && furthest != end; i++ {
		at := s.queue[i]
		if at == end || s.stops[at].along > s.stops[furthest].along {
			furthest = at
		}
		first, _ := slices.BinarySearchFunc(s.links, at, func(l link, from int) int { return l.from - from })
		for ; first < len(s.links) && s.links[first].from == at; first++ {
			if to := s.links[first].to; s.stops[to].from == unreached {
				s.stops[to].from = at
				s.queue = append(s.queue, to)
			}
		}
	}
	first := len(s.via)
	for at := furthest; at != start; at = s.stops[at].from {
		s.via = append(s.via, s.stops[at].at)
	}
	s.via = append(s.via, s.stops[start].at)
	slices.Reverse(s.via[first:])
	return furthest
}
