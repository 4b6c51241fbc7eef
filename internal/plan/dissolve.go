package plan

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// Dissolve is the verb that unites the features of each group. A group is a class, unless the result is wide.
type Dissolve struct{ Grouping }

// A dissolving is a Dissolve in one run.
type dissolving struct {
	job     *Job
	in      Input
	grouper *grouper
	fields  []column.Field
	slivers []processor.Option
}

// Bind opens the layer, and checks the fields that the grouping names.
func (v Dissolve) Bind(j *Job) (_ Input, err error) {
	d := &dissolving{job: j}
	if d.in, err = j.OpenSelected(Held); err != nil {
		return nil, err
	}
	if d.in, d.grouper, err = v.bind(j, d.in); err != nil {
		return nil, err
	}
	j.warnOfUnusedUnits()
	if d.slivers, err = j.sliverOptions(d.in.Describe()); err != nil {
		return nil, err
	}
	d.fields = dissolveFields(d.grouper)

	only := []Input{d.in}
	return j.Result(Result{
		Schema: column.Schema{Fields: d.fields}, CRS: d.in.Describe().CRS, From: only, GeometryFrom: only,
		KeepsDimension: j.MinWidth == nil, Produce: d.produce,
	}), nil
}

// dissolveFields returns the count, the fields of By and the aggregates. A wide result has its counts after those of By.
func dissolveFields(g *grouper) []column.Field {
	totals := append([]column.Field{countField}, g.outputs()...)
	if g.pivot != nil {
		totals = g.pivot.spreadFields(totals)
	}
	by := singleFields(totals, g.writtenFields())[len(totals):]
	if g.pivot != nil {
		return slices.Concat(by, totals)
	}
	return slices.Concat(totals[:1], by, totals[1:])
}

// produce builds the unions only if they are wanted, or if they or their slivers are to be counted.
func (d *dissolving) produce(wanted column.Parts) Stream {
	if (wanted.Geometry || d.job.thorough) && !d.in.Describe().Tabular || d.job.MinWidth != nil {
		return produced(d.unite)
	}
	return produced(d.total)
}

// total emits the groups without their geometry. It streams the input, and holds only the totals.
func (d *dissolving) total(emit func(*column.Batch) error) error {
	totals := d.grouper.newTally()
	err := each(d.job.read(d.in, d.in.Describe().lightNeed(d.grouper.parts)), func(b *column.Batch) error {
		totals.add(totals.classify(b), b, nil)
		return nil
	})
	if err != nil {
		return err
	}
	groups, columnsOf := d.finish(totals)
	return each(inBlocks(listed(column.UpTo(groups)), func(int) int { return len(d.fields) }), func(block []int) error {
		columns, err := columnsOf(block)
		if err != nil {
			return err
		}
		return emit(&column.Batch{Len: len(block), Columns: columns, Geometry: column.NoGeometries(len(block))})
	})
}

// unite emits the groups with their unions.
func (d *dissolving) unite(emit func(*column.Batch) error) error {
	j := d.job
	t, err := j.hold(d.in, Need{Parts: d.grouper.parts})
	if err != nil {
		return err
	}
	totals := d.grouper.newTally()
	members, err := totals.group(t)
	if err != nil {
		return err
	}
	_, columnsOf := d.finish(totals)
	unions := processor.Dissolve(j.ctx, t.index, members, append(j.engineOptions(d.slivers...), processor.Progress(j.report))...)
	size := func(g processor.Group) int { return geom.CountVertices(g.Geometry) + len(d.fields) }
	return each(inBlocks(unions, size), func(block []processor.Group) error {
		groups := make([]int, len(block))
		for i, union := range block {
			groups[i] = union.Index
		}
		columns, err := columnsOf(groups)
		if err != nil {
			return err
		}
		geometries, err := geometriesOf(block, geometryOfUnion, func(g processor.Group) (*drape.Source, error) { return t.sourceOf(members[g.Index]) })
		if err != nil {
			return err
		}
		return emit(&column.Batch{Len: len(block), Columns: columns, Geometry: geometries})
	})
}

func geometryOfUnion(union processor.Group) orb.Geometry {
	if p, ok := union.Geometry.(orb.Point); ok {
		return orb.MultiPoint{p} // a shapefile cannot hold both
	}
	return union.Geometry
}

// group adds each row of a table to the cell that has the number of its class, and returns the rows of each group.
func (t *tally) group(table *Table) (members [][]int, err error) {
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
		for i, group := range classes {
			if t.wide != nil {
				group = t.wide.places[group].group
			}
			if group == len(members) {
				members = append(members, nil)
			}
			members[group] = append(members[group], rows[i])
		}
	}
	return members, nil
}

// finish returns the number of a tally's groups, and the function that gives the columns of some.
func (d *dissolving) finish(t *tally) (int, func(groups []int) ([]column.Column, error)) {
	w := t.wide
	if w == nil {
		return t.classes.Len(), func(classes []int) ([]column.Column, error) {
			counts, aggregates, err := t.finish(classes)
			if err != nil {
				return nil, err
			}
			return named(d.fields, []column.Column{counts}, t.classes.Take(classes), aggregates), nil
		}
	}
	classesOf := make([][]int, w.groups.Len())
	for class, place := range w.places {
		classesOf[place.group] = append(classesOf[place.group], class)
	}
	return len(classesOf), func(groups []int) ([]column.Column, error) {
		var cells []int
		for _, group := range groups {
			row := w.newRow(noRow, group)
			for _, class := range classesOf[group] {
				if err := w.put(&row, class, class); err != nil {
					return nil, err
				}
			}
			cells = append(cells, row.cells...)
		}
		counts, aggregates, err := t.finish(cells)
		if err != nil {
			return nil, err
		}
		return named(d.fields, w.groups.Take(groups), w.spread(append([]column.Column{counts}, aggregates...), len(groups))), nil
	}
}
