package geoparquet_test

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/loaders"
)

func TestRoundTripOfNumbersThatRepeat(t *testing.T) {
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
		got := read(t, path)
		require.Equal(t, table.Rows, got.Rows)
		for i, want := range table.Rows {
			if x, ok := want[1].(float64); ok {
				require.Equal(t, math.Signbit(x), math.Signbit(got.Rows[i][1].(float64)))
			}
		}
		info, err := os.Stat(path)
		require.NoError(t, err)
		sizes[kinds] = info.Size()
	}
	require.Less(t, sizes[2]-sizes[1], int64(2*rows/4), "two kinds take about a bit for each value")
}
