package geom

import "math"

// These take the way of crowded shapes, whatever the shapes are.

var (
	NestCrowded      = nestCrowded
	CrowdedEdgesMeet = crowdedEdgesMeet
)

func (s *Splitter) RelateCrowded(a, b *Shape, stopAtCrossing bool) Matrix {
	return s.relateCrowded(a, b, stopAtCrossing)
}

func (s *Splitter) SplitCrowded(a, b *Shape) (onA, onB []Stretch) {
	s.splitCrowded([2]*Shape{a, b}, [2]*Shape{a.merged(), b.merged()}, false)
	return s.stretches[0], s.stretches[1]
}

func (s *Shape) CrowdedCovers() func(Point) bool { return newEdgeTree(s, s.edges()).covers }

func CrowdedDistance(a, b *Shape) float64 {
	least := math.Inf(1)
	visit := func(e, f Segment) float64 {
		least = min(least, f.distance(e.A))
		return least
	}
	return crowdedNearEdges(b, a, crowdedNearEdges(a, b, least, visit), visit)
}

// Touches returns the rings that touch others at each point, or else that there is a flaw. The ways must agree
// on that only for rings that pass the stages before.
func (s *Shape) Touches(crowded bool) (rings map[Point]map[int]bool, flawed bool) {
	if s.malformedPath() != nil || s.spike() != nil {
		return nil, true
	}
	touches, flaw := s.touches()
	if crowded {
		touches, flaw = s.crowdedTouches(s.contacts(s.edges()))
	}
	if flaw != nil {
		return nil, true
	}
	rings = map[Point]map[int]bool{}
	for _, t := range touches {
		if rings[t.at] == nil {
			rings[t.at] = map[int]bool{}
		}
		rings[t.at][t.ring] = true
	}
	for at := range rings {
		if len(rings[at]) == 1 {
			delete(rings, at)
		}
	}
	return rings, false
}
