// Package tidwall converts between a [loaders.Table] and the objects of github.com/tidwall/geojson, for programs that
// already use that package. polyq.FromTable makes a layer of a table.
package tidwall

import (
	"bytes"
	"encoding/json"

	"github.com/tidwall/geojson"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

// Table returns a copy of some objects: a row for each feature of a FeatureCollection, and one for any other object.
// A nil object is a row without geometry. Fields get their types as if read from a file.
func Table(objects ...geojson.Object) (*loaders.Table, error) {
	var text []byte
	for _, object := range objects {
		if object == nil {
			text = append(text, `{"type":"Feature","geometry":null}`...)
		} else {
			text = object.AppendJSON(text)
		}
	}
	return loaders.Decode(bytes.NewReader(text), loaders.As(loaders.GeoJSONSeq))
}

// FeatureCollection returns a copy of a table, with the warnings that writing it as GeoJSON gives. A row's id and
// properties are its feature's Members. Since tidwall/geojson has no null geometry, an empty GeometryCollection stands
// for one. Nor has it a coordinate system: coordinates stay as they are.
func FeatureCollection(t *loaders.Table) (*geojson.FeatureCollection, []loaders.Warning, error) {
	if t == nil {
		return nil, nil, misuse.Errorf("there is no table")
	}
	var text bytes.Buffer
	w, err := loaders.NewWriter(&text, t.Schema, loaders.As(loaders.GeoJSON))
	if err != nil {
		return nil, nil, err
	}
	defer w.Abort()
	if err := w.WriteTable(t); err != nil {
		return nil, nil, err
	}
	if err := w.Close(); err != nil {
		return nil, nil, err
	}

	var written struct{ Features []map[string]json.RawMessage }
	if err := json.Unmarshal(text.Bytes(), &written); err != nil {
		return nil, nil, err
	}
	features := make([]geojson.Object, len(written.Features))
	for row, members := range written.Features {
		if features[row], err = parseFeature(members); err != nil {
			return nil, nil, &loaders.Error{Path: t.Path, Row: row, Err: err}
		}
	}
	return geojson.NewFeatureCollection(features), w.Warnings(), nil
}

func parseFeature(members map[string]json.RawMessage) (geojson.Object, error) {
	if string(members["geometry"]) == "null" {
		members["geometry"] = json.RawMessage(`{"type":"GeometryCollection","geometries":[]}`)
	}
	text, err := json.Marshal(members)
	if err != nil {
		return nil, err
	}
	return geojson.Parse(string(text), nil)
}
