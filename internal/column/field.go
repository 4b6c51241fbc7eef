// Package column holds features as typed columns, the form in which they pass from a file through a job to a file.
//
// A [Batch] is some rows: a [Column] for each field, their [Geometries], and their row numbers. The layout is Arrow's.
// Numbers lie in one array, with a mask of nulls beside it. Text and geometry lie in shared buffers, and a row is a view
// of those, so to filter, gather or concatenate rows copies no text and no coordinate. No array of rows holds a pointer.
//
// Whoever makes a column may append to it. Once it has been handed on, or rows have been taken from it, it never
// changes, and any number of goroutines may read it.
package column

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
)

// Type is the type of a field. It says which of a column's arrays holds the values.
type Type uint8

// The plain types, which every consumer of a column knows. They are those of the public API, in its order.
const (
	String Type = iota // Text, in UTF-8
	Int                // Ints
	Float              // Floats
	Bool               // Ints, each 0 or 1
	Date               // Ints: days since 1970-01-01, in the years 0 to 9999, or infinite
	JSON               // Text: each a tagged Value, for a field whose values are nested or of several types
)

// The other types remember what a file declared, so that a writer can declare it again. Whoever has no use for that
// calls [Field.Plain] and [Column.Value].
const (
	Float32   Type = JSON + 1 + iota // Floats, each of which a float32 holds
	Decimal                          // Ints: the number times 10^Scale, of up to Precision digits, which is at most 18
	Timestamp                        // Ints: the seconds since 1970 times 10^Scale, which is 3, 6 or 9
	DateTime                         // Text: an instant as its file spells it, which should be as in ISO 8601
	Bytes                            // Text
	Geometry                         // Text: WKB, in a column other than the layer's geometry
)

var typeNames = [...]string{
	"string", "int", "float", "bool", "date", "json", "float32", "decimal", "timestamp", "datetime", "bytes", "geometry",
}

func (t Type) String() string { return typeNames[t] }

// TypeNamed is the inverse of [Type.String].
func TypeNamed(name string) (Type, bool) {
	i := slices.Index(typeNames[:], name)
	return Type(i), i >= 0
}

// A Field is the name and the type of a column.
type Field struct {
	Name string
	Type Type

	Precision, Scale uint8  // see Decimal and Timestamp
	UTC              bool   // a Timestamp is an instant, and not the reading of a local clock
	CRS              string // of a Geometry; empty if it is unknown
	Unit             string // of a size that a job has measured, for a map's legend; no file keeps it
}

// Plain returns the field with the type of its plain values.
func (f Field) Plain() Field {
	plain := Field{Name: f.Name, Type: f.Type}
	switch f.Type {
	case Decimal:
		plain.Type = Float
		if f.Scale == 0 {
			plain.Type = Int
		}
	case Float32:
		plain.Type = Float
	case Timestamp, DateTime, Bytes, Geometry:
		plain.Type = String
	}
	return plain
}

// A Schema is the columns of a layer.
type Schema struct {
	Fields []Field
	// HasIDs says that the features have keys of their own, such as GeoJSON's ids or a GeoPackage's fids.
	HasIDs bool
	ID     Field // of those keys; its name is empty unless the file gives one
	// Tabular says that the layer is a table of attributes. Where its geometries are wanted, every row has none.
	Tabular bool
	// Spherical says, to a writer of GeoParquet, that the edges of the geometries run along great circles.
	Spherical bool
}

// Key stands for the keys of the features, where the index of a field is taken.
const Key = -2

// Named returns the fields that a user can name, and the index of each. The keys are the last, if the file names them.
func (s *Schema) Named() (fields []Field, indexes []int) {
	for i := range s.Fields {
		indexes = append(indexes, i)
	}
	if !s.HasIDs || s.ID.Name == "" {
		return s.Fields, indexes
	}
	return append(slices.Clip(s.Fields), s.ID), append(indexes, Key)
}

// Field returns the field with an index, which may be Key.
func (s *Schema) Field(index int) Field {
	if index == Key {
		return s.ID
	}
	return s.Fields[index]
}

// Find returns the index of the field with a name, in another letter case if need be.
func Find(fields []Field, name string) (int, error) {
	if i := slices.IndexFunc(fields, func(f Field) bool { return f.Name == name }); i >= 0 {
		return i, nil
	}
	if i := slices.IndexFunc(fields, func(f Field) bool { return strings.EqualFold(f.Name, name) }); i >= 0 {
		return i, nil
	}
	if len(fields) == 0 {
		return -1, misuse.Plainf("there is no field %q; the layer has no fields", name)
	}
	names := strings.Join(Names(fields), ", ")
	if strings.ContainsRune(names, utf8.RuneError) {
		names += "; to read them all, name the file's encoding with " + wording.Option("polyq.Encoding", "--encoding")
	}
	nearest := wording.Nearest(name, Names(fields))
	return -1, misuse.Plainf("there is no field %q; the nearest is %q, and the fields are %s", name, nearest, wording.Line(names))
}

// Names returns those of the fields.
func Names(fields []Field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	return names
}

// Parts says which parts of some features are wanted. The zero value wants only their row numbers.
type Parts struct {
	Columns  []bool // by field; it may be shorter than the fields
	IDs      bool
	Geometry bool
}

// All returns every part of a schema's features.
func (s *Schema) All() Parts {
	return Parts{Columns: slices.Repeat([]bool{true}, len(s.Fields)), IDs: s.HasIDs, Geometry: true}
}

// Has reports whether a field is wanted.
func (p Parts) Has(field int) bool {
	if field == Key {
		return p.IDs
	}
	return field < len(p.Columns) && p.Columns[field]
}

// With returns the parts and some more fields.
func (p Parts) With(fields ...int) Parts {
	p.Columns = slices.Clone(p.Columns)
	for _, field := range fields {
		if field == Key {
			p.IDs = true
			continue
		}
		for len(p.Columns) <= field {
			p.Columns = append(p.Columns, false)
		}
		p.Columns[field] = true
	}
	return p
}

// Union returns the parts that p or q wants.
func (p Parts) Union(q Parts) Parts {
	both := Parts{make([]bool, max(len(p.Columns), len(q.Columns))), p.IDs || q.IDs, p.Geometry || q.Geometry}
	for field := range both.Columns {
		both.Columns[field] = p.Has(field) || q.Has(field)
	}
	return both
}

// Covers reports whether p has all of q.
func (p Parts) Covers(q Parts) bool {
	for field, wanted := range q.Columns {
		if wanted && !p.Has(field) {
			return false
		}
	}
	return (p.IDs || !q.IDs) && (p.Geometry || !q.Geometry)
}
