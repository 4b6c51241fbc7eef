package loaders_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

func area(t *loaders.Table) (sum float64) {
	for _, g := range t.Geometries {
		if g != nil {
			sum += planar.Area(g)
		}
	}
	return sum
}

func valuesOf(tb testing.TB, t *loaders.Table, name string) (values []any) {
	tb.Helper()
	i := slices.IndexFunc(t.Fields, func(f loaders.Field) bool { return f.Name == name })
	require.GreaterOrEqual(tb, i, 0, "no field %s in %v", name, t.Fields)
	for _, row := range t.Rows {
		values = append(values, row[i])
	}
	return values
}

func TestFilesAsUsersBringThem(t *testing.T) {
	folder := testenv.Shared(t, "inputs")
	lines, err := os.ReadFile(filepath.Join(folder, "expected.jsonl"))
	require.NoError(t, err)
	// The expected areas are after repair, which is not this package's job.
	needsRepair := map[string]bool{"made/bowtie.geojson": true}
	unnamed := map[string]string{"found/latin1.shp": "windows-1252"}
	for line := range bytes.Lines(lines) {
		var want struct {
			File     string
			Features int
			Area     float64
			Values   map[string]json.RawMessage
		}
		require.NoError(t, json.Unmarshal(line, &want))
		t.Run(want.File, func(t *testing.T) {
			table, err := loaders.Read(filepath.Join(folder, want.File), loaders.Encoding(unnamed[want.File]))
			require.NoError(t, err)
			assert.Equal(t, want.Features, table.Len())
			if !needsRepair[want.File] {
				assert.InDelta(t, want.Area, area(table), max(0.001, 1e-6*want.Area))
			}
			for name, values := range want.Values {
				got, err := json.Marshal(valuesOf(t, table, name))
				require.NoError(t, err)
				var compact bytes.Buffer
				require.NoError(t, json.Compact(&compact, values))
				assert.Equal(t, compact.String(), string(got))
			}
		})
	}
}

func TestRealLayers(t *testing.T) {
	for name, want := range map[string]struct{ features, vertices int }{
		"parcels": {2008, 41749}, "bands": {1164, 440835}, "contours": {1163, 215842}, "forest": {444, 108651},
		"tundra": {217, 106253}, "counties": {3230, 68159}, "land": {8385, 600647},
	} {
		table, err := loaders.Read(testenv.Shared(t, "data", name+".shp"))
		require.NoError(t, err)
		assert.Equal(t, want.features, table.Len(), name)
		assert.Equal(t, want.vertices, geom.CountVertices(orb.Collection(table.Geometries)), name)
		assert.Empty(t, table.Warnings, name)
	}
}
