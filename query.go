package polyq

import (
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Point returns the features that hold p. A boundary belongs to its polygon.
//
// Like every query, it gives them in the order of their rows, with that number in a first field "row_id",
// and takes the options [Where] and [Select]. All but [Layer.Nearest] take [Approximate].
func (l *Layer) Point(p orb.Point, options ...Option) *Layer {
	exact := func(index *processor.Layer, part orb.Geometry, options ...processor.Option) iter.Seq2[int, error] {
		return index.Point(part.(orb.Point), options...)
	}
	return l.query("Point", plan.Query{Geometry: p, Predicate: Intersects, Exact: exact}, options)
}

// Window returns the features that meet a rectangle, given by any two opposite corners. But in longitude and
// latitude, a window whose Min is east of its Max, and not north of it, crosses the 180th meridian.
func (l *Layer) Window(window orb.Bound, options ...Option) *Layer {
	exact := func(index *processor.Layer, part orb.Geometry, options ...processor.Option) iter.Seq2[int, error] {
		return index.Window(part.Bound(), options...)
	}
	return l.query("Window", plan.Query{Geometry: window, Predicate: Intersects, Exact: exact}, options)
}

// Region returns the features that meet g. Here and in the next two queries, the features of g count as one
// geometry: their union. [FromGeometries] makes a g of a single geometry.
func (l *Layer) Region(g *Layer, options ...Option) *Layer {
	return l.query("Region", plan.Query{Predicate: Intersects, Exact: (*processor.Layer).Region}, options, g)
}

// Enclosure returns the features that lie wholly in g, its boundary included: g encloses them.
func (l *Layer) Enclosure(g *Layer, options ...Option) *Layer {
	return l.query("Enclosure", plan.Query{Predicate: CoveredBy, Exact: (*processor.Layer).Enclosure}, options, g)
}

// Containment returns the features that wholly hold g, their boundary included: they contain it.
func (l *Layer) Containment(g *Layer, options ...Option) *Layer {
	return l.query("Containment", plan.Query{Predicate: Covers, Exact: (*processor.Layer).Containment}, options, g)
}

// Nearest returns the k features nearest to p, the nearest first, with a field "distance". The option
// [Distance] sets a limit.
func (l *Layer) Nearest(p orb.Point, k int, options ...Option) *Layer {
	s := configure("Nearest", callNearest, options)
	return newJob(plan.Nearest{Point: p, K: k}, s, l.in(s))
}

func (l *Layer) query(name string, q plan.Query, options []Option, about ...*Layer) *Layer {
	s := configure(name, callQuery, options)
	q.Approximate = s.approximate
	return newJob(q, s, append([]*Layer{l.in(s)}, about...)...)
}

// in returns the layer in the system that a query's options ask for, or as it is if they ask for none.
func (l *Layer) in(s *settings) *Layer {
	if s.CRS == "" || l.check() != nil {
		return l
	}
	return &Layer{plan: l.plan.In(s.CRS, s.DatumGrids)}
}

// At yields the features that hold a point, in their interior or on their boundary. It is [Layer.Point]
// for a server: the first call reads and indexes the layer, and the later ones go straight to that index.
func (l *Layer) At(p orb.Point) iter.Seq2[Feature, error] {
	return func(yield func(Feature, error) bool) {
		endLoop(l.at(p, yield), yield)
	}
}

func (l *Layer) at(p orb.Point, yield func(Feature, error) bool) error {
	if err := l.check(); err != nil {
		return err
	}
	lookup, err := l.plan.Lookup()
	if err != nil {
		return err
	}
	loop := &loop{layer: l.plan, fields: lookup.Schema.Fields}
	defer loop.end()
	return lookup.At(p, func(number int, f loaders.Feature) error { return loop.offer(number, f, yield) })
}
