package geoparquet_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// part returns a file with some columns, and a point at (x, 0) in each of its rows.
func part(t *testing.T, system loaders.CRS, x float64, columns ...column.Column) *fstest.MapFile {
	t.Helper()
	var schema column.Schema
	b := &column.Batch{Len: columns[0].Len(), Columns: columns}
	for _, c := range columns {
		schema.Fields = append(schema.Fields, c.Field)
	}
	for range b.Len {
		require.NoError(t, b.Geometry.AppendOrb(orb.Point{x, 0}))
	}
	var file bytes.Buffer
	w, err := loaders.NewBatchWriter(&file, &schema, system, loaders.As(loaders.GeoParquet), loaders.Workers(1))
	require.NoError(t, err)
	require.NoError(t, w.WriteBatch(b))
	require.NoError(t, w.Close())
	return &fstest.MapFile{Data: file.Bytes()}
}

func intColumn(name string, values ...int64) column.Column {
	return column.Column{Field: column.Field{Name: name, Type: column.Int}, Ints: values}
}

// A watchedFS counts what is opened, and notes the files of which more is read than the mark at the start and the footer.
type watchedFS struct {
	fstest.MapFS
	mu                 sync.Mutex
	opened, open, most int
	read               map[string]bool
}

type watchedFile struct {
	fs.File
	*watchedFS
	name string
}

func (w *watchedFS) Open(name string) (fs.File, error) {
	file, err := w.MapFS.Open(name)
	if w.MapFS[name] == nil {
		return file, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.opened++
	w.open++
	w.most = max(w.most, w.open)
	return watchedFile{file, w, name}, err
}

func (w *watchedFS) Sub(string) (fs.FS, error) { return w, nil } // the tests open only its root

func (f watchedFile) Stat() (fs.FileInfo, error) { return f.File.Stat() }

func (f watchedFile) ReadAt(b []byte, offset int64) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	data := f.MapFS[f.name].Data
	if footer := len(data) - 8 - int(binary.LittleEndian.Uint32(data[len(data)-8:])); offset > 0 && offset < int64(footer) {
		f.read[f.name] = true
	}
	return f.File.(io.ReaderAt).ReadAt(b, offset)
}

func (f watchedFile) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.open--
	return f.File.Close()
}

func TestOnlyThePartitionsInQuestionAreRead(t *testing.T) {
	const partitions = 1000
	files := fstest.MapFS{}
	for i := range int64(partitions) {
		files[fmt.Sprintf("k=%d/part.parquet", partitions+i)] = part(t, "EPSG:32633", float64(500_000+i), intColumn("v", 2*i, 2*i+1))
	}
	w := &watchedFS{MapFS: files, read: map[string]bool{}}
	layer, err := polyq.OpenFS(w, ".", polyq.Workers(2))
	require.NoError(t, err)
	defer layer.Close()
	assert.Equal(t, partitions, w.opened)
	assert.Empty(t, w.read)

	rowsOf := func(job *polyq.Layer) (rows []int) {
		w.opened, w.read = 0, map[string]bool{}
		for f, err := range job.Features(t.Context()) {
			require.NoError(t, err)
			rows = append(rows, f.Int("v"))
		}
		assert.Zero(t, w.open)
		return rows
	}
	window := orb.Bound{Min: orb.Point{500_400, -1}, Max: orb.Point{500_401, 1}}
	assert.Equal(t, []int{800, 801, 802, 803}, rowsOf(layer.Window(window)))
	assert.Len(t, w.read, 2)
	assert.LessOrEqual(t, w.opened, 4)

	near := read(t, ".", loaders.FS(w), loaders.Workers(2), loaders.Windows(window))
	assert.Equal(t, []int{800, 803}, []int{near.Number(0), near.Number(3)}, "the rows keep their numbers")

	for _, condition := range []string{"k = 1007", "k % 1000 = 7", "k = 1007 AND v > 0"} {
		assert.Equal(t, []int{14, 15}, rowsOf(polyq.Filter(layer, polyq.Where(condition))))
		assert.Equal(t, 1, w.opened, condition)
	}
	assert.Equal(t, []int{15}, rowsOf(polyq.Filter(layer, polyq.Where("v = 15"))))
	assert.Len(t, w.read, 1)
	assert.Len(t, rowsOf(layer), 2*partitions)
	assert.LessOrEqual(t, w.most, 10)

	for range layer.Features(t.Context()) {
		break
	}
	assert.Zero(t, w.open, "after a loop is left")
}

