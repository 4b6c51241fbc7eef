package crs_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/crs"
)

const (
	lonLat        = "EPSG:4326"
	webMercator   = "EPSG:3857"
	pacific       = "EPSG:3832" // Mercator about 150°E
	utm33         = "EPSG:32633"
	utm60         = "EPSG:32660"
	antarctic     = "EPSG:3031"
	northEqual    = "EPSG:6931" // Lambert azimuthal, about the north pole
	southEqual    = "EPSG:6932"
	alaskaAlbers  = "EPSG:3338"
	authalicEarth = 6371007.180918 // the radius of the sphere with the area of WGS 84
)

func pointFunc(t testing.TB, from, to string) crs.Func {
	t.Helper()
	transformation, err := crs.NewTransformation(crs.Parse(from), crs.Parse(to), orb.Bound{})
	require.NoError(t, err)
	return transformation.Point
}

func reproject(t *testing.T, g orb.Geometry, from, to string) orb.Geometry {
	t.Helper()
	image, err := crs.Reproject(g, crs.Parse(from), crs.Parse(to), pointFunc(t, from, to))
	require.NoError(t, err)
	return image
}

func box(x0, y0, x1, y1 float64) orb.Ring {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToRing()
}

func reversed[S ~[]orb.Point](points S) S {
	points = slices.Clone(points)
	slices.Reverse(points)
	return points
}

// zoneArea returns the area on WGS 84 between the equator and a latitude, for one degree of longitude.
func zoneArea(lat float64) float64 {
	const e = 0.0818191908426215
	q := func(sin float64) float64 { return sin/(1-e*e*sin*sin) + math.Atanh(e*sin)/e }
	return authalicEarth * authalicEarth * math.Pi / 180 * q(math.Sin(lat*math.Pi/180)) / q(1)
}

// groundArea returns the area on WGS 84 of polygons in longitude and latitude whose edges are short.
func groundArea(g orb.Geometry) float64 {
	if polygon, ok := g.(orb.Polygon); ok {
		g = orb.MultiPolygon{polygon}
	}
	equalArea := g.(orb.MultiPolygon).Clone()
	for _, polygon := range equalArea {
		for _, ring := range polygon {
			for i := range ring {
				ring[i][1] = zoneArea(ring[i][1])
			}
		}
	}
	return planar.Area(equalArea)
}

func TestEdgesFollowTheirCourseWhicheverWayTheyRun(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, to := range []string{utm33, webMercator, northEqual, "EPSG:3034"} {
		f := pointFunc(t, lonLat, to)
		edges := []orb.LineString{{{12, -3}, {18, 3}}} // bends in an S about its middle
		for range 30 {
			a := orb.Point{10 + 10*random.Float64(), 80 * random.Float64()}
			length := math.Pow(10, -3.5*random.Float64())
			edges = append(edges, orb.LineString{a, {a[0] + length*random.NormFloat64(), a[1] + length*random.NormFloat64()}})
		}
		for _, edge := range edges {
			image := reproject(t, edge, lonLat, to).(orb.LineString)
			assert.Equal(t, image, reversed(reproject(t, reversed(edge), lonLat, to).(orb.LineString)))
			for range 10 {
				s := random.Float64()
				p, err := f(orb.Point{edge[0][0] + s*(edge[1][0]-edge[0][0]), edge[0][1] + s*(edge[1][1]-edge[0][1])})
				require.NoError(t, err)
				assert.Less(t, planar.DistanceFrom(image, p), 0.0105, "%v to %s", edge, to)
			}
		}
	}
}

func TestStraightImagesGainNoPoints(t *testing.T) {
	assert.Len(t, reproject(t, box(-180, -80, 180, 80), lonLat, webMercator).(orb.Polygon)[0], 5)
	assert.Len(t, reproject(t, box(15, 48, 15.001, 48.001), lonLat, utm33).(orb.Polygon)[0], 5)
}

