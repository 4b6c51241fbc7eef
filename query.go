package polyq

import (
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Point returns the features that hold p. A boundary belongs to its polygon.
//
// Like every query, it gives them in the order of their rows, with that number in a first field "row_id",
// and takes the options [Where] and [Select]. All but [Layer.Nearest] take [Approximate].
func (l *Layer) Point(p orb.Point, options ...Option) *Layer {
	return newQuery("Point", callQuery, options, question{geometry: p, predicate: Intersects,
		exact: func(index *processor.Layer, _ orb.Geometry, options ...processor.Option) iter.Seq2[int, error] {
			return index.Point(p, options...)
		}}, l)
}

// Window returns the features that meet a rectangle, given by any two opposite corners. But in longitude and
// latitude, a window whose Min is east of its Max, and not north of it, crosses the 180th meridian.
func (l *Layer) Window(window orb.Bound, options ...Option) *Layer {
	return newQuery("Window", callQuery, options, question{geometry: window, predicate: Intersects,
		exact: func(index *processor.Layer, part orb.Geometry, options ...processor.Option) iter.Seq2[int, error] {
			return index.Window(part.Bound(), options...)
		}}, l)
}

// Region returns the features that meet g. Here and in the next two queries, the features of g count as one
// geometry: their union. [FromGeometries] makes a g of a single geometry.
func (l *Layer) Region(g *Layer, options ...Option) *Layer {
	return newQuery("Region", callQuery, options, question{predicate: Intersects, exact: (*processor.Layer).Region}, l, g)
}

// Enclosure returns the features that lie wholly in g, its boundary included: g encloses them.
func (l *Layer) Enclosure(g *Layer, options ...Option) *Layer {
	return newQuery("Enclosure", callQuery, options, question{predicate: CoveredBy, exact: (*processor.Layer).Enclosure}, l, g)
}

// Containment returns the features that wholly hold g, their boundary included: they contain it.
func (l *Layer) Containment(g *Layer, options ...Option) *Layer {
	return newQuery("Containment", callQuery, options, question{predicate: Covers, exact: (*processor.Layer).Containment}, l, g)
}

// Nearest returns the k features nearest to p, the nearest first, with a field "distance". The option
// [Distance] sets a limit.
func (l *Layer) Nearest(p orb.Point, k int, options ...Option) *Layer {
	return newQuery("Nearest", callNearest, options, question{geometry: p, k: k}, l)
}

// question is what a query asks.
type question struct {
	geometry  orb.Geometry // nil if it is the union of a second layer
	predicate processor.Predicate
	// exact is nil if the question is for the k nearest.
	exact func(*processor.Layer, orb.Geometry, ...processor.Option) iter.Seq2[int, error]
	k     int

	// Of a question for the nearest: how distances are measured, and the point and the index that they are measured in.
	gauge *gauge
	from  orb.Point
	index *processor.Layer
}

// answer is a result of any query.
type answer struct {
	row   int
	extra any // the value of the query's own field
}

func newQuery(name string, c call, options []Option, q question, inputs ...*Layer) *Layer {
	l := newJob(name, c, options, inputs...)
	l.job = q.start
	return l
}

func (q question) start(r *run) (*result, error) {
	l := r.layer
	in, err := r.open(l.inputs[0], whole)
	if err != nil {
		return nil, err
	}
	if err := in.narrow(l.selection); err != nil {
		return nil, err
	}
	in.searchedBy(1)
	var region *input
	if len(l.inputs) > 1 {
		if region, err = r.openRegion(in); err != nil {
			return nil, err
		}
	}

	added := []loaders.Field{rowField}
	if q.exact == nil {
		added = append(added, distanceField)
		if q.gauge, err = newGauge(&l.settings, in.name, in.all.CRS, l.distance); err != nil {
			return nil, err
		}
		if q.from, err = q.gauge.searchablePoint(q.geometry.Bound().Min); err != nil {
			return nil, err
		}
	} else if l.approximate {
		added = append(added, sureField)
	}
	schema := in.schema()
	schema.Fields = singleFields(added, schema.Fields)

	var parts []orb.Geometry
	load := sync.OnceValues(func() (_ *batch, err error) {
		if region != nil {
			if q.geometry, err = r.unite(region); err != nil {
				return nil, err
			}
		}
		parts = []orb.Geometry{q.geometry}
		if window, ok := q.geometry.(orb.Bound); ok {
			parts = r.windowParts(window, in.all.CRS)
		}
		in.narrowTo(q.surroundings(parts, l.distance))
		all, err := in.whole()
		if err == nil && q.exact == nil {
			q.index, err = in.searchable(q.gauge, all)
		}
		return all, err
	})
	each := func(emit emitter) error {
		all, err := load()
		if err != nil {
			return err
		}
		q.warnOfDoubts(r, in, all, parts)
		return drain(r, q.askEach(r, all, parts), emitAs(emit, func(found answer) (loaders.Feature, error) {
			values := []any{all.number(found.row), found.extra}
			return all.feature(found.row, values[:len(added)])
		}))
	}
	return &result{schema: schema, load: onlyError(load), each: each}, nil
}

// openRegion opens the layer that a query asks about.
func (r *run) openRegion(queried *input) (*input, error) {
	region, err := r.open(r.layer.inputs[1], whole)
	if err != nil {
		return nil, err
	}
	_, err = r.commonCRS(queried, region)
	return region, err
}

// unite returns the union of an input's features.
func (r *run) unite(in *input) (orb.Geometry, error) {
	all, err := in.whole()
	if err != nil {
		return nil, err
	}
	var union orb.Geometry
	for group, err := range processor.Dissolve(r.ctx, all.index, [][]int{slices.Collect(all.each)}) {
		if err != nil {
			return nil, err
		}
		union = group.Geometry
	}
	return union, nil
}

// surroundings returns boxes that every answer meets, or none if it could be anywhere.
func (q question) surroundings(parts []orb.Geometry, limit *distance) (boxes []geom.Box) {
	var reach float64
	if q.exact == nil {
		if limit == nil || q.gauge.surface != nil {
			return nil
		}
		reach, _ = q.gauge.engineDistance(limit) // the query reports the error
	}
	for _, part := range parts {
		if part != nil {
			boxes = append(boxes, withinReach(geom.BoxOf(part.Bound()), reach))
		}
	}
	return boxes
}

func (q question) warnOfDoubts(r *run, in *input, all *batch, parts []orb.Geometry) {
	if q.exact == nil {
		r.warnOfMeasures(q.gauge, "distances are", geom.Lines, geom.BoxOf(q.geometry.Bound()))
		return
	}
	extent := in.extent(extentOf(all.index))
	meets := func(part orb.Geometry) bool { return part == nil || extent.Orb().Intersects(part.Bound()) }
	if !extent.Empty() && !slices.ContainsFunc(parts, meets) {
		r.warnOfCRS("the query lies outside the extent of " + in.name + "; is it in the same coordinate system, with x first?")
	}
}

// askEach yields the answers for any of the parts of a query's geometry, each row once.
func (q question) askEach(r *run, all *batch, parts []orb.Geometry) iter.Seq2[answer, error] {
	if len(parts) == 1 {
		return q.ask(r, all, parts[0])
	}
	return func(yield func(answer, error) bool) {
		answers := map[int]answer{}
		for _, part := range parts {
			for found, err := range q.ask(r, all, part) {
				if err != nil {
					yield(found, err)
					return
				}
				if sure, _ := answers[found.row].extra.(bool); !sure {
					answers[found.row] = found
				}
			}
		}
		for _, row := range slices.Sorted(maps.Keys(answers)) {
			if !yield(answers[row], nil) {
				return
			}
		}
	}
}

func (q question) ask(r *run, all *batch, g orb.Geometry) iter.Seq2[answer, error] {
	options := append(r.engineOptions(), processor.Filter(all.filter()))
	switch {
	case q.exact == nil:
		return q.askNearest(r.layer.distance, options)
	case r.layer.approximate:
		guesses := all.index.Approximate(q.predicate, g, options...)
		return mapped(guesses, func(g processor.Guess) answer { return answer{g.Row, g.Sure} })
	}
	return mapped(q.exact(all.index, g, options...), func(row int) answer { return answer{row: row} })
}

func (q question) askNearest(limit *distance, options []processor.Option) iter.Seq2[answer, error] {
	options = append(options, q.gauge.distanceOptions()...)
	if limit != nil {
		reach, err := q.gauge.engineDistance(limit)
		if err != nil {
			return failed[answer](err)
		}
		options = append(options, processor.Distance(reach))
	}
	neighbours := q.index.Nearest(q.from, q.k, options...)
	return mapped(neighbours, func(n processor.Neighbour) answer { return answer{n.Row, q.gauge.output(n.Distance, geom.Lines)} })
}
