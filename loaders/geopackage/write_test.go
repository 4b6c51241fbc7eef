package geopackage_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestRoundTripThroughAStream(t *testing.T) {
	table := everyType()
	table.Geometries[2] = orb.MultiPolygon{}
	var stream bytes.Buffer
	w, err := loaders.NewWriter(&stream, table.Schema, loaders.As(loaders.GeoPackage))
	require.NoError(t, err)
	require.NoError(t, w.WriteTable(table))
	require.NoError(t, w.Close())
	got, err := loaders.Decode(&stream)
	require.NoError(t, err)
	assertSame(t, table, got)
	assert.Equal(t, table.IDs, got.IDs)
}

func TestNoRows(t *testing.T) {
	table := everyType().Take(nil)
	got := read(t, save(t, table), "")
	assert.Equal(t, table.Fields, got.Fields)
	assert.Zero(t, got.Len())
}

func TestIDs(t *testing.T) {
	one, two := int64(1), int64(2)
	for _, c := range []struct {
		ids, fids []any
		rows      [][]any
	}{
		{[]any{9, -4}, []any{int64(-4), int64(9)}, [][]any{{one}, {int64(0)}}},
		{[]any{2, 2}, []any{one, two}, [][]any{{int64(0), two}, {one, two}}},
		{[]any{2, nil}, []any{one, two}, [][]any{{int64(0), two}, {one, nil}}},
		{[]any{2, "007"}, []any{one, two}, [][]any{{int64(0), "2"}, {one, "007"}}},
	} {
		table := segments(2)
		table.HasIDs = true
		table.IDs = c.ids
		got := read(t, save(t, table), "")
		assert.Equal(t, c.fids, got.IDs)
		assert.Equal(t, c.rows, got.Rows)
	}
}

func TestAwkwardNames(t *testing.T) {
	const layer = `x"); DROP TABLE first; --'{t}?`
	table := &loaders.Table{Geometries: []orb.Geometry{triangle}, Rows: [][]any{{"a", "b", "c", "d", "e", "f"}}}
	table.Fields = []loaders.Field{{Name: "FID"}, {Name: "geom"}, {Name: layer}, {Name: "a"}, {Name: "A"}, {Name: "a_2"}}
	path := filepath.Join(t.TempDir(), "a?b#c%20 d.gpkg")
	write(t, path, "first", segments(1))
	warnings, err := loaders.Write(path, table, loaders.LayerName(layer))
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	table.Fields[4].Name = "A_3"
	got, err := loaders.Read(path, loaders.LayerName(layer), loaders.Windows(triangle.Bound()))
	require.NoError(t, err)
	assertSame(t, table, got)
	assertSame(t, segments(1), read(t, path, "first"))
	for _, name := range []string{"gpkg_contents", "rtree_first_geom", "sqlite_x", "a\x00b"} {
		_, err := loaders.Write(path, table, loaders.LayerName(name))
		require.ErrorContains(t, err, "give another name")
	}
}

func TestSystems(t *testing.T) {
	const site = `GEOGCS["site",DATUM["site",SPHEROID["site",6377000,299]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`
	path := save(t, segments(1))
	edit(t, path, "INSERT INTO gpkg_spatial_ref_sys VALUES ('other', 2056, 'NONE', 2056, 'LOCAL_CS[\"other\"]', NULL)")
	table := segments(1)
	for _, system := range []loaders.CRS{"EPSG:2056", site, "", "EPSG:4326", site, "EPSG:2056", "IAU_2015:49900", "IAU_2015:49900"} {
		table.CRS = system
		write(t, path, "first", table)
		assert.Equal(t, system, read(t, path, "").CRS)
	}
	assert.Equal(t, "7", query(t, path, "SELECT count(*) FROM gpkg_spatial_ref_sys"))
}

