package polyq

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// batch is indexed rows, with the fields that a job wants of them.
type batch struct {
	*indexedRows
	places []int
}

func (r *indexedRows) has(row int) bool { return r.wanted == nil || r.wanted[row] }

// filter returns has for the processor, or nil if every row is wanted.
func (r *indexedRows) filter() func(int) bool {
	if r.wanted == nil {
		return nil
	}
	return r.has
}

// each yields the rows that are wanted.
func (r *indexedRows) each(yield func(int) bool) {
	for row := range r.index.Len() {
		if r.has(row) && !yield(row) {
			return
		}
	}
}

// rowsWithoutError is each, in the form that drain takes.
func (r *indexedRows) rowsWithoutError(yield func(int, error) bool) {
	r.each(func(row int) bool { return yield(row, nil) })
}

// end returns the layer's number for the first row after these.
func (r *indexedRows) end() int { return r.table.Offset + r.index.Len() }

// number returns the layer's number for a row, as an attribute: null for no row.
func (r *indexedRows) number(row int) any {
	if row == processor.NoRow {
		return nil
	}
	return int64(r.table.Number(row))
}

// geometry returns that of a row, after any repair.
func (r *indexedRows) geometry(row int) (orb.Geometry, error) {
	if r.file != nil || r.repaired(row) {
		return r.index.Geometry(row)
	}
	return r.table.Geometries[row], nil
}

// attributes returns a row's id, and its wanted values appended to those given. For no row they are nulls.
func (b *batch) attributes(row int, values []any) (loaders.Feature, error) {
	var all loaders.Feature
	switch {
	case row == processor.NoRow:
		return loaders.Feature{Values: append(values, make([]any, len(b.places))...)}, nil
	case b.file == nil:
		all = b.table.Feature(row)
	default:
		var err error
		if all, err = b.file.Attributes(row); err != nil {
			return loaders.Feature{}, err
		}
	}
	for _, place := range b.places {
		values = append(values, all.Values[place])
	}
	return loaders.Feature{Values: values, ID: all.ID}, nil
}

// feature is attributes, with the row's geometry.
func (b *batch) feature(row int, values []any) (loaders.Feature, error) {
	f, err := b.attributes(row, values)
	if err != nil {
		return f, err
	}
	f.Geometry, err = b.geometry(row)
	return f, err
}

// emitRows returns what drain needs to emit rows as they are, or nil if they are only counted.
func (b *batch) emitRows(emit emitter) func(row int) error {
	if emit == nil {
		return nil
	}
	values := make([]any, 0, len(b.places))
	return func(row int) error {
		f, err := b.feature(row, values)
		if err != nil {
			return err
		}
		return emit(b.table.Offset+row, f)
	}
}
