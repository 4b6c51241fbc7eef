package column_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/column"
)

func TestEachRowKeepsItsOwnOrdinates(t *testing.T) {
	line := func(z, m []float64) column.Flat {
		return column.Flat{Parts: []column.Part{{Form: column.LineString, Count: 2}}, XY: []orb.Point{{0, 0}, {1, 1}}, Z: z, M: m}
	}
	describe := func(g column.Geometries) (rows []string) {
		for row := range g.Len() {
			rows = append(rows, fmt.Sprint(g.At(row).Z, g.At(row).M))
		}
		return rows
	}
	var g column.Geometries
	g.Append(line(nil, nil))
	g.Append(line([]float64{1, 2}, nil))
	assert.Error(t, g.Build(func(f *column.Flat) error {
		f.Add(line([]float64{8, 8}, []float64{9, 9}))
		return errors.New("damaged")
	}))
	g.Append(line(nil, nil))
	assert.NoError(t, g.Build(func(f *column.Flat) error {
		f.Add(line(nil, nil))
		f.SetZM(len(f.XY)-2, math.NaN(), 3)
		return nil
	}))

	assert.Equal(t, []string{"[] []", "[1 2] []", "[] []", "[] []", "[] [3 NaN]"}, describe(g))
	assert.Equal(t, column.Z|column.M, g.Ordinates())
	some := g.Take([]int{1, column.NoRow, 3})
	assert.Equal(t, []string{"[1 2] []", "[] []", "[] []"}, describe(some))
	assert.Equal(t, column.Z, some.Ordinates())
}
