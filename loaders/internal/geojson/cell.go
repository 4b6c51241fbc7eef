package geojson

import (
	"bytes"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Parser reads geometries that stand alone, as in the cells of a table.
type Parser struct{ d decoder }

// Parse reads the geometry or the Feature that is the whole of b, as a row of a batch: its geometry if that is
// requested, its warnings, and any coordinate system that it names.
func (p *Parser) Parse(b []byte, batch *record.Batch, row int, r record.Request) error {
	d := &p.d
	d.request = record.Request{Geometry: r.Geometry, Fields: r.Fields}
	d.batch = batch
	d.row = row
	b = pythonToJSON(b)
	if !r.Geometry && !d.mayNameSystem(b) {
		d.noteForms(b)
		return nil
	}
	if d.read(b) == nil && d.peek() != 0 {
		d.unexpected("the end of the geometry")
	}
	return d.err
}

// pythonToJSON respells a geometry that Python printed as a dict, with single quotes and perhaps tuples.
// It returns any other text as it is.
func pythonToJSON(b []byte) []byte {
	if !bytes.HasPrefix(b, []byte("{'")) {
		return b
	}
	for _, pair := range [][2]string{{"'", `"`}, {",)", "]"}, {"(", "["}, {")", "]"}, {"None", "null"}, {"nan", "NaN"}} {
		b = bytes.ReplaceAll(b, []byte(pair[0]), []byte(pair[1]))
	}
	return b
}
