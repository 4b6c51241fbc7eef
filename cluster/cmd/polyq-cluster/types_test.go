package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// writeTypedLayer writes a layer with ids, and with the types that no plain value has. Its decimals differ only in their
// last digit, and its instants have another order than their text.
func writeTypedLayer(t *testing.T, path string, cents int64, geometry func(x float64) orb.Geometry) {
	schema := &column.Schema{HasIDs: true, ID: column.Field{Name: "key", Type: column.Int}, Fields: []column.Field{
		{Name: "price", Type: column.Decimal, Precision: 18, Scale: 2},
		{Name: "seen", Type: column.Timestamp, Scale: 3, UTC: true},
		{Name: "small", Type: column.Float32},
		{Name: "real", Type: column.Float},
		{Name: "blob", Type: column.Bytes},
	}}
	b := column.NewBatch(schema)
	b.Len = 60
	for i := range int64(b.Len) {
		b.IDs.Ints = append(b.IDs.Ints, 7*i+1)
		require.NoError(t, b.Geometry.AppendOrb(geometry(float64(i))))
		if i%7 == 3 {
			for k := range b.Columns {
				b.Columns[k].AppendNull()
			}
			continue
		}
		b.Columns[0].Ints = append(b.Columns[0].Ints, cents+i%3)
		b.Columns[1].Ints = append(b.Columns[1].Ints, 1_700_000_000_000+500*i)
		b.Columns[2].Floats = append(b.Columns[2].Floats, float64(float32(i)/10))
		b.Columns[3].Floats = append(b.Columns[3].Floats, float64(i%3-1)*1e16+float64(i)/3)
		b.Columns[4].Text.Append(fmt.Sprint("\xff\x00", i%2))
	}
	w, err := loaders.CreateBatches(path, schema, "EPSG:2154")
	require.NoError(t, err)
	require.NoError(t, w.WriteBatch(b))
	require.NoError(t, w.Close())
}

func TestTypesReachTheOutputAsOnOneMachine(t *testing.T) {
	polyq := buildPolyq(t)
	t.Chdir(t.TempDir())
	writeTypedLayer(t, "zones.gpkg", 1200, func(x float64) orb.Geometry { return orb.Bound{Min: orb.Point{x, 0}, Max: orb.Point{x + 9.5, 9}} })
	const beyondADouble = 999_999_999_999_999_900 // which a GeoPackage and FlatGeobuf refuse
	writeTypedLayer(t, "roads.parquet", beyondADouble, func(x float64) orb.Geometry { return orb.LineString{{x, 1}, {x + 3.3, 7}, {x + 20, 10}} })
	require.NoError(t, os.Mkdir("one", 0o700))
	const aggregates = "min(seen),max(price),first(blob),min(small),distinct(price),sum(real),mean(real),mean(price),wmean(real),apportion(small)"
	for output, args := range map[string]string{
		"join.parquet":    "join zones.gpkg roads.parquet",
		"join.polyq":      "join roads.parquet zones.gpkg",
		"overlay.parquet": "overlay roads.parquet zones.gpkg",
		"overlay.fgb":     "overlay zones.gpkg zones.gpkg",
		"classes.parquet": "summarize zones.gpkg roads.parquet --by price,blob --agg " + aggregates,
		"totals.geojson":  "summarize zones.gpkg roads.parquet --agg " + aggregates,
	} {
		many := polyqCluster(t, args+" --runner prism --broadcast 0 --partitions 8 --split-size 50000 -o "+output)
		require.Zero(t, many.status, many.stderr)
		if filepath.Ext(output) == ".polyq" { // which one machine's join does not write
			require.Zero(t, execute(t, polyq, "convert "+output+" -o saved.parquet").status)
			output = "saved.parquet"
		}
		one := execute(t, polyq, args+" -o "+filepath.Join("one", output))
		require.Zero(t, one.status, one.stderr)

		want, err := os.ReadFile(filepath.Join("one", output))
		require.NoError(t, err)
		got, err := os.ReadFile(output)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(want, got), output)
	}
}
