package ground

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// Area returns the square metres of the polygons in a valid geometry.
func Area(s Surface, g orb.Geometry) (float64, error) {
	var area sum
	geom.EachPolygon(g, func(rings orb.Polygon) {
		if len(rings) == 0 {
			return
		}
		var shell, holes sum
		shell.add(s.RingArea(rings[0]))
		for _, hole := range rings[1:] {
			holes.add(s.RingArea(hole))
		}
		area.add(max(shell.total-holes.total, 0), cmp.Or(shell.err, holes.err))
	})
	return area.total, area.err
}

// Length returns the metres of the lines in a geometry. The boundaries of polygons do not count.
func Length(s Surface, g orb.Geometry) (float64, error) {
	var length sum
	walker := geom.Walker{Line: func(line orb.LineString) { length.add(s.PathLength(line)) }}
	walker.Walk(g)
	return length.total, length.err
}

// Perimeter returns the metres along the rings of a polygon.
func Perimeter(s Surface, polygon orb.Polygon) (float64, error) {
	var length sum
	for _, ring := range polygon {
		length.add(s.PathLength(ring))
	}
	return length.total, length.err
}

// A sum adds up measures, and keeps the first of their errors.
type sum struct {
	total float64
	err   error
}

func (s *sum) add(size float64, err error) {
	s.total += size
	s.err = cmp.Or(s.err, err)
}

// CheckLatitude returns an error for a point beyond a pole, by more than world maps overshoot in rounding.
func CheckLatitude(p orb.Point) error {
	if !(math.Abs(p.Lat()) <= 90.001) {
		return fmt.Errorf("the latitude of (%v, %v) is beyond the pole; are the coordinates degrees, with the longitude first?", p[0], p[1])
	}
	return nil
}

func checkLatitudes(path []orb.Point) error {
	for _, p := range path {
		if err := CheckLatitude(p); err != nil {
			return err
		}
	}
	return nil
}
