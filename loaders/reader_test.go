package loaders_test

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

// collect joins a reader's batches, and closes it.
func collect(tb testing.TB, r *loaders.Reader, size int) *loaders.Table {
	tb.Helper()
	all := &loaders.Table{Schema: r.Schema()}
	for batch, err := range r.Batches(size) {
		require.NoError(tb, err)
		require.Equal(tb, all.Len(), batch.Offset)
		if size > 0 {
			require.Equal(tb, min(size, r.Len()-all.Len()), batch.Len())
		}
		all.Path = batch.Path
		if batch.ZM != nil {
			all.ZM = slices.Concat(all.ZM, make([]loaders.ZM, all.Len()-len(all.ZM)), batch.ZM)
		}
		all.Geometries = append(all.Geometries, batch.Geometries...)
		all.Rows, all.IDs = append(all.Rows, batch.Rows...), append(all.IDs, batch.IDs...)
	}
	all.Warnings = r.Warnings()
	require.NoError(tb, r.Close())
	return all
}

// grid returns n numbered squares.
func grid(n int) *loaders.Table {
	t := &loaders.Table{Schema: loaders.Schema{Fields: []loaders.Field{{Name: "n", Type: loaders.Int}, {Name: "name"}}}}
	for i := range n {
		t.Geometries = append(t.Geometries, orb.Polygon{anticlockwise(float64(i%100)/3, 1000+float64(i/100), 0.25)})
		t.Rows = append(t.Rows, []any{int64(i), fmt.Sprint("plot ", i)})
	}
	return t
}

func TestBatchesEqualTheWhole(t *testing.T) {
	want := grid(9000)
	for _, name := range []string{"a.shp", "a.zip", "a.geojson", "a.geojsonl.gz", "a.csv"} {
		path := filepath.Join(t.TempDir(), name)
		_, err := loaders.Write(path, want, loaders.Workers(3))
		require.NoError(t, err)
		whole, err := loaders.Read(path, loaders.Workers(1))
		require.NoError(t, err)
		require.Equal(t, want.Rows, whole.Rows, name)

		r, err := loaders.Open(path, loaders.Workers(4))
		require.NoError(t, err)
		require.Equal(t, whole, collect(t, r, 777), name)

		r, err = loaders.Open(path, loaders.SkipAttributes())
		require.NoError(t, err)
		require.Equal(t, &loaders.Table{Path: path, Geometries: whole.Geometries}, collect(t, r, 0), name)
	}
}

func TestTheSchemaIsKnownBeforeTheFirstBatch(t *testing.T) {
	last := `{"type":"Feature","id":7,"geometry":null,"properties":{"late":"x","n":0.5}}`
	content := `{"features":[` + strings.Repeat(feature(`{"n":1}`)+",", 9000) + last + `],"crs":{"type":"EPSG","properties":{"code":3067}}}`
	r, err := loaders.NewReader(strings.NewReader(content))
	require.NoError(t, err)
	fields := []loaders.Field{{Name: "n", Type: loaders.Float}, {Name: "late"}}
	assert.Equal(t, loaders.Schema{Fields: fields, CRS: "EPSG:3067", HasIDs: true}, r.Schema())
	all := collect(t, r, 1000)
	assert.Equal(t, []any{1.0, nil}, all.Rows[0])
	assert.Equal(t, int64(7), all.IDs[9000])
	for _, err := range r.Batches(0) {
		assert.ErrorIs(t, err, fs.ErrClosed)
	}
}

func TestBatchesReportALateFault(t *testing.T) {
	r, err := loaders.NewReader(strings.NewReader(strings.Repeat(onePoint, 9000)+`{"type":"Point","coords":[1,2]}`), loaders.Name("in"))
	require.NoError(t, err)
	defer r.Close()
	for _, err = range r.Batches(100) { //nolint:revive // only the last error matters
	}
	requireFault(t, err, loaders.ErrCorrupt, "in", 9000, "coordinates")
}

func TestStreamingHoldsLittle(t *testing.T) {
	live := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	const copies = 100 // some 30 MB as a table
	part := grid(1000)
	for _, name := range []string{"a.shp", "a.geojson", "a.csv"} {
		path, before := filepath.Join(t.TempDir(), name), live()
		w, err := loaders.Create(path, part.Schema, loaders.Workers(1))
		require.NoError(t, err)
		for range copies {
			require.NoError(t, w.WriteTable(part))
		}
		assert.Less(t, live()-before, 6<<20, name)
		require.NoError(t, w.Close())

		r, err := loaders.Open(path, loaders.Workers(1))
		require.NoError(t, err)
		for batch, err := range r.Batches(1000) {
			require.NoError(t, err)
			if batch.Offset == (copies-1)*1000 {
				assert.Less(t, live()-before, 6<<20, name)
			}
		}
		require.NoError(t, r.Close())
	}
}
