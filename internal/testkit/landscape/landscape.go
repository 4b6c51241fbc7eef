// Package landscape generates layers for tests and benchmarks: parcels, elevation bands, contour
// lines and scattered polygons, all over one square of projected metres.
//
// Every geometry is valid in the OGC sense, with shells anticlockwise and holes clockwise.
//
// A seed gives the same bits on every platform. To that end the package calls no transcendental
// function, and converts every product to float64 before adding it, which forbids fusing the two.
package landscape

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	// EPSG is the code of the coordinate system: WGS 84 / UTM zone 33S.
	EPSG = 32733
	// West is the least x of the square.
	West = 500_000
	// South is the least y of the square.
	South = 6_200_000
	// DefaultSide is the side of the square, in metres, unless another is chosen.
	DefaultSide = 10_000
)

// Landscape is a square of country. The zero value is ready to use.
type Landscape struct {
	Seed uint64
	// Side is the side of the square in metres; zero means DefaultSide. It scales every layer, and
	// changes nothing else.
	Side float64
}

// Bound returns the square. Parcels tile it, and so do bands.
func (l Landscape) Bound() orb.Bound {
	return orb.Bound{Min: orb.Point{West, South}, Max: orb.Point{West + l.side(), South + l.side()}}
}

// ParcelLayer returns the geometries of Parcels(n).
func (l Landscape) ParcelLayer(n int) []orb.Geometry {
	layer := make([]orb.Geometry, 0, max(n, 0))
	for parcel := range l.Parcels(n) {
		layer = append(layer, parcel.Polygon)
	}
	return layer
}

// BandLayer returns the geometries of Bands(resolution).
func (l Landscape) BandLayer(resolution int) []orb.Geometry {
	var layer []orb.Geometry
	for _, band := range l.Bands(resolution) {
		layer = append(layer, band.Polygon)
	}
	return layer
}

// ContourLayer returns the geometries of Contours(resolution).
func (l Landscape) ContourLayer(resolution int) []orb.Geometry {
	var layer []orb.Geometry
	for _, contour := range l.Contours(resolution) {
		layer = append(layer, contour.Line)
	}
	return layer
}

func (l Landscape) side() float64 {
	if l.Side > 0 {
		return l.Side
	}
	return DefaultSide
}

// survey turns places in the unit square into coordinates with few decimals.
type survey struct{ side, stepsPerMetre float64 }

// survey rounds to centimetres, or finer if that is what it takes to tell apart places that differ
// by the given fraction of the side.
func (l Landscape) survey(finest float64) survey {
	s := survey{l.side(), 100}
	for finest*s.side*s.stepsPerMetre < 2 {
		s.stepsPerMetre *= 10
	}
	return s
}

func (s survey) point(x, y float64) orb.Point {
	return orb.Point{s.coordinate(West, x), s.coordinate(South, y)}
}

func (s survey) coordinate(origin, fraction float64) float64 {
	exact := origin + float64(fraction*s.side)
	if fraction == 1 {
		return exact // layers of any precision end on the same frame
	}
	return math.Round(exact*s.stepsPerMetre) / s.stepsPerMetre
}
