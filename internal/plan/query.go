package plan

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// Query is the verb that finds the rows which stand in a relation to one geometry. Its first input comes from Layer.In,
// and so is in the job's system already.
type Query struct {
	Geometry    orb.Geometry // a point or a window; nil for the union of a second input
	Predicate   processor.Predicate
	Exact       func(*processor.Layer, orb.Geometry, ...processor.Option) iter.Seq2[int, error]
	Approximate bool
}

// An answer is a result of any query.
type answer struct {
	row     int
	finding float64 // the value of the query's own field: see findingColumn
}

// Bind opens the layer, and that which the query asks about.
func (v Query) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Held)
	if err != nil {
		return nil, err
	}
	var region Input
	if v.Geometry == nil {
		if region, err = j.openRegion(in); err != nil {
			return nil, err
		}
	}
	var added []column.Field
	if v.Approximate {
		added = append(added, sureField)
	}
	return j.answers(in, added, func(need Need) (*Table, iter.Seq2[answer, error], error) {
		g, err := v.geometry(j, region)
		if err != nil {
			return nil, nil, err
		}
		parts, warning := partsOfQuery(g, in.Describe().CRS, j.Planar)
		if warning != "" {
			j.warnOfCRS(warning)
		}
		need.Near = func() []geom.Box { return boxesOf(parts) }
		t, err := j.hold(in, need)
		if err != nil {
			return nil, nil, err
		}
		if extent := t.extent(); g != nil && !extent.Empty() && !slices.ContainsFunc(boxesOf(parts), extent.Intersects) {
			j.warnOfCRS("the query lies outside the extent of " + in.Describe().Name + "; is it in the same coordinate system, with x first?")
		}
		return t, v.askEach(j, t, parts), nil
	}), nil
}

// openRegion opens the layer that a query asks about.
func (j *Job) openRegion(queried Input) (Input, error) {
	edges := j.reading
	if edges == followed && queried.Describe().CRS.Degrees() {
		edges = inDegrees
	}
	region, err := j.newJob(j.layer.inputs[1], Held, edges).bind()
	if err == nil {
		err = region.Describe().needGeometry()
	}
	if err == nil {
		region, err = j.besideOthers(region)
	}
	if err == nil {
		_, err = j.commonCRS(queried.Describe(), region.Describe())
	}
	return region, err
}

// geometry returns the query's own, or else the union of a region's features.
func (v Query) geometry(j *Job, region Input) (orb.Geometry, error) {
	if region == nil {
		return v.Geometry, nil
	}
	t, err := j.hold(region, Need{})
	if err != nil {
		return nil, err
	}
	rows, err := t.rows()
	if err != nil {
		return nil, err
	}
	if len(rows) == 1 { // as in most requests to a server, which need not wait for a worker
		g, err := t.geometry(rows[0], false)
		if _, hasMembers := g.(orb.Collection); err != nil || !hasMembers && geom.CountVertices(g) > 0 {
			return g, err
		}
	}
	unions, err := collect(processor.Dissolve(j.ctx, t.index, [][]int{rows}))
	if err != nil {
		return nil, err
	}
	return unions[0].Geometry, nil
}

// partsOfQuery returns the geometries that a query's stands for. In longitude and latitude the plane is cut along the
// 180th meridian, as in RFC 7946, so a window across that is two windows, and a point beyond it two points.
func partsOfQuery(g orb.Geometry, system loaders.CRS, planar bool) (_ []orb.Geometry, warning string) {
	onGlobe := func() bool { return !planar && isInDegrees(system) }
	if p, isPoint := g.(orb.Point); isPoint && beyondMeridian(p) && onGlobe() {
		return []orb.Geometry{p, turnedBack(p)}, ""
	}
	window, ok := g.(orb.Bound)
	if !ok {
		return []orb.Geometry{g}, ""
	}
	west, east := window.Left(), window.Right()
	south, north := window.Bottom(), window.Top()
	wraps := west > east && south <= north && west-east <= 360 && system.Degrees()
	if !wraps {
		window = window.Min.Bound().Extend(window.Max)
		parts := []orb.Geometry{window}
		if window.Right() > 180 && onGlobe() {
			parts = append(parts, ground.Shifted(geom.BoxOf(window), -360).Orb())
		}
		if window.Left() < -180 && onGlobe() {
			parts = append(parts, ground.Shifted(geom.BoxOf(window), 360).Orb())
		}
		return parts, ""
	}
	warning = fmt.Sprintf("the window's west edge is east of its east edge, so it runs from %v across the 180th meridian to %v", west, east)
	// Each part runs on past the meridian, for layers whose longitudes do.
	return []orb.Geometry{
		orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east + 360, north}},
		orb.Bound{Min: orb.Point{west - 360, south}, Max: orb.Point{east, north}},
	}, warning
}

