package row

// This file takes rows out of batches, and puts them into batches again.

import (
	"fmt"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
)

// batchRows spreads the cost of making a batch thinly.
const batchRows = 1024

// Batches is rows in order. It ends with its first error.
type Batches = iter.Seq2[*column.Batch, error]

// A Batcher makes a batch of one or more rows.
type Batcher func([]Row) (*column.Batch, error)

// Of returns a row of a batch, under its number. It shares the batch's memory.
func Of(b *column.Batch, i int) Row {
	f := b.Geometry.At(i)
	r := Row{Key: Key{Number: b.Number(i)}, Geometry: f.Orb(), Z: f.Z, M: f.M, Values: ValuesOf(b.Columns, i)}
	if b.IDs.Len() > 0 {
		r.ID = b.IDs.Stored(i)
	}
	return r
}

// ValuesOf returns the stored values that some columns have in a row.
func ValuesOf(columns []column.Column, i int) []column.Value {
	values := make([]column.Value, len(columns))
	for k := range columns {
		values[k] = columns[k].Stored(i)
	}
	return values
}

// Column returns the column of one stored value.
func Column(field column.Field, v column.Value) *column.Column {
	c := &column.Column{Field: field}
	c.AppendStored(v)
	return c
}

// Batch returns a copy of some rows of a schema, which keep their numbers.
func Batch(schema *column.Schema, rows []Row) (*column.Batch, error) {
	b := column.NewBatch(schema)
	b.Len = len(rows)
	for _, r := range rows {
		if len(r.Values) != len(schema.Fields) {
			return nil, fmt.Errorf("row %d has %d values for %d fields", r.Number, len(r.Values), len(schema.Fields))
		}
		b.Numbers = append(b.Numbers, r.Number)
		for k := range b.Columns {
			b.Columns[k].AppendStored(r.Values[k])
		}
		if schema.HasIDs {
			b.IDs.AppendStored(r.ID)
		}
		if err := b.Geometry.Build(r.appendGeometry); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func (r *Row) appendGeometry(to *column.Flat) error {
	first := len(to.XY)
	if err := to.AddOrb(r.Geometry); err != nil {
		return err
	}
	to.SetValues(first, r.Z, r.M)
	return nil
}

// Drapes reports whether a piece of the row may take heights or measures from it.
func (r *Row) Drapes() bool {
	if r.Z == nil && r.M == nil {
		return false
	}
	var f column.Flat
	return r.appendGeometry(&f) == nil && drape.HasLines(f)
}

// InBatches sorts rows, and yields them a few at a time.
func InBatches(rows []Row, batch Batcher) Batches {
	return func(yield func(*column.Batch, error) bool) {
		for few := range slices.Chunk(Sort(rows), batchRows) {
			if b, err := batch(few); !yield(b, err) || err != nil {
				return
			}
		}
	}
}
