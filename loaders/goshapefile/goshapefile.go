// Package goshapefile converts between a [loaders.Table] and the Shapefile of github.com/twpayne/go-shapefile, for
// programs that already use that package. polyq.FromTable makes a layer of a table.
package goshapefile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	shapefile "github.com/twpayne/go-shapefile"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Table returns a copy of a shapefile's features. As in loaders.Read, a row that is marked deleted is left out,
// Z and M are in the table's ZM, and a shape of one part is a Polygon or a LineString. Rings stay in the polygons that
// go-shapefile has put them in.
func Table(s *shapefile.Shapefile) (*loaders.Table, error) {
	if s == nil {
		return nil, misuse.Errorf("there is no shapefile")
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
			f.ZM = zmOf(shapes[i].Geom)
		}
		if err != nil {
			return nil, &loaders.Error{Row: t.Len(), Err: err}
		}
		if f.Z != nil || f.M != nil {
			t.ZM = append(t.ZM, make([]loaders.ZM, t.Len()-len(t.ZM))...)
			t.ZM = append(t.ZM, f.ZM)
		}
		t.Geometries = append(t.Geometries, f.Geometry)
		t.Rows = append(t.Rows, f.Values)
	}
	return t, nil
}

// Shapefile returns a table as go-shapefile would read it from the files that loaders.Write makes, with the warnings
// of writing them, such as for a field's name that is cut short.
func Shapefile(t *loaders.Table) (*shapefile.Shapefile, []loaders.Warning, error) {
	if t == nil {
		return nil, nil, misuse.Errorf("there is no table")
	}
	var zipped bytes.Buffer
	w, err := loaders.NewWriter(&zipped, t.Schema, loaders.As(loaders.Shapefile))
	if err != nil {
		return nil, nil, err
	}
	defer w.Abort()
	if err := w.WriteTable(withStandIns(t)); err != nil {
		return nil, nil, err
	}
	if err := w.Close(); err != nil {
		return nil, nil, err
	}

	files, err := zip.NewReader(bytes.NewReader(zipped.Bytes()), int64(zipped.Len()))
	if err != nil {
		return nil, nil, err
	}
	s, err := shapefile.ReadZipReader(files, nil)
	if err != nil {
		return nil, nil, err
	}
	for i, row := range t.Rows {
		for column, value := range row {
			if value == nil && standIns[t.Fields[column].Type] != nil {
				s.DBF.Records[i][column] = nil
			}
		}
	}
	return s, w.Warnings(), nil
}

// standIns take the place of the nulls that go-shapefile cannot read, until it has read the rest.
var standIns = map[loaders.Type]any{loaders.Bool: false, loaders.Date: "2000-01-01"}

func withStandIns(t *loaders.Table) *loaders.Table {
	filled := *t
	filled.Rows = nil
	for _, row := range t.Rows {
		row = slices.Clone(row)
		for column := range min(len(row), len(t.Fields)) {
			if row[column] == nil {
				row[column] = standIns[t.Fields[column].Type]
			}
		}
		filled.Rows = append(filled.Rows, row)
	}
	return &filled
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
		var fits bool
		if values[i], fits = value(f.Type, row[i]); !fits {
			return nil, record.Corrupt("field %s is of type %s and cannot hold %#v", f.Name, f.Type, row[i])
		}
	}
	return values, nil
}

// value converts one of go-shapefile's values, and reports whether it is of the field's type.
func value(field loaders.Type, v any) (_ any, fits bool) {
	switch v := v.(type) {
	case shapefile.DBFMemo:
		return value(field, string(v))
	case string:
		if v == "" { // blank text is null
			return nil, true
		}
		return v, field == loaders.String
	case int:
		if field == loaders.Float {
			return float64(v), true
		}
		return int64(v), field == loaders.Int
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil, true
		}
		return v, field == loaders.Float
	case bool:
		return v, field == loaders.Bool
	case time.Time:
		return v.Format(time.DateOnly), field == loaders.Date
	}
	return nil, v == nil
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

func zmOf(g geom.T) loaders.ZM {
	if g == nil || g.Empty() {
		return loaders.ZM{}
	}
	return loaders.ZM{Z: ordinates(g, g.Layout().ZIndex()), M: ordinates(g, g.Layout().MIndex())}
}

// ordinates returns the number at an index of each position, or nil if the index is -1 or all are "no data".
func ordinates(g geom.T, index int) (values []float64) {
	if index < 0 {
		return nil
	}
	for position := range slices.Chunk(g.FlatCoords(), g.Stride()) {
		v := position[index]
		if shapefile.NoData(v) {
			v = math.NaN()
		}
		values = append(values, v)
	}
	return column.OrNone(values)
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