func TestTheKeysThatDuckDBWrites(t *testing.T) {
	want := [][]any{{int64(0), int64(2024), "007", "a/b é"}, {int64(1), int64(2024), "12", nil}, {int64(2), nil, "12", "50%"}}
	for _, name := range []string{"hive", "hive/", "hive/*", "hive/**/*.parquet", "hi?e/*/*/*/data_[0-9].parquet"} {
		table := read(t, published+name)
		assert.Equal(t, want, table.Rows, name)
		assert.Equal(t, orb.Point{2, 2}, table.Geometries[2])
	}
	assert.Equal(t, want[:2], read(t, published+"hive/year=2024").Rows)
	assert.Equal(t, 2, read(t, published+"hive/*/code=12").Len())
	requireFiltered(t, published+"hive", "year IS NULL", "year <> 2024", "name IS NOT NULL OR v = 1", "code = '007'", "NOT (name LIKE 'a%') AND v > 0")

	_, err := loaders.Read(published + "nowhere/*.parquet")
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func TestTheTypesOfKeys(t *testing.T) {
	file := part(t, "", 0, intColumn("stored", 5))
	table := read(t, ".", loaders.FS(fstest.MapFS{
		"n=-1/x=1.5/code=1.10/ok=true/day=2024-02-29/odd=5%/stored=9/a.parquet": file,
		"n=2/x=2/code=1.1/ok=false/day=NULL/odd=null/b":                         file,
		"n=2/_temporary/c.parquet":                                              file,
		".hidden.parquet":                                                       file,
		"_SUCCESS":                                                              {},
		"_metadata":                                                             file,
		"README":                                                                {Data: []byte("Notes")},
	}))
	assert.Equal(t, [][]any{
		{int64(5), int64(-1), 1.5, "1.10", true, "2024-02-29", "5%"},
		{int64(5), int64(2), 2.0, "1.1", false, nil, "null"},
	}, table.Rows)
	assert.Equal(t, "date", table.Fields[5].Type.String())
	assert.Equal(t, "[.: passed over what is not Parquet, such as README]", fmt.Sprint(table.Warnings))
}

func TestPartitionsThatDiffer(t *testing.T) {
	floats := column.Column{Field: column.Field{Name: "v", Type: column.Float}, Floats: []float64{0.5}}
	flags := column.Column{Field: column.Field{Name: "w", Type: column.Bool}, Ints: []int64{1}}
	files := fstest.MapFS{
		"a.parquet": part(t, "EPSG:4326", 0, intColumn("v", 1), intColumn("w", 2)),
		"b.parquet": part(t, "OGC:CRS84", 0, flags, intColumn("late", 3), floats),
		"c.parquet": part(t, "EPSG:3857", 0, intColumn("empty")),
	}
	table := read(t, ".", loaders.FS(files))
	assert.Equal(t, [][]any{{1.0, "2", nil}, {0.5, "true", int64(3)}}, table.Rows)
	assert.Contains(t, fmt.Sprint(table.Warnings), "the field w is not of the same type in a.parquet and b.parquet")

	for words, file := range map[string]*fstest.MapFile{
		"a.parquet is in WGS 84 (EPSG:4326) and d.parquet is in":  part(t, "EPSG:3857", 0, floats),
		"d.parquet is in an unknown":                              part(t, "", 0, floats),
		"row 3: row 1 of d.parquet: other files make the field v": part(t, "EPSG:4326", 0, intColumn("v", 1, 1<<53+1)),
		"d.parquet: the file does not end as Parquet does":        {Data: files["a.parquet"].Data[:50]},
		"d.parquet: the file does not start":                      {},
	} {
		files["d.parquet"] = file
		_, err := loaders.Read(".", loaders.FS(files))
		assert.ErrorContains(t, err, words)
	}
}

func TestPartitionsWithAnotherPrimaryColumn(t *testing.T) {
	_, err := loaders.Read(published + "primaries")
	require.ErrorContains(t, err, `the geometry of a.parquet is the column "geometry", and that of b.parquet is "centre"`)
	table := read(t, published+"primaries", loaders.GeometryColumns("centre"))
	assert.Equal(t, []orb.Geometry{orb.Point{500_000, 7}, orb.Point{500_001, 7}}, table.Geometries)
	assert.Empty(t, table.Warnings)
}

func TestPartitionsWhoseGeometryIsAllNull(t *testing.T) {
	table := read(t, published+"unplaced")
	assert.Equal(t, []orb.Geometry{nil, orb.Point{1, 1}, nil}, table.Geometries)
	assert.Equal(t, [][]any{ints(0), ints(1), ints(2)}, table.Rows)
}

func TestAnExtentThatWasCopiedHidesNoRow(t *testing.T) {
	near := read(t, published+"copied-bbox", loaders.Windows(orb.Point{51, 1}.Bound()))
	assert.Contains(t, values(t, near, "v"), int64(5))
}

func TestATableWithALogIsRefused(t *testing.T) {
	file := part(t, "", 0, intColumn("v", 1))
	files := loaders.FS(fstest.MapFS{"lake/trips/_delta_log/0.json": {}, "lake/trips/k=1/a.parquet": file, "lake/plain/a.parquet": file})
	for _, name := range []string{"lake", "lake/trips", "lake/trips/k=1", "lake/trips/*/*.parquet", "**/*.parquet"} {
		_, err := loaders.Read(name, files)
		assert.ErrorContains(t, err, "lake/trips is a table of Delta Lake", name)
	}
	assert.Equal(t, 1, read(t, "lake/p*", files).Len())
}

func TestAFolderIsNotWrittenInto(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "in")
	require.NoError(t, os.CopyFS(folder, fstest.MapFS{"k=1/a.parquet": part(t, "EPSG:4326", 0, intColumn("v", 1))}))
	for name, refused := range map[string][]bool{ // as a folder, and as a pattern
		"k=1/a.parquet": {true, true}, "k=1/b.parquet": {true, true}, "b.parquet": {true, false},
		"b.csv": {false, false}, "_b.parquet": {false, false}, "../b.parquet": {false, false},
	} {
		for i, input := range []string{folder, filepath.Join(folder, "k=*", "*.parquet")} {
			layer, err := polyq.Open(input)
			require.NoError(t, err)
			output := filepath.Join(folder, name)
			if err := layer.Write(t.Context(), output); refused[i] {
				require.ErrorIs(t, err, loaders.ErrProtected, name)
			} else {
				require.NoError(t, err, name)
				require.NoError(t, os.Remove(output))
			}
			require.NoError(t, layer.Close())
		}
	}
}

func TestAPartitionThatIsReplaced(t *testing.T) {
	files := fstest.MapFS{"a.parquet": part(t, "", 0, intColumn("v", 1))}
	layer, err := polyq.OpenFS(files, "*.parquet")
	require.NoError(t, err)
	defer layer.Close()
	files["a.parquet"] = part(t, "", 0, intColumn("v", 1, 2, 3))
	assert.ErrorContains(t, layer.Encode(t.Context(), io.Discard), "a.parquet: the file changed")
}