func TestLayerIsWrittenWhileAnotherIsRead(t *testing.T) {
	table := segments(5000)
	path := save(t, table)
	write(t, path, "second", everyType())
	reader, err := loaders.Open(path, loaders.LayerName("first"))
	require.NoError(t, err)
	defer reader.Close()
	w, err := loaders.Create(path, reader.Schema(), loaders.LayerName("second"))
	require.NoError(t, err)
	for batch, err := range reader.Batches(100) {
		require.NoError(t, err)
		require.NoError(t, w.WriteTable(batch))
	}
	require.NoError(t, w.Close())
	assertSame(t, table, read(t, path, "first"))
	assertSame(t, table, read(t, path, "second"))
	assert.Equal(t, "ok", query(t, path, "PRAGMA integrity_check"))
	assert.Equal(t, "0", query(t, path, "SELECT count(*) FROM gpkg_data_columns"))
}

func TestFailureChangesNothing(t *testing.T) {
	existing := save(t, everyType())
	before := folderOf(t, existing)
	table := segments(10_000)
	for _, path := range []string{existing, filepath.Join(filepath.Dir(existing), "new.gpkg")} {
		for _, fail := range []func(*loaders.Writer){
			(*loaders.Writer).Abort,
			func(w *loaders.Writer) { _ = w.Write(loaders.Feature{Values: []any{"not a number"}}) },
		} {
			w, err := loaders.Create(path, table.Schema)
			require.NoError(t, err)
			require.NoError(t, w.WriteTable(table))
			assert.Equal(t, before["first.gpkg"], folderOf(t, path)["first.gpkg"], "what a kill would leave")
			fail(w)
			require.Error(t, w.Close())
			assert.Equal(t, before, folderOf(t, path))
		}
	}
}

func TestAnotherWritersLayerIsNotLost(t *testing.T) {
	path := save(t, segments(1))
	w, err := loaders.Create(path, loaders.Schema{}, loaders.LayerName("slow"))
	require.NoError(t, err)
	write(t, path, "quick", segments(1))
	require.NoError(t, w.Close())
	layers, err := loaders.Layers(path)
	require.NoError(t, err)
	assert.Equal(t, []string{"first", "quick", "slow"}, layers)
}

func TestWritersTakeTurnsAtANewFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.gpkg")
	names := []string{"a", "b", "c", "d"}
	var writers sync.WaitGroup
	for _, name := range names {
		w, err := loaders.Create(path, segments(0).Schema, loaders.LayerName(name))
		require.NoError(t, err)
		require.NoError(t, w.WriteTable(segments(100)))
		writers.Go(func() { assert.NoError(t, w.Close()) })
	}
	writers.Wait()
	for _, name := range names {
		assertSame(t, segments(100), read(t, path, name))
		assert.Equal(t, "ok", query(t, path, "SELECT rtreecheck('rtree_"+name+"_geom')"))
	}
	assert.Len(t, folderOf(t, path), 1)
}

func TestAnotherProgramsConnectionStaysGood(t *testing.T) {
	path := save(t, segments(1))
	other := connect(t, path, "SELECT count(*) FROM first")
	write(t, path, "second", segments(1))
	require.NoError(t, other.Exec("DELETE FROM first"))
	assert.Zero(t, read(t, path, "first").Len())
}

func TestAnOpenLayerOutlastsWritesToOthers(t *testing.T) {
	table := segments(60_000) // more than a batch
	path := save(t, table)
	open := func() *loaders.Reader {
		reader, err := loaders.Open(path, loaders.LayerName("first"), loaders.Workers(1))
		require.NoError(t, err)
		t.Cleanup(func() { assert.NoError(t, reader.Close()) })
		return reader
	}
	steady, overtaken, moved := open(), open(), open()
	var rows [][]any
	for batch, err := range steady.Batches(20_000) {
		require.NoError(t, err)
		write(t, path, "second", segments(10))
		rows = append(rows, batch.Rows...)
	}
	assert.True(t, reflect.DeepEqual(table.Rows, rows))

	require.NoError(t, os.Rename(path, path+".old"))
	write(t, path, "first", segments(1))
	for batch, err := range moved.Batches(10) {
		require.NoError(t, err)
		assert.Equal(t, table.Rows[:10], batch.Rows)
		break
	}

	require.NoError(t, os.Rename(path+".old", path))
	write(t, path, "first", segments(1))
	var last error
	for _, last = range overtaken.Batches(0) {
		continue
	}
	require.ErrorContains(t, last, "the layer was replaced")
}

