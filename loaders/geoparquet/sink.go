package geoparquet

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// groupRows is the most rows in a row group, which is the least that a window or a condition can leave out.
const groupRows = 32 << 10

// A sink writes GeoParquet 1.1. Its leaves are the fields, the geometry and the four sides of the covering. Each batch
// becomes whole row groups, so all the work on them is done in parallel, and nothing is held but the footer.
type sink struct {
	w         *bufio.Writer
	offset    int64
	footer    format.FileMetaData
	paths     [][]string // by leaf
	geo       metadata   // without a primary column in a plain table
	dateTimes dateTimes
	edges     meridian.Rule
	extent    geom.Box
	forms     formSet
}

// A formSet says which types of geometry occur, without heights and with.
type formSet [column.Collection + 1]struct{ flat, withZ bool }

// A rowGroup is one that is encoded and not yet written.
type rowGroup struct {
	rows       int
	chunks     []encodedChunk // by leaf
	timestamps []timestamps   // one for each field of type DateTime
	extent     geom.Box
	forms      formSet
}

func newSink(w io.Writer, o driver.Output) (record.Sink, error) {
	fields := o.Schema.Fields
	s := &sink{w: bufio.NewWriterSize(w, 64<<10), extent: geom.EmptyBox(), dateTimes: newDateTimes(fields, o.Scratch)}
	s.geo = metadata{Version: "1.1.0", Columns: map[string]geometryColumn{}}
	s.footer = format.FileMetaData{Version: 1, CreatedBy: "polyq", RowGroups: []format.RowGroup{}}
	s.footer.Schema = []format.SchemaElement{{Name: "schema", NumChildren: thrift.New(int32(len(fields)))}}
	for _, field := range fields {
		s.addLeaf(elementOf(field))
		if field.Type == column.Geometry {
			other, err := newGeometryColumn(field.CRS)
			if err != nil {
				return nil, err
			}
			s.geo.Columns[field.Name] = other
		}
	}
	if !o.NoGeometry || len(fields) == 0 { // a file needs a column
		if err := s.addGeometry(o); err != nil {
			return nil, err
		}
	}
	return s, s.write([]byte(magic))
}

// addGeometry adds the columns of the geometry and of its covering, after the fields.
func (s *sink) addGeometry(o driver.Output) error {
	fields := o.Schema.Fields
	s.footer.Schema[0].NumChildren = thrift.New(int32(len(fields) + 2))
	s.geo.PrimaryColumn = unusedName("geometry", fields)
	s.addLeaf(elementOf(column.Field{Name: s.geo.PrimaryColumn, Type: column.Geometry}))
	primary, err := newGeometryColumn(o.CRS)
	if err != nil {
		return err
	}

	if o.Schema.Spherical {
		primary.Edges = "spherical"
		s.edges = meridian.RuleFor(crs.Parse(o.CRS), "", true)
	}

	box := unusedName("bbox", fields)
	s.footer.Schema = append(s.footer.Schema,
		format.SchemaElement{Name: box, RepetitionType: thrift.New(format.Optional), NumChildren: thrift.New(int32(len(boxSides)))})
	primary.Covering.BBox = map[string][]string{}
	for _, side := range boxSides {
		s.addLeaf(format.SchemaElement{Name: side, Type: thrift.New(format.Double), RepetitionType: thrift.New(format.Required)}, box)
		primary.Covering.BBox[side] = []string{box, side}
	}
	s.geo.Columns[s.geo.PrimaryColumn] = primary
	return nil
}

// unusedName returns name, with a suffix if a field has it. Many readers ignore the case of names.
func unusedName(name string, fields []column.Field) string {
	candidate := name
	taken := func(f column.Field) bool { return strings.EqualFold(f.Name, candidate) }
	for n := 2; slices.ContainsFunc(fields, taken); n++ {
		candidate = name + "_" + strconv.Itoa(n)
	}
	return candidate
}

