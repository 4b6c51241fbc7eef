package processor

import (
	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
)

// A polygon is decomposed only where that pays (docs/approximations.md):
//
//   - if it is huge and winding, in an eager layer without rasters, which would be quicker still (division.go);
//   - if it is huge, in an index file, so that the first queries need not read it;
//   - if it has many long slanting edges, whose boxes overlap and so defeat the edge index;
//   - if the user has asked for triangles.

// pieces is the decomposition of a polygon, in one of two forms.
type pieces struct {
	polygon  *component.Polygon
	balanced *decompose.Balanced // of triangles, or from an index file of version 1
	slanting bool                // the edge index does badly on the polygon
}

const (
	minDecomposeVertices = 256
	hugeVertices         = 10_000
	slantingOverlap      = 16 // see component.Overlap
	windingCrossings     = 12 // see component.Crossings
	componentFactor      = 1  // the c of component.Divide
)

// Charges and prices, in units of the time that building takes for one vertex.
const (
	locateCost     = 1   // an exact test by the edge index, and as much again for every slantingOverlap
	overlapsPerOne = 256 // the vertices whose overlap can be measured for one unit
)

func (o *object) decomposable() bool {
	return len(o.Vertices()) >= minDecomposeVertices && o.Dimension() == geom.Areas && !o.noDecomposition && !isCollection(&o.Shape)
}

func (o *object) huge() bool { return len(o.Vertices()) >= hugeVertices && o.decomposable() }

// winding reports whether a polygon is huge and so tortuous that its components are quicker than its edge index.
func (o *object) winding() bool { return o.huge() && component.Crossings(&o.Shape) >= windingCrossings }

// builtPieces returns the decomposition if it has been built.
func (o *object) builtPieces() *pieces {
	if o.prepared == nil {
		return nil
	}
	return o.prepared.pieces.Load()
}

// components returns the components if they have been built.
func (o *object) components() *component.Polygon {
	if p := o.builtPieces(); p != nil {
		return p.polygon
	}
	return nil
}

func (o *object) overlap() float64 {
	return *o.needPrepared().overlap.build(func() *float64 { return new(component.Overlap(&o.Shape)) })
}

func (o *object) wantsPieces() bool {
	return o.decomposition == decompose.OfTriangles || o.overlap() >= slantingOverlap
}

// buildPieces returns nil for a trusted polygon that is invalid, which stays whole.
func (o *object) buildPieces() *pieces {
	return o.needPrepared().pieces.build(func() *pieces {
		p := &pieces{slanting: o.overlap() >= slantingOverlap}
		var err error
		if o.decomposition == decompose.OfTriangles {
			p.balanced, err = decompose.Balance(&o.Shape, decompose.OfTriangles, 1)
		} else {
			p.polygon, err = component.Divide(&o.Shape, componentFactor)
		}
		if err != nil {
			return nil
		}
		return p
	})
}

// pieces returns the decomposition if it is built or now due. Otherwise it charges one test, and returns nil.
func (o *object) pieces() *pieces {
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
	if o.wantsPieces() && prepared.pieces.due(locateCost*(1+int(o.overlap()/slantingOverlap)), vertices) {
		return o.buildPieces()
	}
	return nil
}

func (p *pieces) meets(window geom.Box) bool {
	if p.balanced != nil {
		return p.balanced.Meets(window)
	}
	return p.polygon.Meets(&component.Query{Box: window})
}

// holds is the exact test of a point.
func (o *object) holds(at geom.Point) bool {
	if p := o.pieces(); p != nil {
		return p.meets(at.Box())
	}
	return o.Locate(at) != geom.Exterior
}

// meets is the exact test of a window.
func (o *object) meets(window geom.Box) bool {
	if p := o.pieces(); p != nil {
		return p.meets(window)
	}
	return o.Meets(window)
}

// intersects is the exact test of the predicate Intersects.
func intersects(a, b *object) bool {
	if len(a.Vertices()) > len(b.Vertices()) {
		a, b = b, a
	}
	q := component.Query{Box: a.Box(), Shape: &a.Shape}
	if b.decomposable() && small(&q, b.Box()) {
		if p := b.pieces(); p != nil && p.polygon != nil && p.slanting {
			return p.polygon.Meets(&q)
		}
	}
	return geom.Intersects(&a.Shape, &b.Shape)
}
