package loaders

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Type is the type of a field's values. Any value may also be nil, for null.
type Type uint8

// The types, with the Go types of their values.
const (
	String = Type(column.String) // string
	Int    = Type(column.Int)    // int64
	Float  = Type(column.Float)  // float64
	Bool   = Type(column.Bool)   // bool
	Date   = Type(column.Date)   // string, such as "2019-03-04"
	// JSON is the type of a field whose values are nested or of several types. Each is one of the
	// above, or a json.RawMessage for an array, an object or an integer too large for an int64.
	JSON = Type(column.JSON)
)

// String returns the type's name in lower case.
func (t Type) String() string {
	if t <= JSON {
		return column.Type(t).String()
	}
	return "unknown"
}

// A Field is a column of attributes.
type Field struct {
	_ struct{} // so that fields can be added

	Name string
	Type Type
}

// A Schema is what the features of a layer have in common.
type Schema struct {
	_ struct{} // so that fields can be added

	Fields []Field
	CRS    CRS
	HasIDs bool // whether any feature has a GeoJSON id
	// Tabular says that the layer is a table of attributes, with no column for geometry. A job that needs geometry refuses it.
	Tabular bool
}

// A Feature is one row of a layer.
type Feature struct {
	_ struct{} // so that fields can be added

	Geometry orb.Geometry // nil for none
	Values   []any        // one for each field
	ID       any          // the GeoJSON id, or nil
	ZM                    // the heights and measures of the geometry, if it has any
}

// A Table is a layer in memory, or one batch of a layer. Geometries, Rows, IDs and ZM are parallel
// slices, with an element for each feature.
type Table struct {
	_ struct{} // so that fields can be added

	Schema
	Path       string         // what it was read from
	Offset     int            // the row number in that file of a batch's first feature
	Geometries []orb.Geometry // nil where a feature has none
	Rows       [][]any        // one value for each field; may be nil if there are no fields
	IDs        []any          // nil unless HasIDs
	ZM         []ZM           // nil if no feature has heights or measures; those beyond its end have none
	Warnings   []Warning

	numbers []int // of the rows in the file; nil if they run on from Offset
}

// Len returns the number of features.
func (t *Table) Len() int { return len(t.Geometries) }

// Number returns the row number in the file of feature i. That is Offset + i, unless [Windows] left rows out.
func (t *Table) Number(i int) int {
	if t.numbers != nil {
		return t.numbers[i]
	}
	return t.Offset + i
}

// noRow is processor.NoRow, which a join gives for the side that has no match.
const noRow = -1

// Feature returns row i. It shares its geometry and values with the table. Row -1, the NoRow of a left
// join, has no geometry and a null for each field.
func (t *Table) Feature(i int) Feature {
	if i == noRow {
		return Feature{Values: make([]any, len(t.Fields))}
	}
	f := Feature{Geometry: t.Geometries[i]}
	if t.Rows != nil {
		f.Values = t.Rows[i]
	}
	if t.IDs != nil {
		f.ID = t.IDs[i]
	}
	if i < len(t.ZM) {
		f.ZM = t.ZM[i]
	}
	return f
}

// checkLengths returns an error if the table's parallel slices differ in length.
func (t *Table) checkLengths() error {
	n := t.Len()
	rowsOmitted := t.Rows == nil && len(t.Fields) == 0
	rowsMatch := rowsOmitted || len(t.Rows) == n
	idsMatch := t.IDs == nil || len(t.IDs) == n
	if !rowsMatch || !idsMatch {
		return inFile(t.Path, record.BadArgument("the table has %d geometries, %d rows of values and %d ids", n, len(t.Rows), len(t.IDs)))
	}
	return nil
}

// check returns an error if a row does not have one value for each field, or if checkLengths does.
func (t *Table) check() error {
	for i, row := range t.Rows {
		if len(row) != len(t.Fields) {
			return inFile(t.Path, record.At(t.Offset+i, 0, record.BadArgument("%d values for %d fields", len(row), len(t.Fields))))
		}
	}
	return t.checkLengths()
}

// extend adds the rows of another table from first up to end.
func (t *Table) extend(from *Table, first, end int) {
	for i := first; i < end; i++ {
		number, row := from.Number(i), t.Len()+i-first
		if t.numbers == nil && number == t.Offset+row {
			continue
		}
		for len(t.numbers) < row { // those that ran on
			t.numbers = append(t.numbers, t.Offset+len(t.numbers))
		}
		t.numbers = append(t.numbers, number)
	}
	if first < len(from.ZM) {
		t.ZM = append(t.ZM, make([]ZM, t.Len()-len(t.ZM))...)
		t.ZM = append(t.ZM, from.ZM[first:end]...)
	} else if t.ZM != nil {
		t.ZM = append(t.ZM, make([]ZM, end-first)...)
	}
	t.Geometries = append(t.Geometries, from.Geometries[first:end]...)
	if from.Rows != nil {
		t.Rows = append(t.Rows, from.Rows[first:end]...)
	}
	if from.IDs != nil {
		t.IDs = append(t.IDs, from.IDs[first:end]...)
	}
}
