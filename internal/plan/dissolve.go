package plan

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// Dissolve is the verb that unites the features of each class.
type Dissolve struct{ Grouping }

// Bind opens the layer, and checks the fields that the grouping names.
func (v Dissolve) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Held)
	if err != nil {
		return nil, err
	}
	g, err := v.bind(in)
	if err != nil {
		return nil, err
	}
	j.warnOfUnusedUnits()
	slivers, err := j.sliverOptions(in.Describe())
	if err != nil {
		return nil, err
	}
	merged := singleFields(append(g.outputs(), countField), g.classFields())
	fields := slices.Concat(merged[len(g.aggregates):], g.outputs()) // the count, the fields of By, the aggregates

	r := resultOf(in, column.Schema{Fields: fields}, func(emit func(*column.Batch) error) error {
		t, err := j.hold(in, Need{Parts: g.parts})
		if err != nil {
			return err
		}
		totals := g.newTally()
		groups, err := totals.group(t)
		if err != nil {
			return err
		}
		unions := processor.Dissolve(j.ctx, t.index, groups, append(j.engineOptions(slivers...), processor.Progress(j.report))...)
		return each(inBlocks(unions, func(g processor.Group) int { return geom.CountVertices(g.Geometry) }), func(block []processor.Group) error {
			b, err := dissolved(block, totals, fields, func(g processor.Group) (*drape.Source, error) { return t.sourceOf(groups[g.Index]) })
			if err != nil {
				return err
			}
			return emit(b)
		})
	})
	r.KeepsDimension = j.MinWidth == nil
	return j.Result(r), nil
}

// group returns the rows of each class of a table, and adds them to the cell of the same number.
func (t *tally) group(table *Table) (groups [][]int, err error) {
	all, err := table.rows()
	if err != nil {
		return nil, err
	}
	for rows := range slices.Chunk(all, ChunkRows) {
		b, err := table.take(rows, t.parts)
		if err != nil {
			return nil, err
		}
		classes := t.classify(b)
		t.add(classes, b, nil)
		for i, class := range classes {
			if class == len(groups) {
				groups = append(groups, nil)
			}
			groups[class] = append(groups[class], rows[i])
		}
	}
	return groups, nil
}

// dissolved returns the features of some classes' unions.
func dissolved(unions []processor.Group, totals *tally, fields []column.Field, over func(processor.Group) (*drape.Source, error),
) (*column.Batch, error) {
	classes := make([]int, len(unions))
	for i, union := range unions {
		classes[i] = union.Index
	}
	counts, aggregates, err := totals.finish(classes)
	if err != nil {
		return nil, err
	}
	geometries, err := geometriesOf(unions, func(union processor.Group) orb.Geometry {
		if p, ok := union.Geometry.(orb.Point); ok {
			return orb.MultiPoint{p} // a shapefile cannot hold both
		}
		return union.Geometry
	}, over)
	columns := named(fields, []column.Column{counts}, totals.classes.Take(classes), aggregates)
	return &column.Batch{Len: len(unions), Columns: columns, Geometry: geometries}, err
}
