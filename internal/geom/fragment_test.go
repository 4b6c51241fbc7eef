package geom_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/geom"
)

// above covers the points above a level.
type above float64

func (level above) Covers(p geom.Point) bool { return p.Y > float64(level) }

func sidesOf(stretches []geom.Stretch) (sides []geom.Side) {
	for _, s := range stretches {
		sides = append(sides, s.Side)
	}
	return sides
}

func TestAnOpenChainNeedNotStartOnTheSideWhereItEnds(t *testing.T) {
	box := geom.Box{MinX: -9, MinY: -9, MaxX: 9, MaxY: 9}
	floor := geom.NewFragment(geom.Areas, [][]geom.Point{{{X: -5}, {X: 5}}}, box, above(0))
	rising := geom.NewFragment(geom.Areas, [][]geom.Point{{{Y: -1}, {Y: 1}}, {{X: 1, Y: 7}, {X: 2, Y: 7}}}, box, above(99))
	stretches, _ := new(geom.Splitter).Split(rising, floor)
	require.Equal(t, []geom.Side{geom.Outside, geom.Inside, geom.Inside}, sidesOf(stretches))
}

func TestACrowdedFragmentIsLocatedByItsCover(t *testing.T) {
	const n = 4000
	var slants, points [][]geom.Point
	for i := range n {
		x := float64(i)
		slants = append(slants, []geom.Point{{X: x + 1e6, Y: 1e6}, {X: x}}) // by its edges alone, nothing is inside
		p := geom.Point{X: x + 5e5 + 0.5, Y: 5e5}
		points = append(points, []geom.Point{p, p})
	}
	area := geom.NewFragment(geom.Areas, slants, geom.EmptyBox(), above(0))
	stretches, _ := new(geom.Splitter).Split(geom.NewFragment(geom.Points, points, geom.EmptyBox(), nil), area)
	require.Len(t, stretches, n)
	require.NotContains(t, sidesOf(stretches), geom.Outside)
}
