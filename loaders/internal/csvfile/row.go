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

var errRunaway = record.Corrupt("a quote is never closed, or one within quotes is not doubled")

// A decoder turns the lines of one batch into features.
type decoder struct {
	*layout
	parts  record.Parts
	batch  record.Batch
	row    int
	cells  [][]byte
	parser wkt.Parser
	slab   record.Slab[any]
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

func (d *decoder) decode(lines []line) (*record.Batch, error) {
	d.parser.Warn = d.warn
	d.batch.Geometries = make([]orb.Geometry, len(lines))
	if d.parts == (record.Parts{}) {
		lines = nil // they are only counted
	}
	for i, l := range lines {
		d.row = d.batch.First + i
		err := d.cut(l.text)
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
	batch := d.batch // a copy, so that the text can be collected
	return &batch, nil
}

// cut leaves one cell for each name in d.cells.
func (d *decoder) cut(text []byte) error {
	d.cells, _ = split(d.cells[:0], text, d.delimiter, true)
	if slices.ContainsFunc(d.cells, runaway) {
		return errRunaway
	}
	if len(d.cells) > len(d.names) && !blank(d.cells[len(d.names):]) {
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

func (d *decoder) values() []any {
	values := d.slab.Make(len(d.batch.Columns))[:0]
	for i, cell := range d.cells {
		switch {
		case i == d.wkt:
		case len(cell) == 0:
			values = append(values, nil)
		default:
			s, guessed := text.String(cell, nil)
			if guessed {
				d.warn(record.Guessed)
			}
			if kinds := &d.batch.Columns[len(values)].Kinds; *kinds&record.Declared == 0 {
				*kinds |= kindOf(s, d.delimiter)
			}
			values = append(values, unguard(s))
		}
	}
	return values
}

func (d *decoder) geometry() (orb.Geometry, error) {
	if d.wkt >= 0 {
		cell := d.cells[d.wkt]
		if absent(cell) {
			return nil, nil
		}
		if srid, _ := wkt.SRID(cell); srid != nil && d.srid != "" && string(srid) != d.srid {
			return nil, record.Unsupported("the file mixes the SRIDs %s and %s", d.srid, srid)
		}
		return d.parser.Parse(cell)
	}
	if absent(d.cells[d.x]) && absent(d.cells[d.y]) {
		d.warn(record.Note{Kind: record.WarnGeometry, Message: "a row has no coordinates; its geometry is null"})
		return nil, nil
	}
	var p orb.Point
	for axis, column := range [...]int{d.x, d.y} {
		var err error
		if p[axis], err = d.ordinate(bytes.TrimSpace(d.cells[column])); err != nil {
			return nil, fmt.Errorf("column %s: %w", d.names[column], err)
		}
	}
	if !record.Finite(p) {
		return nil, record.ErrNotFinite
	}
	if d.lonLat && (math.Abs(p[0]) > 360 || math.Abs(p[1]) > 90) {
		d.warn(record.Note{Kind: record.WarnGeometry, Message: "a longitude or latitude is out of range"})
	}
	return p, nil
}

func absent(cell []byte) bool {
	cell = bytes.TrimSpace(cell)
	return len(cell) == 0 || len(cell) <= 4 && !bytes.EqualFold(cell, []byte("NaN")) && record.Missing(string(cell))
}

func (d *decoder) ordinate(cell []byte) (float64, error) {
	if unsigned, ok := bytes.CutPrefix(cell, []byte("−")); ok { // the minus sign of typeset text
		cell = append([]byte{'-'}, unsigned...)
	}
	x, n := text.Float(cell)
	if n < len(cell) && cell[n] == ',' {
		if kindOf(string(cell), d.delimiter) == record.HasDoubtfulComma && !d.lonLat {
			return 0, record.Corrupt("the comma in %q may mark decimals or thousands; write it with a point or without", cell)
		}
		x, n = text.Float(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1))
	}
	if n == 0 || n < len(cell) {
		return 0, record.Corrupt("%.40q is not a plain decimal number", cell)
	}
	return x, nil
}
