package wkt

import (
	"math"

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
	return appendPart(b, &f, f.Ordinates(), true)
}

// appendPart appends the part at the front of f, with or without its keyword, and removes it.
func appendPart(b []byte, f *column.Flat, ordinates column.Ordinates, named bool) []byte {
	part, path := f.NextPath()
	if named {
		b = append(b, keywordOfForm[part.Form]...)
	}
	if named && ordinates != 0 {
		b = append(b, ordinates.String()...)
		b = append(b, ' ')
	}
	if part.Count == 0 {
		return append(b, "EMPTY"...)
	}
	separator := byte('(')
	for i := range int(part.Count) {
		b = append(b, separator)
		separator = ','
		switch {
		case part.Form == column.MultiPoint:
			b = append(b, '(')
			b = appendPosition(b, &path, i)
			b = append(b, ')')
		case part.Form.IsPath():
			b = appendPosition(b, &path, i)
		default:
			b = appendPart(b, f, ordinates, part.Form == column.Collection)
		}
	}
	return append(b, ')')
}

func appendPosition(b []byte, path *column.Flat, vertex int) []byte {
	b = column.AppendFloat(b, path.XY[vertex][0])
	b = append(b, ' ')
	b = column.AppendFloat(b, path.XY[vertex][1])
	if len(path.Z) > 0 {
		b = appendFurther(b, path.Z[vertex])
	}
	if len(path.M) > 0 {
		b = appendFurther(b, path.M[vertex])
	}
	return b
}

// appendFurther appends a height or a measure.
func appendFurther(b []byte, value float64) []byte {
	if math.IsNaN(value) {
		return append(b, " NaN"...)
	}
	return column.AppendFloat(append(b, ' '), value)
}
