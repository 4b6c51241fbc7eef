package loaders_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	typed "github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// typedRow returns one row with a value of each type that a text format has no name for, and an unclosed ring.
func typedRow(tb testing.TB) (*typed.Schema, *typed.Batch) {
	tb.Helper()
	s := &typed.Schema{HasIDs: true, ID: typed.Field{Name: "fid", Type: typed.Int}, Fields: []typed.Field{
		{Name: "price", Type: typed.Decimal, Precision: 18, Scale: 2}, {Name: "at", Type: typed.Timestamp, Scale: 3, UTC: true},
		{Name: "local", Type: typed.Timestamp, Scale: 6}, {Name: "day", Type: typed.Date}, {Name: "blob", Type: typed.Bytes},
		{Name: "x", Type: typed.Float32}, {Name: "any", Type: typed.JSON}, {Name: "name"},
	}}
	b := typed.NewBatch(s)
	b.Len = 1
	b.IDs.Ints = []int64{7}
	for i, n := range []int64{123456789012350, 1500, 0, -1} {
		b.Columns[i].Ints = []int64{n}
	}
	b.Columns[4].Text.Append("\x01\xfe")
	b.Columns[5].Floats = []float64{0.5}
	b.Columns[6].AppendValue(typed.FloatValue(2.5))
	b.Columns[7].Text.Append(`="a"`)
	require.NoError(tb, b.Geometry.AppendOrb(orb.MultiPolygon{{}, {{{0, 0}, {1, 0}, {0, 1}}, {}}}))
	return s, b
}

func repeated(s *typed.Schema, b *typed.Batch, times int) *typed.Batch {
	return b.Take(make([]int, times), s.All())
}

func TestTypedColumnsAreWrittenAsPlainValues(t *testing.T) {
	s, b := typedRow(t)
	for format, want := range map[loaders.Format]string{
		loaders.GeoJSONSeq: `{"type":"Feature","id":7,"properties":{"price":1234567890123.5,"at":"1970-01-01T00:00:01.5Z",` +
			`"local":"1970-01-01T00:00:00","day":"1969-12-31","blob":"01FE","x":0.5,"any":2.5,"name":"=\"a\""},` +
			`"geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[0,1],[0,0]]]]}}` + "\n",
		loaders.CSV: "WKT,price,at,local,day,blob,x,any,name,id\n" +
			`"MULTIPOLYGON (((0 0,1 0,0 1,0 0)))",1234567890123.5,1970-01-01T00:00:01.5Z,1970-01-01T00:00:00,1969-12-31,01FE,0.5,2.5,"'=""a""",7` + "\n",
	} {
		var out bytes.Buffer
		w, err := loaders.NewBatchWriter(&out, s, "", loaders.As(format))
		require.NoError(t, err)
		require.NoError(t, w.WriteBatch(b))
		require.NoError(t, w.Close())
		assert.Equal(t, want, out.String())
	}
	_, unchanged := typedRow(t)
	assert.Equal(t, unchanged, b)
}

func TestBytesDependOnNeitherCutsNorWorkers(t *testing.T) {
	s, row := typedRow(t)
	const rows = 12_000
	all := repeated(s, row, rows)
	for i := range all.IDs.Ints {
		all.IDs.Ints[i] = int64(i)
	}
	random := rand.New(rand.NewPCG(5, 6))
	for _, name := range []string{"a.shp", "a.geojson", "a.csv.gz"} {
		var want files
		for workers, longest := range []int{100 * rows, 3, 300, 5000} {
			folder := t.TempDir()
			w, err := loaders.CreateBatches(filepath.Join(folder, name), s, "", loaders.Workers(1+workers))
			require.NoError(t, err)
			for first, end := 0, 0; first < rows; first = end {
				end = min(first+random.IntN(longest), rows)
				require.NoError(t, w.WriteBatch(all.Slice(first, end)))
			}
			require.NoError(t, w.Close())
			if want == nil {
				want = folderContents(t, folder)
			}
			require.True(t, assert.ObjectsAreEqual(want, folderContents(t, folder)), "%s in cuts of up to %d", name, longest)
		}
	}
}

func TestFaultsInBatches(t *testing.T) {
	s, good := typedRow(t)
	withGeometry := func(g orb.Geometry) *typed.Batch {
		b := good.Slice(0, 1)
		b.Geometry = typed.Geometries{}
		require.NoError(t, b.Geometry.AppendOrb(g))
		return b
	}
	for words, b := range map[string]*typed.Batch{
		"row 5000: a coordinate is NaN":  withGeometry(orb.Point{0, math.NaN()}),
		"row 5000: a polygon has a hole": withGeometry(orb.Polygon{{}, clockwise(0, 0, 1)}),
		"lacks a part":                   good.Take([]int{0}, typed.Parts{Geometry: true}),
	} {
		w, err := loaders.NewBatchWriter(io.Discard, s, "")
		require.NoError(t, err)
		require.NoError(t, w.WriteBatch(repeated(s, good, 5000)))
		_ = w.WriteBatch(b) // Close must tell, whether or not this did
		assert.ErrorContains(t, w.Close(), words)
	}
}

func TestWritingAllocatesNothingForARow(t *testing.T) {
	s, row := typedRow(t)
	b := repeated(s, row, 20_000)
	for _, name := range []string{"a.shp", "a.geojson", "a.csv"} {
		allocations := testing.AllocsPerRun(1, func() {
			w, err := loaders.CreateBatches(filepath.Join(t.TempDir(), name), s, "")
			require.NoError(t, err)
			require.NoError(t, w.WriteBatch(b))
			require.NoError(t, w.Close())
		})
		assert.Less(t, int(allocations), b.Len/5, name)
	}
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// heapWatcher notes the most memory that is in use while it is written to.
type heapWatcher struct{ writes, most int }

func (h *heapWatcher) Write(b []byte) (int, error) {
	if h.writes++; h.writes%20 == 2 {
		h.most = max(h.most, liveBytes())
	}
	return len(b), nil
}

func TestAWriterHoldsAFewBatches(t *testing.T) {
	s := &typed.Schema{Fields: []typed.Field{{Name: "name"}}}
	large := func() *typed.Batch {
		b := typed.NewBatch(s)
		b.Len = 2
		b.Columns[0].Text.Append("small")
		b.Columns[0].Text.Append(strings.Repeat("x", 1<<20))
		require.NoError(t, b.Geometry.AppendOrb(orb.Point{}))
		require.NoError(t, b.Geometry.AppendOrb(make(orb.LineString, 1<<15)))
		return b
	}
	limit := liveBytes() + 24<<20
	var out heapWatcher
	w, err := loaders.NewBatchWriter(&out, s, "", loaders.Workers(2))
	require.NoError(t, err)
	for range 60 {
		require.NoError(t, w.WriteBatch(large().Slice(0, 1)))
	}
	assert.Less(t, liveBytes(), limit, "a small row from each of many large batches")
	require.NoError(t, w.WriteBatch(large().Take(slices.Repeat([]int{1}, 60), s.All())))
	require.NoError(t, w.Close())
	assert.Less(t, out.most, limit, "many rows that share one large text and line")
}
