package wkt

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/text"
)

// Append appends the text of a geometry that record.Writable has passed.
func Append(b []byte, g orb.Geometry) []byte {
	switch g := g.(type) {
	case orb.Point:
		return appendPath(append(b, "POINT "...), []orb.Point{g})
	case orb.MultiPoint:
		return appendList(append(b, "MULTIPOINT "...), g, func(b []byte, p orb.Point) []byte {
			return appendPath(b, []orb.Point{p})
		})
	case orb.LineString:
		return appendPath(append(b, "LINESTRING "...), g)
	case orb.MultiLineString:
		return appendList(append(b, "MULTILINESTRING "...), g, appendPath)
	case orb.Polygon:
		return appendPolygon(append(b, "POLYGON "...), g)
	case orb.MultiPolygon:
		return appendList(append(b, "MULTIPOLYGON "...), g, appendPolygon)
	case orb.Collection:
		return appendList(append(b, "GEOMETRYCOLLECTION "...), g, Append)
	}
	return b
}

func appendPolygon(b []byte, p orb.Polygon) []byte { return appendList(b, p, appendPath) }

func appendPath[P ~[]orb.Point](b []byte, path P) []byte {
	return appendList(b, path, func(b []byte, p orb.Point) []byte {
		return text.AppendFloat(append(text.AppendFloat(b, p[0]), ' '), p[1])
	})
}

func appendList[T any](b []byte, list []T, element func([]byte, T) []byte) []byte {
	if len(list) == 0 {
		return append(b, "EMPTY"...)
	}
	separator := byte('(')
	for _, e := range list {
		b, separator = element(append(b, separator), e), ','
	}
	return append(b, ')')
}
