package geom_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/crowds"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
)

// fanAt returns what stays valid of many tries at a triangle with a corner at the hub.
func fanAt(src *awkward.Source, hub orb.Point) (fan orb.MultiPolygon) {
	for range 60 {
		if more := slices.Concat(fan, orb.MultiPolygon{{{hub, src.Point(), src.Point(), hub}}}); awkward.Valid(more) {
			fan = more
		}
	}
	return fan
}

// awkwardPair returns two geometries, which often have a hub, or retrace themselves.
func awkwardPair(seed int) (pair [2]orb.Geometry) {
	src := awkward.New(seed, 3+seed%5)
	hub := src.Point()
	for i := range pair {
		switch src.IntN(4) {
		case 0:
			pair[i] = fanAt(src, hub)
		case 1:
			lines := src.Lines(12)
			for range src.IntN(9) {
				lines = append(lines, orb.LineString{hub, src.Point()})
			}
			pair[i] = slices.DeleteFunc(lines, func(line orb.LineString) bool { return !awkward.Valid(line) })
		default:
			pair[i] = src.Geometry(8)
		}
	}
	return pair
}

// covered joins the stretches that are not outside, where one goes on from another. For lines, the two ways of
// splitting need to agree on no more than that.
func covered(stretches []geom.Stretch) (joined []geom.Stretch) {
	for i, s := range stretches {
		switch {
		case s.Side == geom.Outside:
		case i > 0 && stretches[i-1].Path == s.Path && stretches[i-1].Side != geom.Outside:
			joined[len(joined)-1].To = s.To
			joined[len(joined)-1].Hi = s.Hi
		default:
			s.Side = geom.Inside
			joined = append(joined, s)
		}
	}
	return joined
}

func TestCrowdedWayEqualsPlainWay(t *testing.T) {
	t.Parallel()
	var plain, crowded geom.Splitter
	for seed := range testenv.Rounds(500) {
		pair := awkwardPair(seed)
		a, b := awkward.Shape(pair[0]), awkward.Shape(pair[1])
		m := plain.Relate(a, b)
		require.Equal(t, m.String(), crowded.RelateCrowded(a, b, false).String(), "seed %d", seed)

		wantA, wantB := plain.Split(a, b)
		gotA, gotB := crowded.SplitCrowded(a, b)
		require.Equal(t, covered(wantA), covered(gotA), "seed %d", seed)
		require.Equal(t, covered(wantB), covered(gotB), "seed %d", seed)
		if b.Dimension() == geom.Areas {
			require.True(t, slices.Equal(wantA, gotA), "seed %d", seed)
			partial := crowded.RelateCrowded(a, b, true)
			require.Equal(t,
				[]bool{m.Touches(), m.Within(), m.Covers(), m.Overlaps(), m.Crosses()},
				[]bool{partial.Touches(), partial.Within(), partial.Covers(), partial.Overlaps(), partial.Crosses()},
				"seed %d", seed)
		}
		if a.Dimension() != geom.Areas && b.Dimension() != geom.Areas {
			require.Equal(t, m.Intersects(), geom.CrowdedEdgesMeet(a, b), "seed %d", seed)
		}
		if !m.Intersects() && a.NumPaths() > 0 && b.NumPaths() > 0 {
			require.InDelta(t, geom.Distance(a, b), geom.CrowdedDistance(a, b), 1e-14*(a.Length()+b.Length()), "seed %d", seed)
		}
	}
}

func TestCrowdedCoversEqualsRationals(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(24) {
		src := awkward.New(seed, 16)
		g := src.Polygons(40)
		covers, locate := awkward.Shape(g).CrowdedCovers(), oracle.Locator(g)
		for range 100 {
			p := src.Point()
			require.Equal(t, locate(p) != int(geom.Exterior), covers(geom.PointOf(p)), "seed %d, %v", seed, p)
		}
	}
}

// Rings are added one at a time, and kept if they only touch, so the flaws are the least that can be.
func TestCrowdedRingsEqualPlainRings(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Rounds(24) {
		src := awkward.New(seed, 6+seed%12)
		hub := src.Point()
		var parts orb.MultiPolygon
		var rings []orb.Ring
		for range 150 {
			ring := src.Ring(3+src.IntN(3), 2+src.IntN(5+seed%12))
			if src.IntN(2) == 0 {
				ring[0], ring[len(ring)-1] = hub, hub
			}
			more := slices.Concat(parts, orb.MultiPolygon{{ring}})
			want, flawed := awkward.Shape(more).Touches(false)
			got, crowdedFlawed := awkward.Shape(more).Touches(true)
			require.Equal(t, flawed, crowdedFlawed, "seed %d", seed)
			require.Equal(t, want, got, "seed %d", seed)
			if flawed {
				require.Nil(t, geom.NestCrowded(append(rings, ring)), "seed %d", seed)
				continue
			}
			parts = more
			rings = append(rings, ring)
			require.Equal(t, geom.Nest(rings), geom.NestCrowded(rings), "seed %d", seed)
		}
	}
}

