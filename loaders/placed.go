package loaders

// A table of a format that declares its schema, such as plain Parquet, may have geometry in its fields.

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/csvfile"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/text"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A placedFile is a table with geometry from its fields. As in CSV, an x and a y stay fields, and a column of WKB or WKT does not.
type placedFile struct {
	driver.File
	layer   driver.Layer
	columns []int    // of the table: the one, or the x and the y
	names   []string // of those
	srid    int      // the first that the first rows name, or 0
}

func isNumber(field column.Field) bool {
	plain := field.Plain().Type
	return plain == column.Int || plain == column.Float
}

func mayBeOrdinate(field column.Field) bool { return isNumber(field) || field.Type == column.String }
func mayBeShape(field column.Field) bool {
	return field.Type == column.Bytes || field.Type == column.String
}

// placed returns a file whose geometry is in the named columns. It returns any but a table as it is.
func placed(file driver.File, names []string) (driver.File, error) {
	f := &placedFile{File: file, layer: file.Layer(), names: names}
	schema := &f.layer.Schema
	if !schema.Tabular || len(names) == 0 {
		return file, nil
	}
	for _, name := range names {
		at, err := column.Find(schema.Fields, name)
		if err != nil {
			return nil, err
		}
		if field := schema.Fields[at]; len(names) == 2 && !mayBeOrdinate(field) || len(names) == 1 && !mayBeShape(field) {
			return nil, record.BadArgument("the column %s is of type %s; name one of WKB or WKT, or two of numbers", name, field.Type)
		}
		f.columns = append(f.columns, at)
	}
	schema.Tabular = false
	if len(names) == 2 {
		f.layer.Dimension, f.layer.LonLat = geom.Points, csvfile.NamesLonLat(names[0], names[1])
		f.layer.Indexed = isNumber(schema.Fields[f.columns[0]]) && isNumber(schema.Fields[f.columns[1]])
		return f, nil
	}
	f.layer.Dimension = geom.Areas
	for _, cells := range firstCells(file, f.columns[0]) {
		f.srid = cmp.Or(f.srid, csvfile.SRID([]byte(cells[0])))
	}
	if f.srid != 0 {
		f.layer.CRS = epsg(f.srid)
	}
	schema.Fields = slices.Delete(slices.Clone(schema.Fields), f.columns[0], f.columns[0]+1)
	return f, nil
}

func epsg(srid int) string { return "EPSG:" + strconv.Itoa(srid) }

func (f *placedFile) Layer() driver.Layer { return f.layer }

// Scan asks the table for the same, by its own numbers for the fields.
func (f *placedFile) Scan(r driver.Request) (driver.Source, error) {
	own := driver.Request{Parts: column.Parts{IDs: r.IDs}}
	fields := make([]int, len(f.layer.Schema.Fields))
	for i := range fields {
		fields[i] = i
		if len(f.columns) == 1 && i >= f.columns[0] {
			fields[i]++
		}
		if r.Has(i) {
			own.Parts = own.With(fields[i])
		}
	}
	for _, c := range r.Conditions {
		own.Conditions = append(own.Conditions, c.Through(fields))
	}
	if f.layer.Indexed && len(r.Windows) > 0 {
		near, err := around(r.Windows, f.layer.Schema.Fields[f.columns[0]], f.layer.Schema.Fields[f.columns[1]])
		if err != nil {
			return nil, err
		}
		own.Conditions = append(own.Conditions, near.Through(f.columns))
	}
	if r.Geometry || len(own.Conditions) > len(r.Conditions) {
		own.Parts = own.With(f.columns...)
	}
	source, err := f.File.Scan(own)
	return placedSource{source, f, r.Geometry}, err
}

// around returns the condition that an x and a y are in the box around some windows, which statistics can rule out.
func around(windows []orb.Bound, x, y column.Field) (*expr.Condition, error) {
	box := windows[0]
	for _, window := range windows {
		box = box.Union(window)
	}
	// A step outwards allows for a decimal that rounds onto the side, and a step inwards makes an infinity a number.
	side := func(at, outwards float64) float64 {
		return min(max(math.Nextafter(at, outwards), -math.MaxFloat64), math.MaxFloat64)
	}
	low, high := math.Inf(-1), math.Inf(1)
	condition := fmt.Sprintf("x >= %g AND x <= %g AND y >= %g AND y <= %g",
		side(box.Left(), low), side(box.Right(), high), side(box.Bottom(), low), side(box.Top(), high))
	x.Name, y.Name = "x", "y"
	return expr.Compile(condition, []column.Field{x, y})
}

