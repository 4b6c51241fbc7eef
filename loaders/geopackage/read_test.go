package geopackage_test

import (
	"archive/zip"
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/loaders/geopackage"
)

func TestDeclaredTypesAndStrayValues(t *testing.T) {
	path := save(t, segments(1))
	edit(t, path, `
		CREATE TABLE t (k INTEGER PRIMARY KEY, a TINYINT, b MEDIUMINT, c FLOAT, d TEXT(3), e BLOB(9), f DATETIME, g DATE, h BOOLEAN, i);
		INSERT INTO gpkg_contents (table_name, data_type) VALUES ('t', 'attributes');
		INSERT INTO t VALUES
			(1, -3, 70000, 2, 12, x'00ff', '2019-03-04T05:06:07.000Z', '2019-03-04T00:00:00', 1, 2.5),
			(2, NULL, NULL, '', NULL, x'', NULL, NULL, NULL, 'word')`)
	assert.Equal(t, [][]any{
		{int64(-3), int64(70000), 2.0, "12", "00FF", "2019-03-04T05:06:07.000Z", "2019-03-04", true, 2.5},
		{nil, nil, nil, nil, "", nil, nil, nil, "word"},
	}, read(t, path, "t").Rows)

	for field, stray := range map[string]string{"a": "'x'", "b": "1.5", "d": "CAST(x'e9' AS TEXT)", "g": "'soon'", "h": "2"} {
		edit(t, path, "DELETE FROM t WHERE k = 3; INSERT INTO t (k, "+field+") VALUES (3, "+stray+")")
		_, err := loaders.Read(path, loaders.LayerName("t"))
		require.ErrorContains(t, err, "row 2: field "+field+": ")
		f, _ := openFile(t, path, "t")
		assert.Equal(t, 3, scan(t, f, column.Parts{}.With(2))[0].Len, "a field that is not read does no harm")
	}
}

func TestView(t *testing.T) {
	table := segments(10)
	path := save(t, table)
	edit(t, path, `
		CREATE VIEW last AS SELECT fid, geom, "row" FROM first WHERE fid > 7;
		INSERT INTO gpkg_contents (table_name, data_type) VALUES ('last', 'features');
		INSERT INTO gpkg_geometry_columns VALUES ('last', 'geom', 'LINESTRING', -1, 0, 0)`)
	got := read(t, path, "last")
	assertSame(t, table.Take([]int{7, 8, 9}), got)
	assert.Equal(t, []any{int64(8), int64(9), int64(10)}, got.IDs)
}

// withView returns a GeoPackage of n segments, with the layer v.
func withView(t *testing.T, n int, query string) string {
	t.Helper()
	path := save(t, segments(n))
	edit(t, path, "CREATE VIEW v AS "+query+"; INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'attributes')")
	return path
}

func TestAViewThatNeverEnds(t *testing.T) {
	geopackage.LowerLimits(t)
	const numbers = "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c) "
	for name, query := range map[string]string{
		"no rows":          numbers + "SELECT i FROM c WHERE i < 0",
		"rows without end": numbers + "SELECT i FROM c",
		"in a column":      "SELECT (" + numbers + "SELECT max(i) FROM c) AS i",
		"a growing value":  "WITH RECURSIVE c(s) AS (SELECT 'a' UNION ALL SELECT s || s FROM c) SELECT s FROM c",
		"a growing sort":   numbers + "SELECT DISTINCT i, zeroblob(1000000) AS b FROM c",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := loaders.Read(withView(t, 1, query), loaders.LayerName("v"))
			require.ErrorIs(t, err, loaders.ErrLimit)
			require.ErrorContains(t, err, "limit")
		})
	}
}

func TestAViewThatComparesAllPairs(t *testing.T) {
	path := withView(t, 1000, `SELECT (SELECT count(*) FROM first b WHERE b."row" < a."row") AS rank FROM first a`)
	assert.Equal(t, segments(1000).Rows, read(t, path, "v").Rows)
}

