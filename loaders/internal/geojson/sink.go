package geojson

import (
	"io"
	"math"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A Sink writes features, one to a line.
type Sink struct {
	w     io.Writer
	names [][]byte // what goes before each field's value: a comma if needed, the quoted name and a colon
	crs   string   // the crs member of each feature, or ""

	before  string // written before each feature
	after   string // written after each feature
	between string // written between two features
	end     string // written last of all
}

// NewSink starts a FeatureCollection, with a crs member unless crs is empty.
func NewSink(w io.Writer, fields []column.Field, crs string) (*Sink, error) {
	head := `{"type":"FeatureCollection",` + crsMember(crs) + `"features":[`
	_, err := io.WriteString(w, head)
	return &Sink{w: w, names: quoteNames(fields), between: ",", before: "\n", end: "\n]}\n"}, err
}

// NewSequenceSink starts newline-delimited GeoJSON. With separators, each line starts with the ASCII
// record separator, which makes it a GeoJSON text sequence (RFC 8142). Unless crs is empty, every feature has a crs
// member, so that any of its lines can stand alone.
func NewSequenceSink(w io.Writer, fields []column.Field, crs string, separators bool) *Sink {
	s := &Sink{w: w, names: quoteNames(fields), crs: crsMember(crs), after: "\n"}
	if separators {
		s.before = "\x1e"
	}
	return s
}

// crsMember returns the member that names a system, with a comma after it, or "" for no name.
func crsMember(name string) string {
	if name == "" {
		return ""
	}
	return `"crs":{"type":"name","properties":{"name":` + string(column.AppendJSONString(nil, name)) + "}},"
}

func quoteNames(fields []column.Field) [][]byte {
	names := make([][]byte, len(fields))
	for i, f := range fields {
		if i > 0 {
			names[i] = []byte{','}
		}
		names[i] = column.AppendJSONString(names[i], f.Name)
		names[i] = append(names[i], ':')
	}
	return names
}

// Encode implements record.Sink.
func (s *Sink) Encode(batch *column.Batch, warnings *record.Warnings) (func() error, error) {
	record.WarnOfMeasures(batch, "GeoJSON", warnings)
	return record.Encode(s.w, func(b []byte) []byte {
		for row := range batch.Len {
			if batch.First+row > 0 {
				b = append(b, s.between...)
			}
			b = append(b, s.before...)
			b = s.appendFeature(b, batch, row)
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

func (s *Sink) appendFeature(b []byte, batch *column.Batch, row int) []byte {
	b = append(b, `{"type":"Feature",`...)
	b = append(b, s.crs...)
	if batch.IDs.Len() > 0 && !batch.IDs.IsNull(row) {
		b = append(b, `"id":`...)
		b = appendCell(b, &batch.IDs, row)
		b = append(b, ',')
	}
	b = append(b, `"properties":{`...)
	for i, name := range s.names {
		b = append(b, name...)
		b = appendCell(b, &batch.Columns[i], row)
	}
	b = append(b, `},"geometry":`...)
	f := batch.Geometry.At(row)
	if f.Form() == 0 {
		return append(b, "null}"...)
	}
	b = appendGeometry(b, &f)
	return append(b, '}')
}

func appendCell(b []byte, c *column.Column, row int) []byte {
	if c.IsNull(row) {
		return append(b, "null"...)
	}
	switch c.Type {
	case column.String, column.DateTime:
		return column.AppendJSONString(b, c.Text.At(row))
	case column.JSON:
		return c.Value(row).AppendJSON(b)
	case column.Date, column.Timestamp, column.Bytes, column.Geometry: // their text has nothing to escape
		b = append(b, '"')
		b = c.AppendText(b, row)
		return append(b, '"')
	}
	return c.AppendText(b, row)
}

// appendGeometry appends the geometry at the front of f, and removes it.
func appendGeometry(b []byte, f *column.Flat) []byte {
	b = append(b, `{"type":"`...)
	b = append(b, f.Form().String()...)
	if f.Form() == column.Collection {
		b = append(b, `","geometries":`...)
	} else {
		b = append(b, `","coordinates":`...)
	}
	b = appendContent(b, f)
	return append(b, '}')
}

// appendContent appends the coordinates or the members of the part at the front of f, and removes it.
func appendContent(b []byte, f *column.Flat) []byte {
	part, path := f.NextPath()
	if part.Form == column.Point && part.Count > 0 {
		return appendPoint(b, &path, 0)
	}
	if part.Form.IsPath() {
		return appendPath(b, &path, false)
	}
	b = append(b, '[')
	for i := range part.Count {
		if i > 0 {
			b = append(b, ',')
		}
		switch part.Form {
		case column.Collection:
			b = appendGeometry(b, f)
		case column.Polygon:
			_, ring := f.NextPath()
			b = appendRing(b, &ring, i > 0)
		default:
			b = appendContent(b, f)
		}
	}
	return append(b, ']')
}

// appendRing writes a shell anticlockwise and a hole clockwise: the right-hand rule of RFC 7946.
func appendRing(b []byte, ring *column.Flat, isHole bool) []byte {
	winding := record.TwiceSignedArea(ring.XY)
	if isHole {
		return appendPath(b, ring, winding > 0)
	}
	return appendPath(b, ring, winding < 0)
}

func appendPath(b []byte, path *column.Flat, reversed bool) []byte {
	b = append(b, '[')
	for i := range path.XY {
		if i > 0 {
			b = append(b, ',')
		}
		if reversed {
			i = len(path.XY) - 1 - i
		}
		b = appendPoint(b, path, i)
	}
	return append(b, ']')
}

func appendPoint(b []byte, path *column.Flat, vertex int) []byte {
	b = append(b, '[')
	b = appendOrdinate(b, path.XY[vertex][0])
	b = append(b, ',')
	b = appendOrdinate(b, path.XY[vertex][1])
	if z, _ := path.ZM(vertex); !math.IsNaN(z) {
		b = append(b, ',')
		b = appendOrdinate(b, z)
	}
	return append(b, ']')
}

// appendOrdinate keeps large numbers from looking like integers, which GDAL would cut to 64 bits.
func appendOrdinate(b []byte, x float64) []byte {
	if x > 1e15 || x < -1e15 {
		return column.AppendReal(b, x)
	}
	return column.AppendFloat(b, x)
}
