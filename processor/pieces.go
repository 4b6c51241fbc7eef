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
	balanced *decompose.Balanced // of triangles
	slanting bool                // the edge index does badly on the polygon
}

// windingCrossings is the component.Crossings from which a polygon counts as winding.
const windingCrossings = 12

// Charges and prices, in units of the time that building takes for one vertex.
const (
	locateCost     = 1   // an exact test by the edge index, and as much again for every SlantingOverlap
	overlapsPerOne = 256 // the vertices whose overlap can be measured for one unit
)

func (o *object) decomposable() bool { return component.Divisible(&o.Shape) && !o.noDecomposition }

// winding reports whether a polygon is huge and so tortuous that its components are quicker than its edge index.
func (o *object) winding() bool {
	return o.decomposable() && component.Huge(&o.Shape) && component.Crossings(&o.Shape) >= windingCrossings
}

// components returns the components if they have been built.
func (o *object) components() *component.Polygon {
	if o.prepared == nil {
		return nil
	}
	if p := o.prepared.pieces.Load(); p != nil {
		return p.polygon
	}
	return nil
}

func (o *object) overlap() float64 {
	return *o.needPrepared().overlap.build(func() *float64 { return new(component.Overlap(&o.Shape)) })
}

func (o *object) wantsPieces() bool {
	return o.decomposition == decompose.OfTriangles || o.overlap() >= component.SlantingOverlap
}

// buildPieces returns nil for a trusted polygon that is invalid, which stays whole.
func (o *object) buildPieces() *pieces {
	return o.needPrepared().pieces.build(func() *pieces {
		p := &pieces{slanting: o.overlap() >= component.SlantingOverlap}
		var err error
		if o.decomposition == decompose.OfTriangles {
			p.balanced, err = decompose.Balance(&o.Shape, decompose.OfTriangles, 1)
		} else {
			p.polygon, err = component.Divide(&o.Shape, component.Factor)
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
	if o.wantsPieces() && prepared.pieces.due(locateCost*(1+int(o.overlap()/component.SlantingOverlap)), vertices) {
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
