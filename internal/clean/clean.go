// Package clean finds the faults of a coverage, and mends them. A coverage is polygons that share their borders and do
// not overlap. Its faults are overlaps, narrow gaps, and vertices on a neighbour's edge.
//
// A survey of the edges that are not shared finds where the faults are (cut.Survey). The rows around them fall into
// clusters, and each cluster is cut into faces by itself. Each disputed face is given to a row, and the rows are put together
// again from their faces. All other rows are never arranged.
//
// Crossings are rounded, which may bend an edge over a vertex of a row outside its cluster. So the work is repeated until it
// changes nothing. As a rule the second survey is the last, and it is exact.
package clean

import (
	"context"
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/snap"
)

// Options say what is a fault.
type Options struct {
	Snap    float64        // borders within this distance are moved together first; 0 for none
	Gaps    float64        // a gap in which no circle of this diameter fits is a fault; 0 for none
	Surface ground.Surface // if set, distances and areas are in metres on it
	Workers int            // at least 1
}

// A Result is what cleaning has changed.
type Result struct {
	Rows       []int          // rising
	Geometries []orb.Geometry // the area of each of those rows, which is nil if nothing is left
	Vertices   int            // that those rows have no more
	Area       float64        // that has changed hands
}

// maxRounds limits how often the rows are snapped, and how often they are mended after each time. No layer is known to need so many.
const maxRounds = 64

// A state is the rows after a round of snapping and mending, and the area that has changed hands so far.
type state struct {
	shapes []*geom.Shape
	area   float64
}

// Clean mends the polygons of some valid geometries, which may be nil.
//
// Snapping is repeated until the rows are as they have been before. As a rule that is because nothing moves. But mending may undo
// what snapping has done, and so lead round in a circle. To stop at its first state means that cleaning again changes nothing.
func Clean(ctx context.Context, geometries []orb.Geometry, o Options) (Result, error) {
	c := newCoverage(ctx, geometries, o)
	states := []state{{shapes: c.shapes}}
	for {
		last := states[len(states)-1]
		swept := c.snap()
		if len(states) > 1 && slices.Equal(c.shapes, last.shapes) { // which has been mended
			return c.resultOf(last), ctx.Err()
		}
		mended, err := c.settle()
		if err != nil {
			return Result{}, err
		}
		for _, earlier := range states {
			if slices.EqualFunc(earlier.shapes, c.shapes, sameEdges) {
				return c.resultOf(earlier), nil
			}
		}
		states = append(states, state{c.shapes, last.area + swept + mended})
		if len(states) > maxRounds {
			return c.resultOf(states[maxRounds]), nil
		}
	}
}

func (c *coverage) resultOf(final state) Result {
	r := Result{Area: final.area}
	var cutter cut.Cutter
	for row, shape := range final.shapes {
		if !sameEdges(c.given[row], shape) {
			r.Rows = append(r.Rows, row)
			r.Geometries = append(r.Geometries, cutter.Subtract(shape, nil))
			r.Vertices += lostVertices(c.given[row], shape)
		}
	}
	return r
}

// coverage is the polygons of a layer's rows.
type coverage struct {
	Options
	ctx    context.Context
	given  []*geom.Shape // empty for a row that has no polygons
	shapes []*geom.Shape // as they are now; the list is replaced, never changed
	copies map[int][]int // see withoutCopies
	tree   geom.BoxTree
	order  []uint32 // the row of each leaf
}

func newCoverage(ctx context.Context, geometries []orb.Geometry, o Options) *coverage {
	given := make([]*geom.Shape, len(geometries))
	_ = parallel.EachRow(o.Workers, len(given), func(row int) error { // no call fails
		given[row] = areaOf(geometries[row])
		return nil
	})
	shapes, copies := withoutCopies(given)
	c := &coverage{Options: o, ctx: ctx, given: given, copies: copies}
	c.setShapes(shapes)
	return c
}

