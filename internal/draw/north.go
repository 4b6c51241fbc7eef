package draw

import (
	"math"

	"github.com/paulmach/orb"
)

// arrowRoom is the side in pixels of the square in which the north arrow turns.
const arrowRoom = 48

// northArrow draws one under the right end of a map whose bottom is at y, and returns its own bottom. It points along
// the meridian through the middle of the map. There is none if north is unknown, or lies the opposite way elsewhere on
// the map, as it does around a pole.
func (p *page) northArrow(f *frame, y int) int {
	if p.lonLat == nil || f.extent.Empty() {
		return y
	}
	extent := f.extent.Orb()
	angle, known := p.northAt(middle(extent))
	if !known {
		return y
	}
	for _, corner := range extent.ToRing() {
		if there, known := p.northAt(corner); known && math.Cos(there-angle) < 0 {
			return y
		}
	}
	x, y := margin+f.width-arrowRoom/2, y+margin/2+arrowRoom/2
	p.printf(`<g transform="translate(%d %d) rotate(%.1f)" fill="%s">`, x, y, angle*180/math.Pi, ink)
	p.printf(`<polygon points="0,-8 7,22 0,16 -7,22"/>`)
	p.printf(`<text y="-12" font-size="13" font-weight="bold" text-anchor="middle">N</text></g>` + "\n")
	return y + arrowRoom/2
}

// northAt returns the angle, clockwise from the y axis, in which the longitude stays the same and the latitude rises.
func (s *settings) northAt(at orb.Point) (radians float64, known bool) {
	const step = 0.01
	here, err := s.lonLat(at)
	change := func(dx, dy float64) (lon, lat float64) {
		there, thereErr := s.lonLat(orb.Point{at[0] + dx, at[1] + dy})
		if err != nil || thereErr != nil {
			return math.NaN(), math.NaN()
		}
		return math.Remainder(there[0]-here[0], fullTurn), there[1] - here[1]
	}
	lonByX, latByX := change(step, 0)
	lonByY, latByY := change(0, step)
	determinant := lonByX*latByY - lonByY*latByX
	radians = math.Atan2(-lonByY/determinant, lonByX/determinant)
	return radians, determinant != 0 && !math.IsNaN(radians)
}
