package processor

import (
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
)

// A polygon in memory is decomposed only where that pays (docs/approximations.md):
//
//   - if it has many long slanting edges, whose boxes overlap and so defeat the edge index;
//   - if it is huge and winding, in an eager layer without rasters, which would be quicker still;
//   - if the user has asked for triangles.
//
// The components of an index file are the matter of division.go.

// windingCrossings is the decompose.Crossings from which a polygon counts as winding.
const windingCrossings = 12

// Charges and prices, in units of the time that building takes for one vertex.
const (
	locateCost     = 1   // an exact test by the edge index, and as much again for every SlantingOverlap
	overlapsPerOne = 256 // the vertices whose overlap can be measured for one unit
)

func (o *object) decomposable() bool { return decompose.Divisible(&o.Shape) && !o.noDecomposition }

// winding reports whether a polygon is huge and so tortuous that its components are quicker than its edge index.
func (o *object) winding() bool {
	return o.decomposable() && decompose.Huge(&o.Shape) && decompose.Crossings(&o.Shape) >= windingCrossings
}

func (o *object) overlap() float64 {
	return *o.needPrepared().overlap.build(func() *float64 { return new(decompose.Overlap(&o.Shape)) })
}

func (o *object) wantsPieces() bool {
	return o.decomposition == decompose.OfTriangles || o.overlap() >= decompose.SlantingOverlap
}

// buildPieces returns nil for a trusted polygon that is invalid, which stays whole.
func (o *object) buildPieces() *decompose.Balanced {
	return o.needPrepared().pieces.build(func() *decompose.Balanced {
		balanced, _ := decompose.Balance(&o.Shape, o.decomposition, 1)
		return balanced
	})
}

// pieces returns the decomposition if it is built or now due. Otherwise it charges one test, and returns nil.
func (o *object) pieces() *decompose.Balanced {
	if !o.decomposable() {
		return nil
	}
	prepared := o.needPrepared()
	if p := prepared.pieces.Load(); p != nil {
		return p
	}
	vertices := len(o.Vertices())
	if prepared.overlap.Load() == nil && !prepared.overlap.due(locateCost, vertices/overlapsPerOne) {
		return nil
	}
	if o.wantsPieces() && prepared.pieces.due(locateCost*(1+int(o.overlap()/decompose.SlantingOverlap)), vertices) {
		return o.buildPieces()
	}
	return nil
}

// holds is the exact test of a point. It counts the test in stats, which may be nil.
func (o *object) holds(at geom.Point, stats *Stats) bool {
	if p := o.pieces(); p != nil {
		stats.count(byComponents)
		return p.Covers(at)
	}
	stats.count(byExact)
	return o.Locate(at) != geom.Exterior
}

// meets is holds for a window.
func (o *object) meets(window geom.Box, stats *Stats) bool {
	if p := o.pieces(); p != nil {
		stats.count(byComponents)
		return p.Meets(window)
	}
	stats.count(o.exactFilter())
	return o.Meets(window)
}

// exactFilter returns the stage that an exact test of the object's own shape counts as.
func (o *object) exactFilter() filter {
	if o.isExcerpt() {
		return byComponents
	}
	return byExact
}

// intersects is the exact test of the predicate Intersects, which worker.filter has counted as byExact.
func intersects(a, b *object, stats *Stats) bool {
	if len(a.Vertices()) > len(b.Vertices()) {
		a, b = b, a
	}
	if b.decomposable() && small(a, b.Box()) {
		if p := b.pieces(); p != nil && b.overlap() >= decompose.SlantingOverlap {
			stats.ByExact--
			stats.ByComponents++
			return p.Intersects(&a.Shape)
		}
	}
	return geom.Intersects(&a.Shape, &b.Shape)
}

// A shape is small beside a polygon if it is no wider and no higher than this share of it. It must also have
// few vertices, since a piece is tested against each of its edges.
const (
	smallShare    = 1.0 / 16
	smallVertices = 64
)

func small(o *object, polygon geom.Box) bool {
	if len(o.Vertices()) > smallVertices || isCollection(&o.Shape) || o.isExcerpt() {
		return false
	}
	box := o.Box()
	side := smallShare * max(polygon.MaxX-polygon.MinX, polygon.MaxY-polygon.MinY)
	return box.MaxX-box.MinX <= side && box.MaxY-box.MinY <= side
}
