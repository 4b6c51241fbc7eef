package draw

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/column"
)

func (e element) labels() []element {
	for _, g := range e.all("g") {
		if g.Halo == "stroke" {
			return g.all("text")
		}
	}
	return nil
}

// corners returns those of a label of digits, as Helvetica sets it.
func (e element) corners() orb.Ring {
	half := 0.556 * e.FontSize * float64(len(e.Text)) / 2
	ring := orb.Bound{Min: orb.Point{e.X - half, e.Y - 0.72*e.FontSize}, Max: orb.Point{e.X + half, e.Y}}.ToRing()
	var degrees, x, y float64
	_, _ = fmt.Sscanf(e.Transform, "rotate(%g %g %g)", &degrees, &x, &y) // a level label has no transform
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	for i, p := range ring {
		ring[i] = orb.Point{x + (p[0]-x)*cos - (p[1]-y)*sin, y + (p[0]-x)*sin + (p[1]-y)*cos}
	}
	return ring
}

// overlap reports whether no side of either of two rectangles separates them.
func overlap(a, b orb.Ring) bool {
	for _, pair := range [][2]orb.Ring{{a, b}, {b, a}} {
		for i := range 4 {
			from, to := pair[0][i], pair[0][i+1]
			separates := true
			for _, p := range pair[1] {
				separates = separates && (to[0]-from[0])*(p[1]-from[1]) < (to[1]-from[1])*(p[0]-from[0])
			}
			if separates {
				return false
			}
		}
	}
	return true
}

func TestLabelsNeverCollide(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	layer := Layer{Labels: columnOf()}
	for i := range 900 {
		x, y := 100*random.Float64(), 100*random.Float64()
		line := orb.LineString{{x, y}, {x + 9*random.NormFloat64(), y + 9*random.NormFloat64()}}
		layer.Geometries = append(layer.Geometries, []orb.Geometry{orb.Point{x, y}, line, square(x, y, 12*random.Float64())}[i%3])
		layer.Labels.AppendValue(column.IntValue(int64(i * i)))
	}
	labels := mapOf(t, []Layer{layer}).labels()
	require.Greater(t, len(labels), 200)
	var boxes []orb.Ring
	for _, label := range labels {
		box := label.corners()
		for i, other := range boxes {
			require.False(t, overlap(box, other), "%s and %s", label.Text, labels[i].Text)
		}
		boxes = append(boxes, box)
	}
	omitted, err := Map(io.Discard, []Layer{layer})
	require.NoError(t, err)
	assert.Equal(t, 900, len(labels)+omitted)
}

func TestALabelLiesInsideItsPolygon(t *testing.T) {
	for name, g := range map[string]orb.Geometry{
		"ring":      orb.Polygon{square(0, 0, 10), square(1, 1, 8)},
		"horseshoe": orb.Ring{{0, 0}, {9, 0}, {9, 1}, {1, 1}, {1, 8}, {9, 8}, {9, 9}, {0, 9}, {0, 0}},
		"slant":     orb.Ring{{0, 0}, {2, 0}, {11, 9}, {9, 9}, {0, 0}},
	} {
		picture := mapOf(t, []Layer{{Geometries: []orb.Geometry{g}, Labels: columnOf(123456.0)}})
		require.Len(t, picture.labels(), 1, name)
		for _, corner := range picture.labels()[0].corners() {
			assert.True(t, planar.PolygonContains(picture.lines(), corner), name)
		}
	}
}

func TestALabelRunsAlongItsLineAndUpright(t *testing.T) {
	picture := mapOf(t, []Layer{{Geometries: []orb.Geometry{orb.LineString{{9, 9}, {0, 0}}}, Labels: columnOf(500)}})
	label := picture.labels()[0]
	assert.Contains(t, label.Transform, "rotate(-45.0 ")
	assert.Less(t, planar.DistanceFrom(picture.lines()[0], label.corners().Bound().Center()), 1.0)
}

func TestAPolygonInTwoLayersHasOneLabel(t *testing.T) {
	layer := Layer{Geometries: []orb.Geometry{square(0, 0, 1), square(1, 0, 1)}, Labels: columnOf("a", "a")}
	assert.Len(t, mapOf(t, []Layer{layer, layer}).labels(), 2)
}

func TestTheLargerFeatureIsLabelledFirst(t *testing.T) {
	strip := func(length float64) orb.Geometry { return orb.Bound{Max: orb.Point{length, 2}} }
	layer := Layer{
		Geometries: []orb.Geometry{strip(9), strip(10), orb.Point{100, 9}, orb.Point{50, 50}},
		Labels:     columnOf("small", "large", nil, "unseen"),
	}
	labels := mapOf(t, []Layer{layer}, Window(orb.Bound{Max: orb.Point{100, 10}})).labels()
	require.Len(t, labels, 1)
	assert.Equal(t, "large", labels[0].Text)
}
