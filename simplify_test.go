package polyq_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/crowds"
	"github.com/polyq/polyq/internal/testkit/oracle"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
)

// patchwork returns rows that tile a square. They are made of the triangles of a lattice, whose inner points are shaken.
func patchwork(t *testing.T, random *rand.Rand, side int, shake float64) (rows []orb.Geometry) {
	t.Helper()
	lattice := map[[2]int]orb.Point{}
	at := func(x, y int) orb.Point {
		if _, ok := lattice[[2]int{x, y}]; !ok {
			p := orb.Point{float64(x), float64(y)}
			if x%side != 0 && y%side != 0 {
				p = orb.Point{p[0] + shake*(random.Float64()-0.5), p[1] + shake*(random.Float64()-0.5)}
			}
			lattice[[2]int{x, y}] = p
		}
		return lattice[[2]int{x, y}]
	}
	triangles := make([][]orb.Geometry, 4)
	phase := 10 * random.Float64()
	add := func(a, b, c orb.Point) {
		row := int(2 + math.Sin(a[0]/2+phase) + math.Sin(c[1]/2*math.Cos(phase)+a[0]/3))
		if random.IntN(25) == 0 {
			row = random.IntN(4)
		}
		triangles[row%4] = append(triangles[row%4], orb.Polygon{{a, b, c, a}})
	}
	for i := range side * side {
		x, y := i%side, i/side
		add(at(x, y), at(x+1, y), at(x+1, y+1))
		add(at(x, y), at(x+1, y+1), at(x, y+1))
	}
	for _, some := range triangles {
		row, err := overlay.UnionAll(some)
		require.NoError(t, err)
		if row != nil {
			rows = append(rows, row)
		}
	}
	return rows
}

// strands returns wandering lines, rings and points, none of which crosses itself or another.
func strands(random *rand.Rand) (rows []orb.Geometry) {
	var edges []orb.LineString
	for range 12 {
		line := orb.LineString{{float64(random.IntN(24)) / 2, float64(random.IntN(24)) / 2}}
		for range random.IntN(40) {
			from := line[len(line)-1]
			to := orb.Point{from[0] + float64(random.IntN(9)-4)/2, from[1] + float64(random.IntN(9)-4)/2}
			meets := func(e orb.LineString) bool {
				return e[1] != from && geom.Intersects(geom.ShapeOf(e), geom.ShapeOf(orb.LineString{from, to}))
			}
			if to != from && !slices.ContainsFunc(edges, meets) {
				line = append(line, to)
				edges = append(edges, orb.LineString{from, to})
			}
		}
		switch ring := (orb.Polygon{append(orb.Ring(slices.Clone(line)), line[0])}); {
		case len(line) == 1:
			rows = append(rows, line[0])
		case awkward.Valid(ring):
			rows = append(rows, ring)
		default:
			rows = append(rows, line)
		}
	}
	return rows
}

// assortedRows returns a small layer of a kind that the seed picks.
func assortedRows(t *testing.T, seed int) []orb.Geometry {
	t.Helper()
	source := awkward.New(seed/4, 12)
	switch seed % 4 {
	case 0:
		return append(patchwork(t, source.Rand, 8, float64(seed/4%2)/2), orb.MultiPoint{{2.5, 3.25}, {4, 4}, {6.5, 1}})
	case 1:
		return strands(source.Rand)
	case 2:
		return []orb.Geometry{source.Geometry(20)}
	}
	return []orb.Geometry{source.Geometry(12), source.Geometry(12), source.Collection(5)}
}

type flatPath struct {
	form   column.Form
	points []orb.Point
}

func flatPaths(t *testing.T, rows ...orb.Geometry) (paths []flatPath) {
	t.Helper()
	var flat column.Flat
	require.NoError(t, flat.AddOrb(orb.Collection(rows)))
	for form, points := range flat.Paths() {
		paths = append(paths, flatPath{form, points})
	}
	return paths
}

// follows reports whether a path is some of another's vertices, in order, and each that is left out is near the edge that replaces it.
func follows(kept, given []orb.Point, isNear func(a, b, p orb.Point) bool) bool {
	if len(given) == 1 || len(kept) == 1 {
		return len(given) == len(kept) && given[0] == kept[0]
	}
	for next := 1; next < len(given) && kept[0] == given[0]; next++ {
		if given[next] == kept[1] && follows(kept[1:], given[next:], isNear) {
			return true
		}
		if !isNear(kept[0], kept[1], given[next]) {
			break
		}
	}
	return false
}

