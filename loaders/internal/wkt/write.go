package wkt

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/text"
)

// Append appends the well-known text of g, which must be as record.Writable returns it.
func Append(b []byte, g orb.Geometry) []byte {
	switch g := g.(type) {
	case orb.Point:
		b = append(b, "POINT "...)
		return appendPoint(b, g)
	case orb.MultiPoint:
		b = append(b, "MULTIPOINT "...)
		return appendList(b, g, appendPoint)
	case orb.LineString:
		b = append(b, "LINESTRING "...)
		return appendPath(b, g)
	case orb.MultiLineString:
		b = append(b, "MULTILINESTRING "...)
		return appendList(b, g, appendPath)
	case orb.Polygon:
		b = append(b, "POLYGON "...)
		return appendPolygon(b, g)
	case orb.MultiPolygon:
		b = append(b, "MULTIPOLYGON "...)
		return appendList(b, g, appendPolygon)
	case orb.Collection:
		b = append(b, "GEOMETRYCOLLECTION "...)
		return appendList(b, g, Append)
	}
	return b
}

func appendPoint(b []byte, p orb.Point) []byte { return appendPath(b, []orb.Point{p}) }

func appendPolygon(b []byte, p orb.Polygon) []byte { return appendList(b, p, appendPath) }

func appendPath[P ~[]orb.Point](b []byte, path P) []byte {
	return appendList(b, path, func(b []byte, p orb.Point) []byte {
		b = text.AppendFloat(b, p[0])
		b = append(b, ' ')
		return text.AppendFloat(b, p[1])
	})
}

func appendList[T any](b []byte, list []T, element func([]byte, T) []byte) []byte {
	if len(list) == 0 {
		return append(b, "EMPTY"...)
	}
	separator := byte('(')
	for _, e := range list {
		b = append(b, separator)
		b = element(b, e)
		separator = ','
	}
	return append(b, ')')
}
