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
	columns  []*node   // one for each of the first fields
	implied  []implied // one for each of the others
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
	if err := checkRowGroups(footer, leaves); err != nil {
		return nil, err
	}
	geo, err := parseMetadata(footer, root)
	if err != nil {
		return nil, err
	}
	f := &file{data: in.File, footer: footer, leaves: leaves}
	f.layer = driver.Layer{Schema: column.Schema{Tabular: true}, Rows: int(footer.NumRows), Dimension: geom.Nothing}
	if len(geo.Columns) > 0 {
		if err := f.chooseGeometry(root, geo, in.GeometryColumns); err != nil {
			return nil, err
		}
	}
	f.chooseFields(root, geo, in.Keys)
	if !in.SkipAttributes || f.geometry == nil { // the fields of a table may be its coordinates
		f.narrowNumbers()
	}
	return f, nil
}

// chooseGeometry settles the layer's column of geometry, and all that follows from it.
func (f *file) chooseGeometry(root *node, geo *metadata, given []string) error {
	name, err := geo.choose(given)
	if err != nil {
		return err
	}
	c := geo.Columns[name]
	f.geometry = root.find(name)
	if err := c.check(f.geometry); err != nil {
		return err
	}
	f.layer = driver.Layer{Geometry: name, CRS: c.system(), Rows: f.layer.Rows, Dimension: c.dimension(), Extent: c.extent()}
	if c.CRS == nil { // DuckDB leaves it out whatever the coordinates are
		f.layer.CRS = ""
		f.layer.LonLat = true
	}
	if !c.planar() && f.layer.Dimension > geom.Points {
		if c.Edges != "spherical" {
			return record.Unsupported("the file's edges are %q; only planar and spherical ones are read", c.Edges)
		}
		f.layer.Spherical = true
		f.oriented = c.Orientation == "counterclockwise"
		return nil // without an index, since some writers' boxes hold only the vertices
	}
	f.covering = findCovering(root, c.Covering.BBox)
	if l := f.geometry.arrow; f.covering == nil && l != nil && !l.interleaved() {
		f.covering = &covering{sides: [4]*node{l.axes[0], l.axes[1], l.axes[0], l.axes[1]}}
	}
	f.layer.Indexed = f.covering != nil || slices.ContainsFunc(f.footer.RowGroups, func(group format.RowGroup) bool {
		_, ok := nativeBox(&group, f.geometry)
		return ok
	})
	return nil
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

// chooseFields makes a field of every column but the geometry and the coverings, and then of what is implied.
func (f *file) chooseFields(root *node, geo *metadata, keys []column.Column) {
	hidden := []*node{f.geometry}
	for _, c := range geo.Columns {
		if boxes := findCovering(root, c.Covering.BBox); boxes != nil && boxes.holdsOnlyBoxes() {
			hidden = append(hidden, boxes.column)
		}
	}
	var fields []column.Field
	for _, n := range root.children {
		if slices.Contains(hidden, n) {
			continue
		}
		field := column.Field{Type: column.JSON}
		if n.isScalar() {
			field = n.scalar.field
		}
		switch other := geo.Columns[n.Name]; {
		case other.check(n) != nil:
		case other.planar():
			field = column.Field{Type: column.Geometry, CRS: other.system()}
		default:
			field = column.Field{Type: column.Bytes}
		}
		if f.isUntyped(n) {
			f.layer.Untyped = append(f.layer.Untyped, len(fields))
		}
		field.Name = n.Name
		fields = append(fields, field)
		f.columns = append(f.columns, n)
	}
	if index, ok := rangeIndex(f.footer); ok {
		f.implied = append(f.implied, index)
	}
	for _, key := range keys {
		f.implied = append(f.implied, implied{first: key})
	}
	for i := range f.implied {
		fields = append(fields, f.implied[i].first.Field)
	}
	for i, name := range record.UniqueNames(column.Names(fields)) {
		fields[i].Name = name
	}
	f.layer.Schema.Fields = fields
}

// isUntyped reports whether a column has only nulls, and a type that stands for any other. DuckDB writes a column of
// geometry as plain binary if it has no value in the file.
func (f *file) isUntyped(n *node) bool {
	_, isNull := logicalType(n.SchemaElement).(*format.NullType)
	hasValue := func(group format.RowGroup) bool { return !f.bounds(n, &group).AllNull }
	return isNull || n.scalar.field.Type == column.Bytes && !slices.ContainsFunc(f.footer.RowGroups, hasValue)
}

func (f *file) Layer() driver.Layer { return f.layer }
func (f *file) Close() error        { return nil }
