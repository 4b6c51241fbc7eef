package cluster_test

import (
	"math"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/paulmach/orb"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/cluster/internal/prismtest"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/landscape"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
	"github.com/polyq/polyq/processor"
)

func realLayer(t *testing.T, name string) []orb.Geometry {
	table, err := loaders.Read(testenv.Shared(t, "data", name+".shp"), loaders.SkipAttributes())
	require.NoError(t, err)
	return table.Geometries
}

func square(x, y, side float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon()
}

var bowTie = orb.Polygon{{{0, 0}, {4, 4}, {4, 0}, {0, 4}, {0, 0}}}

// Package job has more real layers, without the cost of a runner.
func TestRealLayers(t *testing.T) {
	for _, c := range []struct {
		left, right string
		question    processor.Predicate
	}{
		{"parcels", "bands", cut},
		{"counties", "land", processor.Within},
		{"counties", "counties", processor.Touches},
	} {
		t.Run(c.left+" "+string(c.question)+" "+c.right, func(t *testing.T) {
			tr := trial{left: realLayer(t, c.left), right: realLayer(t, c.right)}
			require.Positive(t, tr.agrees(t, c.question, 64, broadcast))
		})
	}
}

// On a lattice, the sides of boxes fall on the borders of partitions, which are drawn through vertices.
func TestEveryPredicateOnALattice(t *testing.T) {
	var tr trial
	for i := range 144 {
		x, y := float64(i%12), float64(i/12)
		tr.left = append(tr.left, square(x, y, 2), orb.Point{x, y}, orb.LineString{{x, y}, {x + 3, y}})
		tr.right = append(tr.right, square(x, y, float64(1+i%4)), orb.Point{x, y})
	}
	tr.distance = 2
	for _, p := range append(processor.Predicates(), cut) {
		require.Positive(t, tr.agrees(t, p, 64, broadcast), p)
	}
}

func TestNearlyDegenerateShapes(t *testing.T) {
	for seed := range 6 {
		var tr trial
		shapes := awkward.New(seed, 12)
		for range 40 {
			tr.left, tr.right = append(tr.left, shapes.Geometry(8)), append(tr.right, shapes.Geometry(8))
		}
		require.Positive(t, tr.agrees(t, cut, 16))
	}
}

func TestSkewAndOneHugeFeature(t *testing.T) {
	land := landscape.Landscape{Seed: 1}
	extremes := []orb.Geometry{square(-1e12, -1e12, 2e12), orb.Point{1e15, -1e15}}
	tr := trial{left: append(land.Clustered(5000), extremes...), right: append(land.BandLayer(60), extremes...), distance: 25}
	for _, p := range []processor.Predicate{processor.DWithin, cut} {
		require.Greater(t, tr.agrees(t, p, 64, broadcast), 10_000)
	}
}

func TestInfiniteDistance(t *testing.T) {
	points := []orb.Geometry{orb.Point{0, 0}, orb.Point{1e9, 5}, orb.Point{-3, -1e9}}
	require.Equal(t, 9, trial{left: points, right: points, distance: math.Inf(1)}.agrees(t, processor.DWithin, 4))
}

// At the equator, a thousandth of a degree is 111.3 m.
func TestADistanceInMetresCrossesTheMeridian(t *testing.T) {
	tr := trial{
		left:   []orb.Geometry{orb.Point{179.9995, 0}},
		right:  []orb.Geometry{orb.Point{-179.99949, 0}, orb.Point{-179.9995, 0}, orb.Point{179, 0}},
		metres: 112,
	}
	for _, limit := range []int{0, 100} {
		got, err := tr.onPrism(t, processor.DWithin, cluster.AssumeCRS("EPSG:4326"), cluster.Broadcast(limit))
		require.NoError(t, err)
		require.Equal(t, []processor.Piece{{Pair: processor.Pair{Left: 0, Right: 1}}}, got)
	}
}

