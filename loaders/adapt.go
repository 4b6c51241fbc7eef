package loaders

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	orbjson "github.com/paulmach/orb/geojson"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

// ParseGeometry reads one geometry from WKT or GeoJSON. A Feature gives its geometry, and a
// FeatureCollection of several gives an orb.Collection. Unlike in a layer, a missing coordinate is an error.
func ParseGeometry(s string) (orb.Geometry, error) {
	s = strings.TrimSpace(s)
	if !strings.HasPrefix(s, "{") {
		whole := true
		parser := wkt.Parser{Warn: func(n record.Note) { whole = whole && !isMissingCoordinates(n.Message) }}
		var flat column.Flat
		if err := parser.Append(&flat, []byte(s)); err != nil {
			return nil, err
		}
		if !whole {
			return nil, errMissingCoordinates
		}
		return flat.Orb(), nil
	}
	t, err := Decode(strings.NewReader(s), As(GeoJSON), SkipAttributes(), Workers(1))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(t.Warnings, func(w Warning) bool { return isMissingCoordinates(w.Message) }) {
		return nil, errMissingCoordinates
	}
	var all orb.Collection
	for _, g := range t.Geometries {
		if g != nil {
			all = append(all, g)
		}
	}
	switch len(all) {
	case 0:
		return nil, record.Corrupt("the GeoJSON holds no geometry")
	case 1:
		return all[0], nil
	}
	return all, nil
}

var errMissingCoordinates = record.Corrupt("a coordinate is missing, NaN or infinite")

func isMissingCoordinates(warning string) bool {
	return warning == record.NoCoordinates.Message || warning == record.DroppedMember.Message
}

// FromFeatureCollection makes a table that shares its geometry with fc. Maps have no order, so the
// properties of a feature are taken in that of their names. Fields get their types as if read from a file.
func FromFeatureCollection(fc *orbjson.FeatureCollection) (*Table, error) {
	// All but the geometry goes through the GeoJSON reader, as a sequence: an empty collection that
	// carries the coordinate system, and then the features.
	head, err := json.Marshal(map[string]any{"crs": fc.ExtraMembers["crs"], "features": []int{}})
	if err != nil {
		return nil, inFile("", err)
	}
	geometries := make([]orb.Geometry, len(fc.Features))
	text := bytes.NewBuffer(head)
	encoder := json.NewEncoder(text)
	for i, f := range fc.Features {
		if f == nil {
			f = &orbjson.Feature{}
		}
		geometries[i] = f.Geometry
		if err := encoder.Encode(map[string]any{"geometry": nil, "id": f.ID, "properties": f.Properties}); err != nil {
			return nil, inFile("", record.At(i, 0, err))
		}
	}
	t, err := Decode(text, As(GeoJSONSeq))
	if err != nil {
		return nil, err
	}
	t.Geometries = geometries
	if t.CRS == AssumedWGS84 && slices.ContainsFunc(geometries, beyondDegrees) {
		t.CRS = ""
	}
	return t, nil
}

func beyondDegrees(g orb.Geometry) bool {
	return geom.CountVertices(g) > 0 && degrees.Union(g.Bound()) != degrees
}

// FeatureCollection returns the table in orb's form, sharing its geometry. A coordinate system other
// than WGS 84 becomes the extra member "crs".
func (t *Table) FeatureCollection() *orbjson.FeatureCollection {
	fc := orbjson.NewFeatureCollection()
	if name := t.CRS.geoJSONName(); name != "" {
		fc.ExtraMembers = orbjson.Properties{"crs": map[string]any{"type": "name", "properties": map[string]any{"name": name}}}
	}
	for i := range t.Len() {
		row := t.Feature(i)
		f := orbjson.NewFeature(row.Geometry)
		f.ID = row.ID
		for column, v := range row.Values {
			f.Properties[t.Fields[column].Name] = v
		}
		fc.Append(f)
	}
	return fc
}
