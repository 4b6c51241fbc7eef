// Package goshapefile makes a table of a shapefile that github.com/twpayne/go-shapefile has read, for
// programs that already use that package. polyq.FromTable then makes a layer of it.
package goshapefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	shapefile "github.com/twpayne/go-shapefile"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Table returns a copy of a shapefile's features. As in loaders.Read, a row that is marked deleted is left out,
// Z and M are dropped, and a shape of one part is a Polygon or a LineString. Rings stay in the polygons that
// go-shapefile has put them in.
func Table(s *shapefile.Shapefile) (*loaders.Table, error) {
	if s == nil {
		return nil, record.BadArgument("there is no shapefile")
	}
	t := &loaders.Table{}
	if s.PRJ != nil {
		t.CRS = loaders.CRS(strings.TrimSpace(s.PRJ.Projection))
	}
	shapes := cmp.Or(s.SHP, &shapefile.SHP{}).Records
	dbf := cmp.Or(s.DBF, &shapefile.DBF{})
	t.Fields = fields(dbf)
	for i := range max(len(shapes), len(dbf.Records)) {
		var f loaders.Feature
		var err error
		switch {
		case i >= len(dbf.Records):
			f.Values = make([]any, len(t.Fields))
		case dbf.Records[i] == nil: // it is deleted
			continue
		default:
			f.Values, err = values(t.Fields, dbf.Records[i])
		}
		if err == nil && i < len(shapes) && shapes[i] != nil {
			f.Geometry, err = geometry(shapes[i].Geom)
		}
		if err != nil {
			return nil, &loaders.Error{Row: t.Len(), Err: err}
		}
		t.Geometries = append(t.Geometries, f.Geometry)
		t.Rows = append(t.Rows, f.Values)
	}
	return t, nil
}

func fields(dbf *shapefile.DBF) []loaders.Field {
	var names []string
	for _, d := range dbf.FieldDescriptors {
		names = append(names, d.Name)
	}
	var fields []loaders.Field
	for i, name := range record.UniqueNames(names) {
		fields = append(fields, loaders.Field{Name: name, Type: fieldType(dbf, i)})
	}
	return fields
}

func fieldType(dbf *shapefile.DBF, column int) loaders.Type {
	hasFraction := func(row []any) bool {
		if column >= len(row) {
			return false
		}
		_, isFloat := row[column].(float64)
		return isFloat
	}
	switch d := dbf.FieldDescriptors[column]; d.Type {
	case 'L':
		return loaders.Bool
	case 'D':
		return loaders.Date
	case 'N', 'F':
		if d.DecimalCount > 0 || slices.ContainsFunc(dbf.Records, hasFraction) {
			return loaders.Float
		}
		return loaders.Int
	}
	return loaders.String
}

func values(fields []loaders.Field, row []any) ([]any, error) {
	if len(row) != len(fields) {
		return nil, record.Corrupt("%d values for %d fields", len(row), len(fields))
	}
	values := make([]any, len(row))
	for i, f := range fields {
		v, err := record.NormalizeValue(row[i])
		if err != nil || !record.Type(f.Type).Holds(v) {
			return nil, record.Corrupt("field %s is of type %s and cannot hold %#v", f.Name, f.Type, row[i])
		}
		if n, whole := v.(int64); whole && f.Type == loaders.Float {
			v = float64(n)
		}
		if v != "" { // blank text is null
			values[i] = v
		}
	}
	return values, nil
}

func geometry(g geom.T) (orb.Geometry, error) {
	if g == nil || g.Empty() {
		return nil, nil
	}
	switch g := g.(type) {
	case *geom.Point:
		return orb.Point{g.X(), g.Y()}, nil
	case *geom.MultiPoint:
		return orb.MultiPoint(points(g)), nil
	case *geom.LineString:
		return orb.LineString(points(g)), nil
	case *geom.Polygon:
		return polygon(g), nil
	case *geom.MultiLineString:
		lines := make(orb.MultiLineString, g.NumLineStrings())
		for i := range lines {
			lines[i] = points(g.LineString(i))
		}
		return simplest(lines, lines), nil
	case *geom.MultiPolygon:
		polygons := make(orb.MultiPolygon, g.NumPolygons())
		for i := range polygons {
			polygons[i] = polygon(g.Polygon(i))
		}
		return simplest(polygons, polygons), nil
	}
	return nil, record.Unsupported("%T is not a geometry type of a shapefile", g)
}

// simplest returns a multi-geometry, or its part if it has only one.
func simplest[Part orb.Geometry](whole orb.Geometry, parts []Part) orb.Geometry {
	if len(parts) == 1 {
		return parts[0]
	}
	return whole
}

func polygon(p *geom.Polygon) orb.Polygon {
	rings := make(orb.Polygon, p.NumLinearRings())
	for i := range rings {
		rings[i] = points(p.LinearRing(i))
	}
	return rings
}

func points(g geom.T) []orb.Point {
	points := make([]orb.Point, 0, len(g.FlatCoords())/g.Stride())
	for position := range slices.Chunk(g.FlatCoords(), g.Stride()) {
		points = append(points, orb.Point{position[0], position[1]})
	}
	return points
}
