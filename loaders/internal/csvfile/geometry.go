package csvfile

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
	"github.com/polyq/polyq/loaders/internal/wkb"
	"github.com/polyq/polyq/loaders/internal/wkt"
)

// A row's geometry is in two cells, x and y, or in one that holds WKT, WKB in hexadecimal, or GeoJSON.
// The first byte of such a cell tells which, so one column may mix them.

// isGeometry reports whether a cell is meant as a geometry. It may still be malformed.
func isGeometry(cell []byte) bool {
	if len(cell) < len("POINT(1 2") {
		return false
	}
	if cell[0] == '{' {
		hasParts := bytes.Contains(cell, []byte("coordinates")) || bytes.Contains(cell, []byte("geometries"))
		return hasParts && bytes.Contains(cell, []byte("type"))
	}
	if digits, isHex := hexDigits(cell); isHex {
		const pointLength = 42 // anything shorter is empty, and more likely a code that starts with zeros
		form, _ := hexHeader(digits)
		return form != 0 && len(digits) >= pointLength
	}
	return wkt.Starts(cell)
}

// IsShape reports whether a cell is meant as one that a [ShapeParser] reads.
func IsShape(cell []byte) bool { return isGeometry(cell) && cell[0] != '{' }

// hexDigits returns a cell without the prefix that PostgreSQL or SQL Server gives to binary values, and
// reports whether it then starts as WKB in hexadecimal must.
func hexDigits(cell []byte) ([]byte, bool) {
	if len(cell) > 2 && cell[1] == 'x' && (cell[0] == '\\' || cell[0] == '0') {
		cell = cell[2:]
	}
	return cell, len(cell) > 0 && cell[0] == '0'
}

// hexHeader is wkb.Header for hexadecimal digits.
func hexHeader(digits []byte) (form column.Form, srid int) {
	var head [wkb.MaxHeaderSize]byte
	n, err := hex.Decode(head[:], digits[:min(len(digits), 2*len(head))])
	if err != nil {
		return 0, 0
	}
	return wkb.Header(head[:n])
}

// geometry adds the current row's geometry to the batch. If that is not requested, it only notes its form and the
// coordinate system that it names.
func (d *decoder) geometry() (err error) {
	if d.shape >= 0 {
		err = d.shapeCell(bytes.TrimSpace(d.cells[d.shape]))
	} else {
		err = d.batch.Geometry.Build(d.point)
	}
	if err != nil || !d.guessed || !d.request.Geometry {
		return err
	}
	if d.shape < 0 || d.batch.Geometry.At(d.row-d.batch.First).Form() == column.Point {
		return d.checkUnusedCells()
	}
	return nil
}

func (d *decoder) shapeCell(cell []byte) error {
	switch {
	case len(cell) == 0:
	case record.IsMissingCoordinate(cell):
		d.warn(record.NoCoordinates)
		cell = nil
	case cell[0] == '{':
		return d.json.Parse(cell, d.batch, d.row, d.request)
	case d.request.FirstPass():
		d.noteShape(cell)
	}
	if !d.request.Geometry {
		return nil
	}
	return d.batch.Geometry.Build(func(to *column.Flat) error { return d.shapes.Append(to, cell) })
}

// noteShape tells the batch the form and the coordinate system of a cell of WKT or WKB.
func (d *decoder) noteShape(cell []byte) {
	if digits, isHex := hexDigits(cell); isHex {
		form, _ := hexHeader(digits)
		d.batch.AddForm(form)
	} else if d.batch.Dimension < geom.Areas {
		d.batch.AddForm(wkt.FormOf(cell))
	}
	if srid := SRID(cell); srid != 0 && srid != d.srid {
		d.srid = srid
		d.batch.AddSystem("EPSG:"+strconv.Itoa(srid), d.row)
	}
}

// SRID returns that of a cell of WKT or WKB, or 0.
func SRID(cell []byte) int {
	srid, _ := wkt.SRID(cell)
	if digits, isHex := hexDigits(cell); isHex {
		_, srid = hexHeader(digits)
	}
	return srid
}

// A ShapeParser reads cells of WKT, or of WKB in hexadecimal.
type ShapeParser struct {
	WKT    wkt.Parser
	WKB    wkb.Parser
	binary []byte // a buffer for WKB
}