// Both systems keep areas, so the planar area in the source is the answer.
func TestPolygonsAreCutAtTheMeridianAndClosedAtThePoles(t *testing.T) {
	const km = 1000
	comb := orb.Ring{{-50e3, 1000e3}, {50e3, 1000e3}, {50e3, 1010e3}, {-20e3, 1010e3}, {-20e3, 1020e3}, {50e3, 1020e3}, {50e3, 1030e3}, {-50e3, 1030e3}}
	for name, c := range map[string]struct {
		polygon       orb.Polygon
		from          string
		pieces, holes int
	}{
		"across":           {orb.Polygon{box(-1700*km, 400*km, -1600*km, 700*km)}, alaskaAlbers, 2, 0},
		"twice across":     {orb.Polygon{append(comb, comb[0])}, northEqual, 3, 0},
		"holes":            {orb.Polygon{box(-50*km, 900*km, 50*km, 990*km), box(-9*km, 920*km, 9*km, 930*km), box(20*km, 920*km, 30*km, 930*km)}, northEqual, 2, 1},
		"along, west":      {orb.Polygon{box(-50*km, 900*km, 0, 990*km)}, northEqual, 1, 0},
		"along, east":      {orb.Polygon{box(0, 900*km, 50*km, 990*km)}, northEqual, 1, 0},
		"north pole":       {orb.Polygon{box(-50*km, -60*km, 70*km, 80*km)}, northEqual, 1, 0},
		"south pole":       {orb.Polygon{box(-50*km, -60*km, 70*km, 80*km)}, southEqual, 1, 0},
		"band":             {orb.Polygon{box(-50*km, -60*km, 70*km, 80*km), box(-9*km, -9*km, 9*km, 9*km)}, southEqual, 1, 0},
		"corner":           {orb.Polygon{box(0, -50*km, 50*km, 0)}, northEqual, 1, 0},
		"corner, across":   {orb.Polygon{{{0, 0}, {50 * km, 60 * km}, {-50 * km, 60 * km}, {0, 0}}}, northEqual, 2, 0},
		"edge over":        {orb.Polygon{box(-30*km, -50*km, 70*km, 0)}, northEqual, 1, 0},
		"edge over, south": {orb.Polygon{box(-30*km, -50*km, 70*km, 0)}, southEqual, 2, 0},
	} {
		for _, shell := range []orb.Ring{c.polygon[0], reversed(c.polygon[0])} {
			polygon := append(orb.Polygon{shell}, c.polygon[1:]...)
			image := reproject(t, orb.MultiPolygon{polygon}, c.from, lonLat).(orb.MultiPolygon)
			assert.Len(t, image, c.pieces, name)
			assert.Len(t, slices.Concat(image...), c.pieces+c.holes, name)
			assert.InEpsilon(t, planar.Area(polygon), groundArea(image), 2e-6, name)
			assert.Equal(t, box(-180, -90, 180, 90).Bound(), image.Bound().Union(box(-180, -90, 180, 90).Bound()), name)
		}
	}
}

func TestAntarcticaLosesItsSlit(t *testing.T) {
	for _, ring := range []orb.Ring{box(-180, -90, 180, -80), {{180, -80}, {-180, -80}, {-180, -90}, {180, -90}, {180, -80}}} {
		image := reproject(t, ring, lonLat, southEqual).(orb.Polygon)
		assert.InEpsilon(t, 360*(zoneArea(90)-zoneArea(80)), planar.Area(image), 1e-7)
		assert.Greater(t, planar.DistanceFrom(orb.LineString(image[0]), orb.Point{}), 1e6)
		assert.True(t, image[0].Closed())
	}
}

func TestTheWholeEarthIsNotLostInAShift(t *testing.T) {
	ed50 := edit(crs.Parse("EPSG:4230").WKT(), "297.0]", "297.0],TOWGS84[-87,-98,-121]") // its own shift serves everywhere
	_, err := crs.Reproject(box(-180, -90, 180, 90), crs.Parse(lonLat), crs.Parse(ed50), pointFunc(t, lonLat, ed50))
	assert.ErrorContains(t, err, "from pole to pole")
	for _, half := range []orb.Ring{box(-180, -90, 180, 0), box(-180, 0, 180, 90)} {
		assert.InEpsilon(t, 360*90, planar.Area(reproject(t, half, lonLat, ed50)), 1e-4)
	}
}

// The map keeps areas, so a box has its area on the ground or is refused.
func TestAPolygonRoundTheAntipodeIsRefused(t *testing.T) {
	const europe = "EPSG:3035"
	antipode := orb.Point{-170, -52}
	from, to, f := crs.Parse(lonLat), crs.Parse(europe), pointFunc(t, lonLat, europe)
	random := rand.New(rand.NewPCG(5, 6))
	rings := []orb.Ring{box(-174, -56, -166, -48), box(-170.1, -52.1, -169.9, -51.9), box(-180, -90, 180, 90), box(-160, -90, 180, 90)}
	for range 30 {
		west, south := -180+20*random.Float64(), -70+30*random.Float64()
		rings = append(rings, box(west, south, west+100*random.Float64(), south+60*random.Float64()))
	}
	for _, ring := range rings {
		b := ring.Bound()
		image, err := crs.ReprojectRoughly(ring, from, to, f)
		if b.Contains(antipode) {
			assert.ErrorContains(t, err, "outside the domain", b)
			continue
		}
		require.NoError(t, err, b)
		assert.InEpsilon(t, (b.Right()-b.Left())*(zoneArea(b.Top())-zoneArea(b.Bottom())), planar.Area(image), 0.05, b)
	}
}

func TestOtherPlacesWithoutAnImageAreNotEnclosed(t *testing.T) {
	for _, c := range []struct {
		from, to string
		polygon  orb.Polygon
	}{
		{southEqual, northEqual, orb.Polygon{box(-1e5, -1e5, 1e5, 1e5)}},
		{southEqual, "EPSG:3413", orb.Polygon{box(-3e6, -3e6, 3e6, 3e6)}},
		{southEqual, "EPSG:2154", orb.Polygon{box(-1e5, -1e5, 1e5, 1e5)}},
		{lonLat, northEqual, orb.Polygon{box(-180, -90, 180, -80)}},
		{lonLat, utm33, orb.Polygon{box(70, -40, 140, 40)}},
		{lonLat, utm33, orb.Polygon{box(-179, -60, 179, 60)}},
	} {
		_, err := crs.ReprojectRoughly(c.polygon, crs.Parse(c.from), crs.Parse(c.to), pointFunc(t, c.from, c.to))
		assert.Error(t, err, c)
	}
}

