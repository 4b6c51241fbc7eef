package geom

import (
	"iter"
	"math"
	"sort"
)

// Dimension is the dimension of a set of points.
type Dimension int8

// The dimensions.
const (
	Nothing Dimension = iota - 1
	Points
	Lines
	Areas
)

// Shape is a geometry in flat form, with an index of its edges. It is a view of a [Store], cheap to
// make and safe for concurrent use. The zero value is empty.
//
// A shape is a list of paths, each a ring, a line or a point, over one array of vertices. Edge i runs from
// vertex i to vertex i+1 of the same path. Consecutive vertices differ, except that a lone point is stored
// twice, as an edge of no length. A ring ends where it starts and has the interior on its left. Each shell
// (outer ring) is followed by its holes.
//
// The shape of a geometry collection has the paths of all its [Shape.Members], and their highest dimension.
type Shape struct {
	// Cover, if set, answers Covers in place of the edge index.
	Cover Cover

	vertices []Point
	paths    []path
	runs     []run   // nil where there is one path, whose runs simply follow each other
	tree     BoxTree // the edge index: a leaf for each run
	dim      Dimension
	oneShell bool // the shape is a single polygon

	collection *collection // nil unless the shape has Members
}

// Cover tells exactly whether a point lies in a shape or on its boundary.
type Cover interface {
	Covers(p Point) bool
}

type path struct {
	end   uint32 // past the last vertex
	flags uint32
}

// The flags of a path.
const (
	isHole       = 1 << iota
	wasReversed  // the input ran the other way
	wasOpen      // the input's ring did not end where it started
	hasNoShell   // a hole of a polygon whose shell is empty
	hasCollapsed // a line or ring whose vertices are all equal
)

// runLength is the most edges in a run.
const runLength = 8

// runCount returns the number of runs in a path of so many vertices.
func runCount(vertices int) int { return (vertices + runLength - 2) / runLength }

// run is a leaf of the edge index: consecutive edges of one path.
type run struct{ first, path uint32 }

// Dimension returns the dimension of the shape, which is Nothing if it is empty.
func (s *Shape) Dimension() Dimension {
	if len(s.paths) == 0 {
		return Nothing
	}
	return s.dim
}

// Box returns the least box that covers the shape.
func (s *Shape) Box() Box { return s.tree.Box() }

// Vertices returns the vertices of all paths. The caller must not change them.
func (s *Shape) Vertices() []Point { return s.vertices }

// NumPaths returns the number of rings, lines or points.
func (s *Shape) NumPaths() int { return len(s.paths) }

// Path returns the range of path i in Vertices.
func (s *Shape) Path(i int) (first, end int) {
	if i > 0 {
		first = int(s.paths[i-1].end)
	}
	return first, int(s.paths[i].end)
}

// Paths yields the index of each path's first vertex, and its vertices.
func (s *Shape) Paths() iter.Seq2[int, []Point] {
	return func(yield func(int, []Point) bool) {
		for i := range s.paths {
			first, end := s.Path(i)
			if !yield(first, s.vertices[first:end]) {
				return
			}
		}
	}
}

// Area returns the area of a valid shape.
func (s *Shape) Area() float64 {
	if s.dim != Areas {
		return 0
	}
	if s.collection != nil {
		return s.collection.area()
	}
	area := 0.0
	for _, ring := range s.Paths() {
		o := ring[0] // measuring from a vertex keeps large coordinates from cancelling
		for i, q := range ring[1:] {
			p := ring[i]
			area += float64((p.X-o.X)*(q.Y-o.Y)) - float64((p.Y-o.Y)*(q.X-o.X))
		}
	}
	return math.Abs(area / 2)
}

// Length returns the length of the lines, or of the boundary. For a collection it is the sum over its members.
func (s *Shape) Length() float64 {
	length := 0.0
	for _, line := range s.Paths() {
		for i, q := range line[1:] {
			length += line[i].Distance(q)
		}
	}
	return length
}

// pathOf returns the path that a vertex, or the edge that starts there, belongs to.
func (s *Shape) pathOf(vertex int) int {
	if len(s.paths) == 1 {
		return 0
	}
	return sort.Search(len(s.paths), func(i int) bool { return int(s.paths[i].end) > vertex })
}

// start returns the first vertex of a path.
func (s *Shape) start(path int) Point {
	first, _ := s.Path(path)
	return s.vertices[first]
}

// run returns the first and the last vertex of a leaf of the edge index, and its path.
func (s *Shape) run(leaf int) (first, last, path int) {
	if len(s.runs) == 0 {
		first = leaf * runLength
		return first, min(first+runLength, len(s.vertices)-1), 0
	}
	r := s.runs[leaf]
	return int(r.first), int(min(r.first+runLength, s.paths[r.path].end-1)), int(r.path)
}

// pathsStartingIn calls visit with each path whose first vertex lies in the window, until it returns false.
func (s *Shape) pathsStartingIn(window Box, visit func(path int) bool) bool {
	if len(s.paths) == 1 {
		return !window.Covers(s.vertices[0].Box()) || visit(0)
	}
	return s.tree.Search(window, func(leaf int) bool {
		first, _, path := s.run(leaf)
		start, _ := s.Path(path)
		if first != start || !window.Covers(s.vertices[first].Box()) {
			return true
		}
		return visit(path)
	})
}
