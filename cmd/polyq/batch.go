package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// batch is some rows of an input as a layer. Its own rows count from offset.
type batch struct {
	*input
	layer    *processor.Layer
	offset   int
	table    *loaders.Table
	wanted   []bool // nil if every row is
	repaired map[int]bool
	places   []int
}

func (a *app) newBatch(in *input, table *loaders.Table) (b *batch, err error) {
	b = &batch{input: in, offset: table.Offset, table: table}
	_, b.places = in.selected()
	if in.index != nil {
		b.layer = in.index.Layer
		return b, b.filter(in.rows)
	}
	if err := b.filter(table.Len()); err != nil {
		return nil, err
	}
	geometries := table.Geometries
	if b.wanted != nil || in.collections {
		geometries = slices.Clone(geometries)
		for row, g := range geometries {
			if _, collection := g.(orb.Collection); !b.has(row) || in.collections && collection && geom.Validate(g) == nil {
				geometries[row] = nil
			}
		}
	}
	if b.layer, err = processor.New(geometries, a.layerOptions(in)...); err != nil {
		if bad, ok := errors.AsType[*processor.RowError](err); ok {
			bad.Row += b.offset
		}
		return nil, fmt.Errorf("%s: %w", in.path, err)
	}
	b.repaired = map[int]bool{}
	for _, flaw := range b.layer.Flaws() {
		if b.repaired[flaw.Row] = true; a.invalid == processor.Skip {
			if b.wanted == nil {
				b.wanted = slices.Repeat([]bool{true}, table.Len())
			}
			b.wanted[flaw.Row] = false
		}
		if _, collection := table.Geometries[flaw.Row].(orb.Collection); collection && geom.Validate(table.Geometries[flaw.Row]) == nil {
			in.mixed++
		} else if in.flaws++; in.firstFlaw == nil {
			in.firstFlaw = &processor.RowError{Row: b.offset + flaw.Row, Err: flaw.Err}
		}
	}
	return b, nil
}

// filter finds the rows that meet the condition.
func (b *batch) filter(rows int) error {
	if b.where == "" {
		return nil
	}
	b.wanted = make([]bool, rows)
	for first := 0; first < rows; {
		table := b.table
		if b.index != nil {
			table = b.blank()
			for row := first; row < min(first+batchRows, rows); row++ {
				f, err := b.index.Attributes(row)
				if err != nil {
					return err
				}
				table.Geometries, table.Rows = append(table.Geometries, nil), append(table.Rows, f.Values)
			}
		}
		matches, err := table.Where(b.where)
		if err != nil {
			return err
		}
		for _, i := range matches {
			b.wanted[first+i] = true
		}
		first += table.Len()
	}
	return nil
}

func (b *batch) has(row int) bool { return b.wanted == nil || b.wanted[row] }

// keep returns the filter for the processor, or nil.
func (b *batch) keep() func(int) bool {
	if b.wanted == nil {
		return nil
	}
	return b.has
}

// each yields the rows that are wanted.
func (b *batch) each(yield func(int) bool) {
	for row := range b.layer.Len() {
		if b.has(row) && !yield(row) {
			return
		}
	}
}

// geometry returns that of a row, after any repair.
func (b *batch) geometry(row int) (orb.Geometry, error) {
	if b.index != nil || b.repaired[row] {
		return b.layer.Geometry(row)
	}
	return b.table.Geometries[row], nil
}

// appendValues appends the selected values of a row, or nulls for no row, and returns its id too.
func (b *batch) appendValues(values []any, row int) (_ []any, id any, err error) {
	if row == processor.NoRow {
		return append(values, make([]any, len(b.places))...), nil, nil
	}
	var f loaders.Feature
	if b.index == nil {
		f = b.table.Feature(row)
	} else if f, err = b.index.Attributes(row); err != nil {
		return nil, nil, err
	}
	for _, place := range b.places {
		values = append(values, f.Values[place])
	}
	return values, f.ID, nil
}

// feature returns a row, with some values put before its own.
func (b *batch) feature(row int, values ...any) (f loaders.Feature, err error) {
	if f.Values, f.ID, err = b.appendValues(values, row); err == nil {
		f.Geometry, err = b.geometry(row)
	}
	return f, err
}

// number returns a row's number in the file, or null.
func (b *batch) number(row int) any {
	if row == processor.NoRow {
		return nil
	}
	return int64(b.offset + row)
}