// These are large enough to spend their budgets, so the switch from one way to the other is tested too.
func TestCrowds(t *testing.T) {
	t.Parallel()
	const n = 600
	matrices := map[string]string{
		"star": "212101212", "fan": "FF2F01212", "fanOfHoles": "21211F2F2", "comb": "212111212",
		"spiral": "FF2FF1212", "squares": "FF2FF1212", "circles": "FF2FF1212", "strips": "FF2FF1212",
		"spokes": "0F1FF0102", "onePlace": "FF0FFF0F2", "parked": "FF1FF0102", "shuttle": "FF1FF0102", "routes": "1F1FF0102",
	}
	var splitter geom.Splitter
	for _, kind := range crowds.Kinds() {
		a, b := awkward.Shape(kind.Make(n, 0)), awkward.Shape(kind.Make(n, 0.5))
		require.Nil(t, a.Flaw(), kind.Name)
		require.True(t, splitter.Relate(a, a).Equals(), kind.Name)
		m := splitter.Relate(a, b)
		require.Equal(t, matrices[kind.Name], m.String(), kind.Name)
		require.Equal(t, m.Intersects(), geom.Intersects(a, b), kind.Name)
		if kind.Name == "strips" || kind.Name == "shuttle" {
			gap := map[string]float64{"strips": 0.25, "shuttle": 0.5}[kind.Name] / math.Sqrt2
			require.InDelta(t, gap, geom.Distance(a, b), 1e-9, kind.Name)
			require.True(t, geom.WithinDistance(a, b, gap+1e-9), kind.Name)
			require.False(t, geom.WithinDistance(a, b, gap-1e-9), kind.Name)
		}
	}
}

func TestFlawInACrowd(t *testing.T) {
	t.Parallel()
	strips := crowds.Strips(2000, 0)
	for _, i := range []int{0, 700, 1999} {
		corner := strips[i][0][0]
		triangle := func(x float64) orb.Geometry {
			at := orb.Point{corner[0] + x, corner[1] + 0.5}
			ring := orb.Ring{at, {at[0] + 0.1, at[1]}, {at[0] + 0.1, at[1] + 0.01}, at}
			return append(orb.MultiPolygon{{ring}}, strips...)
		}
		require.Equal(t, geom.SelfIntersection, awkward.Shape(triangle(0.45)).Flaw().Reason)
		require.Equal(t, geom.NestedShells, awkward.Shape(triangle(0.6)).Flaw().Reason)
		require.Nil(t, awkward.Shape(triangle(0.9)).Flaw())
	}
}

func TestOwnEdgePairsInACrowd(t *testing.T) {
	t.Parallel()
	s := awkward.Shape(append(orb.MultiPolygon(crowds.Strips(800, 0)), crowds.Strips(800, 0.25)...))
	var contact geom.Contact
	var want, got [][2]int
	for first, ring := range s.Paths() {
		for i := first; i < first+len(ring)-1; i++ {
			for j := i + 2; j < len(s.Vertices()); j++ {
				if j%5 != 4 && s.Edge(i).Meet(s.Edge(j), &contact) { // every ring has five vertices
					want = append(want, [2]int{i, j})
				}
			}
		}
	}
	require.True(t, s.OwnEdgePairs(func(i, j int) bool {
		if s.Edge(i).Meet(s.Edge(j), &contact) {
			got = append(got, [2]int{i, j})
		}
		return true
	}))
	slices.SortFunc(got, func(p, q [2]int) int { return slices.Compare(p[:], q[:]) })
	require.Equal(t, want, got)
}

// BenchmarkGrowth shows that ten times the size takes not much over ten times as long.
func BenchmarkGrowth(b *testing.B) {
	var splitter geom.Splitter
	for _, kind := range crowds.Kinds() {
		for _, job := range []struct {
			name string
			run  func(s, t *geom.Shape)
		}{
			{"validate", func(s, _ *geom.Shape) { _ = s.Flaw() }},
			{"relate", func(s, t *geom.Shape) { splitter.Relate(s, t) }},
			{"splitSelf", func(s, _ *geom.Shape) { splitter.Split(s, s) }},
			{"distance", func(s, t *geom.Shape) { geom.Distance(s, t) }},
		} {
			for _, n := range []int{1000, 10000} {
				b.Run(fmt.Sprintf("%s/%s/%d", kind.Name, job.name, n), func(b *testing.B) {
					s, t := awkward.Shape(kind.Make(n, 0)), awkward.Shape(kind.Make(n, 0.5))
					for b.Loop() {
						job.run(s, t)
					}
				})
			}
		}
	}
}
