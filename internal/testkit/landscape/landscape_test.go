package landscape_test

import (
	"fmt"
	"hash/fnv"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

var landscapes = []landscape.Landscape{{}, {Seed: 1, Side: 3}, {Seed: 2, Side: 12345.6789}, {Seed: 3, Side: 1e5}}

func TestParcelsTileTheSquare(t *testing.T) {
	for _, l := range landscapes {
		for _, n := range []int{1, 2, 3, 17, 44, 45, 124, 125, 400, 5003} {
			layer := l.ParcelLayer(n)
			require.Len(t, layer, n)
			requireTiling(t, l.Bound(), layer)
		}
	}
}

func TestParcelCodesAreUnique(t *testing.T) {
	codes := map[string]bool{}
	for parcel := range (landscape.Landscape{}).Parcels(3000) {
		codes[parcel.Code] = true
	}
	assert.Len(t, codes, 3000)
}

func TestParcelsAreMadeOnDemand(t *testing.T) {
	var layer []orb.Geometry
	for parcel := range (landscape.Landscape{}).Parcels(2_000_000_000) {
		if layer = append(layer, parcel.Polygon); len(layer) == 100 {
			break
		}
	}
	require.Len(t, layer, 100)
	for _, g := range layer {
		requireValid(t, g.(orb.Polygon))
	}
}

func TestBandsTileTheSquare(t *testing.T) {
	for _, l := range landscapes {
		for _, resolution := range []int{1, 2, 7, 100} {
			requireTiling(t, l.Bound(), l.BandLayer(resolution))
		}
	}
}

func TestContoursPartTheBands(t *testing.T) {
	l := landscape.Landscape{Seed: 4}
	bandOnLeft, holes := map[edge]landscape.Band{}, 0
	for _, band := range l.Bands(100) {
		holes += len(band.Polygon) - 1
		for _, e := range edges(band.Polygon...) {
			if !e.on(l.Bound()) {
				bandOnLeft[e] = band
			}
		}
	}
	assert.Positive(t, holes)
	levels, count := map[int]bool{}, 0
	for _, contour := range l.Contours(100) {
		levels[contour.Elev] = true
		for _, e := range edges(orb.Ring(contour.Line)) {
			require.Equal(t, contour.Elev, bandOnLeft[e].ElevMin)
			require.Equal(t, contour.Elev, bandOnLeft[edge{e.b, e.a}].ElevMax)
			count++
		}
	}
	assert.Len(t, bandOnLeft, 2*count)
	assert.Len(t, levels, (landscape.Highest-landscape.Lowest)/landscape.Step-1)
}

func TestScatteredPolygons(t *testing.T) {
	const n, grid = 10_000, 20
	fullestCell := func(l landscape.Landscape, layer []orb.Geometry) int {
		require.Len(t, layer, n)
		square, counts, most := l.Bound(), map[[2]int]int{}, 0
		for _, g := range layer {
			requireValid(t, g.(orb.Polygon))
			require.True(t, geom.BoxOf(square).Covers(geom.BoxOf(g.Bound())))
			p, size := g.Bound().Center(), (square.Right()-square.Left())/grid
			cell := [2]int{int((p.X() - square.Left()) / size), int((p.Y() - square.Bottom()) / size)}
			counts[cell]++
			most = max(most, counts[cell])
		}
		return most
	}
	for _, l := range landscapes {
		assert.Less(t, fullestCell(l, l.Scattered(n)), 2*n/(grid*grid))
		assert.Greater(t, fullestCell(l, l.Clustered(n)), 10*n/(grid*grid))
	}
}

// The digest is the same with GOAMD64=v3, where the compiler fuses what it may.
func TestSeedFixesEveryBit(t *testing.T) {
	digest := func(seed uint64) uint64 {
		l, h := landscape.Landscape{Seed: seed}, fnv.New64a()
		fmt.Fprint(h, l.ParcelLayer(2000), l.BandLayer(100), l.Scattered(2000), l.Clustered(2000))
		return h.Sum64()
	}
	assert.Equal(t, uint64(0xe7fda356f90665cb), digest(1))
	assert.NotEqual(t, digest(1), digest(2))
}

type edge struct{ a, b geom.Point }

func edges(rings ...orb.Ring) []edge {
	var all []edge
	for _, ring := range rings {
		for i := 1; i < len(ring); i++ {
			all = append(all, edge{geom.PointOf(ring[i-1]), geom.PointOf(ring[i])})
		}
	}
	return all
}

func (e edge) on(square orb.Bound) bool {
	return e.a.X == e.b.X && (e.a.X == square.Left() || e.a.X == square.Right()) ||
		e.a.Y == e.b.Y && (e.a.Y == square.Bottom() || e.a.Y == square.Top())
}

func (e edge) meets(f edge) bool {
	return e.a.Box().Union(e.b.Box()).Intersects(f.a.Box().Union(f.b.Box())) &&
		geom.Orient(e.a, e.b, f.a)*geom.Orient(e.a, e.b, f.b) <= 0 &&
		geom.Orient(f.a, f.b, e.a)*geom.Orient(f.a, f.b, e.b) <= 0
}

func signedArea(ring orb.Ring) float64 {
	sum, o := 0.0, geom.PointOf(ring[0])
	for _, e := range edges(ring) {
		sum += (e.a.X-o.X)*(e.b.Y-o.Y) - (e.a.Y-o.Y)*(e.b.X-o.X)
	}
	return sum / 2
}

// requireValid checks that rings are closed and turn the right way, and that edges meet only the next.
func requireValid(t *testing.T, polygon orb.Polygon) {
	t.Helper()
	for i, ring := range polygon {
		require.True(t, ring.Closed())
		require.Equal(t, i == 0, signedArea(ring) > 0)
		require.True(t, geom.BoxOf(polygon[0].Bound()).Covers(geom.BoxOf(ring.Bound())))
	}
	all, starts := edges(polygon...), map[geom.Point]bool{}
	for i, e := range all {
		starts[e.a] = true
		for _, f := range all[:i] {
			if e.a != f.b && e.b != f.a && e.meets(f) {
				t.Fatalf("%v meets %v", e, f)
			}
		}
	}
	require.Equal(t, len(all), len(starts), "a vertex repeats")
}

// requireTiling checks that the areas add up, and that every inner edge is used once each way.
func requireTiling(t *testing.T, square orb.Bound, layer []orb.Geometry) {
	t.Helper()
	area, uses := 0.0, map[edge]int{}
	for _, g := range layer {
		polygon := g.(orb.Polygon)
		requireValid(t, polygon)
		for _, ring := range polygon {
			area += signedArea(ring)
		}
		for _, e := range edges(polygon...) {
			uses[e]++
		}
	}
	require.InEpsilon(t, math.Abs(signedArea(square.ToRing())), area, 1e-9)
	for e, n := range uses {
		if n != 1 || !e.on(square) && uses[edge{e.b, e.a}] != 1 {
			t.Fatalf("edge %v is not shared by exactly two neighbours", e)
		}
	}
}
