package definition

import (
	"math"
	"slices"
	"strings"
)

// A Verdict says how two systems compare. The values are ordered so that the verdict on a whole is
// the maximum of those on its parts.
type Verdict uint8

// The verdicts.
const (
	Same Verdict = iota
	Unknown
	Different
)

// How far two definitions of one system may differ, as programs round them differently.
const (
	unitTolerance        = 1e-7 // relative
	semiMajorTolerance   = 0.5  // metres
	flatteningTolerance  = 1e-3 // of the inverse flattening
	offsetTolerance      = 0.01 // metres, of a false easting or northing
	scaleTolerance       = 1e-8
	angleTolerance       = 1e-6 // degrees; also for any other parameter
	placeTolerance       = 0.01 // metres, between the images of a point
	translationTolerance = 10   // metres, between two shifts to WGS 84
)

// Compare returns Different only where the definitions plainly put the same coordinates in different
// places, and Unknown where they do not tell.
//
//	Compare(a, b) == Compare(b, a)
func Compare(a, b System) Verdict {
	if !a.Known || !b.Known {
		sameCode := a.Code != 0 && a.Code == b.Code
		sameText := a.text != "" && a.text == b.text
		if sameCode || sameText || a.defines(b) || b.defines(a) {
			return Same
		}
		return Unknown
	}
	sameUnit := near(a.Unit.Size, b.Unit.Size, unitTolerance*max(a.Unit.Size, b.Unit.Size))
	sameMeridian := near(a.Datum.Meridian, b.Datum.Meridian, angleTolerance)
	if a.Geographic != b.Geographic || !sameUnit || a.Geographic && !sameMeridian {
		return Different
	}
	return max(CompareDatums(a.Datum, b.Datum), compareProjections(a, b))
}

// defines reports whether s was read from WKT that carries the code which is all that is known of another, as of IGNF:LAMB93.
func (s System) defines(named System) bool {
	if named.Name == "" || named.text != "" || named.Known {
		return false
	}
	id := parseWKT(s.text).child("AUTHORITY", "ID")
	code := normalizeName(id.text(0) + id.text(1))
	return code != "" && code == strings.TrimPrefix(normalizeName(named.Name), "urnogcdefcrs")
}

// CompareDatums is Compare for datums, whatever their prime meridians.
func CompareDatums(a, b Datum) Verdict {
	switch {
	case !a.SameEllipsoid(b):
		return Different
	case a.sharesFrame(b):
		return Same
	case a.Listed != nil && b.Listed != nil:
		if a.Geocentric() && b.Geocentric() { // people mix these on purpose
			return Unknown
		}
		return Different
	}
	// One is not among EPSG's, so only the shifts and the names can tell.
	placed := func(d Datum) bool { return d.ToWGS84 != nil || d.Listed != nil && d.Geocentric() }
	switch {
	case placed(a) && placed(b) && translationBetween(a.ToWGS84, b.ToWGS84) > translationTolerance:
		return Different
	case a.ToWGS84 != nil && b.ToWGS84 != nil:
		if slices.EqualFunc(a.ToWGS84, b.ToWGS84, func(x, y float64) bool { return near(x, y, 1e-3) }) {
			return Same
		}
	case datumKey(a.Name) == datumKey(b.Name):
		return Same
	}
	return Unknown
}

func compareProjections(a, b System) Verdict {
	p, q := &a.Projection, &b.Projection
	sameMethod := p.Method == q.Method && (p.Method != 0 || normalizeName(p.Name) == normalizeName(q.Name))
	sameAxes := a.West == b.West && a.South == b.South && a.SouthFirst == b.SouthFirst
	verdict := Different
	if sameMethod && sameAxes && near(a.Datum.Meridian, b.Datum.Meridian, angleTolerance) {
		verdict = max(compareParameters(p, q), compareParameters(q, p))
	}
	if verdict != Same && !a.Geographic && projectsAlike(a, b) && projectsAlike(b, a) {
		return Same
	}
	return verdict
}

// compareParameters checks each parameter of p against q, which has the same method. One that is left out is neutral.
func compareParameters(p, q *Projection) Verdict {
	verdict := Same
	for _, parameter := range p.Parameters {
		r := parameter.role
		difference := parameter.Value - q.value(r)
		tolerance := angleTolerance
		switch {
		case r.isLength():
			tolerance = offsetTolerance
		case r == scale:
			tolerance = scaleTolerance
		case r.isAngle(): // an azimuth of 323 is one of -37
			difference = math.Remainder(difference, 360)
		}
		switch {
		case math.Abs(difference) <= tolerance || swapsParallels(p, q, r):
		case p.Method == 0 && !q.has(r): // it may go by another name there
			verdict = Unknown
		default:
			return Different
		}
	}
	return verdict
}

// swapsParallels reports whether r is one of two standard parallels that p and q list in opposite orders.
func swapsParallels(p, q *Projection, r role) bool {
	return (r == parallel1 || r == parallel2) && p.has(parallel2) && q.has(parallel2) &&
		near(p.value(parallel1), q.value(parallel2), angleTolerance) &&
		near(p.value(parallel2), q.value(parallel1), angleTolerance)
}

// projectsAlike reports whether b puts points within about 1,000 km of the origin of a where a does. One projection can
// be given in many ways: by a scale or by standard parallels, from one origin or another, or from another prime meridian.
func projectsAlike(a, b System) bool {
	b.Datum.SemiMajorAxis = a.Datum.SemiMajorAxis // the ellipsoids are compared apart
	b.Datum.InverseFlattening = a.Datum.InverseFlattening
	p, errP := a.Project()
	q, errQ := b.Project()
	if errP != nil || errQ != nil || a.SouthFirst != b.SouthFirst {
		return false
	}
	sign := func(same bool) float64 {
		if same {
			return 1
		}
		return -1
	}
	compared := 0
	const step = 500_000 // metres
	for i := range 16 {
		x := a.Projection.value(easting) + step*(float64(i/4)-1.5)
		y := a.Projection.value(northing) + step*(float64(i%4)-1.5)
		lon, lat, ok := p.Inverse(x, y)
		if !ok {
			continue
		}
		otherX, otherY, ok := q.Forward(lon+(a.Datum.Meridian-b.Datum.Meridian)*Degree, lat)
		distance := math.Hypot(x-sign(a.West == b.West)*otherX, y-sign(a.South == b.South)*otherY)
		if !ok || distance > placeTolerance {
			return false
		}
		compared++
	}
	return compared >= 3
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }
