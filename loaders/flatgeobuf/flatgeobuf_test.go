package flatgeobuf

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func square(x, y, side float64) orb.Ring {
	return orb.Ring{{x, y}, {x + side, y}, {x + side, y + side}, {x, y + side}, {x, y}}
}

// everything has each type of geometry and of field.
func everything() *loaders.Table {
	holed := orb.Polygon{square(0, 0, 9), {{1, 1}, {1, 2}, {2, 2}, {1, 1}}}
	line := orb.LineString{{0.1, 0.2}, {3, 4}}
	t := &loaders.Table{Geometries: []orb.Geometry{
		orb.Point{1, 2}, orb.MultiPoint{{1, 2}, {3, 4}}, line, orb.MultiLineString{line}, orb.MultiLineString{line, line},
		nil, holed, orb.MultiPolygon{holed, {square(20, 0, 1)}}, orb.Collection{orb.Point{5, 6}, holed, orb.Collection{line}},
		orb.MultiPoint{}, orb.LineString{}, orb.MultiLineString{}, orb.Polygon{}, orb.MultiPolygon{}, orb.Collection{},
	}}
	t.CRS = "EPSG:32633"
	t.Fields = []loaders.Field{
		{Name: "név"}, {Name: "int", Type: loaders.Int}, {Name: "float", Type: loaders.Float},
		{Name: "bool", Type: loaders.Bool}, {Name: "date", Type: loaders.Date}, {Name: "json", Type: loaders.JSON},
	}
	nested := []any{json.RawMessage(`{"a":[1]}`), "12", int64(12), 2.0, true, json.RawMessage("18446744073709551615")}
	for i := range t.Len() {
		t.Rows = append(t.Rows, []any{"Åre", int64(-i) << 40, 0.1 * float64(i), i%2 == 0, "2019-03-04", nested[i%len(nested)]})
	}
	t.Rows[1] = make([]any, len(t.Fields))
	t.Rows[2][0] = ""
	return t
}

func encode(t testing.TB, table *loaders.Table) []byte {
	var file bytes.Buffer
	w, err := loaders.NewWriter(&file, table.Schema, loaders.As(loaders.FlatGeobuf))
	require.NoError(t, err)
	require.NoError(t, w.WriteTable(table))
	require.NoError(t, w.Close())
	return file.Bytes()
}

func save(t testing.TB, content []byte) string {
	path := filepath.Join(t.TempDir(), "a.fgb")
	require.NoError(t, os.WriteFile(path, content, 0o600))
	return path
}

func read(t testing.TB, path string, options ...loaders.Option) *loaders.Table {
	table, err := loaders.Read(path, options...)
	require.NoError(t, err)
	return table
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	for _, rows := range [][]int{{}, {0}, {5}, {6, 5, 6}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14}} {
		want := everything().Take(rows)
		content := encode(t, want)
		streamed, err := loaders.Decode(bytes.NewReader(content))
		require.NoError(t, err)
		for _, got := range []*loaders.Table{streamed, read(t, save(t, content))} {
			assert.Equal(t, want.Schema, got.Schema)
			require.Equal(t, want.Len(), got.Len())
			for i := range want.Len() {
				assert.Equal(t, want.Feature(i), got.Feature(i))
			}
		}
	}
}

func scattered(n int) *loaders.Table {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	t := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{{Name: "row", Type: loaders.Int}}}}
	for i := range n {
		var g orb.Geometry
		if i%7 != 3 {
			g = orb.Polygon{square(float64(random.IntN(100)), float64(random.IntN(100)), 2)}
		}
		t.Geometries = append(t.Geometries, g)
		t.Rows = append(t.Rows, []any{int64(i)})
	}
	return t
}

func TestWindowsReadJustTheRowsThatMeetThem(t *testing.T) {
	windows := []orb.Bound{{Min: orb.Point{10, 10}, Max: orb.Point{60, 50}}, orb.Point{80, 80}.Bound()}
	for _, n := range []int{1, 16, 17, 256, 257, 20_000} {
		table := scattered(n)
		var want, got []int
		for row, g := range table.Geometries {
			if g != nil && slices.ContainsFunc(windows, g.Bound().Intersects) {
				want = append(want, row)
			}
		}
		r, err := loaders.Open(save(t, encode(t, table)), loaders.Windows(windows...))
		require.NoError(t, err)
		assert.Equal(t, n, r.Len())
		for batch, err := range r.Batches(1000) {
			require.NoError(t, err)
			for i := range batch.Len() {
				got = append(got, batch.Number(i))
				require.Equal(t, table.Feature(batch.Number(i)), batch.Feature(i))
			}
		}
		assert.Equal(t, want, got)
		require.NoError(t, r.Close())
	}
}

