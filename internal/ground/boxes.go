package ground

// What boxes in longitude and latitude tell of distances. Longitudes that differ by whole turns are the same place,
// so layers may run from -180 to 180, from 0 to 360, or past either end.

import (
	"fmt"
	"math"

	"github.com/polyq/polyq/internal/geom"
)

const (
	maxLongitude = 720
	// overshoot is the degrees by which CheckLatitude lets a point pass a pole. Such a point counts as on it.
	overshoot = 0.001
	// slack is the metres by which a lower bound stays clear of the rounding in a distance.
	slack = 1e-7
)

// West returns where the map starts for what lies in a box: at −180°, unless longitudes are plainly counted from 0° to
// 360°, or to −360°. HalfTurn is 180° in the unit of the coordinates.
func West(box geom.Box, halfTurn float64) float64 {
	beyond := halfTurn + overshoot*halfTurn/180
	switch {
	case box.MinX >= 0 && box.MaxX > beyond:
		return 0
	case box.MaxX <= 0 && box.MinX < -beyond:
		return -2 * halfTurn
	}
	return -halfTurn
}

// CheckBox returns an error unless distances can be measured to all that a box holds.
func CheckBox(b geom.Box) error {
	if b.Empty() {
		return nil
	}
	for _, corner := range []geom.Point{{X: b.MinX, Y: b.MinY}, {X: b.MaxX, Y: b.MaxY}} {
		if err := CheckLatitude(corner.Orb()); err != nil {
			return err
		}
		if math.Abs(corner.X) > maxLongitude {
			return fmt.Errorf("the longitude %v is over two turns from Greenwich; are the coordinates degrees?", corner.X)
		}
	}
	return nil
}

// leastRadius and greatestRadius are those of curvature: of the meridian at the equator, and at a pole.
func (e Ellipsoid) leastRadius() float64    { return e.a * (1 - e.e2) }
func (e Ellipsoid) greatestRadius() float64 { return e.a * e.a / e.b }

// Reach returns the most degrees of longitude and of latitude that a path of so many metres can lead from a box.
func (e Ellipsoid) Reach(b geom.Box, metres float64) (across, up float64) {
	metres += slack
	up = min(metres/(e.leastRadius()*degree), 180)
	toPole := 90 - max(-b.MinY, b.MaxY) - up
	if toPole <= 0 {
		return 180, up + 2*overshoot
	}
	return min(metres/(e.a*degree*sinBelow(toPole*degree)), 180), up
}

// Grow returns a box that holds every place within so many metres of b, at one of its longitudes.
func (e Ellipsoid) Grow(b geom.Box, metres float64) geom.Box {
	across, up := e.Reach(b, metres)
	return geom.Box{MinX: b.MinX - across, MinY: b.MinY - up, MaxX: b.MaxX + across, MaxY: b.MaxY + up}
}

// Wraps reports whether two boxes may share places under different longitudes.
func Wraps(a, b geom.Box) bool { return b.MaxX-a.MinX >= 360 || a.MaxX-b.MinX >= 360 }

// Shifts returns the whole turns other than 0, in degrees, that take box a onto box b.
func Shifts(a, b geom.Box) (shifts []float64) {
	if !Wraps(a, b) {
		return nil
	}
	for shift := -2.0 * maxLongitude; shift <= 2*maxLongitude; shift += 360 {
		if shift != 0 && Shifted(a, shift).Intersects(b) {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

// Shifted returns a box so many degrees further east.
func Shifted(b geom.Box, shift float64) geom.Box {
	b.MinX += shift
	b.MaxX += shift
	return b
}

// sinBelow returns a lower bound of the sine of an angle from 0 to π/2, which is short by 6e-8 at most.
func sinBelow(x float64) float64 {
	x2 := x * x
	x4 := x2 * x2 // the terms go in pairs, which the processor takes side by side
	return x * (1 - x2*(1./6) + x4*(1./120-x2*(1./5040)) + x4*x4*(1./362880-x2*(1./39916800)))
}

// larger is max without its care for NaN and the sign of zero, which costs more than the rest of Gap.
func larger(x, y float64) float64 {
	if x > y {
		return x
	}
	return y
}
