package geom_test

import (
	"errors"
	"math"
	"strconv"
	"sync"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/testkit/awkward"
	"github.com/polyq/polyq/internal/testkit/conformance"
	"github.com/polyq/polyq/overlay"
)

// predicates has each by its name in the conformance files.
var predicates = map[string]struct {
	plain    func(a, b orb.Geometry) (bool, error)
	prepared func(*geom.Prepared, orb.Geometry) (bool, error)
	ofMatrix func(geom.Matrix) bool
}{
	"intersects": {geom.Intersects, (*geom.Prepared).Intersects, geom.Matrix.Intersects},
	"disjoint":   {geom.Disjoint, (*geom.Prepared).Disjoint, func(m geom.Matrix) bool { return !m.Intersects() }},
	"covers":     {geom.Covers, (*geom.Prepared).Covers, geom.Matrix.Covers},
	"coveredBy":  {geom.CoveredBy, (*geom.Prepared).CoveredBy, geom.Matrix.CoveredBy},
	"contains":   {geom.Contains, (*geom.Prepared).Contains, geom.Matrix.Contains},
	"within":     {geom.Within, (*geom.Prepared).Within, geom.Matrix.Within},
	"touches":    {geom.Touches, (*geom.Prepared).Touches, geom.Matrix.Touches},
	"overlaps":   {geom.Overlaps, (*geom.Prepared).Overlaps, geom.Matrix.Overlaps},
	"crosses":    {geom.Crosses, (*geom.Prepared).Crosses, geom.Matrix.Crosses},
	"equalsTopo": {geom.Equals, (*geom.Prepared).Equals, geom.Matrix.Equals},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestConformance(t *testing.T) {
	checked, refused := 0, 0
	for _, c := range conformance.Checks(t) {
		predicate, isPredicate := predicates[c.Op]
		switch {
		case c.Op == "isValid":
			_, err := geom.Area(c.A)
			assert.Equal(t, c.Want == "false", err != nil, c.Name)
		case geom.Validate(c.A) != nil || geom.Validate(c.B) != nil:
			_, err := geom.Relate(c.A, c.B)
			assert.Error(t, err, c.Name)
			refused++
		case isPredicate:
			assert.Equal(t, c.Want == "true", must(predicate.plain(c.A, c.B)), "%s: %s", c.Name, c.Op)
			assert.Equal(t, c.Want == "true", must(predicate.prepared(must(geom.Prepare(c.A)), c.B)), "%s: prepared %s", c.Name, c.Op)
		case c.Op == "relate":
			assert.Equal(t, c.Want == "true", c.Matches(must(geom.Relate(c.A, c.B)).String()), c.Name)
		case c.Op == "distance":
			assert.InDelta(t, must(strconv.ParseFloat(c.Want, 64)), must(geom.Distance(c.A, c.B)), 1e-12, c.Name)
		default:
			continue
		}
		checked++
	}
	assert.Greater(t, checked, 6500)
	assert.Equal(t, 11, refused, "the checks of a line without length")
}

// validGeometries returns some of every kind, on a small grid, so that many touch.
func validGeometries(n int) (all []orb.Geometry) {
	for seed := 0; len(all) < n; seed++ {
		source := awkward.New(seed, 12)
		for _, g := range []orb.Geometry{source.Geometry(6), source.Collection(3), source.Point(), source.Polygons(20)} {
			if geom.Validate(g) == nil {
				all = append(all, g)
			}
		}
	}
	return all
}

func TestEveryWayToAskAgreesOnManyGoroutines(t *testing.T) {
	geometries := validGeometries(40)
	for _, a := range geometries {
		prepared := must(geom.Prepare(a))
		var group sync.WaitGroup
		for _, b := range geometries {
			group.Go(func() {
				matrix := must(geom.Relate(a, b))
				assert.Equal(t, matrix, must(prepared.Relate(b)))
				for name, predicate := range predicates {
					assert.Equal(t, predicate.ofMatrix(matrix), must(predicate.plain(a, b)), "%s %v %v", name, a, b)
					assert.Equal(t, predicate.ofMatrix(matrix), must(predicate.prepared(prepared, b)), "%s %v %v", name, a, b)
				}
				assert.Equal(t, matrix.Intersects(), must(prepared.DWithin(b, 0)))
				assert.Equal(t, must(geom.Distance(a, b)), must(prepared.Distance(b)))
			})
		}
		group.Wait()
	}
}

func TestMeasuresAndPoints(t *testing.T) {
	for _, g := range validGeometries(600) {
		hull := must(geom.ConvexHull(g))
		if hull == nil {
			continue
		}
		assert.True(t, must(geom.Covers(hull, g)), g)
		inside := must(geom.PointOnSurface(g))
		assert.True(t, must(geom.Covers(g, inside)), g)
		if polygons, ok := g.(orb.MultiPolygon); ok {
			want, area := planar.CentroidArea(polygons)
			slack := awkward.Slack(g)
			assert.InDelta(t, area, must(geom.Area(g)), 1e-9*area+slack, g)
			assert.InEpsilon(t, planar.Length(g), must(geom.Length(g)), 1e-9, g)
			if area > 1e6*slack { // others are only a few doubles wide
				assert.True(t, must(geom.Contains(g, inside)), g)
				assert.InDelta(t, 0, planar.Distance(want, must(geom.Centroid(g))), 1e-4*planar.Length(g), g)
			}
		}
	}
}

func TestAPointInsideWhatIsThin(t *testing.T) {
	const ulp = 0x1p-52
	for _, g := range []orb.Geometry{
		orb.LineString{{0, 0}, {2, 6}},
		orb.MultiLineString{{{0, 0}, {1, 0}, {2, 0}}, {{1, 0}, {1, 9}}}, // the only inner vertex is an end too
		orb.Polygon{{{1, 1}, {9, 1}, {9, 1 + 2*ulp}, {1, 1 + 2*ulp}, {1, 1}}},
		orb.Polygon{{{1, 0}, {1.5, 0}, {1.5, 1}, {1 + ulp, 1}, {1 + ulp, 9}, {1, 9}, {1, 0}}}, // its middle holds no double
	} {
		assert.True(t, must(geom.Contains(g, must(geom.PointOnSurface(g)))), g)
	}
}

func TestInvalidInputIsAnError(t *testing.T) {
	prepared := must(geom.Prepare(field))
	bowTie := orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}}
	for _, bad := range []orb.Geometry{bowTie, orb.Collection{road, bowTie}, orb.Point{math.NaN(), 0}, orb.LineString{{1, 1}}, &bowTie} {
		errs := []error{
			errorOf(geom.Area(bad)), errorOf(geom.Length(bad)), errorOf(geom.Centroid(bad)), errorOf(geom.PointOnSurface(bad)),
			errorOf(geom.ConvexHull(bad)), errorOf(geom.Prepare(bad)), errorOf(geom.Distance(field, bad)),
			errorOf(geom.DWithin(bad, field, 1)), errorOf(overlay.Buffer(bad, 1)),
		}
		for _, predicate := range predicates {
			errs = append(errs, errorOf(predicate.plain(bad, field)), errorOf(predicate.prepared(prepared, bad)))
		}
		for i, err := range errs {
			_, isFlaw := errors.AsType[*geom.Flaw](err)
			assert.True(t, isFlaw || errors.Is(err, overlay.ErrArgument), "call %d on %v: %v", i, bad, err)
		}
	}
	require.ErrorIs(t, errorOf(geom.DWithin(field, road, math.NaN())), overlay.ErrArgument)
	require.ErrorIs(t, errorOf(overlay.Buffer(field, math.Inf(1))), overlay.ErrArgument)
	require.ErrorIs(t, errorOf(geom.PointOnSurface(nil)), geom.ErrEmpty)
	require.Error(t, errorOf(geom.Centroid(orb.Bound{Max: orb.Point{1e200, 1e200}})))
}

func errorOf[T any](_ T, err error) error { return err }

func TestAPreparedTestOfAPointAllocatesNothing(t *testing.T) {
	prepared := must(geom.Prepare(horseshoe))
	x := 0.0
	assert.Zero(t, testing.AllocsPerRun(50, func() {
		x += 0.125
		must(prepared.Contains(orb.Point{x, 3}))
	}))
}
