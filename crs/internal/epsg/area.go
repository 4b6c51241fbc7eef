package epsg

import "math"

// An Area is where something may be used, in degrees from Greenwich. If West is greater than East, it lies across
// the 180th meridian.
type Area struct{ West, South, East, North float64 }

// Width returns the degrees of longitude that the area spans.
func (a Area) Width() float64 {
	if a.West > a.East {
		return a.East - a.West + 360
	}
	return a.East - a.West
}

// Size returns a number in proportion to the ground that the area covers.
func (a Area) Size() float64 {
	const degree = math.Pi / 180
	return a.Width() * (math.Sin(a.North*degree) - math.Sin(a.South*degree))
}

// Contains reports whether a point is in the area. Its longitude may be off by whole turns.
func (a Area) Contains(lon, lat float64) bool {
	if lat < a.South || lat > a.North {
		return false
	}
	east := lon - a.West
	return east-360*math.Floor(east/360) <= a.Width()
}

// Pad returns the area with about so many degrees of arc added on each side.
func (a Area) Pad(arc float64) Area {
	a.South = max(a.South-arc, -90)
	a.North = min(a.North+arc, 90)
	longitude := arc / math.Cos((a.South+a.North)/2*math.Pi/180)
	if a.Width()+2*longitude >= 360 {
		a.West, a.East = -180, 180
		return a
	}
	a.West = math.Remainder(a.West-longitude, 360)
	a.East = math.Remainder(a.East+longitude, 360)
	return a
}

// Covers reports whether all of another area is in this one.
func (a Area) Covers(b Area) bool {
	if b.South < a.South || b.North > a.North {
		return false
	}
	eastOfWest := math.Mod(b.West-a.West+360, 360)
	return a.Width() >= 360 || eastOfWest+b.Width() <= a.Width()
}
