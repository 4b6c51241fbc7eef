package geoparquet

import (
	"io"
	"slices"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A file is what the footer says of a layer. It never changes, so any number of scans can share it.
type file struct {
	data     *io.SectionReader
	footer   *format.FileMetaData
	layer    driver.Layer
	leaves   []*node
	geometry *node     // nil in a plain table
	columns  []*node   // one for each field
	covering *covering // nil if there is none to go by
	oriented bool      // edges are spherical, and a polygon lies to the left of its shell
}

func open(in driver.Input) (driver.File, error) {
	footer, err := readFooter(in.File)
	if err != nil {
		return nil, err
	}
	root, leaves, err := parseSchema(footer.Schema)
	if err != nil {
		return nil, err
	}
	geo, err := parseMetadata(footer, root)
	if err != nil {
		return nil, err
	}
	if err := checkRowGroups(footer, leaves); err != nil {
		return nil, err
	}
	primary := geo.Columns[geo.PrimaryColumn]
	f := &file{data: in.File, footer: footer, leaves: leaves}
	f.layer = driver.Layer{CRS: primary.system(), Rows: int(footer.NumRows), Dimension: primary.dimension(), Extent: primary.extent()}
	if geo.Columns == nil {
		f.layer = driver.Layer{Schema: column.Schema{Tabular: true}, Rows: f.layer.Rows, Dimension: geom.Nothing}
	} else {
		f.geometry = root.find(geo.PrimaryColumn)
	}
	if f.geometry != nil && primary.CRS == nil { // DuckDB leaves it out whatever the coordinates are
		f.layer.CRS = ""
		f.layer.LonLat = true
	}
	f.covering = findCovering(root, primary.Covering.BBox)
	f.chooseFields(root, geo)
	if !primary.planar() && f.layer.Dimension > geom.Points {
		if primary.Edges != "spherical" {
			return nil, record.Unsupported("the file's edges are %q; only planar and spherical ones are read", primary.Edges)
		}
		f.layer.Spherical = true
		f.oriented = primary.Orientation == "counterclockwise"
		f.covering = nil // some writers' boxes hold only the vertices
	}
	f.layer.Indexed = f.covering != nil
	if !in.SkipAttributes {
		f.narrowNumbers()
	}
	return f, nil
}

// narrowNumbers makes a plain number of each field of 64-bit unsigned integers or of wide decimals whose values all fit one.
func (f *file) narrowNumbers() {
	var fitting, doubtful []int
	for field, n := range f.columns {
		switch {
		case !n.isScalar() || n.scalar.narrow == 0:
		case f.staysWithinInt64(n):
			fitting = append(fitting, field)
		default:
			doubtful = append(doubtful, field)
		}
	}
	for _, field := range append(fitting, driver.WithoutLongNumbers(f, doubtful)...) {
		s := &f.columns[field].scalar
		s.field.Type = s.narrow
		f.layer.Schema.Fields[field].Type = s.narrow
	}
}

// staysWithinInt64 reports whether a leaf is of unsigned integers, and the statistics show that each fits an int64.
func (f *file) staysWithinInt64(leaf *node) bool {
	_, isInteger := logicalType(leaf.SchemaElement).(*format.IntType)
	return isInteger && !slices.ContainsFunc(f.footer.RowGroups, func(group format.RowGroup) bool {
		s := &group.Columns[leaf.first].MetaData.Statistics
		return len(s.MinValue) != 8 || len(s.MaxValue) != 8 || signed(s.MinValue) < 0 || signed(s.MaxValue) < 0
	})
}

// chooseFields makes a field of every column but the geometry and its covering.
func (f *file) chooseFields(root *node, geo *metadata) {
	var fields []column.Field
	for _, n := range root.children {
		if n == f.geometry || f.covering != nil && n == f.covering.column && f.covering.holdsOnlyBoxes() {
			continue
		}
		field := column.Field{Type: column.JSON}
		if n.isScalar() {
			field = n.scalar.field
		}
		if other := geo.Columns[n.Name]; field.Type == column.Bytes && other.Encoding == "WKB" && other.planar() {
			field = column.Field{Type: column.Geometry, CRS: other.system()}
		}
		field.Name = n.Name
		fields = append(fields, field)
		f.columns = append(f.columns, n)
	}
	for i, name := range record.UniqueNames(column.Names(fields)) {
		fields[i].Name = name
	}
	f.layer.Schema.Fields = fields
}

func (f *file) Layer() driver.Layer { return f.layer }
func (f *file) Close() error        { return nil }