func TestLargeGeometries(t *testing.T) {
	table := segments(4)
	for i, vertices := range []int{50_000, 4090, 4100} {
		line := make(orb.LineString, vertices)
		for j := range line {
			line[j] = orb.Point{float64(j), float64(i)}
		}
		table.Geometries[i] = line
	}
	path := save(t, table)
	edit(t, path, `
		CREATE VIEW a AS SELECT * FROM first;
		CREATE TABLE b (fid INTEGER PRIMARY KEY, geom LINESTRING, "row" INTEGER) WITHOUT ROWID;
		INSERT INTO b SELECT * FROM first;
		INSERT INTO gpkg_contents (table_name, data_type) VALUES ('a', 'features'), ('b', 'features');
		INSERT INTO gpkg_geometry_columns VALUES ('a', 'geom', 'LINESTRING', -1, 0, 0), ('b', 'geom', 'LINESTRING', -1, 0, 0)`)
	for _, layer := range []string{"first", "a", "b"} {
		assertSame(t, table, read(t, path, layer))
	}
}

func TestWindowsKeepRowNumbers(t *testing.T) {
	const n = 6000 // for a tree of three levels
	for _, step := range []int64{1, 3} {
		table := segments(n)
		table.HasIDs = true
		for i := range int64(n) {
			table.IDs = append(table.IDs, 10+i*step+i/100*(step-1))
		}
		if step > 1 {
			table.Geometries[17] = orb.LineString{} // which the index leaves out
		}
		path := save(t, table)
		require.Equal(t, "ok", query(t, path, "SELECT rtreecheck('rtree_first_geom')"))
		random := rand.New(rand.NewPCG(3, 4))
		for range 10 {
			// The second window only touches a feature.
			corner := table.Geometries[100+random.IntN(n-100)].Bound().Max
			windows := []orb.Bound{table.Geometries[100+random.IntN(n-100)].Bound().Pad(50), corner.Bound()}
			got, err := loaders.Read(path, loaders.Windows(windows...))
			require.NoError(t, err)
			assert.Less(t, got.Len(), n/20)
			var numbers []int
			for i := range got.Len() {
				numbers = append(numbers, got.Number(i))
				require.Equal(t, table.Feature(got.Number(i)), got.Feature(i))
			}
			for i, g := range table.Geometries {
				if slices.ContainsFunc(windows, g.Bound().Intersects) {
					require.Contains(t, numbers, i)
				}
			}
		}
	}
}

// withLog returns a copy of a GeoPackage whose last change, which leaves three rows, is only in its write-ahead log.
func withLog(t *testing.T) string {
	t.Helper()
	live := save(t, segments(10))
	connect(t, live, "PRAGMA journal_mode = WAL; DELETE FROM first WHERE fid > 3")
	path := filepath.Join(t.TempDir(), "first.gpkg")
	for _, suffix := range []string{"", "-wal"} {
		content, err := os.ReadFile(live + suffix)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path+suffix, content, 0o600))
	}
	assert.Equal(t, 3, read(t, live, "").Len())
	write(t, live, "second", segments(1)) // while the other connection is open
	assert.Equal(t, 3, read(t, live, "first").Len())
	return path
}

func TestWriteAheadLog(t *testing.T) {
	path := withLog(t)
	before := folderOf(t, path)
	require.NoError(t, os.Chmod(filepath.Dir(path), 0o500))
	assert.Equal(t, 3, read(t, path, "").Len())
	require.NoError(t, os.Chmod(filepath.Dir(path), 0o700))
	assert.Equal(t, before, folderOf(t, path))

	write(t, path, "second", segments(5))
	assert.Len(t, folderOf(t, path), 1)
	assert.Equal(t, 3, read(t, path, "first").Len())

	edit(t, path, "PRAGMA journal_mode = WAL") // and no log is left
	assert.Equal(t, 5, read(t, path, "second").Len())
	assert.Len(t, folderOf(t, path), 1)
}

func TestChangeByAnotherProgram(t *testing.T) {
	path := save(t, segments(5000))
	reader, err := loaders.Open(path)
	require.NoError(t, err)
	defer reader.Close()
	edit(t, path, `DELETE FROM first WHERE fid = 1`)
	var last error
	for _, last = range reader.Batches(0) {
		continue
	}
	require.ErrorContains(t, last, "another program changed the file")
}