func requireSimplified(t *testing.T, given, got []orb.Geometry, isNear func(a, b, p orb.Point) bool) {
	t.Helper()
	before, after := flatPaths(t, given...), flatPaths(t, got...)
	require.Len(t, after, len(before))
	for i, path := range before {
		points := path.points
		if path.form == column.Ring {
			start := slices.Index(points, after[i].points[0])
			points = slices.Concat(points[start:], points[1:start+1])
			require.Equal(t, geom.Winding(geom.AsPoints(slices.Compact(slices.Clone(points)))), geom.Winding(geom.AsPoints(after[i].points)))
		}
		if path.form != column.MultiPoint {
			points = slices.Compact(slices.Clone(points))
		}
		require.True(t, follows(after[i].points, points, isNear), "%v is no simpler form of %v", after[i].points, points)
	}
}

func TestSimplifyKeepsEveryRelation(t *testing.T) {
	var all, dropped int
	for seed := range testenv.Rounds(200) {
		given := assortedRows(t, seed)
		box := orb.Collection(given).Bound()
		tolerance := planar.Distance(box.Min, box.Max) * []float64{0, 0.03, 0.1, 0.3, 10}[seed%5]
		job := polyq.Simplify(polyq.FromGeometries(given), tolerance)
		got := geometries(t, job)
		about := []any{"seed %d: %s", seed, wkt.MarshalString(orb.Collection(given))}

		requireSimplified(t, given, got, func(a, b, p orb.Point) bool {
			return oracle.WithinDistance(orb.LineString{a, b}, p, tolerance+1e-12*planar.Distance(a, b))
		})
		for i, g := range got {
			require.NoError(t, geom.Validate(g), about...)
			for j, h := range got[:i] {
				var splitter geom.Splitter
				require.Equal(t, splitter.Relate(geom.ShapeOf(given[i]), geom.ShapeOf(given[j])), splitter.Relate(geom.ShapeOf(g), geom.ShapeOf(h)), about...)
			}
		}
		whole, err := overlay.Simplify(orb.Collection(given), tolerance)
		require.NoError(t, err)
		require.Equal(t, wkt.MarshalString(orb.Collection(got)), wkt.MarshalString(whole), about...)

		vertices := geom.CountVertices(orb.Collection(given))
		require.Equal(t, vertices-geom.CountVertices(whole), job.Stats().MovedVertices)
		all += vertices
		dropped += job.Stats().MovedVertices
	}
	assert.Greater(t, dropped, all/5)
}

func TestSimplifiedPatchworkHasNoGaps(t *testing.T) {
	for seed := range testenv.Rounds(30) {
		given := patchwork(t, rand.New(rand.NewPCG(uint64(seed), 1)), 12, 0.5)
		requireTiling(t, geometries(t, polyq.Simplify(polyq.FromGeometries(given), 0.5+float64(seed%4))), seed)
	}
}

// requireTiling requires that some rows have no gap or overlap, and returns their area.
func requireTiling(t *testing.T, rows []orb.Geometry, seed int) float64 {
	t.Helper()
	whole, err := overlay.UnionAll(rows)
	require.NoError(t, err, "seed %d", seed)
	require.IsType(t, orb.Polygon{}, whole, "seed %d", seed)
	require.Len(t, whole, 1, "seed %d leaves a gap", seed)
	for i, g := range rows {
		for _, h := range rows[:i] {
			m := new(geom.Splitter).Relate(geom.ShapeOf(g), geom.ShapeOf(h))
			require.Equal(t, geom.Nothing, m[geom.Interior][geom.Interior], "seed %d leaves an overlap", seed)
		}
	}
	return planar.Area(whole)
}

// asCSV returns a layer's rows as text, with no header.
func asCSV(t *testing.T, layer *polyq.Layer) string {
	t.Helper()
	_, rows, _ := strings.Cut(encoded(t, layer, polyq.As(loaders.CSV)), "\n")
	return strings.TrimSpace(strings.NewReplacer(`"`, "", "\r", "").Replace(rows))
}

// ofWKT returns a layer of some geometries, which may have heights and measures.
func ofWKT(rows string, options ...polyq.Option) *polyq.Layer {
	text := "WKT\n\"" + strings.ReplaceAll(rows, "\n", "\"\n\"") + "\"\n"
	return fromText(text, options...)
}

