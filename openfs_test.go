package polyq_test

import (
	"archive/zip"
	"bytes"
	"embed"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/loaders"
)

//go:embed testdata/bands.geojson testdata/*.polyq
var embedded embed.FS

var everyExtension = []string{".shp", ".csv", ".geojson", ".geojson.gz", ".zip", ".gpkg", ".fgb", ".parquet", ".polyq"}

func TestOpenFSGivesWhatOpenDoes(t *testing.T) {
	root := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(root, "data"), 0o700))
	nameOf := func(extension string) string { return "data/in" + extension[1:2] + extension }
	for _, extension := range everyExtension {
		require.NoError(t, hills(polyq.AssumeCRS("EPSG:32633")).Write(t.Context(), filepath.Join(root, nameOf(extension))))
	}
	folder := os.DirFS(root)
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	require.NoError(t, w.AddFS(folder))
	require.NoError(t, w.Close())
	zipped, err := zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len()))
	require.NoError(t, err)
	inMemory := fstest.MapFS{}
	names, err := fs.Glob(folder, "data/*")
	require.NoError(t, err)
	for _, name := range names {
		content, err := fs.ReadFile(folder, name)
		require.NoError(t, err)
		inMemory[name] = &fstest.MapFile{Data: content}
	}

	for kind, fsys := range map[string]fs.FS{"folder": folder, "zip": zipped, "map": inMemory} {
		for _, extension := range everyExtension {
			name := nameOf(extension)
			layer, err := polyq.OpenFS(fsys, name)
			require.NoError(t, err, "%s in a %s", name, kind)
			assert.Equal(t, encoded(t, open(t, filepath.Join(root, name))), encoded(t, layer), "%s in a %s", name, kind)
			assert.Equal(t, 32633, layer.CRS().EPSG(), "%s in a %s", name, kind)
			assert.Equal(t, 1, count(t, layer.Point(orb.Point{4, 1})), "%s in a %s", name, kind)
			if kind == "folder" {
				require.ErrorIs(t, layer.Write(t.Context(), filepath.Join(root, name)), loaders.ErrProtected, name)
			}
			require.NoError(t, layer.Close())

			_, err = polyq.OpenFS(fsys, "data/missing"+extension)
			require.ErrorIs(t, err, fs.ErrNotExist)
		}
		_, err = polyq.OpenFS(fsys, "../"+filepath.Base(root)+"/"+nameOf(".csv"))
		require.Error(t, err, kind)
	}
	_, err = polyq.OpenFS(nil, bandsFile)
	assert.ErrorIs(t, err, polyq.ErrArgument)
}

func TestOpenFSOfEmbeddedFiles(t *testing.T) {
	names, err := fs.Glob(embedded, "testdata/*")
	require.NoError(t, err)
	require.Greater(t, len(names), 1)
	for _, name := range names {
		layer, err := polyq.OpenFS(embedded, name)
		require.NoError(t, err)
		assert.Equal(t, answer(t, open(t, name)), answer(t, layer), name)
		require.NoError(t, layer.Load(t.Context()))
		assert.Equal(t, answer(t, open(t, name)), answer(t, layer), name)
	}
}

func TestALoadedLayerNeedsItsFileNoMore(t *testing.T) {
	polyq.StreamEverything(t, 100)
	for _, extension := range everyExtension {
		path := filepath.Join(t.TempDir(), "farms"+extension)
		require.NoError(t, farms(polyq.AssumeCRS("EPSG:32633")).Write(t.Context(), path))
		layer := open(t, path, polyq.Where("name <> 'a'"))
		require.NoError(t, layer.Load(t.Context()))
		require.NoError(t, os.Truncate(path, 0))

		assert.Equal(t, 2, count(t, layer), extension)
		assert.Equal(t, "row_id,name 0:2,c", table(t, layer.Point(orb.Point{5, 1}, polyq.Where("cows = 5"), polyq.Select("name"))), extension)
		assert.Equal(t, 1, count(t, layer.Nearest(orb.Point{}, 1)), extension)
		for f, err := range layer.At(orb.Point{5, 1}) {
			require.NoError(t, err)
			assert.Equal(t, 2, f.Row, extension)
		}
	}
}

func TestLoadFindsDamageThatOpenDoesNot(t *testing.T) {
	path := filepath.Join(t.TempDir(), "hills.polyq")
	require.NoError(t, hills().Write(t.Context(), path))
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	content[bytes.Index(content, []byte("high"))]++
	layer, err := polyq.OpenFS(fstest.MapFS{"hills.polyq": {Data: content}}, "hills.polyq")
	require.NoError(t, err)
	assert.ErrorIs(t, layer.Load(t.Context()), indexfile.ErrCorrupt)
}