func TestDamage(t *testing.T) {
	for sql, message := range map[string]string{
		"DROP TABLE gpkg_contents":                                              "not a GeoPackage",
		"DROP TABLE first":                                                      "its table is missing",
		"UPDATE gpkg_geometry_columns SET column_name = 'x'":                    "geometry column",
		"DROP TRIGGER rtree_first_geom_delete; DELETE FROM first WHERE fid = 2": "has 2 rows, but 3",
		`DROP TABLE first; CREATE TABLE first (geom);
			INSERT INTO first VALUES (NULL), (x'47500001000000000102000000ffffffff')`: "row 1: the WKB is cut off",
	} {
		path := save(t, segments(3))
		edit(t, path, "PRAGMA foreign_keys = OFF;"+sql)
		_, err := loaders.Read(path)
		require.ErrorContains(t, err, message)
	}

	whole, err := os.ReadFile(save(t, segments(500)))
	require.NoError(t, err)
	for _, size := range []int{20, 100, 4096, len(whole) / 2, len(whole) - 1} {
		_, err := loaders.Decode(bytes.NewReader(whole[:size]))
		require.ErrorIs(t, err, loaders.ErrCorrupt)
		require.ErrorContains(t, err, "cut off")
	}
	// A page of noise is an error, unless reading has no need of it.
	const pageSize = 4096
	noise := rand.NewChaCha8([32]byte{})
	for at := pageSize; at < len(whole); at += pageSize {
		damaged := slices.Clone(whole)
		_, _ = noise.Read(damaged[at : at+pageSize])
		if got, err := loaders.Decode(bytes.NewReader(damaged)); err == nil {
			assertSame(t, segments(500), got)
		} else {
			require.ErrorIs(t, err, loaders.ErrCorrupt)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	path := save(b, segments(100_000))
	for b.Loop() {
		read(b, path, "")
	}
}

func TestAStreamLeavesNoFileThatACrashWouldKeep(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be removed")
	}
	want := &loaders.Table{Geometries: []orb.Geometry{make(orb.LineString, 100_000)}} // more than is held in memory
	content, err := os.ReadFile(save(t, want))
	require.NoError(t, err)
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	r, err := loaders.NewReader(bytes.NewReader(content))
	require.NoError(t, err)
	defer r.Close()
	left, err := os.ReadDir(temporary)
	require.NoError(t, err)
	assert.Empty(t, left)
	for batch, err := range r.Batches(0) {
		require.NoError(t, err)
		assert.Equal(t, want.Geometries, batch.Geometries)
	}
}

func TestZippedWithItsLog(t *testing.T) {
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	require.NoError(t, archive.AddFS(os.DirFS(filepath.Dir(withLog(t)))))
	require.NoError(t, archive.Close())
	got, err := loaders.Decode(&zipped)
	require.NoError(t, err)
	assert.Equal(t, 3, got.Len())
}

func TestAKilledWritersChangeIsRolledBack(t *testing.T) {
	live := save(t, segments(5000))
	require.NoError(t, connect(t, live, "BEGIN; DROP TABLE first").CacheFlush())
	left := t.TempDir()
	require.NoError(t, os.CopyFS(left, os.DirFS(filepath.Dir(live))))
	assertSame(t, segments(5000), read(t, filepath.Join(left, "first.gpkg"), ""))
}

func TestAWindowOverAMissingRow(t *testing.T) {
	table := segments(3)
	path := save(t, table)
	edit(t, path, "DROP TRIGGER rtree_first_geom_delete; DELETE FROM first WHERE fid = 2")
	_, err := loaders.Read(path, loaders.Windows(table.Geometries[1].Bound()))
	require.ErrorIs(t, err, loaders.ErrCorrupt)
	require.ErrorContains(t, err, "names the fid 2")
}

func TestAScanDoesNotMixTwoStatesOfALoggedFile(t *testing.T) {
	table := segments(1)
	table.Geometries[0] = make(orb.LineString, 300_000) // each row is a batch
	path := save(t, table.Take(make([]int, 8)))
	other := connect(t, path, "PRAGMA journal_mode = WAL; DROP TRIGGER rtree_first_geom_update3; DROP TRIGGER rtree_first_geom_update4")
	reader, err := loaders.Open(path, loaders.Workers(1))
	require.NoError(t, err)
	defer reader.Close()
	for batch, err := range reader.Batches(1) {
		require.NoError(t, err)
		assert.Equal(t, table.Rows, batch.Rows)
		require.NoError(t, other.Exec(`UPDATE first SET "row" = "row" + 1 WHERE fid = 8`))
	}
}
