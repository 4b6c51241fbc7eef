package geom

import (
	"iter"
	"slices"
)

// Meetings yields, in order along the lines of a, each point where they cross or touch a path of b, or begin or cease
// to run along one, with its edge of a. It calls [Splitter.Split], and the splitter is in use until the loop ends.
func (s *Splitter) Meetings(a, b *Shape) iter.Seq2[int, Point] {
	return func(yield func(int, Point) bool) {
		s.Split(a, b)
		along := false // the line has come to this cut along a path of b
		for _, c := range s.cuts[0] {
			goesOn := along && c.after.onPath()
			along = c.after.onPath()
			if !goesOn && !yield(int(c.edge), c.at) {
				return
			}
		}
	}
}

// Isolated returns the points where the shapes of the last call of [Splitter.Split] meet, and share no line or area. They are
// sorted by [Point.Compare]. Neither shape may be points.
func (s *Splitter) Isolated() (points []Point) {
	for _, c := range s.cuts[0] {
		if c.after == Outside {
			points = append(points, c.at)
		}
	}
	if len(points) == 0 {
		return nil
	}
	// A path may pass a point again, or another path may, so the point is judged by all that pass it.
	attached := map[Point]bool{}
	for own := range s.cuts {
		for _, c := range s.cuts[own] {
			if c.after != Outside {
				attached[c.at] = true
			}
		}
		for _, stretch := range s.stretches[own] {
			if stretch.Side != Outside {
				attached[stretch.To] = true
			}
		}
	}
	points = slices.DeleteFunc(points, func(p Point) bool { return attached[p] })
	slices.SortFunc(points, Point.Compare)
	return slices.Compact(points)
}