func TestEdgesAcrossTheMeridian(t *testing.T) {
	band := func(longitude float64) []orb.Geometry {
		return []orb.Geometry{nil, orb.Polygon{{{longitude, -19}, {-longitude, -19}, {-longitude, -16}, {longitude, -16}, {longitude, -19}}}}
	}
	places := []orb.Geometry{orb.Point{179, -17}, orb.Point{47, -17}} // in Fiji, and in Madagascar
	degrees := cluster.AssumeCRS("EPSG:4326")
	for name, c := range map[string]struct {
		longitude float64
		options   []cluster.Option
		place     int
	}{
		"the short way":    {177, []cluster.Option{degrees}, 0},
		"planar":           {177, []cluster.Option{degrees, cluster.Planar()}, 1},
		"without a system": {177, nil, 1},
		"as it is told":    {160, []cluster.Option{degrees, cluster.Antimeridian(polyq.Cross)}, 0},
	} {
		got, err := trial{left: band(c.longitude), right: places}.onPrism(t, processor.Contains, c.options...)
		require.NoError(t, err, name)
		require.Equal(t, []processor.Piece{{Pair: processor.Pair{Left: 1, Right: c.place}}}, got, name)
	}
	_, err := trial{left: band(160), right: places}.onPrism(t, processor.Contains, degrees)
	require.ErrorContains(t, err, "left: row 1: the edge from (160, -19)")
}

func TestInvalidEmptyAndNil(t *testing.T) {
	odd := []orb.Geometry{
		nil, orb.Polygon{}, orb.MultiPolygon{{}, square(1, 1, 2)}, orb.LineString{}, orb.Collection{}, bowTie,
		orb.Polygon{{{0, 0}, {3, 0}, {3, 3}}},
		orb.Polygon{square(0, 0, 1)[0], square(20, 20, 1)[0]}, // the repair has a larger box than the shell
		orb.Polygon{{{0, 0}, {1, 1}, {0, 0}, {0, 0}}},
		orb.LineString{{2, 2}, {2, 2}},
		square(2, 2, 3)[0], square(19, 19, 4).Bound(), orb.Collection{square(0, 0, 1), square(3, 3, 1)},
		orb.Collection{orb.Point{9, 9}, square(0, 0, 1)},
	}
	for _, tr := range []trial{
		{left: odd, right: odd},
		{left: append([]orb.Geometry{orb.Point{math.NaN(), 0}}, odd...), right: odd, policy: processor.Skip},
	} {
		require.Positive(t, tr.agrees(t, processor.Intersects, 8, broadcast))
		require.Positive(t, tr.agrees(t, cut, 8, broadcast))
	}
}

func TestEmptySides(t *testing.T) {
	some := []orb.Geometry{square(0, 0, 1)}
	for _, tr := range []trial{{}, {left: some}, {right: some}} {
		require.Zero(t, tr.agrees(t, processor.Intersects, 0, broadcast))
	}
}

func TestARefusedGeometryIsNamed(t *testing.T) {
	good := []orb.Geometry{square(0, 0, 1)}
	_, err := trial{left: good, right: []orb.Geometry{nil, nil, bowTie}, policy: processor.Error}.
		onPrism(t, processor.Intersects, cluster.Names("a.shp", "b.shp"))
	require.ErrorContains(t, err, "b.shp: row 2: ")

	_, err = trial{left: []orb.Geometry{nil, orb.Point{math.Inf(1), 0}}, right: good}.onPrism(t, cut)
	require.ErrorContains(t, err, "left: row 1: coordinate is not finite")
}

func TestBadArguments(t *testing.T) {
	_, s := beam.NewPipelineWithRoot()
	features := source(s, nil)
	refused := func(_ beam.PCollection, err error) {
		t.Helper()
		require.ErrorIs(t, err, processor.ErrArgument)
	}
	refused(cluster.Join(s, features, features, "near"))
	refused(cluster.Overlay(s, features, features, overlay.Union))
	refused(cluster.Join(s, features, features, processor.DWithin))
	refused(cluster.Overlay(s, features, features, overlay.Intersection, cluster.Distance(1)))
	refused(cluster.Join(s, features, beam.Create(s, 1), processor.Within))
	refused(cluster.Join(s, beam.PCollection{}, features, processor.Within))
	refused(cluster.Join(beam.Scope{}, features, features, processor.Within))
	for _, option := range []cluster.Option{
		cluster.Distance(-1), cluster.Distance(math.NaN()), cluster.Invalid("mend"),
		cluster.AssumeCRS("EPSG:4326"), cluster.Antimeridian("west"), cluster.By("name"), cluster.Partitions(-1), cluster.Partitions(1 << 30), cluster.Broadcast(-1),
	} {
		refused(cluster.Join(s, features, features, processor.DWithin, cluster.Distance(1), option))
	}
}

// The example has no output comment, for `go test` would then start Prism wherever it ran.
func TestExample(t *testing.T) {
	prismtest.Require(t)
	for _, example := range []func(){ExampleJoin, ExampleOverlay, ExampleSummarize, ExampleGeodesic} {
		require.NotPanics(t, example)
	}
}
