package csvfile

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

var shortRow = record.Note{Kind: record.WarnAttribute, Message: "a row has fewer cells than the header; the rest are null"}

var errStrayQuote = record.Corrupt("a quote is never closed, or one within quotes is not doubled")

// A decoder turns the lines of one batch into features.
type decoder struct {
	*layout
	parts  record.Parts
	batch  record.Batch
	row    int      // the current row's number in the file
	cells  [][]byte // the current row's cells, unquoted
	parser wkt.Parser
	slab   record.Slab[any]
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

func (d *decoder) decode(lines []line) (*record.Batch, error) {
	d.parser.Warn = d.warn
	d.batch.Geometries = make([]orb.Geometry, len(lines))
	if d.parts == (record.Parts{}) {
		lines = nil // the caller wants only the number of rows
	}
	for i, l := range lines {
		d.row = d.batch.First + i
		err := d.readCells(l.text)
		if err == nil && d.parts.Geometry {
			d.batch.Geometries[i], err = d.geometry()
		}
		if err != nil {
			return nil, record.At(d.row, l.number, err)
		}
		if d.parts.Attributes {
			d.batch.Rows = append(d.batch.Rows, d.values())
		}
	}
	batch := d.batch // a pointer into d would keep the text from being garbage collected
	return &batch, nil
}

// readCells splits a record into d.cells, with exactly one cell for each name in the header. It pads a
// short row with empty cells, and drops extra cells if they are blank.
func (d *decoder) readCells(text []byte) error {
	d.cells, _ = splitRecord(d.cells[:0], text, d.delimiter, true)
	if slices.ContainsFunc(d.cells, hasStrayQuote) {
		return errStrayQuote
	}
	if len(d.cells) > len(d.names) && !allBlank(d.cells[len(d.names):]) {
		return record.Corrupt("the row has %d cells but the header has %d; a value that holds %q needs quotes",
			len(d.cells), len(d.names), d.delimiter)
	}
	for len(d.cells) < len(d.names) {
		d.cells = append(d.cells, nil)
		d.warn(shortRow)
	}
	d.cells = d.cells[:len(d.names)]
	for i, cell := range d.cells {
		d.cells[i] = unquote(cell)
	}
	return nil
}

// values returns the current row's attributes as strings, or nil for empty cells. It also adds the kind
// of each to its column, whose type is settled only when every row has been seen.
func (d *decoder) values() []any {
	values := d.slab.Make(len(d.batch.Columns))[:0]
	for i, cell := range d.cells {
		if i == d.wkt {
			continue
		}
		if len(cell) == 0 {
			values = append(values, nil)
			continue
		}
		s, guessed := text.String(cell, nil)
		if guessed {
			d.warn(record.GuessedEncoding)
		}
		column := &d.batch.Columns[len(values)]
		if column.Kinds&record.DeclaredText == 0 {
			column.Kinds |= kindOf(s, d.delimiter)
		}
		values = append(values, unescapeFormula(s))
	}
	return values
}

// geometry returns the current row's geometry, or nil if it is null.
func (d *decoder) geometry() (orb.Geometry, error) {
	if d.wkt < 0 {
		return d.point()
	}
	cell := d.cells[d.wkt]
	if isNull(cell) {
		return nil, nil
	}
	srid, _ := wkt.SRID(cell)
	bothKnown := srid != nil && d.srid != ""
	if bothKnown && string(srid) != d.srid {
		return nil, record.Unsupported("the file mixes the SRIDs %s and %s", d.srid, srid)
	}
	return d.parser.Parse(cell)
}

// point returns the point in the current row's x and y columns, or nil if both are null.
func (d *decoder) point() (orb.Geometry, error) {
	if isNull(d.cells[d.x]) && isNull(d.cells[d.y]) {
		d.warn(record.Note{Kind: record.WarnGeometry, Message: "a row has no coordinates; its geometry is null"})
		return nil, nil
	}
	var p orb.Point
	for axis, column := range [...]int{d.x, d.y} {
		ordinate, err := d.ordinate(bytes.TrimSpace(d.cells[column]))
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", d.names[column], err)
		}
		p[axis] = ordinate
	}
	if !record.Finite(p) {
		return nil, record.ErrNotFinite
	}
	if d.lonLat && (math.Abs(p[0]) > 360 || math.Abs(p[1]) > 90) {
		d.warn(record.Note{Kind: record.WarnGeometry, Message: "a longitude or latitude is out of range"})
	}
	return p, nil
}

// isNull reports whether a geometry cell is empty or holds a short word for null, such as NA. NaN is
// not one: as a coordinate it is an error.
func isNull(cell []byte) bool {
	cell = bytes.TrimSpace(cell)
	if len(cell) == 0 {
		return true
	}
	if len(cell) > len("null") || bytes.EqualFold(cell, []byte("NaN")) {
		return false
	}
	return record.IsNullWord(string(cell))
}

// ordinate reads an x or a y, with a decimal point or a decimal comma. It refuses a comma that might
// separate thousands, except in degrees, which never reach a thousand.
func (d *decoder) ordinate(cell []byte) (float64, error) {
	if unsigned, ok := bytes.CutPrefix(cell, []byte("−")); ok { // the minus sign of typeset text
		cell = append([]byte{'-'}, unsigned...)
	}
	x, n := text.Float(cell)
	if n < len(cell) && cell[n] == ',' {
		if kindOf(string(cell), d.delimiter) == record.HasAmbiguousComma && !d.lonLat {
			return 0, record.Corrupt("the comma in %q may mark decimals or thousands; write it with a point or without", cell)
		}
		x, n = text.Float(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1))
	}
	if n == 0 || n < len(cell) {
		return 0, record.Corrupt("%.40q is not a plain decimal number", cell)
	}
	return x, nil
}
