package geom

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
	"github.com/polyq/polyq/raster"
)

// A Prepared is a valid geometry with its indexes. Each of its methods is the function of the same name, with that
// geometry as the first argument. It is safe for concurrent use, and must come from [Prepare].
type Prepared struct {
	shape Shape
	cover cover
}

// Prepare checks, copies and indexes a geometry that is to be tested often. To test many, put them in a polyq.Layer.
func Prepare(g orb.Geometry) (*Prepared, error) {
	p := new(Prepared)
	if _, err := geom.NewStores([]orb.Geometry{g})[0].AddValid(g, &p.shape); err != nil {
		return nil, err
	}
	p.cover.shape = &p.shape
	if p.shape.Dimension() == Areas {
		p.cover.raster = raster.ForPoints(&p.shape)
	}
	p.shape.Cover = &p.cover
	return p, nil
}

// Intersects reports whether p and g share a point.
func (p *Prepared) Intersects(g orb.Geometry) (bool, error) {
	if where, ok := p.locate(g); ok {
		return where != Exterior, nil
	}
	return ofPrepared(p, g, func(_ *Splitter, a, b *Shape) (bool, error) { return geom.Intersects(a, b), nil })
}

// Disjoint reports whether p and g share no point.
func (p *Prepared) Disjoint(g orb.Geometry) (bool, error) {
	meet, err := p.Intersects(g)
	return !meet && err == nil, err
}

// Covers reports whether g has points, and all lie in p or on its boundary.
func (p *Prepared) Covers(g orb.Geometry) (bool, error) {
	if where, ok := p.locate(g); ok {
		return where != Exterior, nil
	}
	return p.holds(g, Matrix.Covers)
}

// Contains reports whether p covers g, and their interiors meet.
func (p *Prepared) Contains(g orb.Geometry) (bool, error) {
	if where, ok := p.locate(g); ok {
		return where == Interior, nil
	}
	return p.holds(g, Matrix.Contains)
}

// CoveredBy reports whether p has points, and all lie in g or on its boundary.
func (p *Prepared) CoveredBy(g orb.Geometry) (bool, error) { return p.holds(g, Matrix.CoveredBy) }

// Within reports whether g contains p.
func (p *Prepared) Within(g orb.Geometry) (bool, error) { return p.holds(g, Matrix.Within) }

// Touches reports whether p and g meet, but their interiors do not.
func (p *Prepared) Touches(g orb.Geometry) (bool, error) { return p.holds(g, Matrix.Touches) }

// Overlaps is [Overlaps] for p and g.
func (p *Prepared) Overlaps(g orb.Geometry) (bool, error) { return p.holds(g, Matrix.Overlaps) }

// Crosses is [Crosses] for p and g.
func (p *Prepared) Crosses(g orb.Geometry) (bool, error) { return p.holds(g, Matrix.Crosses) }

// Equals reports whether p and g cover each other.
func (p *Prepared) Equals(g orb.Geometry) (bool, error) { return p.holds(g, Matrix.Equals) }

// DWithin reports whether a point of p lies no further than a distance from a point of g.
func (p *Prepared) DWithin(g orb.Geometry, distance float64) (bool, error) {
	return ofPrepared(p, g, func(_ *Splitter, a, b *Shape) (bool, error) { return within(a, b, distance) })
}

// Distance returns the length of the shortest line from p to g.
func (p *Prepared) Distance(g orb.Geometry) (float64, error) { return ofPrepared(p, g, distance) }

// Relate returns the DE-9IM of p and g.
func (p *Prepared) Relate(g orb.Geometry) (Matrix, error) { return ofPrepared(p, g, relate) }

// locate returns where g lies in p, if it is a valid point. That needs no shape to be made of it.
func (p *Prepared) locate(g orb.Geometry) (_ Location, ok bool) {
	point, ok := g.(orb.Point)
	at := Point{X: point[0], Y: point[1]}
	if !ok || !at.Finite() {
		return Exterior, false
	}
	return p.cover.locate(at), true
}

func (p *Prepared) holds(g orb.Geometry, predicate func(Matrix) bool) (bool, error) {
	return ofPrepared(p, g, func(s *Splitter, a, b *Shape) (bool, error) { return s.Holds(a, b, predicate), nil })
}

// ofPrepared checks a geometry, and asks a question about a prepared one and that.
func ofPrepared[Answer any](p *Prepared, g orb.Geometry, ask question[Answer]) (none Answer, _ error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	other, err := w.Valid(g)
	if err != nil {
		return none, err
	}
	return ask(&w.Splitter, &p.shape, other)
}

// A cover locates points in a shape by its raster. It also keeps the index that the shape builds if its edges are crowded.
type cover struct {
	shape  *Shape
	raster *raster.Raster // may be nil
	edges  slant.Kept
}

var locations = [...]Location{raster.Inside: Interior, raster.Outside: Exterior}

func (c *cover) locate(p Point) Location {
	if c.raster != nil {
		if class := c.raster.At(p); class != raster.Border {
			return locations[class] // a branch would be mispredicted half of the time
		}
	}
	return c.shape.Locate(p)
}

func (c *cover) Covers(p Point) bool { return c.locate(p) != Exterior }

func (c *cover) KeptEdges(bool) *slant.Kept { return &c.edges }
