package projection

import "math"

// hotine is Hotine's oblique Mercator projection: Mercator's projection of Gauss's sphere about a great circle through
// the centre, the initial line. The skew coordinate u runs along that line from the node where it crosses the equator,
// and v across it. They are then rotated to east and north.
type hotine struct {
	gaussSphere
	scaledRadius             float64
	node                     float64 // its longitude on the sphere, from the centre's
	sinNode, cosNode         float64 // of the line's azimuth there
	sinRotation, cosRotation float64
	origin                   float64 // the u that has the false easting and northing, in radians
}

// newHotineA counts from the node.
func newHotineA(e *ellipsoid, p Parameters) formulas { return newHotine(e, p, false) }

// newHotineB counts from the centre.
func newHotineB(e *ellipsoid, p Parameters) formulas { return newHotine(e, p, true) }

// newHotine uses arc tangents where the usual formulas have arc sines, which lose half their digits at the Swiss and
// Hungarian azimuth of 90°.
func newHotine(e *ellipsoid, p Parameters, fromCentre bool) formulas {
	if atPole(p.Latitude) {
		return nil
	}
	h := &hotine{gaussSphere: newGaussSphere(e, p.Latitude)}
	h.scaledRadius = h.radius * p.Scale
	sin, cos := math.Sincos(p.Azimuth)
	cos = math.Abs(cos)
	h.node = -math.Atan2(h.tanCentre*sin, math.Hypot(1, h.tanCentre)*cos)
	h.sinNode, h.cosNode = math.Sincos(math.Atan2(sin, math.Hypot(h.tanCentre, cos)))
	h.sinRotation, h.cosRotation = math.Sincos(p.Rotation)
	if fromCentre {
		h.origin = math.Atan2(h.tanCentre, cos)
	}
	return h
}

func (h *hotine) forward(lon, lat float64) (x, y float64) {
	lon, sinLat, cosLat := h.toSphere(lon, lat)
	sinLon, cosLon := math.Sincos(lon - h.node)
	east := cosLat * sinLon
	along := sinLat*h.cosNode + east*h.sinNode
	across := east*h.cosNode - sinLat*h.sinNode
	if atAntipode(-math.Abs(across)) {
		return outside()
	}
	u := h.scaledRadius * (math.Atan2(along, cosLat*cosLon) - h.origin)
	v := h.scaledRadius * math.Log((1+across)/(1-across)) / 2
	return v*h.cosRotation + u*h.sinRotation, u*h.cosRotation - v*h.sinRotation
}

func (h *hotine) inverse(x, y float64) (lon, lat float64) {
	u := (y*h.cosRotation+x*h.sinRotation)/h.scaledRadius + h.origin
	v := (x*h.cosRotation - y*h.sinRotation) / h.scaledRadius
	if math.Abs(u) > math.Pi+slack {
		return outside()
	}
	across, cosV := sphereLatitude(v)
	sinU, cosU := math.Sincos(u)
	along := cosV * sinU
	towardsNode := cosV * cosU
	east := along*h.sinNode + across*h.cosNode
	sinLat := along*h.cosNode - across*h.sinNode
	cosLat := math.Sqrt(east*east + towardsNode*towardsNode)
	return h.fromSphere(Wrap(math.Atan2(east, towardsNode)+h.node), sinLat, cosLat)
}