func TestAnIndexInAnotherOrderThanTheFeaturesIsNotUsed(t *testing.T) {
	content := encode(t, scattered(2))
	leaves := content[len(magic)+lengthSize+int(binary.LittleEndian.Uint32(content[len(magic):]))+nodeBytes:]
	copy(leaves, slices.Concat(leaves[nodeBytes:2*nodeBytes], leaves[:nodeBytes]))
	assert.Equal(t, scattered(2).Rows, read(t, save(t, content), loaders.Windows(orb.Point{-9, -9}.Bound())).Rows)
}

func TestACutOffFileIsAnError(t *testing.T) {
	content := encode(t, everything().Take([]int{0, 6}))
	path := save(t, content)
	for size := len(content) - 1; size > len(magic); size-- {
		require.NoError(t, os.Truncate(path, int64(size)))
		_, errFile := loaders.Read(path)
		_, errWindow := loaders.Read(path, loaders.Windows(orb.Point{-9, -9}.Bound()))
		_, errStream := loaders.Decode(bytes.NewReader(content[:size]))
		for _, err := range []error{errFile, errWindow, errStream} {
			require.ErrorIs(t, err, loaders.ErrCorrupt, size)
			require.ErrorContains(t, err, "cut off", size)
		}
	}
}

func TestFalseCountsAreErrors(t *testing.T) {
	feature := encode(t, scattered(1))
	feature = feature[len(magic)+lengthSize+int(binary.LittleEndian.Uint32(feature[len(magic):]))+2*nodeBytes:]
	for _, h := range []header{{count: 1 << 63}, {count: 1 << 40, nodeSize: 2}, {count: 3}, {count: 1}, {count: 2, nodeSize: 1}} {
		content := slices.Concat([]byte(magic), h.encode(), feature, feature)
		_, err := loaders.Read(save(t, content), loaders.SkipAttributes())
		require.ErrorIs(t, err, loaders.ErrCorrupt)
		_, err = loaders.Decode(bytes.NewReader(content), loaders.SkipAttributes())
		require.ErrorIs(t, err, loaders.ErrCorrupt)
	}
	uncounted := slices.Concat([]byte(magic), new(header).encode(), feature, feature)
	r, err := loaders.Open(save(t, uncounted), loaders.SkipAttributes())
	require.NoError(t, err)
	defer r.Close()
	assert.Equal(t, 2, r.Len())
}

func TestEveryKindOfNumber(t *testing.T) {
	ones := bytes.Repeat([]byte{0xff}, 8)
	for k, want := range map[kind]any{
		kindInt8: int64(-1), kindUint8: int64(255), kindBool: true, kindInt16: int64(-1), kindUint16: int64(65535),
		kindInt32: int64(-1), kindUint32: int64(4294967295), kindInt64: int64(-1), kindUint64: json.RawMessage("18446744073709551615"),
		kindFloat32: nil, kindFloat64: nil, // they are NaN
	} {
		properties := append([]byte{0, 0}, ones[:kinds[k].size]...)
		h := header{fields: []field{{column.Field{Name: "n"}, k}}}
		feature := (&encoder{Builder: flatbuffers.NewBuilder(0)}).feature(column.Flat{}, 0, properties)
		assert.Equal(t, [][]any{{want}}, read(t, save(t, slices.Concat([]byte(magic), h.encode(), feature))).Rows)
	}
}

func ogr2ogr(t *testing.T, arguments ...string) {
	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		t.Skip("GDAL is not installed")
	}
	output, err := exec.Command("ogr2ogr", arguments...).CombinedOutput()
	require.NoError(t, err, string(output))
	require.NotContains(t, string(output), "ERROR")
}

func TestGDALCopiesWhatIsWritten(t *testing.T) {
	want, err := everything().Take([]int{0, 1, 2, 3, 4, 6, 7, 8}).Select("név", "int", "float", "bool")
	require.NoError(t, err)
	copied := filepath.Join(t.TempDir(), "copy.fgb")
	ogr2ogr(t, "-lco", "SPATIAL_INDEX=NO", "-dim", "XYZ", copied, save(t, encode(t, want)))
	got := read(t, copied)
	assert.Equal(t, want.Schema, got.Schema)
	assert.Equal(t, want.Geometries, got.Geometries)
	assert.Equal(t, want.Rows, got.Rows)
	assert.Empty(t, got.Warnings)
}

