package loaders_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/loaders"
)

// eachFile runs a benchmark on many small features, and on a few large ones, in each format.
func eachFile(b *testing.B, run func(b *testing.B, path string, table *loaders.Table)) {
	b.Helper()
	parcels := grid(20_000)
	parcels.Geometries = landscape.Landscape{}.ParcelLayer(parcels.Len())
	bands := &loaders.Table{Geometries: landscape.Landscape{}.BandLayer(600)}
	for _, name := range []string{"parcels.shp", "parcels.geojson", "parcels.csv", "bands.shp", "bands.geojson", "bands.csv"} {
		table := parcels
		if name[0] == 'b' {
			table = bands
		}
		b.Run(name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), name)
			_, err := loaders.Write(path, table)
			require.NoError(b, err)
			info, err := os.Stat(path)
			require.NoError(b, err)
			b.SetBytes(info.Size())
			b.ReportAllocs()
			run(b, path, table)
		})
	}
}

func BenchmarkRead(b *testing.B) {
	eachFile(b, func(b *testing.B, path string, _ *loaders.Table) {
		for b.Loop() {
			_, err := loaders.Read(path)
			require.NoError(b, err)
		}
	})
}

func BenchmarkWrite(b *testing.B) {
	eachFile(b, func(b *testing.B, path string, table *loaders.Table) {
		for b.Loop() {
			_, err := loaders.Write(path, table)
			require.NoError(b, err)
		}
	})
}

func BenchmarkScan(b *testing.B) {
	eachFile(b, func(b *testing.B, path string, _ *loaders.Table) {
		for b.Loop() {
			f, err := loaders.OpenFile(path)
			require.NoError(b, err)
			header, err := f.Header(b.Context(), 0)
			require.NoError(b, err)
			for _, err := range f.Scan(b.Context(), header.All(), nil, nil, nil) {
				require.NoError(b, err)
			}
			require.NoError(b, f.Close())
		}
	})
}
