package geoparquet_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/loaders"
)

// In Parquet all the circles fit one batch as they are stored, and take 90 MB once they are followed.
func TestCirclesAreDecodedAFewAtATime(t *testing.T) {
	const count = 20_000
	text := []byte("n,geometry\n")
	for n := range count {
		text = fmt.Appendf(text, "%d,\"CIRCULARSTRING(%[2]d 0,%[2]d 2,%[2]d 0)\"\n", n, n%7)
	}
	csv := filepath.Join(t.TempDir(), "circles.csv")
	require.NoError(t, os.WriteFile(csv, text, 0o600))

	for _, path := range []string{"testdata/large/circles.parquet", "testdata/large/*cles.parquet", "testdata/large/circles-table.parquet", csv} {
		file, header := openFile(t, path, loaders.Workers(1))
		condition, err := expr.Compile("n >= 10", header.Fields)
		require.NoError(t, err)
		before, next := liveBytes(), 10
		for b, err := range file.Scan(t.Context(), header.All(), []*expr.Condition{condition}, nil, nil) {
			require.NoError(t, err)
			assert.Less(t, liveBytes()-before, 40<<20, path)
			for row := range b.Len {
				line := b.Geometry.At(row).XY
				require.Equal(t, next, b.Number(row), path)
				require.EqualValues(t, next, b.Columns[0].Value(row).Int, path)
				require.Len(t, line, 283, path)
				require.Equal(t, orb.Point{float64(next % 7), 0}, line[0], path)
				next++
			}
		}
		assert.Equal(t, count, next, path)
	}
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}
