package flatgeobuf

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

func TestTypesGoThroughGDAL(t *testing.T) {
	s := &column.Schema{Fields: []column.Field{
		{Name: "depth", Type: column.Float32},
		{Name: "photo", Type: column.Bytes},
		{Name: "seen", Type: column.Timestamp, Scale: 3, UTC: true},
		{Name: "price", Type: column.Decimal, Precision: 9, Scale: 2},
	}}
	b := column.NewBatch(s)
	b.Len = 1
	b.Columns[0].Floats = []float64{0.5}
	b.Columns[1].Text.Append("\xff\x00")
	b.Columns[2].Ints = []int64{1125}
	b.Columns[3].Ints = []int64{1125}
	b.Geometry.AppendPoints([]orb.Point{{1, 2}})
	var content bytes.Buffer
	w, err := loaders.NewBatchWriter(&content, s, "", loaders.As(loaders.FlatGeobuf))
	require.NoError(t, err)
	require.NoError(t, w.WriteBatch(b))
	require.NoError(t, w.Close())
	copied := filepath.Join(t.TempDir(), "copy.fgb")
	ogr2ogr(t, copied, save(t, content.Bytes()))

	f, err := loaders.OpenFile(copied)
	require.NoError(t, err)
	defer f.Close()
	h, err := f.Header(t.Context(), 0)
	require.NoError(t, err)
	assert.Equal(t, geom.Points, h.Dimension)
	assert.Equal(t, []column.Field{
		s.Fields[0], s.Fields[1], {Name: "seen", Type: column.DateTime}, {Name: "price", Type: column.Float},
	}, h.Fields)
	assert.Equal(t, [][]any{{0.5, "FF00", "1970-01-01T00:00:01.125Z", 11.25}}, read(t, copied).Rows)
}

func TestCurvesAndSurfacesWithoutArcs(t *testing.T) {
	source := filepath.Join(t.TempDir(), "a.csv")
	require.NoError(t, os.WriteFile(source, []byte(`WKT,n
"MULTICURVE((0 0,1 1),COMPOUNDCURVE((0 0,1 0),(1 0,1 1)))",1
"MULTISURFACE(((0 0,1 0,1 1,0 0)),CURVEPOLYGON((0 0,1 0,1 1,0 0)))",2
"TIN(((0 0,1 0,1 1,0 0)),((0 0,1 0,1 1,0 0)))",3
`), 0o600))
	path := filepath.Join(t.TempDir(), "a.fgb")
	ogr2ogr(t, "-lco", "SPATIAL_INDEX=NO", path, source)
	triangle := orb.Polygon{{{0, 0}, {1, 0}, {1, 1}, {0, 0}}}
	assert.Equal(t, []orb.Geometry{
		orb.MultiLineString{{{0, 0}, {1, 1}}, {{0, 0}, {1, 0}, {1, 1}}}, orb.MultiPolygon{triangle, triangle}, orb.MultiPolygon{triangle, triangle},
	}, read(t, path).Geometries)
}

func TestArcsAreReadAsInWKT(t *testing.T) {
	for _, cell := range []string{
		"CIRCULARSTRING Z (0 0 1,1 1 2,2 0 3)",
		"MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,2 2,4 0),(4 0,0 0)),CIRCULARSTRING(2 0.5,2 1,2 0.5)))",
	} {
		source := filepath.Join(t.TempDir(), "a.csv")
		require.NoError(t, os.WriteFile(source, []byte("WKT,n\n\""+cell+"\",1\n"), 0o600))
		path := filepath.Join(t.TempDir(), "a.fgb")
		ogr2ogr(t, "-dim", "XYZ", path, source)
		assert.Equal(t, read(t, source).Geometries, read(t, path).Geometries)
	}
}

func TestUnsignedIntegersThatFitAreInts(t *testing.T) {
	for n, want := range map[int64]any{7: int64(7), -1: json.RawMessage("18446744073709551615")} {
		table := &loaders.Table{Geometries: []orb.Geometry{nil}, Rows: [][]any{{n}}}
		table.Fields = []loaders.Field{{Name: "trips", Type: loaders.Int}}
		path := filepath.Join(t.TempDir(), "a.fgb")
		_, err := loaders.Write(path, table)
		require.NoError(t, err)
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		headerOf := func(k kind) []byte {
			return (&header{name: "a", count: 1, fields: []field{{column.Field{Name: "trips"}, k}}}).encode()
		}
		require.Contains(t, string(content), string(headerOf(kindInt64)))
		got := read(t, save(t, bytes.Replace(content, headerOf(kindInt64), headerOf(kindUint64), 1)))
		assert.Equal(t, want, got.Rows[0][0])
		assert.Equal(t, n > 0, got.Fields[0].Type == loaders.Int)
	}
}
