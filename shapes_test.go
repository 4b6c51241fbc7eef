package polyq_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/geodesic"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/overlay"
)

func shapesIn(system loaders.CRS, geometries ...orb.Geometry) *polyq.Layer {
	return polyq.FromGeometries(geometries, polyq.AssumeCRS(system))
}

func noError[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestCentroidsAndHullsAcrossTheMeridian(t *testing.T) {
	layer := shapesIn(lonLat,
		orb.Polygon{{{179, 0}, {-177, 0}, {-177, 2}, {179, 2}, {179, 0}}},
		orb.MultiPoint{{170, 0}, {-176, 14}},
		orb.MultiLineString{{{-20, 0}, {80, 0}, {180, 0}}, {{-180, 0}, {-160, 0}}}, // it crosses Greenwich too
		orb.MultiPoint{{-80, 0}, {80, 2}},
		nil,
	)
	want := []orb.Geometry{orb.Point{-179, 1}, orb.Point{177, 7}, orb.Point{90, 0}, orb.Point{0, 1}, nil}
	assert.Equal(t, want, geometries(t, polyq.Centroid(layer)))
	assert.Equal(t, orb.Point{-3, 7}, geometries(t, polyq.Centroid(layer, polyq.Planar()))[1])
	assert.Equal(t, "x 0:-179 1:177 2:90 3:0 4:", table(t, polyq.Add(layer, "x = X()")))
	assert.Equal(t, 4, count(t, polyq.Filter(polyq.Join(polyq.Centroid(layer, polyq.Inside()), layer, polyq.Within), polyq.Where("left_id = right_id"))))

	hulls := geometries(t, polyq.Hull(layer))
	assert.Equal(t, 8.0, planar.Area(hulls[0]))
	assert.Equal(t, orb.MultiLineString{{{170, 0}, {180, 10}}, {{-180, 10}, {-176, 14}}}, hulls[1])
	assert.Equal(t, 220.0, planar.Length(hulls[2]))
	assert.Equal(t, []orb.Geometry{orb.LineString{{-80, 0}, {80, 2}}, nil}, hulls[3:])
}

func TestAHullAcrossTheMeridianCoversItsFeature(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var features []orb.Geometry
	for range 50 {
		points := orb.MultiPoint{{172.1, 52}}
		for range 6 {
			points = append(points, orb.Point{-125 + 60*random.Float64(), 25 + 25*random.Float64()})
		}
		features = append(features, points)
	}
	for row, hull := range geometries(t, polyq.Hull(shapesIn(lonLat, features...))) {
		require.Len(t, hull, 2)
		require.True(t, noError(geom.Covers(hull, features[row])), features[row])
	}
}

func TestGridsTileAnyExtent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 150 {
		size := []float64{0.1, 0.3, 1}[round%3]
		at := func() orb.Point { return orb.Point{float64(random.IntN(13)-6) * 0.1, float64(random.IntN(13)-6) * 0.1} }
		corners := orb.MultiPoint{at(), at()}[:1+min(1, round%5)]
		for area, options := range map[float64][]polyq.Option{size * size: nil, size * size * math.Sqrt(3) / 2: {polyq.Hexagons()}} {
			cells := geometries(t, polyq.Grid(shapesIn("EPSG:32633", corners), size, options...))
			for _, cell := range cells {
				require.InEpsilon(t, area, noError(geom.Area(cell)), 1e-12)
				require.True(t, noError(geom.Intersects(cell, corners.Bound())), corners)
				if options == nil && planar.Area(corners.Bound()) > 0 {
					require.False(t, noError(geom.Touches(cell, corners.Bound())), corners)
				}
			}
			union := noError(overlay.UnionAll(cells))
			require.Len(t, union.(orb.Polygon), 1, "a gap")
			require.InEpsilon(t, area*float64(len(cells)), planar.Area(union), 1e-9, "an overlap")
			require.True(t, noError(geom.Covers(union, corners.Bound())), corners)
		}
	}
}

