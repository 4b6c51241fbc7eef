package wkt

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

var keywordOfForm = [...]string{
	column.Point:           "POINT ",
	column.LineString:      "LINESTRING ",
	column.Polygon:         "POLYGON ",
	column.MultiPoint:      "MULTIPOINT ",
	column.MultiLineString: "MULTILINESTRING ",
	column.MultiPolygon:    "MULTIPOLYGON ",
	column.Collection:      "GEOMETRYCOLLECTION ",
}

// Append appends the well-known text of a geometry, or nothing if there is none.
func Append(b []byte, f column.Flat) []byte {
	if f.Form() == 0 {
		return b
	}
	return appendPart(b, &f, true)
}

// appendPart appends the part at the front of f, with or without its keyword, and removes it.
func appendPart(b []byte, f *column.Flat, named bool) []byte {
	part, path := f.Next()
	if named {
		b = append(b, keywordOfForm[part.Form]...)
	}
	if part.Count == 0 {
		return append(b, "EMPTY"...)
	}
	separator := byte('(')
	for i := range part.Count {
		b = append(b, separator)
		separator = ','
		switch {
		case part.Form == column.MultiPoint:
			b = append(b, '(')
			b = appendPosition(b, path[i])
			b = append(b, ')')
		case part.Form.IsPath():
			b = appendPosition(b, path[i])
		default:
			b = appendPart(b, f, part.Form == column.Collection)
		}
	}
	return append(b, ')')
}

func appendPosition(b []byte, p orb.Point) []byte {
	b = column.AppendFloat(b, p[0])
	b = append(b, ' ')
	return column.AppendFloat(b, p[1])
}
