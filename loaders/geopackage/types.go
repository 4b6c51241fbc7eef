package geopackage

import (
	"maps"
	"slices"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

const jsonMediaType = "application/json"

// declaredType returns the type that a field is written as.
func declaredType(f column.Field) string {
	switch f.Type {
	case column.Int:
		return "INTEGER"
	case column.Float:
		return "REAL"
	case column.Float32:
		return "FLOAT"
	case column.Decimal:
		return declaredType(f.Plain())
	case column.Bool:
		return "BOOLEAN"
	case column.Date:
		return "DATE"
	case column.DateTime, column.Timestamp:
		return "DATETIME"
	case column.Bytes, column.Geometry:
		return "BLOB"
	}
	return "TEXT"
}

// fieldType returns the type of field for a declared type. One that is not GeoPackage's goes by SQLite's rules.
func fieldType(declared string) column.Type {
	declared = strings.ToUpper(declared)
	has := func(part string) bool { return strings.Contains(declared, part) }
	switch {
	case declared == "BOOLEAN":
		return column.Bool
	case declared == "DATE":
		return column.Date
	case declared == "DATETIME":
		return column.DateTime
	case declared == "FLOAT":
		return column.Float32
	case has("INT") && !has("POINT"):
		return column.Int
	case has("TEXT"), has("CHAR"), has("CLOB"):
		return column.String
	case has("BLOB"):
		return column.Bytes
	case has("REAL"), has("FLOA"), has("DOUB"):
		return column.Float
	}
	return column.JSON // it may hold anything
}

// widenFields gives its plain type to each field that has a value which its own would change: a FLOAT that holds a
// double, or a BLOB that holds text or a number. That takes a pass over a table that has such fields.
func (db *database) widenFields(t *table) {
	var doubtful []*column.Field
	var selected []string
	for i := range t.fields {
		switch f := &t.fields[i]; f.Type {
		case column.Float32:
			doubtful = append(doubtful, f)
			selected = append(selected, "t."+quote(f.Name))
		case column.Bytes:
			doubtful = append(doubtful, f)
			selected = append(selected, "typeof(t."+quote(f.Name)+") NOT IN ('blob', 'null')") // which reads no blob
		}
	}
	if len(doubtful) == 0 {
		return
	}
	query := db.prepare("SELECT " + strings.Join(selected, ", ") + " FROM main." + quote(t.name) + " AS t")
	isNarrow := func(f *column.Field) bool { return *f != f.Plain() }
	for slices.ContainsFunc(doubtful, isNarrow) && db.step(query) {
		for i, f := range doubtful {
			if f.Type == column.Bytes && query.ColumnBool(i) || f.Type == column.Float32 && isDouble(query, i) {
				*f = f.Plain()
			}
		}
	}
	db.fail(query.Close())
}

// isDouble reports whether a column of a query's row has a number that no float32 holds.
func isDouble(query *sqlite3.Stmt, i int) bool {
	if storage := query.ColumnType(i); storage != sqlite3.FLOAT && storage != sqlite3.INTEGER {
		return false
	}
	x := query.ColumnFloat(i)
	return float64(float32(x)) != x
}

// settleComputed gives each field that a view computes the type that all its values have, if there is one. SQLite declares
// none, so that takes a pass over the view.
func (db *database) settleComputed(t *table) {
	if len(t.untyped) == 0 || !db.isView(t.name) {
		return
	}
	fields := slices.Sorted(maps.Keys(t.untyped))
	var selected []string
	for _, field := range fields {
		selected = append(selected, "t."+quote(t.fields[field].Name))
	}
	kinds := make([]record.Kinds, len(fields))
	db.each(func(row *sqlite3.Stmt) {
		for i := range kinds {
			kinds[i] |= kindOf(row, i)
		}
	}, "SELECT "+strings.Join(selected, ", ")+" FROM main."+quote(t.name)+" AS t")
	for i, field := range fields {
		t.fields[field].Type = record.Column{Kinds: kinds[i]}.Type()
	}
}

// kindOf returns that of the value in a column of a query's row.
func kindOf(query *sqlite3.Stmt, i int) record.Kinds {
	switch query.ColumnType(i) {
	case sqlite3.NULL:
		return 0
	case sqlite3.INTEGER:
		return record.IntKind(query.ColumnInt64(i))
	case sqlite3.FLOAT:
		return record.HasFloat
	case sqlite3.TEXT:
		if isNested(query.ColumnRawText(i)) {
			return record.HasJSON
		}
	}
	return record.HasText
}
