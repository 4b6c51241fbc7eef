package plan

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
)

// A PairLayout is the fields of a job on two layers: left_id and right_id, any that the job adds, those of the two
// layers, and then one for the feature ids of each layer that has them.
type PairLayout struct {
	Schema      column.Schema
	Leading     int // how many fields come before the layers' own
	left, right *column.Schema
}

// NewPairLayout returns the layout for two layers.
func NewPairLayout(left, right *column.Schema, added ...column.Field) *PairLayout {
	return newLayout(append([]column.Field{leftRowField, rightRowField}, added...), left, right)
}

// NewLeftLayout returns that for the pieces of a difference, a clip or a split, which have nothing of the right layer.
func NewLeftLayout(left *column.Schema) *PairLayout {
	return newLayout([]column.Field{leftRowField}, left, new(column.Schema))
}

func newLayout(leading []column.Field, left, right *column.Schema) *PairLayout {
	fields := mergeFields(leading, sideSuffixes, left.Fields, right.Fields)
	uses := countNames(fields)
	addIDs := func(name string, layer *column.Schema) {
		if layer.HasIDs {
			field := layer.ID
			field.Name = unusedName(name, uses)
			fields = append(fields, field)
		}
	}
	addIDs("left_fid", left)
	addIDs("right_fid", right)
	return &PairLayout{Schema: column.Schema{Fields: fields}, Leading: len(leading), left: left, right: right}
}

// sides returns the attributes of the two layers that some wanted fields come from.
func (l *PairLayout) sides(wanted column.Parts) (left, right column.Parts) {
	at := l.Leading
	left = partsAt(wanted, at, l.left)
	at += len(l.left.Fields)
	right = partsAt(wanted, at, l.right)
	at += len(l.right.Fields)
	if l.left.HasIDs {
		left.IDs = wanted.Has(at)
		at++
	}
	right.IDs = l.right.HasIDs && wanted.Has(at)
	return left, right
}

// Join puts side by side the rows that have been taken from each layer for some pairs. The result has the left geometry.
func (l *PairLayout) Join(left, right *column.Batch, added ...column.Column) *column.Batch {
	numbers := []column.Column{numberColumn(leftRowField, left.Numbers), numberColumn(rightRowField, right.Numbers)}
	var ids []column.Column
	if l.left.HasIDs {
		ids = append(ids, left.IDs)
	}
	if l.right.HasIDs {
		ids = append(ids, right.IDs)
	}
	columns := named(l.Schema.Fields, slices.Concat(numbers, added)[:l.Leading], left.Columns[:len(l.left.Fields)], right.Columns[:len(l.right.Fields)], ids)
	return &column.Batch{Len: left.Len, Columns: columns, Geometry: left.Geometry}
}
