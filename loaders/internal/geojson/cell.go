package geojson

import (
	"bytes"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

// A Parser reads geometries that stand alone, as in the cells of a table, and shares allocations between them.
type Parser struct{ d decoder }

// Parse reads the geometry or the Feature that is the whole of b. Its warnings, and any coordinate system
// that it names, go to a row of the batch.
func (p *Parser) Parse(b []byte, batch *record.OldBatch, row int) (orb.Geometry, error) {
	d := &p.d
	d.parts.Geometry = true
	d.text = pythonToJSON(b)
	d.pos = 0
	d.err = nil
	d.row = row
	d.batch = *batch
	g, _ := d.feature()
	if d.peek() != 0 {
		d.unexpected("the end of the geometry")
	}
	*batch = d.batch
	return g, d.err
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
