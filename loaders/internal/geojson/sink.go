package geojson

import (
	"io"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

// A Sink writes features, one to a line.
type Sink struct {
	w     io.Writer
	names [][]byte // what goes before each field's value: a comma if needed, the quoted name and a colon

	before  string // written before each feature
	after   string // written after each feature
	between string // written between two features
	end     string // written last of all
}

// NewSink starts a FeatureCollection, with a crs member unless crs is empty.
func NewSink(w io.Writer, fields []record.Field, crs string) (*Sink, error) {
	head := []byte(`{"type":"FeatureCollection",`)
	if crs != "" {
		head = append(head, `"crs":{"type":"name","properties":{"name":`...)
		head = text.AppendJSONString(head, crs)
		head = append(head, "}},"...)
	}
	head = append(head, `"features":[`...)
	_, err := w.Write(head)
	return &Sink{w: w, names: quoteNames(fields), between: ",", before: "\n", end: "\n]}\n"}, err
}

// NewSequenceSink starts newline-delimited GeoJSON. With separators, each line starts with the ASCII
// record separator, which makes it a GeoJSON text sequence (RFC 8142).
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
		names[i] = text.AppendJSONString(names[i], f.Name)
		names[i] = append(names[i], ':')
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
			b = append(b, s.before...)
			b = s.appendFeature(b, f)
			b = append(b, s.after...)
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
		b = append(b, `"id":`...)
		b = text.AppendJSON(b, f.ID)
		b = append(b, ',')
	}
	b = append(b, `"properties":{`...)
	for i, v := range f.Values {
		b = append(b, s.names[i]...)
		b = text.AppendJSON(b, v)
	}
	b = append(b, `},"geometry":`...)
	b = appendGeometry(b, f.Geometry)
	return append(b, '}')
}

func appendGeometry(b []byte, g orb.Geometry) []byte {
	if g == nil {
		return append(b, "null"...)
	}
	b = append(b, `{"type":"`...)
	b = append(b, g.GeoJSONType()...)
	if parts, ok := g.(orb.Collection); ok {
		b = append(b, `","geometries":`...)
		b = appendArray(b, parts, appendGeometry)
		return append(b, '}')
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

// appendPolygon writes the exterior ring anticlockwise and the holes clockwise: the right-hand rule of
// RFC 7946.
func appendPolygon(b []byte, p orb.Polygon) []byte {
	b = append(b, '[')
	for i, ring := range p {
		winding := record.TwiceSignedArea(ring)
		reverse := winding < 0
		if i > 0 { // a hole
			reverse = winding > 0
			b = append(b, ',')
		}
		if reverse {
			b = appendReversed(b, ring)
		} else {
			b = appendPath(b, ring)
		}
	}
	return append(b, ']')
}

func appendReversed(b []byte, ring orb.Ring) []byte {
	b = append(b, '[')
	for i := len(ring) - 1; i >= 0; i-- {
		b = appendPoint(b, ring[i])
		if i > 0 {
			b = append(b, ',')
		}
	}
	return append(b, ']')
}

func appendPath[P ~[]orb.Point](b []byte, path P) []byte { return appendArray(b, path, appendPoint) }

func appendPoint(b []byte, p orb.Point) []byte {
	b = append(b, '[')
	b = appendOrdinate(b, p[0])
	b = append(b, ',')
	b = appendOrdinate(b, p[1])
	return append(b, ']')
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