// GDAL searches our index, and writes what it finds with one of its own, which we search.
func TestGDALAgreesOnIndexes(t *testing.T) {
	table := scattered(3000)
	copied := filepath.Join(t.TempDir(), "copy.fgb")
	ogr2ogr(t, "-spat", "10", "10", "70", "70", copied, save(t, encode(t, table)))
	window := orb.Bound{Min: orb.Point{10, 10}, Max: orb.Point{30, 70}}
	var want [][]any
	for row, g := range table.Geometries {
		if g != nil && window.Intersects(g.Bound()) {
			want = append(want, table.Rows[row])
		}
	}
	all := read(t, copied)
	some := read(t, copied, loaders.Windows(window))
	assert.ElementsMatch(t, want, some.Rows)
	for i := range some.Len() {
		require.Equal(t, all.Feature(some.Number(i)), some.Feature(i))
	}
}

// What GDAL reads in each file, it writes as GeoJSON with all digits.
func TestTheFormatsOwnFiles(t *testing.T) {
	for _, name := range []string{"countries", "countries_nogeo", "empty", "heterogeneous", "no_properties", "poly00", "unknown_feature_count"} {
		path := testenv.Shared(t, "formats", "flatgeobuf", name+".fgb")
		converted := filepath.Join(t.TempDir(), "a.geojson")
		ogr2ogr(t, "-lco", "SIGNIFICANT_FIGURES=17", converted, path)
		want, got := read(t, converted), read(t, path)
		require.Equal(t, want.Len(), got.Len(), name)
		for i := range want.Len() {
			require.Equal(t, want.Geometries[i], got.Geometries[i], name)
			require.ElementsMatch(t, want.Feature(i).Values, got.Feature(i).Values, name)
		}
	}
}

func TestARealLayerGoesThroughGDAL(t *testing.T) {
	want := read(t, testenv.Shared(t, "data", "parcels.shp"))
	copied := filepath.Join(t.TempDir(), "copy.fgb")
	ogr2ogr(t, "-lco", "SPATIAL_INDEX=NO", copied, save(t, encode(t, want)))
	got := read(t, copied)
	assert.Equal(t, want.CRS.Name(), got.CRS.Name())
	assert.Equal(t, want.Fields, got.Fields)
	assert.Equal(t, want.Geometries, got.Geometries)
	assert.Equal(t, want.Rows, got.Rows)
}

func BenchmarkRead(b *testing.B) {
	for _, name := range []string{"counties", "land"} {
		path := save(b, encode(b, read(b, testenv.Shared(b, "data", name+".shp"))))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				read(b, path)
			}
		})
	}
}

// Whatever is read without an error can be written, and reads back with the same geometry.
func FuzzRead(f *testing.F) {
	f.Add(encode(f, everything()))
	f.Add(encode(f, scattered(3)))
	f.Fuzz(func(t *testing.T, content []byte) {
		files := fstest.MapFS{"a.fgb": {Data: content}}
		_, _ = loaders.Read("a.fgb", loaders.FS(files), loaders.Windows(orb.Point{1, 2}.Bound())) // it must not panic
		table, err := loaders.Decode(bytes.NewReader(content), loaders.As(loaders.FlatGeobuf))
		if err != nil {
			return
		}
		again, err := loaders.Decode(bytes.NewReader(encode(t, table)))
		require.NoError(t, err)
		require.Equal(t, table.Len(), again.Len())
		for i, g := range table.Geometries {
			require.True(t, orb.Equal(g, again.Geometries[i]))
		}
	})
}

func TestValuesThatTheHeaderHasNoFieldForAreNotLostInSilence(t *testing.T) {
	headerEnd := func(content []byte) int {
		return len(magic) + lengthSize + int(binary.LittleEndian.Uint32(content[len(magic):]))
	}
	table := scattered(2)
	whole := encode(t, table)
	bare := encode(t, &loaders.Table{Geometries: table.Geometries})
	path := save(t, slices.Concat(bare[:headerEnd(bare)], whole[headerEnd(whole):]))
	_, err := loaders.Read(path)
	require.ErrorContains(t, err, "there are 0 fields")
	assert.Equal(t, table.Geometries, read(t, path, loaders.SkipAttributes()).Geometries)
}

func TestRowsTakenFromAWindowKeepTheirNumbers(t *testing.T) {
	part := read(t, save(t, encode(t, scattered(100))), loaders.Windows(orb.Bound{Max: orb.Point{50, 50}}))
	taken := part.Take([]int{3, -1, 1})
	assert.Equal(t, []int{part.Number(3), -1, part.Number(1)}, []int{taken.Number(0), taken.Number(1), taken.Number(2)})
}
