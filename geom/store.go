package geom

import (
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// ErrTooLarge reports more vertices than a Store can number.
var ErrTooLarge = errors.New("more than 2³¹ vertices")

// Store holds shapes in a few flat arrays. The zero value is an empty store.
type Store struct {
	// Index files store these fields as they are.
	heads    []head
	vertices []Point
	paths    []path
	runs     []run
	boxes    []Box
	repeats  []uint32 // the vertices that the input repeated, once for each repeat, in the input's direction
}

// head says where a shape ends in each array. It starts where the one before it ends.
type head struct {
	vertices, paths, runs, boxes uint32
	form                         form
}

// form is the orb type that a shape came as.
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

// NewShape returns the flat form of one geometry. Its errors are those of [Store.Add].
func NewShape(g orb.Geometry) (*Shape, error) {
	store := &NewStores([]orb.Geometry{g})[0]
	if err := store.Add(g); err != nil {
		return nil, err
	}
	return store.View(0, new(Shape)), nil
}

// Len returns the number of shapes.
func (s *Store) Len() int { return len(s.heads) }

// Reset empties the store and keeps its memory. Its views become meaningless.
func (s *Store) Reset() {
	*s = Store{s.heads[:0], s.vertices[:0], s.paths[:0], s.runs[:0], s.boxes[:0], s.repeats[:0]}
}

// Add appends a copy of g, which may be nil or empty. A collection counts as the multi-geometry of its
// members. Add checks only what it must: it returns a [*Flaw] for a coordinate that is not finite and
// for a collection of mixed dimensions, and then leaves the store as it was.
func (s *Store) Add(g orb.Geometry) error {
	start, repeats := s.headOf(s.Len()-1), len(s.repeats)
	f := formOf(g)
	var err error
	eachPath(g, func(dim Dimension, line []orb.Point, flags uint32) {
		if f == formNil {
			f = formMultiPoint + 2*form(dim)
		}
		if pathErr := s.addPath(dim, line, flags, start.vertices); pathErr != nil {
			err = pathErr
		} else if err == nil && dim != f.dimension() {
			err = &Flaw{Reason: MixedCollection, At: line[0]}
		}
	})
	if len(s.vertices) > math.MaxInt32 {
		err = ErrTooLarge
	}
	if f.dimension() == Lines && len(s.paths) > int(start.paths) &&
		!slices.ContainsFunc(s.paths[start.paths:], func(p path) bool { return p.flags&hasCollapsed == 0 }) {
		f = formMultiPoint // lines without length are the points that they are
	}
	if err != nil {
		s.vertices, s.paths, s.repeats = s.vertices[:start.vertices], s.paths[:start.paths], s.repeats[:repeats]
		return err
	}
	s.index(&start)
	s.heads = append(s.heads, head{uint32(len(s.vertices)), uint32(len(s.paths)), uint32(len(s.runs)), uint32(len(s.boxes)), f})
	return nil
}

func (s *Store) addPath(dim Dimension, line []orb.Point, flags, base uint32) error {
	first := len(s.vertices)
	vertices := slices.Grow(s.vertices, len(line))[:first+len(line)]
	for i, copies := 0, vertices[first:]; i < len(copies); i++ {
		copies[i] = Point{line[i][0], line[i][1]}
	}
	area, size, repeats := survey(vertices[first:])
	if repeats {
		vertices = s.dropRepeats(vertices, first)
	}
	last := vertices[len(vertices)-1]
	if !(size < math.MaxFloat64) || !last.Finite() {
		if i := slices.IndexFunc(vertices[first:], func(p Point) bool { return !p.Finite() }); i >= 0 {
			return &Flaw{Reason: NotFinite, At: vertices[first+i].Orb()}
		}
	}
	if dim == Areas && vertices[first] != last {
		vertices, flags, area = append(vertices, vertices[first]), flags|wasOpen, 0
	}
	if len(vertices) == first+1 {
		if vertices = append(vertices, last); dim != Points {
			flags |= hasCollapsed
		}
	}
	if dim == Areas {
		anticlockwise := area > 0
		if !(math.Abs(area) > 2*unit*float64(len(line)+4)*size+underflow) {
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

// dropRepeats notes and removes each vertex after the first that follows its equal.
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
	n, lowest := len(ring)-1, 0
	if n < 3 {
		return Straight
	}
	low := ring[0]
	for i, p := range ring {
		if p.Y <= low.Y && (p.Y < low.Y || p.X < low.X) {
			lowest, low = i, p
		}
	}
	return Orient(ring[(lowest+n-1)%n], low, ring[lowest%n+1])
}

// index builds the edge index of the shape that is being added.
func (s *Store) index(start *head) {
	var shape Shape
	shape.vertices, shape.paths = s.vertices[start.vertices:], s.paths[start.paths:]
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

// Prefetch reads a little of shape i, to bring it into the processor's cache. Calls for many shapes wait
// for memory side by side, where the tests on them would wait in turn.
func (s *Store) Prefetch(i int) {
	start, end := s.headOf(i-1), &s.heads[i]
	if start.paths < end.paths {
		keep(s.vertices[start.vertices].X + s.vertices[(start.vertices+end.vertices)/2].X + s.vertices[end.vertices-1].X +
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
	dst.tree.boxes, dst.tree.leaves = s.boxes[start.boxes:end.boxes], len(dst.runs)
	if len(dst.paths) == 1 {
		dst.tree.leaves = (len(dst.vertices) + runLength - 2) / runLength
	}
	dst.dim, dst.oneShell = end.form.dimension(), end.form == formPolygon
	return dst
}
