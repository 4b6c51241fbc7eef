package geojson

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A Sink writes features, one to a line.
type Sink struct {
	w     io.Writer
	names [][]byte // each field's, quoted, with its comma and colon

	before, between, after, end string // what goes around the features
}

// NewSink starts a FeatureCollection, with a crs member unless crs is empty.
func NewSink(w io.Writer, fields []record.Field, crs string) (*Sink, error) {
	head := []byte(`{"type":"FeatureCollection",`)
	if crs != "" {
		head = append(appendString(append(head, `"crs":{"type":"name","properties":{"name":`...), crs), "}},"...)
	}
	_, err := w.Write(append(head, `"features":[`...))
	return &Sink{w: w, names: quoteNames(fields), between: ",", before: "\n", end: "\n]}\n"}, err
}

// NewSequenceSink starts a sequence. With separators it is that of RFC 8142.
func NewSequenceSink(w io.Writer, fields []record.Field, separators bool) *Sink {
	s := &Sink{w: w, names: quoteNames(fields), after: "\n"}
	if separators {
		s.before = "\x1e"
	}
	return s
}

func quoteNames(fields []record.Field) [][]byte {
	names := make([][]byte, len(fields))
	for i, f := range fields {
		if i > 0 {
			names[i] = []byte{','}
		}
		names[i] = append(appendString(names[i], f.Name), ':')
	}
	return names
}

// Encode implements record.Sink.
func (s *Sink) Encode(first int, features []record.Feature, _ *record.Warnings) (func() error, error) {
	return record.Encode(s.w, func(b []byte) []byte {
		for i, f := range features {
			if first+i > 0 {
				b = append(b, s.between...)
			}
			b = append(s.appendFeature(append(b, s.before...), f), s.after...)
		}
		return b
	}), nil
}

// Finish implements record.Sink.
func (s *Sink) Finish() error {
	_, err := io.WriteString(s.w, s.end)
	return err
}

func (s *Sink) appendFeature(b []byte, f record.Feature) []byte {
	b = append(b, `{"type":"Feature",`...)
	if f.ID != nil {
		b = append(appendValue(append(b, `"id":`...), f.ID), ',')
	}
	b = append(b, `"properties":{`...)
	for i, v := range f.Values {
		b = appendValue(append(b, s.names[i]...), v)
	}
	return append(appendGeometry(append(b, `},"geometry":`...), f.Geometry), '}')
}

func appendValue(b []byte, v any) []byte {
	switch v := v.(type) {
	case nil:
		return append(b, "null"...)
	case string:
		return appendString(b, v)
	}
	return text.AppendValue(b, v)
}

func appendString(b []byte, s string) []byte {
	const hex = "0123456789abcdef"
	if !utf8.ValidString(s) {
		s = strings.ToValidUTF8(s, "\ufffd")
	}
	b = append(b, '"')
	for _, c := range []byte(s) {
		switch {
		case c == '"' || c == '\\':
			b = append(b, '\\', c)
		case c == '\n':
			b = append(b, `\n`...)
		case c < ' ':
			b = append(b, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		default:
			b = append(b, c)
		}
	}
	return append(b, '"')
}

func appendGeometry(b []byte, g orb.Geometry) []byte {
	if g == nil {
		return append(b, "null"...)
	}
	b = append(append(b, `{"type":"`...), g.GeoJSONType()...)
	if parts, ok := g.(orb.Collection); ok {
		return append(appendArray(append(b, `","geometries":`...), parts, appendGeometry), '}')
	}
	b = append(b, `","coordinates":`...)
	switch g := g.(type) {
	case orb.Point:
		b = appendPoint(b, g)
	case orb.MultiPoint:
		b = appendPath(b, g)
	case orb.LineString:
		b = appendPath(b, g)
	case orb.MultiLineString:
		b = appendArray(b, g, appendPath)
	case orb.Polygon:
		b = appendPolygon(b, g)
	case orb.MultiPolygon:
		b = appendArray(b, g, appendPolygon)
	}
	return append(b, '}')
}

// appendPolygon turns the shell anticlockwise and the holes clockwise, as RFC 7946 asks.
func appendPolygon(b []byte, p orb.Polygon) []byte {
	shell := true
	return appendArray(b, p, func(b []byte, ring orb.Ring) []byte {
		winding := record.Winding(ring)
		backward := shell && winding < 0 || !shell && winding > 0
		if shell = false; !backward {
			return appendPath(b, ring)
		}
		i := len(ring)
		return appendArray(b, ring, func(b []byte, _ orb.Point) []byte {
			i--
			return appendPoint(b, ring[i])
		})
	})
}

func appendPath[P ~[]orb.Point](b []byte, path P) []byte { return appendArray(b, path, appendPoint) }

func appendPoint(b []byte, p orb.Point) []byte {
	b = append(appendOrdinate(append(b, '['), p[0]), ',')
	return append(appendOrdinate(b, p[1]), ']')
}

// appendOrdinate keeps large numbers from looking like integers, which GDAL would cut to 64 bits.
func appendOrdinate(b []byte, x float64) []byte {
	if x > 1e15 || x < -1e15 {
		return text.AppendReal(b, x)
	}
	return text.AppendFloat(b, x)
}

func appendArray[T any](b []byte, list []T, element func([]byte, T) []byte) []byte {
	b = append(b, '[')
	for i, e := range list {
		if i > 0 {
			b = append(b, ',')
		}
		b = element(b, e)
	}
	return append(b, ']')
}
