package draw

import (
	"io"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/misuse"
)

func TestAWindowFillsTheFrame(t *testing.T) {
	road := orb.LineString{{-1e9, 1}, {1e9, 1}}
	picture := mapOf(t, plain(road, orb.Point{50, 50}), Window(orb.Bound{Min: orb.Point{4, 2}, Max: orb.Point{0, 0}}))
	assert.Equal(t, []orb.Ring{{{0, 242}, {968, 242}}}, picture.lines())
	assert.Equal(t, orb.LineString{{-1e9, 1}, {1e9, 1}}, road)

	for _, bad := range []orb.Bound{{}, {Max: orb.Point{math.Inf(1), 1}}} {
		assert.ErrorIs(t, errorOf(io.Discard, nil, Window(bad)), misuse.Err)
	}
}

func TestLayersAcrossTheMeridianComeTogether(t *testing.T) {
	layers := plain(orb.LineString{{170, 0}, {180, 0}}, orb.LineString{{-180, 0}, {-150, 0}})
	together := []orb.Ring{{{0, 40}, {242, 40}}, {{242, 40}, {968, 40}}}
	assert.Equal(t, together, mapOf(t, layers, Degrees()).lines())
	assert.Equal(t, together, mapOf(t, layers, Degrees(), Window(orb.Bound{Min: orb.Point{170, -1}, Max: orb.Point{-150, 1}})).lines())
	assert.NotEqual(t, together, mapOf(t, layers).lines())

	world := plain(orb.LineString{{-170, 0}, {-30, 0}}, orb.LineString{{-15, 0}, {179, 0}})
	assert.Equal(t, mapOf(t, world).lines(), mapOf(t, world, Degrees()).lines())
}

func TestScaleBar(t *testing.T) {
	layers := plain(orb.LineString{{0, 0}, {9680, 100}}) // ten units to a pixel
	for metres, want := range map[float64]struct{ label, points string }{
		0:      {"2000 units", "216,"},
		1:      {"2 km", "216,"},
		0.3048: {"500 m", "180,"},
	} {
		picture := mapOf(t, layers, ScaleBar(func(orb.Point) float64 { return metres }))
		assert.Equal(t, []string{want.label}, picture.texts())
		require.Len(t, picture.all("polyline"), 1)
		assert.Contains(t, picture.all("polyline")[0].Points, want.points)
	}
}