type placedSource struct {
	driver.Source
	*placedFile
	geometry bool // it is wanted
}

func (s placedSource) Close() error { return s.Source.Close() }

func (s placedSource) Next() (record.Job, error) {
	job, err := s.Source.Next()
	return func() (*record.Batch, error) {
		b, err := job()
		if err != nil {
			return nil, err
		}
		return b, s.place(b)
	}, err
}

// place turns a batch of the table into one of the layer.
func (s placedSource) place(b *record.Batch) error {
	if s.geometry {
		if err := s.addGeometry(b); err != nil {
			return err
		}
		b.Postpone(s.place)
	}
	if len(s.columns) == 1 {
		b.Columns = slices.Delete(b.Columns, s.columns[0], s.columns[0]+1)
	}
	return nil
}

func (s placedSource) addGeometry(b *record.Batch) error {
	first, last := &b.Columns[s.columns[0]], &b.Columns[s.columns[len(s.columns)-1]]
	row := 0
	warn := func(n record.Note) { b.Warnings.Add(n, b.Number(row)) }
	var parser csvfile.ShapeParser
	parser.WKT.Warn, parser.WKB.Warn = warn, warn
	build := func(to *column.Flat) error {
		if len(s.columns) == 1 {
			return s.appendShape(to, first, row, &parser)
		}
		x, xErr := ordinate(first, row)
		y, yErr := ordinate(last, row)
		switch p := (orb.Point{x, y}); {
		case xErr != nil || yErr != nil:
			return cmp.Or(xErr, yErr)
		case !record.Finite(p):
			warn(record.NoCoordinates)
		default:
			if s.layer.LonLat && csvfile.OutOfRange(p) {
				warn(record.NotDegrees)
			}
			to.AddPath(column.Point, p)
		}
		return nil
	}
	for vertices := 0; row < b.Len && vertices < record.MaxBatchVertices; row++ {
		if err := b.Geometry.Build(build); err != nil {
			return record.At(b.Number(row), 0, fmt.Errorf("column %s: %w", strings.Join(s.names, " or "), err))
		}
		vertices += b.Geometry.Vertices(row)
	}
	return nil
}

// appendShape appends the geometry in a row of WKB or WKT, if it has one.
func (f *placedFile) appendShape(to *column.Flat, c *column.Column, row int, parser *csvfile.ShapeParser) error {
	if c.IsNull(row) || len(c.Text.Bytes(row)) == 0 {
		return nil
	}
	cell := c.Text.Bytes(row)
	if c.Type == column.Bytes {
		_, srid := wkb.Header(cell)
		return cmp.Or(f.checkSRID(srid), parser.WKB.Append(to, cell))
	}
	if cell = bytes.TrimSpace(cell); record.IsMissingCoordinate(cell) {
		parser.WKT.Warn(record.NoCoordinates)
		return nil
	}
	return cmp.Or(f.checkSRID(csvfile.SRID(cell)), parser.Append(to, cell))
}

// checkSRID refuses a row that names another system than the first rows, if both name one.
func (f *placedFile) checkSRID(srid int) error {
	if srid == 0 || f.srid == 0 || srid == f.srid {
		return nil
	}
	return record.Unsupported("the file mixes coordinate systems: this row is in %s, and the first are in %s", epsg(srid), epsg(f.srid))
}

// ordinate returns a number, or text that spells one. It is NaN for a null, and for text which says that there is none.
func ordinate(c *column.Column, row int) (float64, error) {
	v := c.Value(row)
	if v.Kind == column.IsInt || v.Kind == column.IsFloat {
		return v.Float + float64(v.Int), nil
	}
	cell := strings.TrimSpace(v.Text)
	if x, ok := text.Decimal(cell); ok && cell != "" {
		return x, nil
	}
	if record.IsMissingCoordinate([]byte(cell)) {
		return math.NaN(), nil
	}
	return 0, record.Corrupt("%.40q is not a plain decimal number", cell)
}
