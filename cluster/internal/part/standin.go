package part

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// The engine cuts paths only where their edges meet, and finds sides from those edges alone, or from the first vertex
// of a path. So it gives the same stretches for just the edges of the evidence, as long as they keep their order, and
// a ring still starts where it did. Only one fact about all the other edges matters: whether any lies outside. (If
// none does, an intersection is the shape itself, with its rings as they were.) One made-up edge, clear of everything,
// stands for them.

// StandIns returns two shapes that have the intersection of the whole ones, given the evidence of all cells for
// Cutting. They serve only to be cut or measured by each other.
func (ev *Evidence) StandIns() (a, b *geom.Shape) {
	box := geom.EmptyBox()
	for i := range ev.Sides {
		side := &ev.Sides[i]
		side.putInOrder()
		for _, chain := range side.Chains {
			box = box.Union(geom.BoxAround(chain.Points))
		}
	}
	if box.Empty() {
		box = geom.Box{}
	}
	around := box.Grow(0)
	lowerLeft := []geom.Point{{X: around.MinX, Y: around.MinY}, {X: around.MinX, Y: box.MinY}}
	upperRight := []geom.Point{{X: around.MaxX, Y: around.MaxY}, {X: around.MaxX, Y: box.MaxY}}
	a = ev.Sides[0].standIn(box, lowerLeft, ev.Sides[1].uncovered())
	b = ev.Sides[1].standIn(box, upperRight, ev.Sides[0].uncovered())
	return a, b
}

// putInOrder sorts the spans and the chains, and joins chains that share a vertex.
func (s *Side) putInOrder() {
	slices.SortFunc(s.Covered, func(a, b Span) int { return a.First - b.First })
	s.Covered = slices.Compact(s.Covered) // a feature may have been given twice
	slices.SortFunc(s.Chains, func(a, b Chain) int { return a.First - b.First })
	joined := s.Chains[:0]
	for _, chain := range s.Chains {
		if len(joined) > 0 {
			last := &joined[len(joined)-1]
			if shared := last.First + len(last.Points) - chain.First; shared > 0 {
				last.Points = append(last.Points, chain.Points[min(shared, len(chain.Points)):]...)
				continue
			}
		}
		chain.Points = slices.Clip(chain.Points) // so that appending copies it
		joined = append(joined, chain)
	}
	s.Chains = joined
}

// standIn returns the shape of a side, with the made-up edge if it needs one.
func (s *Side) standIn(box geom.Box, madeUp []geom.Point, cover geom.Cover) *geom.Shape {
	chains := pointsOf(s.Chains)
	covered := 0
	for _, span := range s.Covered {
		covered += span.End - span.First
	}
	if covered < s.Vertices {
		if s.Dimension == geom.Points {
			madeUp[1] = madeUp[0]
		}
		chains = append(chains, madeUp)
	}
	return geom.NewFragment(s.Dimension, chains, box, cover)
}

// outside is the vertices of one stand-in that the other shape does not cover, sorted. As the cover of the other's
// stand-in, it is asked about no points but that stand-in's vertices, and of those only the ones in its box.
type outside []geom.Point

func (o outside) Covers(p geom.Point) bool {
	_, found := slices.BinarySearchFunc(o, p, geom.Point.Compare)
	return !found
}

// uncovered returns those vertices of a side that is in order.
func (s *Side) uncovered() (points outside) {
	spans := s.Covered
	for _, chain := range s.Chains {
		for i, p := range chain.Points {
			for len(spans) > 0 && spans[0].End <= chain.First+i {
				spans = spans[1:]
			}
			if len(spans) == 0 || spans[0].First > chain.First+i {
				points = append(points, p)
			}
		}
	}
	slices.SortFunc(points, geom.Point.Compare)
	return points
}

// Matrix returns a DE-9IM for which the named predicates hold just if they do for the whole shapes, given the
// evidence of all cells for Relation or Cutting.
func (ev *Evidence) Matrix(splitter *geom.Splitter) geom.Matrix {
	first, second := ev.Sides[0].Dimension, ev.Sides[1].Dimension
	if ev.Crossed {
		return geom.Matrix{
			geom.Interior: {min(first, second), geom.Nothing, first},
			geom.Boundary: {geom.Nothing, geom.Nothing, geom.Nothing},
			geom.Exterior: {second, geom.Nothing, geom.Areas},
		}
	}
	m := splitter.Relate(ev.StandIns())
	// The engine may locate the ends of lines by an area's edges, which a stand-in lacks. An end that is off the
	// area's rings tells nothing that its line does not.
	for _, where := range []geom.Location{geom.Interior, geom.Exterior} {
		if first == geom.Lines && second == geom.Areas {
			m[geom.Boundary][where] = geom.Nothing
		}
		if first == geom.Areas && second == geom.Lines {
			m[where][geom.Boundary] = geom.Nothing
		}
	}
	return m
}
