package loaders_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

// inFolderWithStore moves to a new folder, which has a folder "store" with an old layer of each name.
func inFolderWithStore(t *testing.T, names ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("store", 0o700))
	for _, name := range names {
		_, err := loaders.Write(filepath.Join("store", name), everyType())
		require.NoError(t, err)
	}
}

func requireWrites(t *testing.T, path string, readAs ...string) {
	t.Helper()
	_, err := loaders.Write(path, grid(5))
	require.NoError(t, err)
	for _, name := range readAs {
		back, err := loaders.Read(name)
		require.NoError(t, err)
		require.Equal(t, grid(5).Rows, back.Rows, name)
		require.Zero(t, back.CRS.EPSG(), name)
	}
}

func TestALinksTargetIsReplacedWhole(t *testing.T) {
	for _, ext := range []string{".shp", ".csv", ".zip", ".geojson"} {
		for _, target := range []string{"store/old" + ext, "store/absent" + ext} {
			inFolderWithStore(t, "old"+ext)
			require.NoError(t, os.Symlink(target, "first"+ext))
			require.NoError(t, os.Symlink("first"+ext, "out"+ext))
			requireWrites(t, "out"+ext, target, "out"+ext)
			assert.Len(t, folderContents(t, "."), 3, "nothing is written beside the links")
		}
	}
}

func TestALayerOfLinksStaysWhole(t *testing.T) {
	inFolderWithStore(t, "old.shp")
	for _, ext := range []string{".shp", ".shx", ".dbf", ".cpg", ".prj"} {
		require.NoError(t, os.Symlink("store/old"+ext, "out"+ext))
	}
	require.NoError(t, os.WriteFile("out.qix", nil, 0o600))
	requireWrites(t, "out.shp", "out.shp", "store/old.shp")
	assert.NoFileExists(t, "out.qix")
}

func TestLinksToAnotherLayerDoNotChangeIt(t *testing.T) {
	inFolderWithStore(t, "old.shp")
	before := folderContents(t, "store")
	for _, ext := range []string{".dbf", ".prj", ".cpg"} {
		require.NoError(t, os.Symlink("store/old"+ext, "soft"+ext))
		require.NoError(t, os.Link("store/old"+ext, "hard"+ext))
	}
	require.NoError(t, os.Link("store/old.shp", "hard.shp"))
	requireWrites(t, "soft.shp", "soft.shp")
	requireWrites(t, "hard.shp", "hard.shp")
	assert.Equal(t, before, folderContents(t, "store"))
}

func TestLinksThatAreRefused(t *testing.T) {
	inFolderWithStore(t, "old.shp")
	before := folderContents(t, "store")
	require.NoError(t, os.WriteFile("mixed.dbf", nil, 0o600))
	for link, c := range map[string]struct{ target, words string }{
		"mixed.shp":  {"store/old.shp", "mixed.dbf is no link"},
		"table.shp":  {"store/old.dbf", "not a .shp"},
		"circle.csv": {"circle.csv", "circle"},
	} {
		require.NoError(t, os.Symlink(c.target, link))
		_, err := loaders.Write(link, grid(1))
		assert.ErrorContains(t, err, c.words)
	}
	_, err := loaders.Write("store/old.dbf", grid(1), loaders.As(loaders.CSV), loaders.Protect("mixed.shp"))
	assert.ErrorIs(t, err, loaders.ErrProtected)
	assert.Equal(t, before, folderContents(t, "store"))
}

func TestADescriptorIsAppendedTo(t *testing.T) {
	if _, err := os.Stat("/dev/fd"); err != nil {
		t.Skip(err)
	}
	inFolderWithStore(t)
	require.NoError(t, os.WriteFile("log", []byte("kept\n"), 0o600))
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	require.NoError(t, err)
	defer log.Close()
	path := "/dev/fd/" + strconv.Itoa(int(log.Fd()))
	_, err = loaders.Write(path, grid(2), loaders.As(loaders.CSV))
	require.NoError(t, err)
	assert.Equal(t, "kept\n"+encode(t, grid(2), loaders.As(loaders.CSV)), folderContents(t, ".")["log"])
}

func TestStaleIndexesGoAndThoseOfOtherLayersStay(t *testing.T) {
	for _, c := range []struct{ stale, kept []string }{
		{stale: []string{"a.idm", "a.ind", "a.NAME.atx", "a.Größe.ATX", "a.ain", "a.aih", "a.fbn", "a.fbx", "a.ixs", "a.mxs", "a.sbn"}},
		{kept: []string{"a.ind", "a.tab", "a.v2.NAME.atx", "a.v2.atx", "a.v2.shp", "ab.NAME.atx"}},
	} {
		folder := t.TempDir()
		for _, name := range slices.Concat(c.stale, c.kept) {
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), nil, 0o600))
		}
		requireWrites(t, filepath.Join(folder, "a.shp"))
		want := slices.Concat(c.kept, []string{"a.cpg", "a.dbf", "a.shp", "a.shx"})
		assert.ElementsMatch(t, want, slices.Collect(maps.Keys(folderContents(t, folder))))
	}
}
