package column

import (
	"iter"
	"slices"
)

// BatchBytes is the budget of a batch, in decoded bytes. It is enough work to hide the cost of handing it to a worker,
// and little enough that every stage of a job can have a few in hand.
const BatchBytes = 4 << 20

// A Batch is some rows of a layer, in order. A part of them that nobody has asked for may be missing: a column or the
// geometry then has no rows.
type Batch struct {
	Len      int
	First    int   // the layer's number for the first row, if the rest follow on
	Numbers  []int // or else that of each row
	Columns  []Column
	IDs      Column
	Geometry Geometries
}

// NewBatch returns a batch of no rows, with a column for each field of a schema.
func NewBatch(s *Schema) *Batch {
	b := &Batch{Columns: make([]Column, len(s.Fields)), IDs: Column{Field: s.ID}}
	for i, field := range s.Fields {
		b.Columns[i].Field = field
	}
	return b
}

// Column returns that of a field's index, which may be Key.
func (b *Batch) Column(field int) *Column {
	if field == Key {
		return &b.IDs
	}
	return &b.Columns[field]
}

// Number returns the layer's number for a row of the batch.
func (b *Batch) Number(row int) int {
	if b.Numbers != nil {
		return b.Numbers[row]
	}
	return b.First + row
}

// Take returns the wanted parts of the given rows, which keep their numbers. They may repeat, and may be NoRow.
func (b *Batch) Take(rows []int, wanted Parts) *Batch {
	taken := &Batch{Len: len(rows), Numbers: make([]int, len(rows)), Columns: make([]Column, len(b.Columns))}
	for i, row := range rows {
		taken.Numbers[i] = NoRow
		if row != NoRow {
			taken.Numbers[i] = b.Number(row)
		}
	}
	for i := range b.Columns {
		taken.Columns[i].Field = b.Columns[i].Field
		if wanted.Has(i) {
			taken.Columns[i] = b.Columns[i].Take(rows)
		}
	}
	taken.IDs.Field = b.IDs.Field
	if wanted.IDs {
		taken.IDs = b.IDs.Take(rows)
	}
	if wanted.Geometry {
		taken.Geometry = b.Geometry.Take(rows)
	}
	return taken
}

// Share is Take for a caller that changes no value. It copies none if the rows follow on.
func (b *Batch) Share(rows []int, wanted Parts) *Batch {
	if !followOn(rows) {
		return b.Take(rows, wanted)
	}
	shared := b.Take(rows, Parts{})
	shared.Borrow(b.Slice(rows[0], rows[0]+len(rows)), wanted)
	return shared
}

// Borrow sets the wanted parts of a batch to those of another, whose memory it then shares.
func (b *Batch) Borrow(from *Batch, wanted Parts) {
	for i := range b.Columns {
		if wanted.Has(i) && from.Len > 0 { // a batch without rows may lack its columns
			b.Columns[i] = from.Columns[i]
		}
	}
	if wanted.IDs {
		b.IDs = from.IDs
	}
	if wanted.Geometry {
		b.Geometry = from.Geometry
	}
}

// followOn reports whether there are rows, and each is one more than the last.
func followOn(rows []int) bool {
	for i, row := range rows {
		if row == NoRow || row != rows[0]+i {
			return false
		}
	}
	return len(rows) > 0
}

// Slice returns the rows from first up to end, and copies none of their values.
func (b *Batch) Slice(first, end int) *Batch {
	sliced := &Batch{Len: end - first, First: b.First + first, Numbers: within(b.Numbers, first, end), Columns: make([]Column, len(b.Columns))}
	for i := range b.Columns {
		sliced.Columns[i] = b.Columns[i].Slice(first, end)
	}
	sliced.IDs = b.IDs.Slice(first, end)
	sliced.Geometry = b.Geometry.Slice(first, end)
	return sliced
}

// Concat returns the rows of some batches of a schema as one. They must all have the same parts.
func Concat(s *Schema, batches []*Batch) *Batch {
	if len(batches) == 1 {
		return batches[0]
	}
	rows := 0
	for _, b := range batches {
		rows += b.Len
	}
	all := NewBatch(s)
	extend := func(c, more *Column) {
		if more.Len() > 0 {
			c.Grow(rows - c.Len())
			c.Extend(more)
		}
	}
	for _, b := range batches {
		all.extendNumbers(b, rows)
		for i := range all.Columns {
			extend(&all.Columns[i], &b.Columns[i])
		}
		extend(&all.IDs, &b.IDs)
		if b.Geometry.Len() > 0 {
			all.Geometry.views = slices.Grow(all.Geometry.views, rows-all.Geometry.Len())
			all.Geometry.Extend(&b.Geometry)
		}
		all.Len += b.Len
	}
	return all
}

// extendNumbers adds the row numbers of a later batch to one that will have so many rows in the end.
func (b *Batch) extendNumbers(later *Batch, rows int) {
	if b.Len == 0 {
		b.First = later.First
	}
	if b.Numbers == nil && later.Numbers == nil && later.First == b.First+b.Len {
		return
	}
	if b.Numbers == nil {
		b.Numbers = make([]int, b.Len, rows)
		for row := range b.Numbers {
			b.Numbers[row] = b.First + row
		}
	}
	for row := range later.Len {
		b.Numbers = append(b.Numbers, later.Number(row))
	}
}

// Compact gives the batch buffers of its own, so that a few rows which were taken from many do not keep all those in
// memory. It is for whoever has just taken them.
func (b *Batch) Compact() {
	for i := range b.Columns {
		b.Columns[i].Text = b.Columns[i].Text.compact()
	}
	b.IDs.Text = b.IDs.Text.compact()
	b.Geometry = b.Geometry.compact()
}

// Size returns the decoded bytes of the batch. What several rows share counts for each.
func (b *Batch) Size() int {
	size := 8*b.Len + b.IDs.Size() + b.Geometry.Size() // a row costs its number, even with no part
	for i := range b.Columns {
		size += b.Columns[i].Size()
	}
	return size
}

// Split yields the rows in slices of up to so many decoded bytes, or of one row that has more. It yields none of a
// batch without rows.
func (b *Batch) Split(bytes int) iter.Seq[*Batch] {
	return func(yield func(*Batch) bool) { b.split(bytes, yield) }
}

func (b *Batch) split(bytes int, yield func(*Batch) bool) bool {
	size := b.Size()
	if size <= bytes || b.Len <= 1 {
		return b.Len == 0 || yield(b)
	}
	pieces := min(size/bytes+1, b.Len)
	for i := range pieces {
		if !b.Slice(i*b.Len/pieces, (i+1)*b.Len/pieces).split(bytes, yield) { // rows differ in size
			return false
		}
	}
	return true
}

// UpTo returns the numbers from 0 to n-1, such as those of all the rows of a batch.
func UpTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
