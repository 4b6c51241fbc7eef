package polyq_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/testenv"
	"github.com/polyq/polyq/loaders"
)

// shards returns a square that has been cut again and again by straight lines. Each cut ends in T-junctions, which are
// as near to their edges as doubles allow.
func shards(random *rand.Rand, side float64, count int) (rows []orb.Geometry) {
	pieces := [][]orb.Point{{{0, 0}, {side, 0}, {side, side}, {0, side}}}
	for len(pieces) < count {
		k := random.IntN(len(pieces))
		piece := pieces[k]
		onEdge := func(i int) []orb.Point {
			a, b, share := piece[i], piece[(i+1)%len(piece)], 0.1+0.8*random.Float64()
			return []orb.Point{{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}}
		}
		edges := random.Perm(len(piece))[:2]
		i, j := slices.Min(edges), slices.Max(edges)
		p, q := onEdge(i), onEdge(j)
		pieces[k] = slices.Concat(piece[:i+1], p, q, piece[j+1:])
		pieces = append(pieces, slices.Concat(p, piece[i+1:j+1], q))
	}
	for _, piece := range pieces {
		rows = append(rows, orb.Polygon{append(piece, piece[0])})
	}
	return rows
}

func scaled(rows []orb.Geometry, factor float64) []orb.Geometry {
	return project.Collection(orb.Collection(rows).Clone(), func(p orb.Point) orb.Point { return orb.Point{p[0] * factor, p[1] * factor} })
}

func TestRoundedNeighboursStillMeet(t *testing.T) {
	for seed := range testenv.Rounds(200) {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		side := []float64{2, 4, 16}[seed%3]
		given := shards(random, side, 30)
		if seed%4 == 0 {
			given = scaled(patchwork(t, random, 8, float64(seed/4%2)/2), side/8)
		}
		got := geometries(t, polyq.Round(polyq.FromGeometries(given), seed%5/2))
		require.InDelta(t, side*side, requireTiling(t, got, seed), 1e-9, "seed %d", seed)
	}
}

func TestRoundKeepsWhatIsValid(t *testing.T) {
	for seed := range testenv.Rounds(240) {
		decimals := seed % 3
		step := math.Pow10(-decimals)
		given := scaled(assortedRows(t, seed), step*[]float64{0.25, 0.37, 0.5, 1.3, 2.5}[seed%5])
		if !awkward.Valid(orb.Collection(given)) {
			continue
		}
		job := polyq.Round(polyq.FromGeometries(given), decimals)
		got := geometries(t, job)
		about := []any{"seed %d: %s", seed, wkt.MarshalString(orb.Collection(given))}
		require.Len(t, got, len(given))
		require.Equal(t, asCSV(t, job), asCSV(t, polyq.Round(job, decimals)), about...)
		for i, g := range got {
			require.NoError(t, geom.Validate(g), about...)
			for _, path := range flatPaths(t, g) {
				for _, p := range path.points {
					require.LessOrEqual(t, max(decimalsOf(p[0]), decimalsOf(p[1])), decimals, about...)
					require.Less(t, planar.DistanceFrom(given[i], p), 0.71*step, about...)
				}
			}
			requireSameArea(t, given[i], g, step, about)
			for j, h := range got[:i] {
				require.False(t, edgesCross(t, g, h) && !edgesCross(t, given[i], given[j]), about...)
			}
		}
	}
}

func decimalsOf(x float64) int {
	_, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return len(decimals)
}

// requireSameArea requires that the points which are over a step from the paths of one geometry are in both or in neither.
func requireSameArea(t *testing.T, given, got orb.Geometry, step float64, about []any) {
	t.Helper()
	box, before, after := given.Bound(), geom.ShapeOf(given), geom.ShapeOf(got)
	for i := range 100 {
		p := orb.Point{box.Min[0] + (box.Max[0]-box.Min[0])*float64(i%10)/9, box.Min[1] + (box.Max[1]-box.Min[1])*float64(i/10)/9}
		if planar.DistanceFrom(given, p) > step {
			require.Equal(t, before.Covers(geom.PointOf(p)), after.Covers(geom.PointOf(p)), about...)
		}
	}
}

