package geom

import (
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/misuse"
)

// A Store keeps many shapes end to end in the same few arrays, with no pointers for the collector to follow. Offsets
// within a shape count from that shape's start, so a Shape is just a slice of each array.
//
// Adding a geometry normalises it: rings are closed and turned to have the interior on their left, and
// repeated vertices are dropped. The path's flags and Store.repeats record those changes, so that validation
// can report them and Store.Geometry can give a valid input back.

// errTooLarge reports more vertices than a Store can number.
var errTooLarge = errors.New("more than 2³¹ vertices")

// Store holds shapes in a few flat arrays. The zero value is an empty store.
type Store struct {
	heads    []head
	vertices []Point
	paths    []path
	runs     []run
	boxes    []Box
	repeats  []uint32 // the vertices that the input repeated, once for each repeat, in the input's direction

	collections map[int]*collection // by shape; nil while there are none
}

// head says where a shape ends in each array. It starts where the one before it ends.
type head struct {
	vertices, paths, runs, boxes uint32
	form                         form
}

// form is the orb type that a shape came as. After formNil the values go in pairs, single and multi, by dimension.
type form uint32

const (
	formNil form = iota
	formPoint
	formMultiPoint
	formLine
	formMultiLine
	formPolygon
	formMultiPolygon
)

func (f form) dimension() Dimension { return Dimension(f+1)/2 - 1 }

// multiForm returns the form of a multi-geometry of a dimension.
func multiForm(dim Dimension) form { return formMultiPoint + 2*form(dim) }

// NewShape returns the flat form of one geometry. Its errors are those of [Store.Add].
func NewShape(g orb.Geometry) (*Shape, error) {
	store := &NewStores([]orb.Geometry{g})[0]
	if err := store.Add(g); err != nil {
		return nil, err
	}
	return store.View(0, new(Shape)), nil
}

// ShapeOf is [NewShape] for a geometry that is known to be finite. Any other gives the empty shape.
func ShapeOf(g orb.Geometry) *Shape {
	shape, err := NewShape(g)
	if err != nil {
		return new(Shape)
	}
	return shape
}

// Len returns the number of shapes.
func (s *Store) Len() int { return len(s.heads) }

// Reset empties the store and keeps its memory. Its views become meaningless.
func (s *Store) Reset() {
	*s = Store{s.heads[:0], s.vertices[:0], s.paths[:0], s.runs[:0], s.boxes[:0], s.repeats[:0], nil}
}

// Add appends a copy of g, which may be nil or empty. A collection stands for the union of its members: see
// [Shape.Members]. Add checks only what it must: it returns a [*Flaw] for a coordinate that is not finite, or
// misuse.Err for a type that is not orb's own, and then leaves the store as it was.
func (s *Store) Add(g orb.Geometry) error {
	paths := len(s.paths)
	err := s.add(g)
	if members, ok := g.(orb.Collection); ok && len(s.paths) > paths {
		s.keepCollection(members)
	}
	return err
}

// AddPoint is Add for a finite point. It allocates nothing if the store has room.
func (s *Store) AddPoint(p Point) {
	s.vertices = append(s.vertices, p, p)
	s.paths = append(s.paths, path{end: 2})
	s.boxes = append(s.boxes, p.Box())
	s.endShape(formPoint)
}

