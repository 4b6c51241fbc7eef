package cut_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
)

// hardLayers are n features whose boxes nearly all meet.
var hardLayers = []struct {
	name    string
	feature func(i, n float64) orb.Geometry
}{
	{"repeated points", func(i, _ float64) orb.Geometry { return orb.Point{float64(int(i) % 3), 0} }},
	{"shared road", func(i, _ float64) orb.Geometry { return orb.LineString{{0, 0}, {1, 1}, {2, 0}, {3, 1}, {9, i}} }},
	{"stretches of a line", func(i, n float64) orb.Geometry { return orb.LineString{{i, 2 * i}, {i + n, 2 * (i + n)}} }},
	{"identical polygons", func(_, _ float64) orb.Geometry { return disc(0, 0, 1, 12) }},
	{"closed fan", func(i, n float64) orb.Geometry { return orb.Ring{{}, polar(n, i/n), polar(n, (i+1)/n), {}} }},
	{"open fan", func(i, n float64) orb.Geometry { return orb.Ring{{}, polar(n, i/n), polar(n, (i+0.5)/n), {}} }},
	{"adjacent strips", func(i, n float64) orb.Geometry { return strip(i, 1, n) }},
	{"separate strips", func(i, n float64) orb.Geometry { return strip(i, 0.5, n) }},
	{"concentric discs", func(i, _ float64) orb.Geometry { return disc(0, 0, i+1, 12) }},
	{"concentric rings", func(i, _ float64) orb.Geometry { return orb.Polygon{disc(0, 0, i+1.5, 12), disc(0, 0, i+1, 12)} }},
}

func strip(x, width, height float64) orb.Ring {
	return orb.Ring{{x, 0}, {x + width, 0}, {x + width + height, height}, {x + height, height}, {x, 0}}
}

// hardRepairs are invalid polygons of about n vertices or rings.
var hardRepairs = []struct {
	name    string
	polygon func(n int) orb.Polygon
}{
	{"ring traced again and again", func(n int) orb.Polygon { return orb.Polygon{slices.Repeat(disc(0, 0, 1, 12), n)} }},
	{"identical rings", func(n int) orb.Polygon { return slices.Repeat(orb.Polygon{disc(0, 0, 1, 12)}, n) }},
	{"concentric rings", func(n int) (rings orb.Polygon) {
		for i := range n {
			rings = append(rings, disc(0, 0, float64(i+1), 12))
		}
		return rings
	}},
	{"jitter", func(n int) orb.Polygon {
		random := rand.New(rand.NewPCG(1, 1))
		ring := make(orb.Ring, n)
		for i := range ring {
			ring[i] = orb.Point{float64(random.IntN(3)), float64(random.IntN(3))}
		}
		return orb.Polygon{ring}
	}},
	{"flower", flower},
	{"bow ties", bowTies},
	{"twisted star", func(n int) orb.Polygon {
		ring := make(orb.Ring, n)
		for i := range ring {
			ring[i] = polar(float64(1+999*(i%2)), float64(i)/float64(n))
		}
		ring[1], ring[3] = ring[3], ring[1]
		return orb.Polygon{ring}
	}},
}

// flower returns a ring that comes back to the origin after each of n petals.
func flower(n int) orb.Polygon {
	var ring orb.Ring
	for i := range n {
		ring = append(ring, orb.Point{}, orb.Point{float64(2 * i), 1}, orb.Point{float64(2*i + 1), 1})
	}
	return orb.Polygon{append(ring, orb.Point{})}
}

// bowTies returns a ring of n petals whose edges cross at the point (1, 0), where it has no vertex. N must be even.
func bowTies(n int) orb.Polygon {
	var ring orb.Ring
	for i := 0; i < n; i += 2 {
		x := float64(i)
		ring = append(ring, orb.Point{1 + x, 1}, orb.Point{1 - x, -1}, orb.Point{-x, -1}, orb.Point{2 + x, 1})
	}
	return orb.Polygon{append(ring, orb.Point{float64(n), 2}, orb.Point{1, 2}, ring[0])}
}

// Each pair of edges that noding tests polls Cancelled once.
func TestRepairThroughOnePoint(t *testing.T) {
	t.Parallel()
	const n = 1000
	for _, ring := range []struct {
		polygon orb.Polygon
		area    float64
	}{
		{flower(n), n / 2},
		{bowTies(n), n/2 + n - 1}, // with the bar that closes it
	} {
		polls := 0
		c := cut.Cutter{Cancelled: func() bool { polls++; return false }}
		repaired, err := c.Repair(ring.polygon)
		require.NoError(t, err)
		require.NoError(t, geom.Validate(repaired))
		require.InDelta(t, ring.area, awkward.Shape(repaired).Area(), 1e-6)
		require.Less(t, polls, n*n/5)
	}
}

// BenchmarkGrowth runs each job at two sizes. Ten times the size should take about ten times as long.
func BenchmarkGrowth(b *testing.B) {
	var c cut.Cutter
	run := func(name string, n int, job func()) {
		b.Run(fmt.Sprintf("%s/%d", name, n), func(b *testing.B) {
			for b.Loop() {
				job()
			}
		})
	}
	sizes := []int{200, 2000}
	for _, layer := range hardLayers {
		for _, n := range sizes {
			size := float64(n)
			shapes := shapesOf(many(n, func(i float64) orb.Geometry { return layer.feature(i, size) })...)
			frame := awkward.Shape(orb.Bound{Min: orb.Point{-0.5, -size / 2}, Max: orb.Point{3 * size, size / 2}})
			run("dissolve/"+layer.name, n, func() { c.Dissolve(shapes, 0) })
			run("subtract/"+layer.name, n, func() { c.Subtract(frame, shapes) })
		}
	}
	for _, repair := range hardRepairs {
		for _, n := range sizes {
			polygon := repair.polygon(n)
			run("repair/"+repair.name, n, func() { _, _ = c.Repair(polygon) })
		}
	}
}
