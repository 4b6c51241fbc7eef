package geopackage

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"github.com/polyq/polyq/internal/calendar"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

const jsonMediaType = "application/json"

// columnTypes has the declared type that is written for each type of field.
var columnTypes = map[record.Type]string{
	record.String: "TEXT", record.Int: "INTEGER", record.Float: "REAL", record.Bool: "BOOLEAN", record.Date: "DATE", record.JSON: "TEXT",
}

// fieldType returns the type of field for a declared type. One that is not GeoPackage's goes by SQLite's rules.
func fieldType(declared string) record.Type {
	declared = strings.ToUpper(declared)
	has := func(part string) bool { return strings.Contains(declared, part) }
	switch {
	case declared == "BOOLEAN":
		return record.Bool
	case declared == "DATE":
		return record.Date
	case has("INT") && !has("POINT"):
		return record.Int
	case has("TEXT"), has("CHAR"), has("CLOB"), has("BLOB"), declared == "DATETIME":
		return record.String
	case has("REAL"), has("FLOA"), has("DOUB"):
		return record.Float
	}
	return record.JSON // it may hold anything
}

// storedValue returns the value in a column of a statement's row, by how it is stored. A blob becomes
// hexadecimal text, as in GDAL.
func storedValue(row *sqlite3.Stmt, column int) (v any, guessedEncoding bool) {
	switch row.ColumnType(column) {
	case sqlite3.INTEGER:
		return row.ColumnInt64(column), false
	case sqlite3.FLOAT:
		return row.ColumnFloat(column), false
	case sqlite3.TEXT:
		return text.String(row.ColumnRawText(column), nil)
	case sqlite3.BLOB:
		return fmt.Sprintf("%X", row.ColumnRawBlob(column)), false
	default:
		return nil, false
	}
}

// conform gives a stored value the type of its field. SQLite lets any column hold anything, so that may be
// impossible without loss, and then ok is false.
func conform(stored any, t record.Type) (v any, ok bool) {
	switch x := stored.(type) {
	case string:
		return conformText(stored, x, t)
	case int64:
		switch {
		case t == record.Int, t == record.JSON:
			return stored, true
		case t == record.Float && record.IntKind(x) == record.HasInt:
			return float64(x), true
		case t == record.Bool && (x == 0 || x == 1):
			return x == 1, true
		}
	case float64:
		if t == record.Float || t == record.JSON {
			return stored, true
		}
	case nil:
		return nil, true
	}
	if t == record.String {
		return string(text.AppendValue(nil, stored)), true
	}
	return nil, false
}

// conformText takes s as an interface value too, which saves allocating that anew.
func conformText(stored any, s string, t record.Type) (v any, ok bool) {
	switch {
	case t == record.String, t == record.Date && calendar.IsISODate(s):
		return stored, true
	case t == record.JSON:
		return parseJSON(s), true
	case t == record.Date:
		date, ok := calendar.ParseDeclaredDate(s)
		if ok && date.Clock == 0 && date.DayFirst != 0 && date.DayFirst == date.MonthFirst {
			return date.DayFirst.String(), true
		}
	}
	return nil, s == ""
}

// parseJSON returns the value that JSON text stands for. Any other text stands for itself.
func parseJSON(s string) any {
	var compact bytes.Buffer
	if json.Compact(&compact, []byte(s)) != nil {
		return s
	}
	switch s = compact.String(); s[0] {
	case 'n':
		return nil
	case 't', 'f':
		return s == "true"
	case '"':
		_ = json.Unmarshal(compact.Bytes(), &s) // it is valid
		return s
	}
	if n, err := strconv.ParseInt(s, 10, 64); err == nil {
		return n
	}
	if x, err := strconv.ParseFloat(s, 64); err == nil && strings.ContainsAny(s, ".eE") {
		return x
	}
	return json.RawMessage(compact.Bytes())
}

// storable returns a normalized value as it is stored in a field of type t.
func storable(v any, t record.Type) any {
	s, isText := v.(string)
	switch {
	case v == nil, t != record.String && t != record.JSON, isText && t == record.String:
		return v
	case isText:
		quoted, _ := json.Marshal(s) // no string fails
		return string(quoted)
	}
	return string(text.AppendValue(nil, v))
}
