package job

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// scattered returns squares, lines and points in a region. Some reach its upper and right sides.
func scattered(seed uint64, region orb.Bound) (all []orb.Geometry) {
	r := rand.New(rand.NewPCG(seed, 0))
	width, height := region.Right()-region.Left(), region.Top()-region.Bottom()
	for range 60 {
		place := func() orb.Point {
			return orb.Point{region.Left() + r.Float64()*width, region.Bottom() + r.Float64()*height}
		}
		beyond := func(p orb.Point) orb.Point {
			return orb.Point{min(p[0]+r.Float64()*width/12, region.Right()), min(p[1]+r.Float64()*height/12, region.Top())}
		}
		corner, start := place(), place()
		all = append(all, orb.Bound{Min: corner, Max: beyond(corner)}.ToPolygon(), orb.LineString{start, beyond(start)}, place())
	}
	return all
}

func region(west, south, east, north float64) orb.Bound {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

func TestDistancesAreThoseOfOneMachine(t *testing.T) {
	world, mercator := region(-180, -90, 180, 90), region(-20e6, -15e6, 20e6, 15e6)
	for name, c := range map[string]struct {
		system      loaders.CRS
		left, right orb.Bound
		metres      float64
		onGlobe     bool
	}{
		"the world":           {"EPSG:4326", world, world, 400e3, true},
		"across the meridian": {"EPSG:4326", region(178, 60, 180, 62), region(-180, 60, -178, 62), 30e3, true},
		"across a pole":       {"EPSG:4326", region(0, 89, 20, 90), region(-170, 89, -150, 90), 30e3, true},
		"a turn apart":        {"EPSG:4326", region(0, -60, 360, 60), region(-180, -60, 180, 60), 0, true},
		"without a limit":     {"EPSG:4326", world, world, math.Inf(1), true},
		"Mercator":            {"EPSG:3857", mercator, mercator, 400e3, true},
		"far from its zone":   {"EPSG:32631", region(2.5e6, 4e6, 2.6e6, 4.1e6), region(2.5e6, 4e6, 2.6e6, 4.1e6), 2e3, true},
		"one in its zone":     {"EPSG:32631", region(0, 4e6, 3e6, 5e6), region(4e5, 4e6, 6e5, 5e6), 20e3, false},
		"in feet":             {"EPSG:2263", region(9e5, 1e5, 1e6, 2e5), region(9e5, 1e5, 1e6, 2e5), 500, false},
	} {
		t.Run(name, func(t *testing.T) {
			left, right := withValues(scattered(1, c.left), c.system), withValues(scattered(2, c.right), c.system)
			var want []processor.Pair
			join := polyq.Join(polyq.FromTable(left), polyq.FromTable(right), processor.DWithin, polyq.Distance(polyq.Length(c.metres)))
			for f, err := range join.Features(t.Context()) {
				require.NoError(t, err)
				want = append(want, processor.Pair{Left: f.Int("left_id"), Right: f.Int("right_id")})
			}
			require.NotEmpty(t, want)

			q := question(Join, processor.DWithin, c.metres)
			q.CRS = string(c.system)
			q.InMetres = true
			sides := [2][]Item{admitted(t, left.Geometries, processor.Repair), admitted(t, right.Geometries, processor.Repair)}
			w := planned(t, q, sides, 16)
			require.Equal(t, c.onGlobe, w.globe != nil)
			require.Len(t, w.plan.Cells.Boxes, 16)
			var got []processor.Pair
			for _, r := range run(t, w, sides) {
				got = append(got, r.Pair)
			}
			require.Equal(t, want, got)
		})
	}
}

func TestSummariesMeasureAsOneMachineDoes(t *testing.T) {
	north, farEast := region(1e6, 8e6, 1.1e6, 8.1e6), region(2.5e6, 4e6, 2.6e6, 4.1e6)
	for name, c := range map[string]struct {
		summaryCase
		system loaders.CRS
		region orb.Bound
	}{
		"degrees":             {summaryCase{}, "EPSG:4326", region(0, 40, 20, 80)},
		"Mercator":            {summaryCase{unit: polyq.Hectares}, "EPSG:3857", north},
		"Mercator on the map": {summaryCase{unit: polyq.Hectares, planar: true}, "EPSG:3857", north},
		"near, in Mercator":   {summaryCase{predicate: processor.DWithin, distance: 1000}, "EPSG:3857", north},
		"near, and geodesic":  {summaryCase{predicate: processor.DWithin, distance: 5000, geodesic: true}, "EPSG:2263", region(9e5, 1e5, 1e6, 2e5)},
		"far from its zone":   {summaryCase{}, "EPSG:32631", farEast},
	} {
		t.Run(name, func(t *testing.T) {
			c.zones, c.data = withValues(scattered(1, c.region), c.system), withValues(scattered(2, c.region), c.system)
			c.aggregates = weighted
			require.Positive(t, c.agrees(t, 16, false))
		})
	}
}
