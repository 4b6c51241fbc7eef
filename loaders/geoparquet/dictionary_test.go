package geoparquet_test

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestAnotherReaderGetsNumbersThatRepeat(t *testing.T) {
	type row struct {
		N *int64   `parquet:"n,optional"`
		X *float64 `parquet:"x,optional"`
	}
	random := rand.New(rand.NewPCG(1, 2))
	sizes := map[int]int64{}
	const rows = 4000
	for _, kinds := range []int{1, 2, 300, rows / 4, rows} {
		table := &loaders.Table{}
		table.Fields = []loaders.Field{{Name: "n", Type: loaders.Int}, {Name: "x", Type: loaders.Float}}
		for i := range rows {
			kind := random.IntN(kinds)
			values := []any{int64(kind) << 40, math.Copysign(float64(kind/2)/100, float64(kind%2)-0.5)} // both zeros too
			if i%7 == 0 {
				values[i%2] = nil
			}
			table.Rows = append(table.Rows, values)
			table.Geometries = append(table.Geometries, orb.Point{1, 2})
		}
		path := write(t, table)
		got, err := parquet.ReadFile[row](path)
		require.NoError(t, err)
		require.Len(t, got, rows)
		for i, want := range table.Rows {
			require.Equal(t, want[0] == nil, got[i].N == nil)
			require.Equal(t, want[1] == nil, got[i].X == nil)
			if n, ok := want[0].(int64); ok {
				require.Equal(t, n, *got[i].N)
			}
			if x, ok := want[1].(float64); ok {
				require.Equal(t, math.Float64bits(x), math.Float64bits(*got[i].X))
			}
		}
		require.Equal(t, table.Rows, read(t, path).Rows)
		info, err := os.Stat(path)
		require.NoError(t, err)
		sizes[kinds] = info.Size()
	}
	require.Less(t, sizes[2]-sizes[1], int64(2*rows/4), "two kinds take about a bit for each value")
}