func TestGridsHaveTheirSizeOnTheGround(t *testing.T) {
	for _, corners := range []orb.MultiPoint{{{11, 48}, {11.3, 48.2}}, {{179.9, -17}, {-179.8, -17.2}}, {{-180, 60}, {-179.9, 60.1}}} {
		layer := shapesIn(lonLat, corners)
		grid := polyq.Grid(layer, 5*polyq.Kilometre, polyq.Hexagons())
		cells := geometries(t, grid)
		assert.Less(t, len(cells), 80)
		for _, cell := range cells {
			assert.InEpsilon(t, 25e6*math.Sqrt(3)/2, noError(geodesic.Area(cell)), 0.005)
			assert.LessOrEqual(t, max(-cell.Bound().Left(), cell.Bound().Right()), 180.0)
		}
		assert.Zero(t, count(t, polyq.Join(grid, grid, polyq.Overlaps)))
		assert.Zero(t, count(t, polyq.Overlay(layer, grid, polyq.Difference)))
	}
	mercator := polyq.Grid(shapesIn(lonLat, orb.Point{11, 60}), 1*polyq.Kilometre, polyq.CRS("EPSG:3857"))
	assert.InEpsilon(t, 4e6, planar.Area(geometries(t, mercator)[0]), 0.01)
}

func TestGridsThatMakeNoSense(t *testing.T) {
	europe, field := shapesIn(lonLat, orb.LineString{{0, 40}, {20, 60}}), polyq.FromGeometries([]orb.Geometry{orb.LineString{{0, 0}, {1e5, 1e5}}})
	for want, grid := range map[string]*polyq.Layer{
		"needs its unit": polyq.Grid(europe, 1),
		"2% off":         polyq.Grid(europe, 50*polyq.Kilometre),
		"1e+10 cells":    polyq.Grid(field, 1),
		"above 0":        polyq.Grid(field, 0),
		"finite number":  polyq.Grid(field, math.NaN()),
		"not finite":     polyq.Grid(field, 1.7e308),
		"too small":      polyq.Grid(shapesIn("EPSG:32633", orb.Point{5e5, 0}), 1e-12),
		"overlap itself": polyq.Grid(shapesIn(lonLat, orb.LineString{{-180, 0}, {0, 0}, {180, 1}}), 50*polyq.Kilometre),
	} {
		_, err := grid.Count(t.Context())
		assert.ErrorContains(t, err, want)
	}
	assert.Equal(t, "grid_col,grid_row 0:0,4 1:1,4 2:0,5 3:1,5", table(t, polyq.Grid(europe, 10, polyq.Planar())))
	assert.Zero(t, count(t, polyq.Grid(shapesIn("EPSG:32633", nil), 1)))
}

func TestBufferByField(t *testing.T) {
	const wells = "WKT,r,text,name,day\nPOINT (11 48),10,10 m,a,2020-01-01\nPOINT (11 49),,,b,\nPOINT (180 0),2000,2km,c,\nPOINT (1 1),-1,-1m,d,\n"
	layer := fromText(wells, polyq.AssumeCRS(lonLat))
	for _, zones := range []*polyq.Layer{
		polyq.BufferByField(layer, "r", polyq.Metre, polyq.Select("name")),
		polyq.BufferByField(layer, "text", 1, polyq.Select("name")),
	} {
		assert.Equal(t, "name 0:a 1:b 2:c 3:d", table(t, zones))
		for row, zone := range geometries(t, zones) {
			radius := []float64{10, 0, 2000, 0}[row]
			assert.InDelta(t, math.Pi*radius*radius, noError(geodesic.Area(zone)), radius*radius/100)
		}
		assert.Contains(t, fmt.Sprint(zones.Warnings()), "has no geometry (2 rows")
	}
	for want, zones := range map[string]*polyq.Layer{
		"need their unit":               polyq.BufferByField(layer, "r", 1),
		`row 0: the distance name: "a"`: polyq.BufferByField(layer, "name", polyq.Metre),
		"holds no distances":            polyq.BufferByField(layer, "day", polyq.Metre),
		"radius":                        polyq.BufferByField(layer, "radius", polyq.Metre),
		"row 2: a buffer on the ground": polyq.BufferByField(layer, "r", 10*polyq.Kilometre),
	} {
		_, err := zones.Count(t.Context())
		assert.ErrorContains(t, err, want)
	}
}

// A distance that reaches to where the map is distorted is measured on the ellipsoid, whether it is in a field or not.
func TestBufferByFieldAgreesWithBuffer(t *testing.T) {
	for radius, text := range map[int]string{100: "100", 2_000_000: "2000000"} {
		layer := fromText("WKT,r\nPOINT (500000 0),"+text+"\n", polyq.AssumeCRS("EPSG:32633"))
		assert.Equal(t, geometries(t, polyq.Buffer(layer, radius)), geometries(t, polyq.BufferByField(layer, "r", 1)))
	}
}
