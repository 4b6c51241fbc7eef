package polyq_test

import (
	"context"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
)

func TestBufferKeepsRowsFieldsAndIDs(t *testing.T) {
	shrunk := polyq.Buffer(farms(), -1, polyq.Select("name"))
	assert.Equal(t, "name 0:a 1:b 2:c", table(t, shrunk))
	warnings := shrunk.Warnings()
	vanished := warnings[len(warnings)-1]
	assert.Contains(t, vanished.Message, "empty")
	assert.Equal(t, []int{1, 2}, []int{vanished.Row, vanished.Count})

	assert.Equal(t, "name 2:c", table(t, polyq.Buffer(farms(), 1.5, polyq.Where("cows = 5"), polyq.Select("name"))))

	const well = `{"type":"Feature","id":"w7","properties":{},"geometry":{"type":"GeometryCollection","geometries":[
		{"type":"Point","coordinates":[0,0]},{"type":"LineString","coordinates":[[5,0],[6,0]]}]}}`
	square := polyq.Buffer(fromText(well), 1, polyq.SquareEnds(), polyq.Planar())
	assert.Contains(t, encoded(t, square), `"id":"w7"`)
	assert.InDelta(t, 4+6, planar.Area(onlyBuffer(t, square)), 1e-12)
}

// onlyBuffer returns the geometry of a layer's one row.
func onlyBuffer(t *testing.T, layer *polyq.Layer) orb.Geometry {
	t.Helper()
	var all []orb.Geometry
	for f, err := range layer.Features(t.Context()) {
		require.NoError(t, err)
		require.NoError(t, geom.Validate(f.Geometry))
		all = append(all, f.Geometry)
	}
	require.Len(t, all, 1)
	return all[0]
}

func TestBufferWithAUnit(t *testing.T) {
	const circle = math.Pi * 1e6
	mercatorAt60 := orb.Point{0, 8399737.89}
	for _, c := range []struct {
		system   loaders.CRS
		centre   orb.Point
		options  []polyq.Option
		onGround float64
	}{
		{"EPSG:4326", orb.Point{179.999, 60}, nil, circle},
		{"EPSG:4807", orb.Point{3, 50}, nil, circle},    // in grads
		{"EPSG:2263", orb.Point{1e6, 2e5}, nil, circle}, // in feet
		{"EPSG:3857", mercatorAt60, []polyq.Option{polyq.Planar()}, circle / 4 * 1.00336},
		{"EPSG:3857", mercatorAt60, nil, circle},
		{"EPSG:3857", mercatorAt60, []polyq.Option{polyq.Geodesic()}, circle},
		{"EPSG:3857", orb.Point{20037400, 0}, []polyq.Option{polyq.Geodesic()}, circle},
		{"EPSG:3031", orb.Point{100, 0}, []polyq.Option{polyq.Geodesic()}, circle},
		{"EPSG:32660", orb.Point{833900, 0}, []polyq.Option{polyq.Geodesic()}, circle}, // on the 180th meridian
	} {
		point := polyq.FromGeometries([]orb.Geometry{c.centre}, polyq.AssumeCRS(c.system))
		disc := polyq.Buffer(point, polyq.Kilometre, c.options...)
		onlyBuffer(t, disc)
		info, err := disc.Info(t.Context(), polyq.Geodesic())
		require.NoError(t, err)
		assert.InEpsilon(t, c.onGround, info.Area, 1e-3, "%+v", c)

		// A polygon that is cut at the meridian, or closed along a pole, shrinks as one.
		info, err = polyq.Buffer(disc, -100*polyq.Metre, c.options...).Info(t.Context(), polyq.Geodesic())
		require.NoError(t, err)
		assert.InEpsilon(t, 0.81*c.onGround, info.Area, 1.5e-3, "%+v", c)
	}
}

func TestBufferIsTheSameForAnyWorkersAndStops(t *testing.T) {
	points := make([]orb.Geometry, 500)
	for i := range points {
		points[i] = orb.Point{float64(i), 0}
	}
	layer := polyq.FromGeometries(points)
	assert.Equal(t, encoded(t, polyq.Buffer(layer, 2, polyq.Workers(1))), encoded(t, polyq.Buffer(layer, 2, polyq.Workers(4))))
	assert.IsType(t, orb.Polygon{}, onlyBuffer(t, polyq.Dissolve(polyq.Buffer(layer, 2))))

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := polyq.Buffer(layer, 2).Count(ctx, polyq.Progress(func(int, int) { cancel() }))
	require.ErrorIs(t, err, context.Canceled)
}

func TestBufferRefusesBadArguments(t *testing.T) {
	world := polyq.FromGeometries([]orb.Geometry{orb.Point{0, 0}, orb.Point{0, 95}}, polyq.AssumeCRS("EPSG:4326"))
	for want, layer := range map[string]*polyq.Layer{
		"not a finite number": polyq.Buffer(world, math.Inf(1), polyq.Planar()),
		"mitre limit":         polyq.Buffer(world, 1, polyq.MitredCorners(0.5)),
		"km at most":          polyq.Buffer(world, 20_000*polyq.Kilometre),
		"as in 1*polyq.Metre": polyq.Buffer(world, 1),
		"does not apply":      polyq.Buffer(world, 1, polyq.By("name")),
	} {
		_, err := layer.Schema(t.Context())
		require.ErrorIs(t, err, polyq.ErrArgument)
		require.ErrorContains(t, err, want)
	}
	_, err := polyq.Buffer(world, polyq.Metre).Count(t.Context())
	require.ErrorContains(t, err, "row 1")
}
