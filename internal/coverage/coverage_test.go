package coverage

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

// collect returns the area of each of two groups, and the most vertices that came at a time.
func collect(t *testing.T, c *Collector, geometries []orb.Geometry) (areas [2]float64, most int) {
	t.Helper()
	defer c.Close()
	for i, g := range geometries {
		require.NoError(t, c.Add(i%2, g))
	}
	require.NoError(t, c.Finish(func(p Patches) error {
		for i, g := range p.Geometries {
			shape, err := geom.NewShape(g)
			require.NoError(t, err)
			areas[p.Groups[i]] += shape.Area()
		}
		most = max(most, geom.CountVertices(orb.Collection(p.Geometries)))
		return nil
	}))
	return areas, most
}

func TestSpilledBoxesCoverTheirCells(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	const load = 400
	random := rand.New(rand.NewPCG(1, 1))
	covered := [2]map[[2]int]bool{{}, {}}
	var boxes []orb.Geometry
	for i := range 3000 {
		x, y, size := random.IntN(200), random.IntN(200), 1+random.IntN(4)
		boxes = append(boxes, orb.Bound{Min: orb.Point{float64(x), float64(y)}, Max: orb.Point{float64(x + size), float64(y + size)}}.ToPolygon())
		for cell := range size * size {
			covered[i%2][[2]int{x + cell%size, y + cell/size}] = true
		}
	}
	c := newCollector(t.Context(), 2, load)
	areas, most := collect(t, c, boxes)
	assert.Equal(t, [2]float64{float64(len(covered[0])), float64(len(covered[1]))}, areas)
	assert.NotEmpty(t, c.kept.spilled)
	assert.Less(t, most, 2*load)
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestLoadsChangeOnlyTheRounding(t *testing.T) {
	land := landscape.Landscape{Seed: 2}
	geometries := append(land.ParcelLayer(600), land.BandLayer(40)...)
	want, _ := collect(t, New(t.Context(), 1), geometries)
	for _, load := range []int{300, 3000} {
		got, _ := collect(t, newCollector(t.Context(), 1, load), geometries)
		assert.InEpsilonSlice(t, want[:], got[:], 1e-11)
		again, _ := collect(t, newCollector(t.Context(), 3, load), geometries)
		assert.Equal(t, got, again)
	}
}

// TestTilingsAreKeptAsOutlines has squares of a grid in two groups, some twice and some missing, whose rings turn
// either way and repeat a vertex.
func TestTilingsAreKeptAsOutlines(t *testing.T) {
	const side = 120
	for _, load := range []int{1500, loadVertices} {
		random := rand.New(rand.NewPCG(2, 2))
		var squares []orb.Geometry
		covered := 0.0
		for cell := range side * side {
			block, inner := cell/100, cell%100 // blocks of 10 by 10, which keep clear of each other
			low := orb.Point{float64(block%12*11 + inner%10), float64(block/12*11 + inner/10)}
			ring := orb.Bound{Min: low, Max: orb.Point{low[0] + 1, low[1] + 1}}.ToRing()
			ring = append(ring, ring[0])
			if random.IntN(2) == 0 {
				ring.Reverse()
			}
			copies := []int{0, 2, 1}[min(random.IntN(100), 2)]
			squares = append(squares, slices.Repeat([]orb.Geometry{orb.Polygon{ring}}, 2*copies)...)
			covered += float64(min(copies, 1))
		}
		c := newCollector(t.Context(), 1, load)
		areas, _ := collect(t, c, squares)
		assert.Equal(t, [2]float64{covered, covered}, areas)
		assert.Less(t, c.kept.vertices, len(squares))
	}
}

func TestNoRoomToSpill(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	c := newCollector(t.Context(), 1, 4)
	defer c.Close()
	assert.ErrorContains(t, c.Add(0, orb.Bound{Max: orb.Point{1, 1}}.ToPolygon()), "temporary file")
}
