package projection

import "math"

// aitoff is the azimuthal equidistant map of a hemisphere, with its width and its longitudes doubled.
type aitoff struct{ radius float64 }

func newAitoff(e *ellipsoid, _ Parameters) formulas { return aitoff{e.a} }

func (a aitoff) forward(lon, lat float64) (x, y float64) {
	sin, cos := math.Sincos(lat)
	east, north, up := aspect{cos: 1}.view(lon/2, sin, cos)
	sinArc := math.Sqrt(east*east + north*north)
	if sinArc == 0 {
		return 0, 0
	}
	k := a.radius * math.Atan2(sinArc, up) / sinArc
	return 2 * k * east, k * north
}

func (a aitoff) inverse(x, y float64) (lon, lat float64) {
	distance := math.Hypot(x/2, y)
	if distance == 0 {
		return 0, 0
	}
	if distance > a.radius*math.Pi/2+pastEdge {
		return outside()
	}
	sinArc, cosArc := math.Sincos(min(distance/a.radius, math.Pi/2))
	lon, sin, cos := aspect{cos: 1}.point(sinArc*x/2/distance, sinArc*y/distance, cosArc)
	return 2 * lon, math.Atan2(sin, cos)
}

// winkelTripel is the mean of Aitoff's map and an equidistant cylindrical one.
type winkelTripel struct {
	aitoff
	width float64 // of the cylinder
}

func newWinkelTripel(e *ellipsoid, p Parameters) formulas {
	return winkelTripel{aitoff{e.a}, math.Cos(p.Parallel1)}
}

func (w winkelTripel) forward(lon, lat float64) (x, y float64) {
	x, y = w.aitoff.forward(lon, lat)
	return (x + w.radius*w.width*lon) / 2, (y + w.radius*lat) / 2
}

func (w winkelTripel) inverse(x, y float64) (lon, lat float64) {
	lat = y / w.radius
	lon, lat = invert(w.forward, x, y, clamp(2*x/w.radius/(w.width+math.Cos(lat)), math.Pi), lat)
	return ontoMap(w, x, y, lon, lat)
}

// ontoMap brings a place that formulas gave for (x, y) into the range of longitudes and latitudes. If that moves its
// image by more than pastEdge, the point is outside the map.
func ontoMap(f formulas, x, y, lon, lat float64) (float64, float64) {
	if math.Abs(lon) <= math.Pi && math.Abs(lat) <= math.Pi/2 {
		return lon, lat
	}
	lon, lat = clamp(lon, math.Pi), clamp(lat, math.Pi/2)
	if edgeX, edgeY := f.forward(lon, lat); math.Hypot(x-edgeX, y-edgeY) <= pastEdge {
		return lon, lat
	}
	return outside()
}

func clamp(value, limit float64) float64 { return max(-limit, min(value, limit)) }
