package plan

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/units"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// SelfOverlay is the verb that cuts the polygons of one layer by each other.
type SelfOverlay struct {
	Measure bool // give the area of each piece in place of its geometry
}

// Bind opens the layer.
func (v SelfOverlay) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Held)
	if err != nil {
		return nil, err
	}
	given := in.Describe()
	measured := geom.Nothing
	if v.Measure {
		measured = geom.Areas
	}
	g, err := j.gauge(j.Measuring, given, measured)
	if err != nil {
		return nil, err
	}
	slivers, err := j.sliverOptions(given)
	if err != nil {
		return nil, err
	}
	schema := column.Schema{Fields: []column.Field{idsField, countField}}
	if v.Measure {
		schema.Fields = append(schema.Fields, sizeField(geom.Areas, j.Unit))
	} else {
		j.warnOfUnusedUnits()
	}

	produce := func(emit func(*column.Batch) error) error {
		t, err := j.holdPolygons(in)
		if err != nil {
			return err
		}
		options := append(j.engineOptions(slivers...), processor.Filter(t.filter()), processor.Progress(j.report))
		covers := processor.SelfOverlay(j.ctx, t.index, options...)
		return each(inBlocks(covers, func(c processor.Cover) int { return geom.CountVertices(c.Geometry) }), func(block []processor.Cover) error {
			b, err := v.batchOf(block, &schema, t, g)
			if err != nil {
				return err
			}
			return emit(b)
		})
	}
	r := resultOf(in, schema, produce)
	r.KeepsDimension = !v.Measure && j.MinWidth == nil
	return j.Result(r), nil
}

func (v SelfOverlay) batchOf(covers []processor.Cover, schema *column.Schema, t *Table, g *units.Gauge) (b *column.Batch, err error) {
	b = column.NewBatch(schema)
	b.Len = len(covers)
	ids, counts := &b.Columns[0], &b.Columns[1]
	for _, cover := range covers {
		ids.AppendValue(idsOf(t.numbers(cover.Rows)))
		counts.Ints = append(counts.Ints, int64(len(cover.Rows)))
	}
	if !v.Measure {
		b.Geometry, err = geometriesOf(covers, func(c processor.Cover) orb.Geometry { return c.Geometry }, nil)
		return b, err
	}
	b.Geometry = column.NoGeometries(b.Len)
	for _, cover := range covers {
		area, _, err := sizeOf(g.Surface, cover.Geometry)
		if err != nil {
			return nil, err
		}
		b.Columns[2].Floats = append(b.Columns[2].Floats, g.Output(area, geom.Areas))
	}
	return b, nil
}

// holdPolygons holds an input for a job that uses only polygons. It warns of the other rows, or fails if there are only those.
func (j *Job) holdPolygons(in Input) (*Table, error) {
	t, err := j.hold(in, Need{})
	if err != nil {
		return nil, err
	}
	highest := geom.Nothing
	var others rowCount
	err = t.eachGeometry(func(row int, g orb.Geometry) error {
		highest = max(highest, dimensionOf(g))
		if hasLinesOrPoints(g) {
			others.add(t.number(row))
		}
		return nil
	})
	if highest == geom.Points || highest == geom.Lines {
		return nil, fmt.Errorf("%s has no polygons, and so covers no ground", in.Describe().Name)
	}
	j.warnOfRows(in.Describe(), others, "a line or a point covers no ground, and is left out")
	return t, err
}

func hasLinesOrPoints(g orb.Geometry) bool {
	if members, ok := g.(orb.Collection); ok {
		return slices.ContainsFunc(members, hasLinesOrPoints)
	}
	return g != nil && g.Dimensions() < 2
}
