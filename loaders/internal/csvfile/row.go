package csvfile

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
	"github.com/polyq/polyq/loaders/internal/wkb"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

var shortRow = record.Note{Kind: record.WarnAttribute, Message: "a row has fewer cells than the header; the rest are null"}

var errStrayQuote = record.Corrupt("a quote is never closed, or one within quotes is not doubled")

// A decoder turns the lines of one batch into features.
type decoder struct {
	*layout
	parts record.Parts
	batch record.OldBatch
	row   int      // the current row's number in the file
	cells [][]byte // the current row's cells, unquoted
	slab  record.Slab[any]

	wkt    wkt.Parser
	wkb    wkb.Parser
	json   geojson.Parser
	binary []byte // a buffer for WKB
	srid   int    // the latest that a row has named
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

func (d *decoder) decode(lines []line) (*record.OldBatch, error) {
	d.wkt.Warn = d.warn
	d.wkb.Warn = d.warn
	d.batch.Geometries = make([]orb.Geometry, len(lines))
	if d.parts == (record.Parts{}) && d.shape < 0 {
		lines = nil // the caller wants only the number of rows, and they cannot name a coordinate system
	}
	for i, l := range lines {
		d.row = d.batch.First + i
		err := d.readCells(l.text)
		if err == nil {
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
		if i == d.shape {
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
		switch declared := d.types[i]; declared {
		case declaredText:
			values = append(values, unescapeFormula(s))
		case undeclared, declaredShape:
			column.Add(kindOf(s, d.delimiter), s, d.row)
			values = append(values, unescapeFormula(s))
		default:
			values = append(values, d.declaredValue(s, declared, column))
		}
	}
	return values
}

// declaredValue returns the text of a cell whose type a .csvt declares, or nil if it does not fit that.
func (d *decoder) declaredValue(s string, declared declaration, column *record.Column) any {
	s, kind := declared.respell(s, d.delimiter)
	if kind == record.HasText {
		message := "a value of field " + column.Name + " does not fit the type in the .csvt and was read as null"
		d.warn(record.Note{Kind: record.WarnAttribute, Message: message})
		return nil
	}
	if kind == 0 {
		return nil
	}
	column.Add(kind, s, d.row)
	return s
}
