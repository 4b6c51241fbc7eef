package indexfile

// This file stores a layer's attributes. The rows come blockRows to a block, so that reading one row checksums little
// else. A row is its size, as a uvarint, and then tagged values: its id, the plain value of each field, and last the
// integer behind each of those that is a decimal or a timestamp, which a plain value may round. A reader that knows only
// plain types stops before the integers. In version 1 a row has no size, and a block starts with blockRows offsets
// of 8 bytes.

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

const blockRows = 64

// savedColumns returns the columns of a batch in the order of a row's plain values.
func savedColumns(b *column.Batch) []*column.Column {
	columns := []*column.Column{&b.IDs}
	for i := range b.Columns {
		columns = append(columns, &b.Columns[i])
	}
	return columns
}

// savesInteger reports whether a row ends with the integer behind a value of the type.
func savesInteger(t column.Type) bool { return t == column.Decimal || t == column.Timestamp }

// saveRows adds the blocks of a batch, which must have ids, if only nulls.
func saveRows(out *archive.Writer, b *column.Batch) {
	columns := savedColumns(b)
	var cells column.Cells
	var block, values, integers []byte
	for row := range b.Len {
		values, integers = values[:0], integers[:0]
		for _, c := range columns {
			v := cells.Value(c, row)
			values = v.AppendTagged(values)
			if savesInteger(c.Type) {
				if v.Kind != column.IsNull {
					v = column.IntValue(c.Ints[row])
				}
				integers = v.AppendTagged(integers)
			}
		}
		block = binary.AppendUvarint(block, uint64(len(values)+len(integers)))
		block = append(block, values...)
		block = append(block, integers...)
		if (row+1)%blockRows == 0 || row+1 == b.Len {
			out.Add(attributeSection, block)
			block = block[:0]
		}
	}
}

// attributeBlock is a block of attributes, with the place where each of its rows starts.
type attributeBlock struct {
	data   []byte
	starts [blockRows]int
}

func splitRows(data []byte) (*attributeBlock, bool) {
	block := &attributeBlock{data: data}
	at := 0
	for i := 0; i < blockRows && at < len(data); i++ {
		size, n := binary.Uvarint(data[at:])
		if n <= 0 || size > uint64(len(data)-at-n) {
			return nil, false
		}
		block.starts[i] = at + n
		at += n + int(size)
	}
	return block, at == len(data)
}

func splitRowsOfVersion1(data []byte) (*attributeBlock, bool) {
	if len(data) < 8*blockRows {
		return nil, false
	}
	block := &attributeBlock{data: data}
	for i := range block.starts {
		block.starts[i] = int(min(binary.LittleEndian.Uint64(data[8*i:]), uint64(len(data))))
	}
	return block, true
}

// readRow fills a list with the first values of a row. Their text is that of the block.
func (f *File) readRow(row int, values []column.Value) error {
	if row < 0 || row >= f.rows {
		return &processor.RowError{Row: row, Err: processor.ErrNoRow}
	}
	if len(values) == 0 {
		return f.reader.Err()
	}
	block, err := f.attributes.Get(row / blockRows)
	if err != nil {
		return err
	}
	data := block.data[block.starts[row%blockRows]:]
	for i := range values {
		var size int
		if values[i], size = column.ReadTagged(data); size == 0 {
			return f.reader.Damaged(attributeSection, row/blockRows)
		}
		data = data[size:]
	}
	return nil
}

// Attributes returns the values and the id of a row of the file, as a feature without a geometry.
// For the geometry, ask the layer.
func (f *File) Attributes(row int) (loaders.Feature, error) {
	values := make([]column.Value, 1+len(f.Schema.Fields))
	if err := f.readRow(row, values); err != nil {
		return loaders.Feature{}, err
	}
	public := make([]any, len(values))
	for i, v := range values {
		v.Text = strings.Clone(v.Text) // so as not to keep the block in memory
		public[i] = v.Any()
	}
	return loaders.Feature{ID: public[0], Values: public[1:]}, nil
}