// edgesCross tests every pair of edges of two geometries.
func edgesCross(t *testing.T, g, h orb.Geometry) bool {
	t.Helper()
	edgesOf := func(g orb.Geometry) (edges []geom.Segment) {
		for _, path := range geom.ShapeOf(g).Paths() {
			for i := range len(path) - 1 {
				edges = append(edges, geom.Segment{A: path[i], B: path[i+1]})
			}
		}
		return edges
	}
	others := edgesOf(h)
	return slices.ContainsFunc(edgesOf(g), func(e geom.Segment) bool {
		var contact geom.Contact
		return slices.ContainsFunc(others, func(f geom.Segment) bool { return e.Meet(f, &contact) && contact.Crosses })
	})
}

func TestRoundCases(t *testing.T) {
	for name, c := range map[string]struct{ given, want string }{
		"plainly, with heights":       {"LINESTRING ZM (-0.2 0.4 1.2 2.6,5.1 0.6 3 4)", "LINESTRING ZM (0 0 1 3,5 1 3 4)"},
		"repeats go":                  {"LINESTRING (0 0,0.2 0.1,5 0)\nMULTIPOINT ((0 0),(0.1 0))", "LINESTRING (0 0,5 0)\nMULTIPOINT ((0 0),(0 0))"},
		"a borehole stays":            {"LINESTRING Z (0.2 0.2 0,0.2 0.2 -9.1)", "LINESTRING Z (0 0 0,0 0 -9)"},
		"a T-junction bends its edge": {"LINESTRING Z (0 0 0,8 1 8)\nLINESTRING (2 0.25,2 9)", "LINESTRING Z (0 0 0,2 0 2,8 1 8)\nLINESTRING (2 0,2 9)"},
		"one that holds does not":     {"LINESTRING (0 0.2,8 0.2)\nLINESTRING (2.1 0.2,2 9)", "LINESTRING (0 0,8 0)\nLINESTRING (2 0,2 9)"},
		"a short line goes":           {"MULTILINESTRING ((0 0,0.1 0),(2 2,3 3))", "MULTILINESTRING ((2 2,3 3))"},
		"a small member goes":         {"GEOMETRYCOLLECTION (POLYGON ((0 0,0.1 0,0 0.1,0 0)),POINT (1.1 1))", "GEOMETRYCOLLECTION (POINT (1 1))"},
		"a small hole goes":           {"POLYGON Z ((0 0 1,9 0 2,0 9 3,0 0 1),(1 1 0,1 1.1 0,1.1 1 0,1 1 0))", "POLYGON Z ((0 0 1,9 0 2,0 9 3,0 0 1))"},
	} {
		assert.Equal(t, asCSV(t, ofWKT(c.want)), asCSV(t, polyq.Round(ofWKT(c.given), 0)), name)
	}
}

func TestRoundKeepsTheRowsThatCollapse(t *testing.T) {
	job := polyq.Round(ofWKT("POLYGON ((0 0,9 0,9 0.2,0 0))\nLINESTRING (3 3,3.1 3)\nPOINT (0.4 0)"), 0)
	assert.Equal(t, []orb.Geometry{nil, nil, orb.Point{}}, geometries(t, job))
	require.Len(t, job.Warnings(), 1)
	assert.Equal(t, 2, job.Warnings()[0].Count)
	assert.Equal(t, 3, job.Stats().MovedVertices)
	assert.InDelta(t, 0.9, job.Stats().MovedArea, 0.01)
}

func TestRoundRefusesToFillTheMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	track := make(orb.LineString, 3000) // to and fro along one slanting stretch, so that each edge passes a third of the vertices
	for i := range track {
		x := 1e4 * random.Float64()
		track[i] = orb.Point{x, 0.37 * x}
	}
	_, err := polyq.Round(polyq.FromGeometries([]orb.Geometry{track}), 1).Count(t.Context())
	require.ErrorIs(t, err, loaders.ErrLimit)
	assert.Equal(t, 1, count(t, polyq.Round(polyq.FromGeometries([]orb.Geometry{track[:300]}), 1)))
}

func TestRoundFollowsTheMeridian(t *testing.T) {
	job := polyq.Round(ofWKT("LINESTRING (179.1 0,-179.1 1.2)\nLINESTRING (0 0.6,0 9)", polyq.AssumeCRS("EPSG:4326")), 0)
	assert.Equal(t, asCSV(t, ofWKT("MULTILINESTRING ((179 0,180 1),(-180 1,-179 1))\nLINESTRING (0 1,0 9)")), asCSV(t, job))
}