// add appends the paths of g as one shape.
func (s *Store) add(g orb.Geometry) error {
	start := s.headOf(s.Len() - 1)
	repeats := len(s.repeats)
	f := formOf(g)
	var err error
	add := func(dim Dimension, line []orb.Point, flags uint32) {
		if len(line) == 0 {
			return
		}
		if dim > f.dimension() {
			f = multiForm(dim) // a collection takes the highest dimension of its paths
		}
		if pathErr := s.addPath(dim, line, flags, start.vertices); pathErr != nil {
			err = pathErr
		}
	}
	walker := Walker{
		Point: func(p orb.Point) { add(Points, []orb.Point{p}, 0) },
		Line:  func(line orb.LineString) { add(Lines, line, 0) },
		Polygon: func(rings orb.Polygon) {
			var flags uint32
			for _, ring := range rings {
				add(Areas, ring, flags)
				if flags == 0 && len(ring) == 0 {
					flags = hasNoShell
				}
				flags |= isHole
			}
		},
		Foreign: func(t reflect.Type) { err = misuse.Errorf("%v is not one of orb's own types of geometry", t) },
	}
	walker.Walk(g)
	if len(s.vertices) > math.MaxInt32 {
		err = errTooLarge
	}
	if f.dimension() == Lines && allCollapsed(s.paths[start.paths:]) {
		f = formMultiPoint // lines without length are treated as points
	}
	if err != nil {
		s.vertices = s.vertices[:start.vertices]
		s.paths = s.paths[:start.paths]
		s.repeats = s.repeats[:repeats]
		return err
	}
	s.index(&start)
	s.endShape(f)
	return nil
}

// endShape makes a shape of all that has been appended since the last one.
func (s *Store) endShape(f form) {
	s.heads = append(s.heads, head{
		vertices: uint32(len(s.vertices)),
		paths:    uint32(len(s.paths)),
		runs:     uint32(len(s.runs)),
		boxes:    uint32(len(s.boxes)),
		form:     f,
	})
}

// allCollapsed reports whether there are paths, and none has any length.
func allCollapsed(paths []path) bool {
	for _, p := range paths {
		if p.flags&hasCollapsed == 0 {
			return false
		}
	}
	return len(paths) > 0
}

// addPath appends a normalised copy of a point, line or ring. Base is where its shape starts in s.vertices.
func (s *Store) addPath(dim Dimension, line []orb.Point, flags, base uint32) error {
	first := len(s.vertices)
	vertices := slices.Grow(s.vertices, len(line))[:first+len(line)]
	copy(vertices[first:], AsPoints(line))
	area, size, repeats := scanPath(vertices[first:])
	if repeats {
		vertices = s.dropRepeats(vertices, first)
	}
	last := vertices[len(vertices)-1]
	// Huge coordinates can overflow size too, so it only says when to look for one that is not finite.
	if !(size < math.MaxFloat64) || !last.Finite() {
		if i := slices.IndexFunc(vertices[first:], func(p Point) bool { return !p.Finite() }); i >= 0 {
			return &Flaw{Reason: NotFinite, At: vertices[first+i].Orb()}
		}
	}
	if dim == Areas && vertices[first] != last {
		vertices = append(vertices, vertices[first])
		flags |= wasOpen
		area = 0 // it lacks the closing edge, so leave the direction to Winding
	}
	if len(vertices) == first+1 {
		vertices = append(vertices, last)
		if dim != Points {
			flags |= hasCollapsed
		}
	}
	if dim == Areas {
		anticlockwise := area > 0
		// Each term of the area is rounded a few times, and then once for each addition.
		areaError := 2*unitRoundoff*float64(len(line)+4)*size + underflow
		if !(math.Abs(area) > areaError) {
			anticlockwise = Winding(vertices[first:]) == Left
		}
		if anticlockwise == (flags&isHole != 0) {
			slices.Reverse(vertices[first:])
			flags |= wasReversed
		}
	}
	s.vertices = vertices
	s.paths = append(s.paths, path{uint32(len(vertices)) - base, flags})
	return nil
}

// dropRepeats removes from vertices[first:] each vertex that equals the one before it, and lists it in s.repeats.
func (s *Store) dropRepeats(vertices []Point, first int) []Point {
	kept := vertices[:first+1]
	for _, p := range vertices[first+1:] {
		if p == kept[len(kept)-1] {
			s.repeats = append(s.repeats, uint32(len(kept)-1))
		} else {
			kept = append(kept, p)
		}
	}
	return kept
}