func beyondMeridian(p orb.Point) bool { return math.Abs(p.Lon()) > 180 }

// turnedBack returns the same place under the longitude that is a whole turn nearer to 0°.
func turnedBack(p orb.Point) orb.Point {
	return orb.Point{p.Lon() - math.Copysign(360, p.Lon()), p.Lat()}
}

func boxesOf(geometries []orb.Geometry) (boxes []geom.Box) {
	for _, g := range geometries {
		if g != nil {
			boxes = append(boxes, geom.BoxOf(g.Bound()))
		}
	}
	return boxes
}

// askEach yields the answers for any of the parts of a query's geometry, each row once.
func (v Query) askEach(j *Job, t *Table, parts []orb.Geometry) iter.Seq2[answer, error] {
	if len(parts) == 1 {
		return v.ask(j, t, parts[0])
	}
	return produced(func(emit func(answer) error) (err error) {
		findings := map[int]float64{}
		for _, part := range parts {
			err = cmp.Or(err, each(v.ask(j, t, part), func(found answer) error {
				findings[found.row] = max(findings[found.row], found.finding) // it is sure if it is for either part
				return nil
			}))
		}
		for _, row := range slices.Sorted(maps.Keys(findings)) {
			if err == nil {
				err = emit(answer{row, findings[row]})
			}
		}
		return err
	})
}

func (v Query) ask(j *Job, t *Table, g orb.Geometry) iter.Seq2[answer, error] {
	options := j.engineOptions(processor.Filter(t.filter()))
	if v.Approximate {
		guesses := t.index.Approximate(v.Predicate, g, options...)
		return converted(guesses, func(g processor.Guess) answer { return answer{g.Row, sureness(g.Sure)} })
	}
	return converted(v.Exact(t.index, g, options...), func(row int) answer { return answer{row: row} })
}

// Nearest is the query for the K rows that are nearest to a point.
type Nearest struct {
	Point orb.Point
	K     int
}

// Bind opens the layer.
func (v Nearest) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Held)
	if err != nil {
		return nil, err
	}
	at := geom.PointOf(v.Point).Box()
	queried := in.Describe()
	g, err := j.gauge(j.Measuring, queried.lyingIn(queried.CRS, footprintOf(at).union(queried.footprint)), geom.Lines)
	if err != nil {
		return nil, err
	}
	from, err := searchablePoint(g, v.Point)
	if err != nil {
		return nil, err
	}
	options, reach, err := distanceOptions(g, j.Distance)
	if err != nil {
		return nil, err
	}
	return j.answers(in, []column.Field{distanceField}, func(need Need) (*Table, iter.Seq2[answer, error], error) {
		need.Near = func() []geom.Box { return []geom.Box{withinReach(at, reach)} }
		t, err := j.hold(in, need)
		if err != nil {
			return nil, nil, err
		}
		index, err := j.searchable(g, t)
		if err != nil {
			return nil, nil, err
		}
		neighbours := index.Nearest(from, v.K, append(j.engineOptions(options...), processor.Filter(t.filter()))...)
		return t, converted(neighbours, func(n processor.Neighbour) answer { return answer{n.Row, g.Output(n.Distance, geom.Lines)} }), nil
	}), nil
}

// answers returns the features that answer a query, with their rows in a first field and then any that the query adds.
// Ask holds the input for a need, and searches that table.
func (j *Job) answers(in Input, added []column.Field, ask func(Need) (*Table, iter.Seq2[answer, error], error)) Input {
	queried := in.Describe()
	schema := queried.Schema
	schema.Fields = singleFields(append([]column.Field{rowField}, added...), queried.Fields)
	produce := func(wanted column.Parts) Stream {
		parts := partsAt(wanted, 1+len(added), &queried.Schema)
		parts.IDs, parts.Geometry = wanted.IDs, wanted.Geometry
		return produced(func(emit func(*column.Batch) error) error {
			t, answers, err := ask(Need{Parts: parts, Searched: true})
			if err != nil {
				return err
			}
			err = each(inBlocks(answers, nil), func(block []answer) error {
				rows := make([]int, len(block))
				for i, found := range block {
					rows[i] = found.row
				}
				b, err := t.take(rows, parts)
				if err := cmp.Or(err, t.err(), j.ctx.Err()); err != nil {
					return err
				}
				own := []column.Column{numberColumn(rowField, b.Numbers)}
				for _, field := range added {
					own = append(own, findingColumn(field, block, func(a answer) float64 { return a.finding }))
				}
				b.Columns = named(schema.Fields, own, b.Columns)
				return emit(b)
			})
			return cmp.Or(err, t.err())
		})
	}
	return j.Result(Result{Schema: schema, CRS: queried.CRS, From: []Input{in}, GeometryFrom: []Input{in}, Produce: produce})
}
