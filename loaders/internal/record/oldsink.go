package record

import (
	"encoding/json"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// Writable returns g as one of the seven types that formats know, with its rings closed and no empty
// parts. It copies what it must change.
func Writable(g orb.Geometry) (orb.Geometry, error) {
	switch g := g.(type) {
	case orb.Bound:
		return Writable(g.ToPolygon())
	case orb.Ring:
		return Writable(orb.Polygon{g})
	case orb.Collection:
		parts := make(orb.Collection, 0, len(g))
		for _, part := range g {
			part, err := Writable(part)
			if err != nil {
				return nil, err
			}
			if part != nil {
				parts = append(parts, part)
			}
		}
		return parts, nil
	case orb.MultiPolygon:
		parts := make(orb.MultiPolygon, 0, len(g))
		for _, part := range g {
			part, err := writablePolygon(part)
			if err != nil {
				return nil, err
			}
			if len(part) > 0 {
				parts = append(parts, part)
			}
		}
		return parts, nil
	case orb.Polygon:
		return writablePolygon(g)
	case orb.MultiLineString:
		lines := slices.DeleteFunc(slices.Clone(g), func(l orb.LineString) bool { return len(l) == 0 })
		return lines, checkFinite(g...)
	case orb.LineString:
		return g, checkFinite(g)
	case orb.MultiPoint:
		return g, checkFinite(g)
	case orb.Point:
		return g, checkFinite([]orb.Point{g})
	case nil:
		return nil, nil
	}
	return nil, Unsupported("%T is not a geometry type of orb", g)
}

func writablePolygon(p orb.Polygon) (orb.Polygon, error) {
	if err := checkFinite(p...); err != nil {
		return p, err
	}
	emptyOrUnclosed := func(r orb.Ring) bool { return len(r) == 0 || Unclosed(r) }
	if !slices.ContainsFunc(p, emptyOrUnclosed) {
		return p, nil
	}
	p = slices.Clone(p)
	for i, ring := range p {
		if Unclosed(ring) {
			p[i] = append(slices.Clip(ring), ring[0])
		}
	}
	return DropEmptyRings(p)
}

func checkFinite[P ~[]orb.Point](paths ...P) error {
	for _, path := range paths {
		for _, p := range path {
			if !Finite(p) {
				return ErrNotFinite
			}
		}
	}
	return nil
}

// NormalizeValue returns v as nil, a string, an int64, a finite float64, a bool or a compact
// json.RawMessage.
func NormalizeValue(v any) (any, error) {
	switch x := v.(type) {
	case nil, string, int64, bool:
		return v, nil
	case float64:
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, nil
		}
		return v, nil
	case int:
		return int64(x), nil
	case float32:
		return NormalizeValue(float64(x))
	case time.Time:
		midnight := time.Date(x.Year(), x.Month(), x.Day(), 0, 0, 0, 0, x.Location())
		if x.Equal(midnight) {
			return x.Format(time.DateOnly), nil
		}
	}
	// Any other type is taken as it appears in JSON.
	encoded, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	var s string
	if encoded[0] == '"' && json.Unmarshal(encoded, &s) == nil {
		return s, nil
	}
	if n, err := json.Number(encoded).Int64(); err == nil {
		return n, nil
	}
	return json.RawMessage(encoded), nil
}

// Holds reports whether a field of type t can hold a normalized value. Text can hold anything.
func (t Type) Holds(v any) bool {
	if v == nil || t == String || t == JSON {
		return true
	}
	switch v := v.(type) {
	case int64:
		return t == Int || t == Float
	case float64:
		return t == Float
	case bool:
		return t == Bool
	case string:
		_, err := time.Parse(time.DateOnly, v)
		return t == Date && err == nil
	}
	return false
}

// A FeatureSink is a sink that does not take columns yet.
type FeatureSink interface {
	Encode(first int, features []Feature, warnings *Warnings) (write func() error, err error)
	Finish() error
}

// AdaptSink makes a Sink of a FeatureSink.
func AdaptSink(s FeatureSink) Sink { return adaptedSink{s} }

type adaptedSink struct{ FeatureSink }

func (s adaptedSink) Encode(b *column.Batch, warnings *Warnings) (func() error, error) {
	features := make([]Feature, b.Len)
	for row := range features {
		f := &features[row]
		f.Geometry = b.Geometry.At(row).Orb()
		for i := range b.Columns {
			f.Values = append(f.Values, b.Columns[i].Value(row).Any())
		}
		if b.IDs.Len() > 0 {
			f.ID = b.IDs.Value(row).Any()
		}
	}
	return s.FeatureSink.Encode(b.First, features, warnings)
}