func TestANewLayerHasNoEpoch(t *testing.T) {
	table := everyType()
	path := save(t, table)
	edit(t, path, "ALTER TABLE gpkg_spatial_ref_sys ADD epoch DOUBLE; UPDATE gpkg_spatial_ref_sys SET epoch = 2021.3 WHERE srs_id = 32733")
	write(t, path, "second", table)
	assertSame(t, table, read(t, path, "second"))
	assert.Equal(t, "100000 null", query(t, path, `SELECT srs_id || ' ' || typeof(epoch)
		FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE table_name = 'second'`))
	assert.Equal(t, "A0860100", query(t, path, "SELECT hex(substr(geom, 5, 4)) FROM second"), "the blob's own id")
}

func TestOtherDatabaseIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.gpkg")
	edit(t, path, "CREATE TABLE a (b)")
	before := folderOf(t, path)
	_, err := loaders.Write(path, segments(1))
	require.ErrorContains(t, err, "not a GeoPackage")
	assert.Equal(t, before, folderOf(t, path))
}

func BenchmarkWrite(b *testing.B) {
	table := segments(100_000)
	for b.Loop() {
		require.NoError(b, os.Remove(save(b, table)))
	}
}

func TestADatabaseInUTF16(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.gpkg")
	edit(t, path, `PRAGMA encoding = 'UTF-16le';
		CREATE TABLE gpkg_contents (table_name, data_type, identifier, last_change, min_x, min_y, max_x, max_y, srs_id);
		CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition)`)
	write(t, path, "a", everyType())
	assertSame(t, everyType(), read(t, path, "a"))
}

// Rows are inserted several to a statement, which the widest must fit, with or without some left over.
func TestWidestRows(t *testing.T) {
	const fields = 1997
	table := &loaders.Table{}
	for i := range fields {
		table.Fields = append(table.Fields, loaders.Field{Name: "c" + strconv.Itoa(i), Type: loaders.Int})
	}
	for row := range 19 {
		values := make([]any, fields)
		for i := range values {
			values[i] = int64(row*fields + i)
		}
		table.Rows = append(table.Rows, values)
		table.Geometries = append(table.Geometries, triangle)
	}
	assertSame(t, table, read(t, save(t, table), ""))
}

// The entries of a large index are sorted in several runs. SQLite checks the tree, and a search of it is compared with
// the rows themselves.
func TestLargeIndex(t *testing.T) {
	const n = 140_000
	random := rand.New(rand.NewPCG(5, 6))
	table := &loaders.Table{}
	table.HasIDs = true
	within := 0
	for i := range int64(n) {
		p := orb.Point{float64(random.IntN(1000)), float64(random.IntN(1000))}
		if p[0] <= 100 && p[1] <= 200 {
			within++
		}
		table.Geometries = append(table.Geometries, p)
		table.Rows = append(table.Rows, nil)
		table.IDs = append(table.IDs, (i-n/2)<<20)
	}
	path := save(t, table)
	assert.Equal(t, "ok", query(t, path, "SELECT rtreecheck('rtree_first_geom')"))
	assert.Equal(t, strconv.Itoa(n), query(t, path, "SELECT count(*) FROM first JOIN rtree_first_geom_rowid r ON r.rowid = fid"))
	assert.Equal(t, strconv.Itoa(within), query(t, path, "SELECT count(*) FROM rtree_first_geom WHERE minx <= 100 AND miny <= 200"))
}