func TestSimplifyCases(t *testing.T) {
	for name, c := range map[string]struct{ given, want string }{
		"heights and measures stay": {"LINESTRING ZM (0 0 1 2,5 0.1 3 4,9 0 5 6,9 9 7 8)", "LINESTRING ZM (0 0 1 2,9 0 5 6,9 9 7 8)"},
		"a ring loses its start":    {"POLYGON Z ((5 0 1,9 0 2,9 9 3,0 0 4,5 0 1))", "POLYGON Z ((9 0 2,9 9 3,0 0 4,9 0 2))"},
		"a point keeps its side":    {"POINT (5 0.2)\nLINESTRING (0 0,5 0.5,9 0)", ""},
		"a point is not in the way": {"POINT (1 0.4)\nLINESTRING (0 0,5 0.5,9 0)", "POINT (1 0.4)\nLINESTRING (0 0,9 0)"},
		"a T-junction stays":        {"LINESTRING (0 0,4 0.5,8 0)\nLINESTRING (2 0.25,2 9)", ""},
		"a speck keeps its corners": {"POLYGON ((0 0,0.1 0,0 0.1,0 0))", ""},
		"two lines do not merge":    {"LINESTRING (0 0,9 0)\nLINESTRING (0 0,4 0.5,9 0)", ""},
		"nested lines go together":  {"LINESTRING (0 0,4 0.9,9 0)\nLINESTRING (0 -0.1,4 0.8,9 -0.1)", "LINESTRING (0 0,9 0)\nLINESTRING (0 -0.1,9 -0.1)"},
	} {
		if c.want == "" {
			c.want = c.given
		}
		assert.Equal(t, asCSV(t, ofWKT(c.want)), asCSV(t, polyq.Simplify(ofWKT(c.given), 1)), name)
	}
}

func TestSimplifyCountsASharedBorderOnce(t *testing.T) {
	job := polyq.Simplify(ofWKT("POLYGON ((0 0,10 0,10.5 5,10 10,0 10,0 0))\nPOLYGON ((10 0,20 0,20 10,10 10,10.5 5,10 0))"), 1)
	assert.Equal(t, 2, count(t, job))
	assert.Equal(t, 2, job.Stats().MovedVertices)
	assert.InDelta(t, 2.5, job.Stats().MovedArea, 1e-12)
}

func TestSimplifyOnTheGround(t *testing.T) {
	earth := ground.New(6378137, 1/298.257223563)
	random := rand.New(rand.NewPCG(1, 1))
	for _, latitude := range []float64{0, 45, -80} {
		line := orb.LineString{{10, latitude}}
		for i := range 300 {
			line = append(line, orb.Point{line[i][0] + 0.001*random.Float64(), line[i][1] + 0.001*random.Float64()})
		}
		given := []orb.Geometry{line}
		degrees := polyq.FromGeometries(given, polyq.AssumeCRS("EPSG:4326"))
		got := geometries(t, polyq.Simplify(degrees, 40*polyq.Metre))
		farthest := 0.0
		requireSimplified(t, given, got, func(a, b, p orb.Point) bool {
			farthest = max(farthest, earth.Distance(geom.ShapeOf(orb.LineString{a, b}), geom.ShapeOf(p), 1e3))
			return farthest <= 40
		})
		assert.Greater(t, farthest, 35.0)
		inMercator := geometries(t, polyq.Simplify(degrees, 40*polyq.Metre, polyq.CRS("EPSG:3857")))
		assert.InDelta(t, geom.CountVertices(got[0]), geom.CountVertices(inMercator[0]), 4)

		_, err := polyq.Simplify(degrees, 40).Count(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument)
	}
}

func TestSimplifyKeepsTheHalvesAtTheMeridianTogether(t *testing.T) {
	island := ofWKT("POLYGON ((179 0,-179 0.5,-179 2,179 2.5,179 0))", polyq.AssumeCRS("EPSG:4326"))
	var latitudes [2][]float64
	for _, path := range flatPaths(t, geometries(t, polyq.Simplify(island, 1000*polyq.Kilometre))...) {
		for _, p := range path.points[1:] {
			if side := int(p[0]+180) / 360; math.Abs(p[0]) == 180 {
				latitudes[side] = append(latitudes[side], p[1])
			}
		}
	}
	assert.ElementsMatch(t, []float64{0.25, 2.25}, latitudes[0])
	assert.ElementsMatch(t, latitudes[0], latitudes[1])
}

func TestCrowdsStayValid(t *testing.T) {
	for _, kind := range crowds.Kinds() {
		layer := polyq.FromGeometries([]orb.Geometry{kind.Make(400, 0), kind.Make(400, 0.5)})
		for _, job := range []*polyq.Layer{polyq.Simplify(layer, 3), polyq.Simplify(layer, 1e6), polyq.Round(layer, 0)} {
			for _, g := range geometries(t, job) {
				require.NoError(t, geom.Validate(g), kind.Name)
			}
		}
	}
}

func TestBadTolerancesAndPrecisions(t *testing.T) {
	layer := ofWKT("POINT (0 0)")
	for _, job := range []*polyq.Layer{polyq.Simplify(layer, -1), polyq.Simplify(layer, math.NaN()), polyq.Round(layer, -1), polyq.Round(layer, 16)} {
		_, err := job.Count(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument)
	}
	_, err := overlay.Simplify(orb.Point{}, -1)
	require.ErrorIs(t, err, polyq.ErrArgument)
	_, err = overlay.Simplify(orb.Polygon{{{0, 0}, {1, 1}, {1, 0}, {0, 1}, {0, 0}}}, 1)
	require.ErrorAs(t, err, new(*geom.Flaw))
}
