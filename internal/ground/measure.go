package ground

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// Area returns the square metres of the polygons in a valid geometry.
func Area(s Surface, g orb.Geometry) (float64, error) {
	switch g := g.(type) {
	case orb.Ring:
		return s.RingArea(g)
	case orb.Bound:
		return s.RingArea(g.ToRing())
	case orb.Polygon:
		if len(g) == 0 {
			return 0, nil
		}
		shell, err := s.RingArea(g[0])
		if err != nil {
			return 0, err
		}
		holes, err := sum(s, g[1:], Area)
		return max(shell-holes, 0), err
	case orb.MultiPolygon:
		return sum(s, g, Area)
	case orb.Collection:
		return sum(s, g, Area)
	}
	return 0, nil
}

// Length returns the metres of the lines in a geometry. The boundaries of polygons do not count.
func Length(s Surface, g orb.Geometry) (float64, error) {
	switch g := g.(type) {
	case orb.LineString:
		return s.PathLength(g)
	case orb.MultiLineString:
		return sum(s, g, Length)
	case orb.Collection:
		return sum(s, g, Length)
	}
	return 0, nil
}

// Perimeter returns the metres along the rings of a polygon.
func Perimeter(s Surface, polygon orb.Polygon) (float64, error) {
	return sum(s, polygon, func(s Surface, ring orb.Geometry) (float64, error) { return s.PathLength(ring.(orb.Ring)) })
}

func sum[Part orb.Geometry](s Surface, parts []Part, measure func(Surface, orb.Geometry) (float64, error)) (float64, error) {
	total := 0.0
	for _, part := range parts {
		size, err := measure(s, part)
		if err != nil {
			return 0, err
		}
		total += size
	}
	return total, nil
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
