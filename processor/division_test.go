package processor_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/processor"
)

// wavyBands returns three nested bands of 12,000 vertices that share their borders, and a small square on them.
func wavyBands() []orb.Geometry {
	wavy := func(radius float64) orb.Ring {
		ring := make(orb.Ring, 6000, 6001)
		for i := range ring {
			angle := 2 * math.Pi * float64(i) / float64(len(ring))
			r := radius + 0.05*math.Sin(200*angle)
			ring[i] = orb.Point{r * math.Cos(angle), r * math.Sin(angle)}
		}
		return append(ring, ring[0])
	}
	return []orb.Geometry{
		orb.Polygon{wavy(0.5), wavy(0.25)}, square(0.3, 0, 0.3), orb.Polygon{wavy(0.75), wavy(0.5)}, orb.Polygon{wavy(1), wavy(0.75)},
	}
}

// requireSmallQueries holds small queries, half of them at vertices, to the edge index.
func requireSmallQueries(t *testing.T, layer *processor.Layer, geometries []orb.Geometry) {
	t.Helper()
	shapes, random := shapesOf(geometries), rand.New(rand.NewPCG(1, 1))
	for i := range 200 {
		p := pointIn(random, orb.Bound{}.Pad(1))
		if vertices := shapes[i/2%len(shapes)].Vertices(); i%2 == 0 {
			p = vertices[random.IntN(len(vertices))].Orb()
		}
		window := p.Bound().Pad(0.02 * random.Float64())
		line := orb.LineString{p, window.Max}
		for q, found := range [][]int{collect(t, layer.Point(p)), collect(t, layer.Window(window)), collect(t, layer.Region(line))} {
			query := shapesOf([]orb.Geometry{p, window, line})[q]
			var want []int
			for row, shape := range shapes {
				if geom.Intersects(shape, query) {
					want = append(want, row)
				}
			}
			require.Equal(t, want, found, "query %d at %v", q, p)
		}
	}
}

func TestComponentsInTheBoxFilter(t *testing.T) {
	t.Parallel()
	geometries := wavyBands()
	eager := layerOf(t, geometries, processor.Eager(), processor.NoRaster())
	restored, err := restore(save(t, eager))
	require.NoError(t, err)
	for _, layer := range []*processor.Layer{eager, restored} {
		requireSmallQueries(t, layer, geometries)
		notLast := processor.Filter(func(row int) bool { return row != 3 })
		require.Empty(t, collect(t, layer.Window(orb.Point{0.88, 0}.Bound(), notLast)))

		changed := slices.Clone(geometries)
		changed[2] = square(-0.5, -0.5, 0.5)
		require.NoError(t, layer.Update(2, changed[2]))
		requireSmallQueries(t, layer, changed)
	}
}

func TestComponentsOfSlantingPolygons(t *testing.T) {
	t.Parallel()
	geometries := []orb.Geometry{landscape.Star(600), landscape.Comb(600)}
	requireSmallQueries(t, layerOf(t, geometries, processor.NoRaster()), geometries)
	requireSmallQueries(t, layerOf(t, geometries, processor.Eager()), geometries)
}

type countingReader struct {
	*bytes.Reader
	read atomic.Int64
}

func (r *countingReader) ReadAt(data []byte, offset int64) (int, error) {
	r.read.Add(int64(len(data)))
	return r.Reader.ReadAt(data, offset)
}

func TestASmallQueryReadsOnlyNearbyComponents(t *testing.T) {
	t.Parallel()
	data := save(t, layerOf(t, wavyBands()))
	file := &countingReader{Reader: bytes.NewReader(data)}
	layer, err := restoreFrom(file, len(data))
	require.NoError(t, err)
	p := orb.Point{-0.43, -0.45}
	require.Equal(t, []int{2}, collect(t, layer.Point(p)))
	require.Equal(t, []int{2}, collect(t, layer.Window(p.Bound().Pad(0.01))))
	require.Equal(t, []int{2}, collect(t, layer.Region(square(p[0], p[1], 0.01))))
	require.Less(t, file.read.Load(), int64(12000*16/2), "half of one band's coordinates")
}
