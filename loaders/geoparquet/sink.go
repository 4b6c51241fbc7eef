package geoparquet

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// A row group ends with the batch that takes it to either size. It is held in memory until then, and is the least
// that a window can leave out.
const (
	groupRows  = 32 << 10
	groupBytes = 16 << 20 // before compression
)

// A sink writes GeoParquet 1.1. Its leaves are the fields, the geometry and the four sides of the covering. Each batch
// becomes one page of each leaf, so that batches are encoded and compressed in parallel.
type sink struct {
	w        *bufio.Writer
	offset   int64
	fields   []record.Field
	geometry string // the column's name
	primary  geometryColumn
	footer   format.FileMetaData
	extent   orb.Bound
	types    map[string]bool

	chunks []chunkWriter // of the present row group, by leaf
	rows   int64         // in it
}

func newSink(w io.Writer, o driver.Output) (record.Sink, error) {
	s := &sink{w: bufio.NewWriterSize(w, 64<<10), fields: o.Fields, extent: noBox, types: map[string]bool{}}
	s.geometry = unusedName("geometry", o.Fields)
	s.primary = geometryColumn{Encoding: "WKB", CRS: projJSON(o.CRS, o.Warnings)}
	s.footer = format.FileMetaData{Version: 1, CreatedBy: "polyq", RowGroups: []format.RowGroup{}}
	s.footer.Schema = []format.SchemaElement{{Name: "schema", NumChildren: thrift.New(int32(len(o.Fields) + 2))}}
	for _, field := range o.Fields {
		s.addLeaf(elementOf(field))
	}
	s.addLeaf(element(s.geometry, format.ByteArray, format.Optional))

	box := unusedName("bbox", o.Fields)
	s.footer.Schema = append(s.footer.Schema,
		format.SchemaElement{Name: box, RepetitionType: thrift.New(format.Optional), NumChildren: thrift.New(int32(len(boxSides)))})
	s.primary.Covering.BBox = map[string][]string{}
	for _, side := range boxSides {
		s.addLeaf(element(side, format.Double, format.Required), box)
		s.primary.Covering.BBox[side] = []string{box, side}
	}
	return record.AdaptSink(s), s.write([]byte(magic))
}

// unusedName returns name, with a suffix if a field has it. Many readers ignore the case of names.
func unusedName(name string, fields []record.Field) string {
	candidate := name
	taken := func(f record.Field) bool { return strings.EqualFold(f.Name, candidate) }
	for n := 2; slices.ContainsFunc(fields, taken); n++ {
		candidate = name + "_" + strconv.Itoa(n)
	}
	return candidate
}

func (s *sink) addLeaf(e format.SchemaElement, parents ...string) {
	s.footer.Schema = append(s.footer.Schema, e)
	s.footer.ColumnOrders = append(s.footer.ColumnOrders, format.ColumnOrder{Value: &format.TypeDefinedOrder{}})
	s.chunks = append(s.chunks, newChunkWriter(e.Type.V, append(parents, e.Name)))
}

func (s *sink) write(parts ...[]byte) error {
	for _, part := range parts {
		s.offset += int64(len(part))
		if _, err := s.w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

func (s *sink) Encode(first int, features []record.Feature, warnings *record.Warnings) (func() error, error) {
	builders := make([]pageBuilder, len(s.fields)+1+len(boxSides))
	extent := noBox
	types := map[string]bool{}
	for i, f := range features {
		warn := func(n record.Note) { warnings.Add(n, first+i) }
		for j, field := range s.fields {
			builders[j].addValue(field, f.Values[j], warn)
		}
		box := extend(noBox, f.Geometry)
		if err := addGeometry(builders[len(s.fields):], f.Geometry, box); err != nil {
			return nil, record.At(first+i, 0, err)
		}
		if f.Geometry != nil {
			types[f.Geometry.GeoJSONType()] = true
		}
		extent = unite(extent, box)
	}
	pages := make([]encodedPage, len(builders))
	for i := range builders {
		var err error
		if pages[i], err = builders[i].encode(); err != nil {
			return nil, record.At(first, 0, err)
		}
	}
	return func() error {
		s.extent = unite(s.extent, extent)
		maps.Copy(s.types, types)
		return s.addPages(pages, len(features))
	}, nil
}

func unite(a, b orb.Bound) orb.Bound {
	if b == noBox {
		return a
	}
	return extendByPoints(a, []orb.Point{b.Min, b.Max})
}

// addGeometry adds an entry to the geometry's page, and to the four after it.
func addGeometry(builders []pageBuilder, g orb.Geometry, box orb.Bound) error {
	if g == nil {
		for i := range builders {
			builders[i].addNull()
		}
		return nil
	}
	encoded, err := wkb.Marshal(g, 0)
	if err != nil {
		return err
	}
	builders[0].addBytes(encoded)
	for i, side := range [4]float64{box.Min[0], box.Min[1], box.Max[0], box.Max[1]} {
		if box == noBox {
			side = math.NaN() // the format wants a box for an empty geometry too
		}
		builders[1+i].addFloat(side)
	}
	return nil
}

func (s *sink) addPages(pages []encodedPage, rows int) error {
	if rows == 0 {
		return nil
	}
	s.rows += int64(rows)
	var size int64
	for i, p := range pages {
		s.chunks[i].add(p)
		size += s.chunks[i].size
	}
	if s.rows < groupRows && size < groupBytes {
		return nil
	}
	return s.endGroup()
}

func (s *sink) endGroup() error {
	if s.rows == 0 {
		return nil
	}
	group := format.RowGroup{NumRows: s.rows, FileOffset: s.offset, Ordinal: int16(min(len(s.footer.RowGroups), math.MaxInt16))}
	for i, chunk := range s.chunks {
		group.Columns = append(group.Columns, format.ColumnChunk{MetaData: chunk.describe(s.offset, s.rows)})
		group.TotalByteSize += chunk.size
		if err := s.write(chunk.pages...); err != nil {
			return err
		}
		s.chunks[i] = newChunkWriter(chunk.physical, chunk.path)
	}
	group.TotalCompressedSize = s.offset - group.FileOffset
	s.footer.RowGroups = append(s.footer.RowGroups, group)
	s.footer.NumRows += s.rows
	s.rows = 0
	return nil
}

func (s *sink) Finish() error {
	if err := s.endGroup(); err != nil {
		return err
	}
	s.primary.GeometryTypes = append([]string{}, slices.Sorted(maps.Keys(s.types))...) // never null
	if s.extent != noBox {
		s.primary.BBox = slices.Concat(s.extent.Min[:], s.extent.Max[:])
	}
	geo, err := json.Marshal(metadata{Version: "1.1.0", PrimaryColumn: s.geometry, Columns: map[string]geometryColumn{s.geometry: s.primary}})
	if err != nil {
		return err
	}
	s.footer.KeyValueMetadata = []format.KeyValue{{Key: metadataKey, Value: string(geo)}}
	footer, err := thrift.Marshal(compact, &s.footer)
	if err != nil {
		return err
	}
	if err := s.write(footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte(magic)); err != nil {
		return err
	}
	return s.w.Flush()
}