// Append appends the geometry in a cell, which may be empty.
func (p *ShapeParser) Append(to *column.Flat, cell []byte) (err error) {
	if len(cell) == 0 {
		return nil
	}
	digits, isHex := hexDigits(cell)
	if !isHex {
		return p.WKT.Append(to, cell)
	}
	if p.binary, err = hex.AppendDecode(p.binary[:0], digits); err != nil {
		return record.Corrupt("%.20q is not WKB in hexadecimal, or is cut off", cell)
	}
	return p.WKB.Append(to, p.binary)
}

// checkUnusedCells keeps a point from standing, unnoticed, for a line or a polygon in another column.
func (d *decoder) checkUnusedCells() error {
	const shortest = len("LINESTRING(1 2,3 4)")
	for i, cell := range d.cells {
		if len(cell) < shortest || i == d.shape || i == d.x || i == d.y || !isGeometry(cell) || isPoint(cell) {
			continue
		}
		if i == d.passedOver {
			return record.Unsupported("column %s holds a geometry here, but none in the first %d MiB, so x and y were used; "+
				"name the geometry columns", d.names[i], maxSample>>20)
		}
		message := "column " + d.names[i] + " holds lines or polygons, but the rows are read as points; name it as the geometry column to use them"
		d.warn(record.Note{Kind: record.WarnGeometry, Message: message})
	}
	return nil
}

// isPoint reports whether a geometry cell holds one point.
func isPoint(cell []byte) bool {
	if digits, isHex := hexDigits(cell); isHex {
		form, _ := hexHeader(digits)
		return form == column.Point
	}
	if cell[0] == '{' {
		return bytes.Count(cell, []byte{'['}) == 1
	}
	_, cell = wkt.SRID(cell)
	return len(cell) > len("POINT") && bytes.EqualFold(cell[:len("POINT")], []byte("POINT"))
}

// point appends the point in the current row's x and y columns, or nothing if either is missing.
func (d *decoder) point(to *column.Flat) error {
	var p orb.Point
	missing := false
	for axis, i := range [...]int{d.x, d.y} {
		cell := bytes.TrimSpace(d.cells[i])
		ordinate, ok := d.ordinate(cell)
		switch {
		case ok:
			p[axis] = ordinate
		case record.IsMissingCoordinate(cell):
			missing = true
		default:
			return fmt.Errorf("column %s: %w", d.names[i], d.badOrdinate(cell))
		}
	}
	if missing {
		d.warn(record.NoCoordinates)
		return nil
	}
	if !record.Finite(p) {
		return record.ErrNotFinite
	}
	if d.lonLat && OutOfRange(p) {
		d.warn(record.NotDegrees)
	}
	to.AddPath(column.Point, p)
	return nil
}

// OutOfRange reports whether a point cannot be a longitude and a latitude.
func OutOfRange(p orb.Point) bool { return math.Abs(p[0]) > 360 || math.Abs(p[1]) > 90 }

// ordinate reads an x or a y, with a decimal point or a decimal comma.
func (d *decoder) ordinate(cell []byte) (x float64, ok bool) {
	if unsigned, ok := bytes.CutPrefix(cell, []byte(text.TypesetMinus)); ok {
		cell = append([]byte{'-'}, unsigned...)
	}
	x, n := text.Float(cell)
	if n < len(cell) && cell[n] == ',' && !d.mayMarkThousands(cell) {
		x, n = text.Float(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1))
	}
	if n < len(cell) && !d.lonLat {
		if kind := kindOf(string(cell)); kind&record.HasGrouped != 0 && kind.IsFraction() {
			return text.Decimal(text.PlainNumber(string(cell), kind))
		}
	}
	return x, n > 0 && n == len(cell)
}

// mayMarkThousands reports whether the comma in an ordinate is ambiguous. Degrees never reach a thousand.
func (d *decoder) mayMarkThousands(cell []byte) bool {
	return !d.lonLat && d.delimiter != ';' && kindOf(string(cell)) == record.HasAmbiguousComma
}

func (d *decoder) badOrdinate(cell []byte) error {
	if d.mayMarkThousands(cell) {
		return record.Corrupt("the comma in %q may mark decimals or thousands; write it with a point or without", cell)
	}
	return record.Corrupt("%.40q is not a plain decimal number", cell)
}
