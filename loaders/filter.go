package loaders

import (
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
)

// FieldIndex returns the place of a field among the values of a row. The letter case matters only
// where it tells fields apart. The error matches ErrArgument and lists the fields.
func (s Schema) FieldIndex(name string) (int, error) { return column.Find(s.columns().Fields, name) }

// Where returns, in order, the indexes of the rows that meet a condition in the manner of SQL, such as
//
//	ELEV_MIN >= 500 AND (NAME LIKE 'Mill%' OR "land use" IN ('farm', 'forest'))
//
// A comparison with null is not an error: the row does not match. A wrong condition gives an error
// that matches ErrArgument, even for a table without rows. So does a row whose answer hangs on text that
// cannot be read as a date, such as 03/04/2019. In a batch, add Offset for the file's rows.
func (t *Table) Where(condition string) ([]int, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	schema := t.columns()
	compiled, err := expr.Compile(condition, schema.Fields)
	if err != nil {
		return nil, inFile(t.Path, err)
	}
	if measures := compiled.Measures(); len(measures) > 0 {
		return nil, inFile(t.Path, misuse.Plainf("Table.Where knows only the fields; for %s(), use polyq.Where", measures[0]))
	}
	b, err := t.batchOf(schema, column.Parts{}.With(compiled.Columns()...))
	if err != nil {
		return nil, err
	}
	rows, err := filter([]*expr.Condition{compiled}, b)
	if err != nil {
		return nil, inFile(t.Path, err)
	}
	return append([]int{}, rows...), nil
}

// Take returns a table of the rows with these indexes, which must be in range, as in a slice, or be -1,
// as for [Table.Feature]. It shares their geometry and values with t.
func (t *Table) Take(rows []int) *Table {
	taken := *t
	taken.Geometries = pick(t.Geometries, rows)
	taken.Rows = pick(t.Rows, rows)
	taken.IDs = pick(t.IDs, rows)
	taken.ZM = nil
	taken.numbers = pick(t.numbers, rows)
	for i, row := range rows {
		if t.ZM != nil {
			taken.ZM = append(taken.ZM, t.Feature(row).ZM)
		}
		if row == noRow && taken.Rows != nil {
			taken.Rows[i] = t.Feature(noRow).Values
		}
		if row == noRow && taken.numbers != nil {
			taken.numbers[i] = noRow
		}
	}
	return &taken
}

// Select returns a table with only the named fields, in that order. It shares its geometry with t.
func (t *Table) Select(names ...string) (*Table, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	var columns []int
	for _, name := range names {
		i, err := t.FieldIndex(name)
		if err != nil {
			return nil, inFile(t.Path, err)
		}
		if !slices.Contains(columns, i) {
			columns = append(columns, i)
		}
	}
	selected := *t
	selected.Fields = pick(t.Fields, columns)
	selected.Rows = slices.Clone(t.Rows)
	for r, row := range t.Rows {
		selected.Rows[r] = pick(row, columns)
	}
	return &selected, nil
}

// pick returns the elements at the indexes, in that order, with the zero value for noRow. A nil slice gives nil.
func pick[T any](from []T, indexes []int) []T {
	if from == nil {
		return nil
	}
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		if index != noRow {
			picked[i] = from[index]
		}
	}
	return picked
}