func TestBackFromThePoleOfAlbers(t *testing.T) {
	const nad83 = "EPSG:4269"
	for _, albers := range []string{"EPSG:5070", alaskaAlbers} {
		for _, ring := range []orb.Ring{
			box(-170, 60, -50, 90), box(-170, -90, -50, -60), box(-180, 80, 180, 90), {{-100, 70}, {-60, 90}, {-120, 90}, {-100, 70}},
		} {
			back := reproject(t, reproject(t, ring, nad83, albers), albers, nad83)
			assert.InEpsilon(t, math.Abs(planar.Area(ring)), planar.Area(back), 1e-3, "%v in %s", ring, albers)
		}
	}
}

func TestTheEdgeOfAMapCutsToo(t *testing.T) {
	image := reproject(t, box(-40, 10, -20, 20), lonLat, pacific).(orb.MultiPolygon)
	assert.Len(t, image, 2)
	assert.InEpsilon(t, planar.Area(reproject(t, box(0, 10, 20, 20), lonLat, pacific)), planar.Area(image), 1e-9)

	image = reproject(t, box(20, 50, 30, 51), lonLat, alaskaAlbers).(orb.MultiPolygon)
	assert.InEpsilon(t, 10*(zoneArea(51)-zoneArea(50)), planar.Area(image), 1e-6)

	line := reproject(t, orb.LineString{{800e3, 1000e3}, {900e3, 1000e3}}, utm60, lonLat).(orb.MultiLineString)
	require.Len(t, line, 2)
	assert.InDelta(t, 180, line[0][len(line[0])-1].Lon(), 1e-12)
	assert.InDelta(t, -180, line[1][0].Lon(), 1e-12)

	_, err := crs.Reproject(box(-1e5, -1e5, 1e5, 1e5), crs.Parse(antarctic), crs.Parse(webMercator), pointFunc(t, antarctic, webMercator))
	assert.ErrorContains(t, err, "goes round a pole")
}

func TestReprojectWithOwnFunction(t *testing.T) {
	var unknown crs.System
	double := func(p orb.Point) (orb.Point, error) { return orb.Point{2 * p[0], 2 * p[1]}, nil }
	of := func(k float64) orb.Geometry {
		return orb.Collection{
			orb.Point{k, k}, orb.MultiPoint{{0, k}}, orb.LineString{}, orb.MultiLineString{{{0, 0}, {k, 0}}},
			orb.Polygon{}, orb.MultiPolygon{{box(0, 0, k, k)}}, nil,
		}
	}
	source := of(1)
	image, err := crs.Reproject(source, unknown, unknown, double)
	require.NoError(t, err)
	assert.Equal(t, of(2), image)
	assert.Equal(t, of(1), source)

	line := orb.LineString{{0, 0}, {1, 0}}
	image, err = crs.Reproject(line, unknown, unknown, func(p orb.Point) (orb.Point, error) { return orb.Point{p[0], p[0] * p[0]}, nil })
	require.NoError(t, err)
	assert.Less(t, planar.DistanceFrom(image, orb.Point{0.3, 0.09}), 2e-6)

	refusal := errors.New("no")
	_, err = crs.Reproject(line, unknown, unknown, func(orb.Point) (orb.Point, error) { return orb.Point{}, refusal })
	assert.ErrorIs(t, err, refusal)
	_, err = crs.Reproject(line, unknown, unknown, func(orb.Point) (orb.Point, error) { return orb.Point{math.Inf(1), 0}, nil })
	assert.ErrorContains(t, err, "is transformed to (+Inf, 0)")
}

func TestRoughEdgesStayNearTheExactOnesWithFewPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, to := range []string{webMercator, pacific, northEqual} { // the Pacific's map ends in the Atlantic
		from, target, f := crs.Parse(lonLat), crs.Parse(to), pointFunc(t, lonLat, to)
		for range 5 {
			route := orb.LineString{
				{-120 + 50*random.Float64(), 25 + 25*random.Float64()},
				{30 * random.Float64(), 36 + 24*random.Float64()},
			}
			exact := reproject(t, route, lonLat, to)
			rough, err := crs.ReprojectRoughly(route, from, target, f)
			require.NoError(t, err)
			require.IsType(t, exact, rough)
			if line, ok := exact.(orb.LineString); ok {
				exact, rough = orb.MultiLineString{line}, orb.MultiLineString{rough.(orb.LineString)}
			}
			allowed := 1e-4 * planar.Length(exact)
			for i, piece := range rough.(orb.MultiLineString) {
				assert.Less(t, len(piece), 130)
				furthest := 0.0
				for _, p := range exact.(orb.MultiLineString)[i] {
					furthest = max(furthest, planar.DistanceFrom(piece, p))
				}
				assert.Less(t, furthest, 1.1*allowed)
			}
		}
	}
}
