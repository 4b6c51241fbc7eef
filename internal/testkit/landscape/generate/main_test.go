package main

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func read(t *testing.T, path string) *loaders.Table {
	t.Helper()
	table, err := loaders.Read(path)
	require.NoError(t, err)
	require.Empty(t, table.Warnings)
	require.Equal(t, landscape.EPSG, table.CRS.EPSG())
	return table
}

// Tables are compared rather than bytes, so that line endings do not matter.
func TestTestdataIsWhatTheGeneratorMakes(t *testing.T) {
	j := defaults()
	j.folder = t.TempDir()
	require.NoError(t, j.run())
	for _, name := range []string{"parcels.geojson", "bands.geojson", "contours.geojson"} {
		made, committed := read(t, filepath.Join(j.folder, name)), read(t, testenv.Root("testdata", name))
		made.Path = committed.Path
		assert.True(t, reflect.DeepEqual(made, committed), "%s differs: go run ./internal/testkit/landscape/generate", name)
	}
}

func TestWritesShapefiles(t *testing.T) {
	j := defaults()
	j.folder, j.format, j.parcels, j.resolution = filepath.Join(t.TempDir(), "new"), "shp", 77, 20
	require.NoError(t, j.run())
	assert.Equal(t, 77, read(t, filepath.Join(j.folder, "parcels.shp")).Len())
	assert.Equal(t, len(j.Bands(20)), read(t, filepath.Join(j.folder, "bands.shp")).Len())
}

func TestBadFlagsWriteNothing(t *testing.T) {
	for _, spoil := range []func(*job){
		func(j *job) { j.parcels = -1 },
		func(j *job) { j.resolution = 0 },
		func(j *job) { j.Side = 0 },
		func(j *job) { j.format = "doc" },
	} {
		j := defaults()
		j.folder = filepath.Join(t.TempDir(), "new")
		spoil(&j)
		require.Error(t, j.run())
		_, err := os.Stat(j.folder)
		assert.ErrorIs(t, err, os.ErrNotExist)
	}
}