// areaOf returns what the polygons of a geometry cover.
func areaOf(g orb.Geometry) *geom.Shape {
	switch g.(type) {
	case orb.Polygon, orb.MultiPolygon:
		return geom.ShapeOf(g)
	}
	var polygons []*geom.Shape
	geom.EachPolygon(g, func(p orb.Polygon) { polygons = append(polygons, geom.ShapeOf(p)) })
	return geom.ShapeOf(new(cut.Cutter).Unite(polygons))
}

func (c *coverage) setShapes(shapes []*geom.Shape) {
	if slices.Equal(c.shapes, shapes) {
		return
	}
	boxes := make([]geom.Box, len(shapes))
	for row, shape := range shapes {
		boxes[row] = shape.Box()
	}
	c.shapes = shapes
	c.order = geom.SpatialOrder(boxes)
	c.tree = geom.NewBoxTree(len(c.order), func(i int) geom.Box { return boxes[c.order[i]] })
}

// search calls visit with each row whose box meets a window.
func (c *coverage) search(window geom.Box, visit func(row int)) {
	c.tree.Search(window, func(leaf int) bool {
		visit(int(c.order[leaf]))
		return true
	})
}

func (c *coverage) cutter(workers int) *cut.Cutter {
	return &cut.Cutter{Cancelled: func() bool { return c.ctx.Err() != nil }, Workers: workers, Ground: c.Surface}
}

// snap moves borders together, and returns the area that they pass over.
func (c *coverage) snap() (area float64) {
	if c.Snap == 0 {
		return 0
	}
	var tally snap.Tally
	snapper := snap.Snapper{Distance: c.Snap, Metrics: ground.Metrics{Surface: c.Surface}, Cutter: c.cutter(c.Workers)}
	c.setShapes(snapper.Together(c.shapes, c.search, &tally))
	_, area = tally.Totals()
	return area
}

// settle mends the rows until that changes nothing, and returns the area of the faults.
func (c *coverage) settle() (area float64, err error) {
	for range maxRounds {
		before := c.shapes
		mended, err := c.mend()
		area += mended
		if err != nil || slices.Equal(before, c.shapes) {
			return area, err
		}
	}
	return 0, errors.New("its borders do not come to rest")
}

// mend gives each fault to a row, and returns their area.
func (c *coverage) mend() (area float64, err error) {
	s := c.survey()
	shapes := slices.Clone(c.shapes)
	areas := make([]float64, len(s.clusters))
	err = c.eachCluster(s, func(i int, k *cluster) error {
		for position, shape := range k.mended() {
			if row := k.rows[position]; !sameEdges(shapes[row], shape) {
				shapes[row] = shape
			}
		}
		for _, face := range k.disputed {
			size, err := c.sizeOf(k.polygonOf(face))
			if err != nil {
				return err
			}
			areas[i] += size
		}
		return nil
	})
	for _, size := range areas {
		area += size
	}
	c.setShapes(shapes)
	return area, err
}

func (c *coverage) sizeOf(area orb.Geometry) (float64, error) {
	if c.Surface == nil {
		return geom.ShapeOf(area).Area(), nil
	}
	return ground.Area(c.Surface, area)
}

// sameEdges reports whether two polygonal shapes differ in no more than the order of their rings, and where those start.
func sameEdges(a, b *geom.Shape) bool {
	if a == b {
		return true
	}
	if len(a.Vertices())-a.NumPaths() != len(b.Vertices())-b.NumPaths() {
		return false
	}
	for first, ring := range a.Paths() {
		for i := first; i < first+len(ring)-1; i++ {
			found := false
			b.EdgesIn(a.Edge(i).A.Box(), func(j int) { found = found || a.Edge(i) == b.Edge(j) })
			if !found {
				return false
			}
		}
	}
	return true
}

func lostVertices(before, after *geom.Shape) (lost int) {
	for _, ring := range before.Paths() {
		for _, p := range ring[1:] {
			if !after.HasVertex(p) {
				lost++
			}
		}
	}
	return lost
}
