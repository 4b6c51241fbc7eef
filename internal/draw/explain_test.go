package draw

import (
	"bytes"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/testkit/landscape"
)

// painted returns the area in pixels that has one of the fills, less holes.
func painted(e element, fills ...colour) (area float64) {
	for _, p := range e.all("path") {
		for _, fill := range fills {
			if p.Fill != fill.String() {
				continue
			}
			for _, ring := range (element{Children: []element{p}}).lines() {
				area += float64(ring.Orientation()) * math.Abs(planar.Area(ring))
			}
		}
	}
	return math.Abs(area)
}

func TestThePanelsAgreeOnThePolygon(t *testing.T) {
	var svg bytes.Buffer
	require.NoError(t, Explain(&svg, orb.Polygon{circle(60), square(-0.3, -0.3, 0.5)}, Width(3000)))
	picture := parse(t, svg.Bytes())
	assert.Subset(t, picture.texts(), []string{"1. MBR", "2. Raster cells", "3. Balanced components"})

	var panels []element
	for _, child := range picture.Children {
		if child.XMLName.Local == "g" {
			panels = append(panels, child)
		}
	}
	require.Len(t, panels, 3)
	area := painted(panels[0], insideColour)
	assert.Less(t, painted(panels[1], insideColour), area)
	assert.Greater(t, painted(panels[1], insideColour, borderColour), area)
	assert.InEpsilon(t, area, painted(panels[2], muted[:]...), 0.002)
}

func TestExplainCopesWithAnySize(t *testing.T) {
	for name, g := range map[string]orb.Geometry{
		"many vertices": orb.Polygon{circle(30000)},
		"many parts":    orb.MultiPolygon{{square(0, 0, 1)}, {square(500, 0, 1)}},
		"huge":          square(-1e307, -1e307, 2e307),
		"tiny":          square(0, 0, 1e-310),
	} {
		t.Run(name, func(t *testing.T) {
			var svg bytes.Buffer
			require.NoError(t, Explain(&svg, g))
			assert.Less(t, svg.Len(), 1<<20)
			lines, room := parse(t, svg.Bytes()).lines(), square(0, 0, defaultWidth).Bound()
			require.NotEmpty(t, lines)
			for _, line := range lines {
				require.Equal(t, room, room.Union(line.Bound()))
			}
		})
	}
}

func TestExplainRefusesAllButValidPolygons(t *testing.T) {
	var out bytes.Buffer
	assert.ErrorContains(t, Explain(&out, nil), "empty")
	assert.ErrorContains(t, Explain(&out, orb.Polygon{}), "empty")
	assert.ErrorContains(t, Explain(&out, orb.LineString{{0, 0}, {1, 1}}), "is a LineString")
	assert.ErrorContains(t, Explain(&out, orb.Collection{square(0, 0, 1), orb.Point{}}), "mixes dimensions")
	for reason, g := range map[geom.Reason]orb.Geometry{
		geom.SelfIntersection: orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}},
		geom.NotFinite:        square(0, 0, math.Inf(1)),
	} {
		var flaw *geom.Flaw
		require.ErrorAs(t, Explain(&out, g), &flaw)
		assert.Equal(t, reason, flaw.Reason)
	}
	assert.Zero(t, out.Len())
}

func TestTheCaptionSaysWhereComponentsAreBuilt(t *testing.T) {
	for caption, polygon := range map[string]orb.Polygon{
		"not worth building": {circle(60)}, "built in an index file": {circle(10_000)}, "built on demand": landscape.Star(600),
	} {
		var svg bytes.Buffer
		require.NoError(t, Explain(&svg, polygon, Width(3000)))
		assert.Contains(t, svg.String(), "components, "+caption)
	}
}
