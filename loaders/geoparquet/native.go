package geoparquet

// Parquet's own types GEOMETRY and GEOGRAPHY are WKB. The type names the coordinate system, and each chunk has statistics
// with its box and its types of geometry. A file that has them needs no "geo" metadata.

import (
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// addNative fills in what a column's description lacks from its type, and reports whether that is one of geometry.
func (c *geometryColumn) addNative(footer *format.FileMetaData, n *node) (isNative bool, err error) {
	var system string
	switch t := logicalType(n.SchemaElement).(type) {
	case *format.GeometryType:
		system = t.CRS
	case *format.GeographyType:
		system = t.CRS
		c.Edges = strings.ToLower(t.Algorithm.String())
	default:
		return false, nil
	}
	if !n.isScalar() {
		return false, nil
	}
	c.Encoding = wkbEncoding
	if len(c.GeometryTypes) == 0 {
		c.GeometryTypes = nativeTypes(footer, n)
	}
	if c.BBox == nil {
		c.BBox = nativeExtent(footer, n)
	}
	if c.CRS == nil && system != "" {
		system, err = nativeSystem(footer, system)
		c.CRS = column.AppendJSONString(nil, system)
	}
	return true, err
}

// nativeSystem returns, for crs.Parse, the system that a type names: by a number, by a key of the footer, or in full.
func nativeSystem(footer *format.FileMetaData, name string) (string, error) {
	switch kind, rest, _ := strings.Cut(name, ":"); {
	case kind == "srid" && rest == "0":
		return "", nil
	case kind == "srid":
		return "EPSG:" + rest, nil
	case kind != "projjson":
		return name, nil
	case keyValue(footer, rest) != "":
		return keyValue(footer, rest), nil
	}
	return "", record.Corrupt("the coordinate system is given as %.80q, but the footer has no such key", name)
}

// nativeTypes returns the types of geometry in a column, or none if a row group does not tell.
func nativeTypes(footer *format.FileMetaData, leaf *node) (names []string) {
	for i := range footer.RowGroups {
		codes := footer.RowGroups[i].Columns[leaf.first].MetaData.GeospatialStatistics.GeoSpatialTypes
		if len(codes) == 0 {
			return nil
		}
		for _, code := range codes {
			kind := code % 1000 // the thousands stand for Z and M
			if kind < int32(column.Point) || kind > int32(column.Collection) {
				return nil
			}
			if name := column.Form(kind).String(); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// nativeExtent returns a column's box as the "geo" metadata would give it, or nil if a row group has none.
func nativeExtent(footer *format.FileMetaData, leaf *node) []float64 {
	var extent orb.Bound
	for i := range footer.RowGroups {
		box, ok := nativeBox(&footer.RowGroups[i], leaf)
		if !ok || box.IsEmpty() {
			return nil
		}
		if i == 0 {
			extent = box
		}
		extent = extent.Union(box)
	}
	return []float64{extent.Left(), extent.Bottom(), extent.Right(), extent.Top()}
}

// nativeBox returns that of a row group, if it has one. A box across the antimeridian has its left east of its right.
func nativeBox(group *format.RowGroup, leaf *node) (box orb.Bound, ok bool) {
	b := &group.Columns[leaf.first].MetaData.GeospatialStatistics.BBox
	box = orb.Bound{Min: orb.Point{b.XMin, b.YMin}, Max: orb.Point{b.XMax, b.YMax}}
	isGiven := box != orb.Bound{}
	return box, isGiven && record.Finite(box.Min) && record.Finite(box.Max) && b.YMin <= b.YMax
}
