package loaders_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

// wavyRing returns an anticlockwise ring of n edges, between 1 and 1.1 times the radius from its centre.
func wavyRing(x, y, radius float64, n int) orb.Ring {
	ring := make(orb.Ring, n, n+1)
	for i := range ring {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		r := radius * (1.05 + 0.05*math.Sin(float64(i)/10))
		ring[i] = orb.Point{x + r*cos, y + r*sin}
	}
	return append(ring, ring[0])
}

func reversed(ring orb.Ring) orb.Ring {
	ring.Reverse()
	return ring
}

// A lakeland describes a row of shells, each with a square array of holes.
type lakeland struct {
	shells, side int
	scattered    bool // the holes are out of line and out of order
	islands      bool // each hole has an island
}

// build returns the polygons with their rings turned as a shapefile has them.
func (l lakeland) build() orb.MultiPolygon {
	const holeEdges = 12
	random := rand.New(rand.NewPCG(7, 8))
	side := float64(l.side)
	var all orb.MultiPolygon
	for s := range l.shells {
		left := 2 * side * float64(s%100)
		bottom := 2 * side * float64(s/100)
		land := orb.Polygon{reversed(wavyRing(left+side/2, bottom+side/2, 0.8*side, 8+l.side*l.side/2))}
		for i, cell := range random.Perm(l.side * l.side) {
			shift := orb.Point{0.5, 0.5}
			if l.scattered {
				shift = orb.Point{0.3 + 0.4*random.Float64(), 0.3 + 0.4*random.Float64()}
			} else {
				cell = i
			}
			x := left + float64(cell%l.side) + shift[0]
			y := bottom + float64(cell/l.side) + shift[1]
			land = append(land, wavyRing(x, y, 0.2, holeEdges))
			if l.islands {
				all = append(all, orb.Polygon{reversed(wavyRing(x, y, 0.1, holeEdges))})
			}
		}
		all = append(all, land)
	}
	return all
}

func TestLakelandsReadBack(t *testing.T) {
	for _, l := range []lakeland{{2, 40, false, false}, {1, 40, true, true}, {300, 2, true, true}} {
		want := l.build()
		back, _ := roundTrip(t, "a.shp", &loaders.Table{Geometries: []orb.Geometry{want}})
		require.True(t, orb.Equal(want, back.Geometries[0]), "%+v", l)
	}
}

// BenchmarkReadHoles reads 40,000 holes in one record. For comparison, "apart" has a record for each ring.
func BenchmarkReadHoles(b *testing.B) {
	run := func(name string, geometries ...orb.Geometry) {
		b.Run(name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "a.shp")
			_, err := loaders.Write(path, &loaders.Table{Geometries: geometries})
			require.NoError(b, err)
			for b.Loop() {
				_, err := loaders.Read(path, loaders.Workers(1), loaders.SkipAttributes())
				require.NoError(b, err)
			}
			vertices := geom.CountVertices(orb.Collection(geometries))
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*vertices), "ns/vertex")
		})
	}
	var apart []orb.Geometry
	for _, ring := range (lakeland{shells: 1, side: 200}).build()[0] {
		apart = append(apart, orb.Polygon{ring})
	}
	run("apart", apart...)
	run("rows", lakeland{shells: 1, side: 200}.build())
	run("scattered", lakeland{shells: 1, side: 200, scattered: true}.build())
	run("islands", lakeland{shells: 1, side: 200, scattered: true, islands: true}.build())
	run("100 shells", lakeland{shells: 100, side: 20, scattered: true}.build())
	run("10000 shells", lakeland{shells: 10_000, side: 2, scattered: true}.build())
}
