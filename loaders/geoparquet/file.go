package geoparquet

import (
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A file is what the footer says of a layer. It never changes, so any number of scans can share it.
type file struct {
	data     *io.SectionReader
	footer   *format.FileMetaData
	layer    driver.Layer
	leaves   []*node
	geometry *node
	columns  []*node   // one for each field
	covering *covering // nil if there is none to go by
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
	f := &file{data: in.File, footer: footer, leaves: leaves, geometry: root.find(geo.PrimaryColumn)}
	f.layer = driver.Layer{CRS: primary.system(), Rows: int(footer.NumRows), Dimension: primary.dimension(), Extent: primary.extent()}
	f.covering = findCovering(root, primary.Covering.BBox)
	f.chooseFields(root, geo)
	if !primary.planar() {
		message := fmt.Sprintf("the file's edges are %q, but are taken as straight lines in its coordinates", primary.Edges)
		f.layer.Warnings.Add(record.Note{Kind: record.WarnGeometry, Message: message}, -1)
		f.covering = nil // its boxes need not hold those lines
	}
	f.layer.Indexed = f.covering != nil
	return f, nil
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
