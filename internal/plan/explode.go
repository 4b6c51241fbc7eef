package plan

import (
	"context"

	"github.com/polyq/polyq/internal/column"
)

// Explode is the step that gives each point, line and polygon of a row a row of its own.
type Explode struct{ step }

// Bind opens the input. Its keys would no longer tell the rows apart, so they become the last field.
func (Explode) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	if given := in.Describe(); given.HasIDs {
		all := newChoice(in)
		all.selects = true
		all.columns = append(column.UpTo(len(given.Fields)), column.Key)
		p := all.projection()
		p.Fields[len(given.Fields)].Name = unusedName("source_fid", countNames(given.Fields))
		in = &selected{p, in}
	}
	fields := in.Describe().Fields
	read := j.stepReader(in)
	parts := func(wanted column.Parts) Stream {
		wanted.Geometry = true
		return onWorkers(j, byVertices(read(Need{Parts: wanted}), taskVertices, 0), func(_ context.Context, b *column.Batch) (*column.Batch, error) {
			exploded := explode(b, wanted)
			exploded.Columns = named(fields, exploded.Columns)
			return exploded, nil
		})
	}
	return j.keep(j.rearranged(in, parts), j.cache()), nil
}

// explode returns a row for each single geometry in a batch. A row that has none stays as it is.
func explode(b *column.Batch, wanted column.Parts) *column.Batch {
	var rows []int
	var singles column.Geometries
	for row := range b.Len {
		given := b.Geometry.At(row)
		if len(given.XY) == 0 {
			singles.Append(given)
		}
		for single := range given.Singles() {
			singles.Append(single)
		}
		for len(rows) < singles.Len() {
			rows = append(rows, row)
		}
	}
	wanted.Geometry = false
	return withGeometry(b.Take(rows, wanted), singles)
}
