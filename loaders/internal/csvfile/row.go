package csvfile

import (
	"bytes"
	"slices"
	"strings"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/geojson"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
)

var shortRow = record.Note{Kind: record.WarnAttribute, Message: "a row has fewer cells than the header; the rest are null"}

var errStrayQuote = record.Corrupt("a quote is never closed, or one within quotes is not doubled")

// A decoder turns the lines of one batch into features.
type decoder struct {
	*layout
	request record.Request
	batch   *record.Batch
	row     int      // the current row's number in the file
	cells   [][]byte // the current row's cells, unquoted
	raw     [][]byte // the same with their quotes
	cellOf  []int    // for each of the batch's drafts

	shapes  ShapeParser
	json    geojson.Parser
	instant []byte // a buffer for a date and time
	srid    int    // the latest that a row has named
}

func (d *decoder) warn(n record.Note) { d.batch.Warnings.Add(n, d.row) }

// addDrafts takes the file's columns, of which there is one for each cell but that of the geometry.
func (d *decoder) addDrafts(columns []record.Column) {
	d.cellOf = d.batch.AddDrafts(columns, d.request)
	for i, cell := range d.cellOf {
		if d.shape >= 0 && cell >= d.shape {
			d.cellOf[i]++
		}
	}
}

// decode returns how many of the lines it has added to the batch. It stops once that has record.MaxBatchVertices.
func (d *decoder) decode(lines []line) (int, error) {
	d.shapes.WKT.Warn = d.warn
	d.shapes.WKB.Warn = d.warn
	if d.x >= 0 {
		d.batch.AddForm(column.Point)
	}
	if d.tabular() && d.request.Geometry {
		d.batch.Geometry = column.NoGeometries(len(lines))
		d.request.Geometry = false
	}
	readsShapes := d.request.Geometry || d.shape >= 0 && d.request.FirstPass()
	if !readsShapes && len(d.batch.Drafts) == 0 {
		return len(lines), nil
	}
	if d.request.Geometry {
		d.growGeometry(lines)
	}
	vertices := 0
	for i, l := range lines {
		if vertices >= record.MaxBatchVertices {
			return i, nil
		}
		d.row = d.batch.First + i
		err := d.readCells(l.text)
		if err == nil && readsShapes {
			err = d.geometry()
		}
		if err != nil {
			return 0, record.At(d.row, l.number, err)
		}
		if d.request.Geometry {
			vertices += d.batch.Geometry.Vertices(i)
		}
		for j, cell := range d.cellOf {
			d.value(&d.batch.Drafts[j], cell)
		}
	}
	return len(lines), nil
}

// growGeometry makes room for the geometry of the lines. In WKT, a comma follows each vertex but the last.
func (d *decoder) growGeometry(lines []line) {
	rows := len(lines)
	if d.shape < 0 {
		d.batch.Geometry.Grow(rows, rows, rows)
		return
	}
	commas := 0
	for _, l := range lines {
		commas += bytes.Count(l.text, []byte{','})
	}
	if d.delimiter == ',' {
		commas = max(commas-rows*(len(d.names)-1), 0)
	}
	d.batch.Geometry.Grow(rows, 2*rows, commas+rows)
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
	d.raw = append(d.raw[:0], d.cells...)
	for i, cell := range d.cells {
		d.cells[i] = unquote(cell)
	}
	return nil
}

// value gives a cell of the current row to its draft, as text. A first pass also notes its kind, since the column's type
// is settled only when every row has been seen.
func (d *decoder) value(draft *record.Draft, cell int) {
	s, decodes := text.View(d.cells[cell])
	switch declared := d.types[cell]; {
	case s == "":
		return
	case !decodes:
		draft.FailToDecode(d.row)
		draft.Kinds |= record.HasText
		return
	case declared == declaredText:
		s = unescapeFormula(s)
	case declared == declaredInstant:
		s = unescapeFormula(d.respellInstant(s))
		if d.request.FirstPass() && !isInstant(s) {
			draft.Kinds |= record.HasText
		}
	case declared == undeclared, declared == declaredShape:
		if d.request.FirstPass() {
			draft.Add(d.kindOf(s, cell), s, d.row)
		}
		s = unescapeFormula(s)
	default:
		var kind record.Kinds
		s, kind = declared.respell(s)
		if kind == record.HasText {
			draft.Fail(d.row, "%.40q does not fit the type in the .csvt", s)
		}
		if kind == 0 || kind == record.HasText {
			return
		}
		draft.Add(kind, s, d.row)
	}
	draft.Set(d.row-d.batch.First, column.TextValue(s))
}

// kindOf returns the kind of a cell of the current row, whose text is s. A file that leaves its numbers bare quotes
// "12.10" to say that it is text, and not the same as "12.1". Whole numbers lose nothing, and GDAL quotes them too.
func (d *decoder) kindOf(s string, cell int) record.Kinds {
	kind := kindOf(s)
	if !kind.IsFraction() || kind&record.HasGrouped != 0 || !isQuoted(d.raw[cell]) {
		return kind
	}
	needsQuotes := strings.IndexByte(s, d.delimiter) >= 0
	if needsQuotes || cell == d.x || cell == d.y || !d.quotesOnlyText && !slices.ContainsFunc(d.raw, isBareNumber) {
		return kind
	}
	return record.HasCode
}

func isQuoted(raw []byte) bool { return bytes.IndexByte(raw, '"') >= 0 }

func isBareNumber(raw []byte) bool {
	s, _ := text.View(raw)
	return !isQuoted(raw) && kindOf(s).IsNumber()
}
