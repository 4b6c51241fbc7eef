package polyq_test

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/loaders"
)

func svgOf(t *testing.T, layer *polyq.Layer, options ...polyq.Option) string {
	t.Helper()
	var svg strings.Builder
	require.NoError(t, polyq.Draw([]*polyq.Layer{layer}, options...).Encode(t.Context(), &svg))
	return svg.String()
}

func TestTheArrowPointsToTrueNorth(t *testing.T) {
	arrow := regexp.MustCompile(`rotate\((.*?)\).*>N<`)
	around := func(x, y float64, system loaders.CRS) *polyq.Layer {
		return polyq.FromGeometries([]orb.Geometry{orb.Point{x, y}.Bound().Pad(1)}, polyq.AssumeCRS(system))
	}
	for i, c := range []struct {
		layer   *polyq.Layer
		degrees float64
	}{
		{around(20, 60, "EPSG:4326"), 0},
		{around(1e6, 0, "EPSG:3413"), -90},  // the North Pole is at the origin
		{around(1e6, 1e6, "EPSG:3031"), 45}, // and here the South Pole
		{polyq.Filter(around(18, 60, "EPSG:4326"), polyq.CRS("EPSG:32633")), -3 * math.Sin(math.Pi/3)},
	} {
		found := arrow.FindStringSubmatch(svgOf(t, c.layer))
		require.NotNil(t, found, i)
		degrees, err := strconv.ParseFloat(found[1], 64)
		require.NoError(t, err)
		assert.InDelta(t, c.degrees, degrees, 0.1, i)
	}
	assert.NotRegexp(t, arrow, svgOf(t, around(0.2, 0.1, "EPSG:3413")), "the pole is on the map")
	assert.NotRegexp(t, arrow, svgOf(t, farms()))
}

func TestTheLegendHasTheUnitOfAMeasuredField(t *testing.T) {
	utm := polyq.AssumeCRS("EPSG:32633")
	for unit, symbol := range map[polyq.Unit]string{polyq.Hectares: "ha", polyq.Kilometres: "km²"} {
		totals := polyq.Filter(polyq.Summarize(farms(utm), hills(utm), polyq.Units(unit)), polyq.Where("count > 0"))
		assert.Contains(t, svgOf(t, totals, polyq.Color("area")), fmt.Sprintf(">area (%s)<", symbol))
	}
}

func TestLabelsWithoutRoomAreCounted(t *testing.T) {
	parcels, err := polyq.Open("testdata/parcels.geojson")
	require.NoError(t, err)
	defer parcels.Close()
	picture := polyq.Draw([]*polyq.Layer{parcels}, polyq.Label("PARCEL"))
	var svg strings.Builder
	require.NoError(t, picture.Encode(t.Context(), &svg))
	shown := len(regexp.MustCompile(`>\d+/\d+<`).FindAllString(svg.String(), -1))
	require.Len(t, picture.Warnings(), 1)
	assert.Contains(t, picture.Warnings()[0].Message, fmt.Sprintf("no room for %d labels", 400-shown))

	assert.ErrorContains(t, polyq.Draw([]*polyq.Layer{parcels}, polyq.Label("owner")).Encode(t.Context(), io.Discard), "owner")
	assert.ErrorIs(t, polyq.Draw([]*polyq.Layer{parcels}, polyq.Breaks(1)).Encode(t.Context(), io.Discard), polyq.ErrArgument)
}
