package geopackage_test

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

func openFile(t *testing.T, path, layer string) (*loaders.File, *loaders.Header) {
	t.Helper()
	f, err := loaders.OpenFile(path, loaders.LayerName(layer))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, f.Close()) })
	h, err := f.Header(t.Context(), 0)
	require.NoError(t, err)
	return f, h
}

func scan(t *testing.T, f *loaders.File, parts column.Parts) (batches []*column.Batch) {
	t.Helper()
	for b, err := range f.Scan(t.Context(), parts, nil, nil, func(...loaders.Warning) {}) {
		if assert.NoError(t, err) {
			batches = append(batches, b)
		}
	}
	return batches
}

func writeBatches(t *testing.T, s *column.Schema, batches ...*column.Batch) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.gpkg")
	w, err := loaders.CreateBatches(path, s, "", loaders.NoGeometry())
	require.NoError(t, err)
	for _, b := range batches {
		require.NoError(t, w.WriteBatch(b))
	}
	require.NoError(t, w.Close())
	return path
}

const declarations = "SELECT group_concat(name || ' ' || type, ', ') FROM pragma_table_info('t')"

func TestACopyKeepsTypesAndValues(t *testing.T) {
	path := save(t, segments(1))
	edit(t, path, `
		CREATE TABLE t (well INTEGER PRIMARY KEY, single FLOAT, double FLOAT, seen DATETIME, photo BLOB, mixed BLOB);
		INSERT INTO gpkg_contents (table_name, data_type) VALUES ('t', 'attributes');
		INSERT INTO t VALUES (70, 0.5, 0.5, '2021-05-04T09:30:00+02:00', x'ffd800', x'ab'), (85, NULL, 0.1, NULL, x'', 'word')`)
	f, h := openFile(t, path, "t")
	copied := writeBatches(t, &h.Schema, scan(t, f, h.All())...)
	assert.Equal(t, "well INTEGER, single FLOAT, double REAL, seen DATETIME, photo BLOB, mixed TEXT", query(t, copied, declarations))
	assert.Equal(t, "70 0.5 0.5 2021-05-04T09:30:00+02:00 X'FFD800' AB,85 0.1 X'' word",
		query(t, copied, "SELECT group_concat(concat_ws(' ', well, single, double, seen, quote(photo), mixed)) FROM t"))
}

func TestTypesThatTheFormatLacks(t *testing.T) {
	s := &column.Schema{HasIDs: true, ID: column.Field{Name: "well", Type: column.Int}, Fields: []column.Field{
		{Name: "seen", Type: column.Timestamp, Scale: 3, UTC: true},
		{Name: "price", Type: column.Decimal, Precision: 9, Scale: 2},
		{Name: "count", Type: column.Decimal, Precision: 9},
		{Name: "site", Type: column.Geometry},
	}}
	b := column.NewBatch(s)
	b.Len = 2
	b.IDs.Ints = []int64{7, 7} // which cannot be fids
	for i := range 3 {
		b.Columns[i].Ints = []int64{1500, 0}
	}
	b.Columns[3].Text.Append("\x01\x07\x00\x00\x00\x00\x00\x00\x00")
	b.Columns[3].AppendNull()
	path := writeBatches(t, s, b)
	assert.Equal(t, "fid INTEGER, seen DATETIME, price REAL, count INTEGER, site BLOB, well INTEGER", query(t, path, declarations))
	assert.Equal(t, "1 1970-01-01T00:00:01.500Z 15.0 1500 X'010700000000000000' 7",
		query(t, path, "SELECT concat_ws(' ', fid, seen, price, count, quote(site), well) FROM t"))
}

func TestScansShareAFileThatIsReplaced(t *testing.T) {
	const n = 3000
	path := save(t, segments(n))
	f, _ := openFile(t, path, "first")
	count := func() {
		next := int64(0)
		for _, b := range scan(t, f, column.Parts{}.With(0)) {
			assert.Zero(t, b.Geometry.Len())
			for _, row := range b.Columns[0].Ints {
				assert.Equal(t, next, row)
				next++
			}
		}
		assert.EqualValues(t, n, next)
	}
	var scans sync.WaitGroup
	for range 3 {
		scans.Go(count)
	}
	require.NoError(t, os.Rename(save(t, segments(2)), path))
	write(t, path, "first", segments(1))
	scans.Wait()
	count()
}