// Columns returns the schema of the batches that [File.Take] gives. It is a part of the engine.
//
// Older releases saved any value in any field. The first call for one of their files therefore reads its attributes,
// and gives the type JSON to each field that has a value of another type than its own.
func (f *File) Columns() *column.Schema {
	f.widened.Do(func() {
		if !f.checked {
			f.widenFields()
		}
	})
	return f.columns
}

func (f *File) widenFields() {
	fields := f.columns.Fields
	values := make([]column.Value, 1+len(fields))
	for row := 0; row < f.rows && len(fields) > 0; row++ {
		if f.readRow(row, values) != nil {
			row += blockRows - 1 - row%blockRows // whoever takes a row of this block gets the error
			continue
		}
		for i, v := range values[1:] {
			if !holds(fields[i].Type, v) {
				fields[i].Type = column.JSON
			}
		}
	}
}

// holds reports whether a column of a plain type has a value without loss.
func holds(t column.Type, v column.Value) bool {
	switch v.Kind {
	case column.IsNull:
		return true
	case column.IsFalse, column.IsTrue:
		return t == column.Bool
	case column.IsInt:
		return t == column.Int || t == column.Float && -1<<53 <= v.Int && v.Int <= 1<<53
	case column.IsFloat:
		return t == column.Float
	case column.IsText:
		if t == column.Date {
			_, ok := column.ParseDate(v.Text)
			return ok
		}
		return t == column.String
	}
	return false
}

// Take returns the wanted columns and ids of some rows, with their numbers, and never their geometry. The rows may
// repeat, and may be column.NoRow. It is a part of the engine.
func (f *File) Take(rows []int, wanted column.Parts) (*column.Batch, error) {
	wanted.Geometry = false
	wanted.IDs = wanted.IDs && f.Schema.HasIDs

	// Each row is decoded once, so that its repeats share its text, and in order, so that each block is read once.
	distinct := slices.Clone(rows)
	slices.Sort(distinct)
	distinct = slices.DeleteFunc(slices.Compact(distinct), func(row int) bool { return row == column.NoRow })
	b, err := f.decode(distinct, wanted)
	if err != nil || len(distinct) == len(rows) && slices.IsSorted(rows) {
		return b, err
	}
	positions := make([]int, len(rows))
	for i, row := range rows {
		positions[i] = column.NoRow
		if row != column.NoRow {
			positions[i], _ = slices.BinarySearch(distinct, row)
		}
	}
	return b.Take(positions, wanted), nil
}

// decode returns the wanted parts of some rows.
func (f *File) decode(rows []int, wanted column.Parts) (*column.Batch, error) {
	b := column.NewBatch(f.Columns())
	b.Len, b.Numbers = len(rows), rows

	var targets []*column.Column
	var places []int // of each target's value in a row
	needed := 0      // of a row's values
	nextInteger := 1 + len(b.Columns)
	for i, c := range savedColumns(b) {
		place := i
		if savesInteger(c.Type) {
			place = nextInteger
			nextInteger++
		}
		if i == 0 && wanted.IDs || i > 0 && wanted.Has(i-1) {
			c.Grow(len(rows))
			targets = append(targets, c)
			places = append(places, place)
			needed = max(needed, place+1)
		}
	}

	values := make([]column.Value, needed)
	for _, row := range rows {
		if err := f.readRow(row, values); err != nil {
			return nil, err
		}
		for i, c := range targets {
			if !f.appendSaved(c, values[places[i]]) {
				return nil, f.reader.Damaged(attributeSection, row/blockRows)
			}
		}
	}
	return b, nil
}

// appendSaved adds a value of the file to its column, and reports whether it fits.
func (f *File) appendSaved(c *column.Column, v column.Value) bool {
	switch {
	case v.Kind == column.IsInt && savesInteger(c.Type):
		c.Ints = append(c.Ints, v.Int)
		return true
	case v.Kind == column.IsJSON && !f.checked: // it was saved as it was given, and may be any text
		parsed, err := column.ParseJSON([]byte(v.Text))
		if err != nil {
			parsed = column.TextValue(v.Text)
		}
		v = parsed
	}
	return c.AppendValue(v)
}