// Winding returns the way that a closed ring without repeated vertices turns: Left if anticlockwise.
func Winding(ring []Point) Turn {
	n := len(ring) - 1
	if n < 3 {
		return Straight
	}
	// The lowest vertex is on the convex hull, so the ring turns there as it does on the whole.
	lowest, low := 0, ring[0]
	for i, p := range ring {
		if p.Y <= low.Y && (p.Y < low.Y || p.X < low.X) {
			lowest, low = i, p
		}
	}
	before, after := ring[(lowest+n-1)%n], ring[lowest%n+1]
	return Orient(before, low, after)
}

// index builds the edge index of the shape that is being added.
func (s *Store) index(start *head) {
	var shape Shape
	shape.vertices = s.vertices[start.vertices:]
	shape.paths = s.paths[start.paths:]
	// The runs of a path stay together and in order. Many paths are put in spatial order, to keep nodes small.
	var order []uint32
	if len(shape.paths) > fanout {
		boxes := make([]Box, 0, len(shape.paths))
		for _, line := range shape.Paths() {
			boxes = append(boxes, bound(line))
		}
		order = SpatialOrder(boxes)
	}
	boxes := s.boxes
	for i := range shape.paths {
		if order != nil {
			i = int(order[i])
		}
		first, end := shape.Path(i)
		whole := (end - first - 2) / runLength // all runs but the last
		boxes = slices.Grow(boxes, whole+1)
		boundRuns(boxes[len(boxes):len(boxes)+whole], shape.vertices[first:end])
		boxes = append(boxes[:len(boxes)+whole], bound(shape.vertices[first+whole*runLength:end]))
		for ; len(shape.paths) > 1 && first < end-1; first += runLength {
			s.runs = append(s.runs, run{uint32(first), uint32(i)})
		}
	}
	s.boxes = appendLevels(boxes, len(boxes)-int(start.boxes))
}

// headOf returns where shape i ends. Shape -1 ends at the start of every array.
func (s *Store) headOf(i int) head {
	if i < 0 {
		return head{}
	}
	return s.heads[i]
}

// Box returns the least box that covers shape i.
func (s *Store) Box(i int) Box {
	if end := s.heads[i].boxes; end > s.headOf(i-1).boxes {
		return s.boxes[end-1]
	}
	return EmptyBox()
}

// NumVertices returns the number of vertices of shape i.
func (s *Store) NumVertices(i int) int { return int(s.heads[i].vertices - s.headOf(i-1).vertices) }

// Prefetch reads a little of shape i, to bring it into the processor's cache. Calling it for many shapes
// before testing any lets their cache misses overlap.
func (s *Store) Prefetch(i int) {
	start, end := s.headOf(i-1), &s.heads[i]
	if start.paths < end.paths {
		keepLoads(s.vertices[start.vertices].X + s.vertices[(start.vertices+end.vertices)/2].X + s.vertices[end.vertices-1].X +
			s.boxes[end.boxes-1].MinX + float64(s.paths[start.paths].end))
	}
}

// View makes dst a view of shape i, and returns it.
func (s *Store) View(i int, dst *Shape) *Shape {
	var start head
	if i > 0 {
		start = s.heads[i-1]
	}
	end := &s.heads[i]
	dst.Cover = nil
	dst.vertices = s.vertices[start.vertices:end.vertices]
	dst.paths = s.paths[start.paths:end.paths]
	dst.runs = s.runs[start.runs:end.runs]
	dst.tree.boxes = s.boxes[start.boxes:end.boxes]
	dst.tree.leaves = len(dst.runs)
	if len(dst.paths) == 1 {
		dst.tree.leaves = runCount(len(dst.vertices))
	}
	dst.dim = end.form.dimension()
	dst.oneShell = end.form == formPolygon
	dst.collection = nil
	if s.collections != nil {
		if c := s.collections[i]; c != nil && c.members != nil {
			dst.collection = c
		}
	}
	return dst
}