func (s *sink) addLeaf(e format.SchemaElement, parents ...string) {
	s.footer.Schema = append(s.footer.Schema, e)
	s.footer.ColumnOrders = append(s.footer.ColumnOrders, format.ColumnOrder{Value: &format.TypeDefinedOrder{}})
	s.paths = append(s.paths, append(parents, e.Name))
}

func (s *sink) write(b []byte) error {
	s.offset += int64(len(b))
	_, err := s.w.Write(b)
	return err
}

func (s *sink) Encode(b *column.Batch, warnings *record.Warnings) (func() error, error) {
	record.WarnOfMeasures(b, "GeoParquet 1.1", warnings)
	e := encoders.Get().(*encoder)
	defer encoders.Put(e)
	e.edges = s.edges
	groups := make([]*rowGroup, (b.Len+groupRows-1)/groupRows)
	for i := range groups {
		var err error
		if groups[i], err = e.rowGroup(b.Slice(i*b.Len/len(groups), (i+1)*b.Len/len(groups)), s.geo.PrimaryColumn != ""); err != nil {
			return nil, err
		}
	}
	return func() error {
		for _, group := range groups {
			if err := s.writeGroup(group); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

func (s *sink) writeGroup(g *rowGroup) error {
	if err := s.dateTimes.choose(g); err != nil {
		return err
	}
	s.extent = s.extent.Union(g.extent)
	for form, occurs := range g.forms {
		s.forms[form].flat = s.forms[form].flat || occurs.flat
		s.forms[form].withZ = s.forms[form].withZ || occurs.withZ
	}
	group := format.RowGroup{NumRows: int64(g.rows), FileOffset: s.offset, Ordinal: int16(min(len(s.footer.RowGroups), math.MaxInt16))}
	group.Columns = make([]format.ColumnChunk, len(g.chunks))
	for leaf, chunk := range g.chunks {
		if err := s.writeChunk(&group, leaf, chunk); err != nil {
			return err
		}
	}
	s.footer.RowGroups = append(s.footer.RowGroups, group)
	s.footer.NumRows += group.NumRows
	return nil
}

// writeChunk writes a chunk of a row group, in place of any that the leaf had.
func (s *sink) writeChunk(group *format.RowGroup, leaf int, chunk encodedChunk) error {
	m := &group.Columns[leaf].MetaData
	group.TotalByteSize += chunk.TotalUncompressedSize - m.TotalUncompressedSize
	group.TotalCompressedSize += chunk.TotalCompressedSize - m.TotalCompressedSize
	*m = chunk.ColumnMetaData
	m.PathInSchema = s.paths[leaf]
	if m.DataPageOffset > 0 {
		m.DictionaryPageOffset = s.offset
	}
	m.DataPageOffset += s.offset
	return s.write(chunk.pages)
}

// describeGeometry puts the metadata of GeoParquet in the footer, unless the file is a plain table.
func (s *sink) describeGeometry() error {
	if s.geo.PrimaryColumn == "" {
		return nil
	}
	primary := s.geo.Columns[s.geo.PrimaryColumn]
	for form := column.Point; form <= column.Collection; form++ {
		if s.forms[form].flat {
			primary.GeometryTypes = append(primary.GeometryTypes, form.String())
		}
		if s.forms[form].withZ {
			primary.GeometryTypes = append(primary.GeometryTypes, form.String()+" Z")
		}
	}
	slices.Sort(primary.GeometryTypes)
	if !s.extent.Empty() {
		primary.BBox = []float64{s.extent.MinX, s.extent.MinY, s.extent.MaxX, s.extent.MaxY}
	}
	s.geo.Columns[s.geo.PrimaryColumn] = primary
	geo, err := json.Marshal(s.geo)
	s.footer.KeyValueMetadata = []format.KeyValue{{Key: metadataKey, Value: string(geo)}}
	return err
}

func (s *sink) Finish() error {
	if err := cmp.Or(s.settleDateTimes(), s.describeGeometry()); err != nil {
		return err
	}
	footer, err := thrift.Marshal(compact, &s.footer)
	if err != nil {
		return err
	}
	footer = binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))
	if err := s.write(append(footer, magic...)); err != nil {
		return err
	}
	return s.w.Flush()
}
