package crs

import (
	"math"
	"slices"
)

// A Verdict says how two systems compare. The values are ordered so that the verdict on a whole is
// the maximum of those on its parts.
type Verdict uint8

// How far two definitions of one system may differ, as programs round them differently.
const (
	unitTolerance       = 1e-7 // relative
	semiMajorTolerance  = 0.5  // metres
	flatteningTolerance = 1e-3 // of the inverse flattening
	offsetTolerance     = 0.01 // metres, of a false easting or northing
	scaleTolerance      = 1e-8
	parameterTolerance  = 1e-6 // of any other parameter; degrees for an angle
)

// The verdicts.
const (
	Same Verdict = iota
	Unknown
	Different
)

// Compare returns Different only where the definitions plainly put the same coordinates in different
// places, and Unknown where they do not tell.
//
//	Compare(a, b) == Compare(b, a)
func Compare(a, b System) Verdict {
	sameCode := a.Code != 0 && a.Code == b.Code
	sameText := a.WKT != "" && a.WKT == b.WKT
	if sameCode || sameText {
		return Same
	}
	if !a.known || !b.known {
		return Unknown
	}
	sameUnit := near(a.unit, b.unit, unitTolerance*max(a.unit, b.unit))
	if a.Geographic != b.Geographic || !sameUnit {
		return Different
	}
	return max(compareDatums(a, b), compareProjections(a, b))
}

func compareDatums(a, b System) Verdict {
	// Web Mercator is defined on a sphere by some and on an ellipsoid by others, with the same result.
	if a.method == webMercator && b.method == webMercator {
		return Same
	}
	sameEllipsoid := near(a.semiMajorAxis, b.semiMajorAxis, semiMajorTolerance) &&
		near(a.inverseFlattening, b.inverseFlattening, flatteningTolerance)
	// A prime meridian may be in degrees or in grads, so it is only told from Greenwich.
	sameMeridian := (a.primeMeridian == 0) == (b.primeMeridian == 0)
	switch {
	case !sameEllipsoid || !sameMeridian:
		return Different
	case a.datum == b.datum:
		return Same
	case a.Code != 0 && b.Code != 0 && !a.onWGS84Ellipsoid():
		return Different
	}
	return Unknown
}

// onWGS84Ellipsoid reports whether the ellipsoid is that of WGS 84 or the nearly equal GRS 80. Datums
// on it, such as NAD83 and ETRS89, mostly agree within a metre or two, and people mix them on purpose.
func (s System) onWGS84Ellipsoid() bool {
	return s.semiMajorAxis == 6378137 && near(s.inverseFlattening, 298.257222, flatteningTolerance)
}

func compareProjections(a, b System) Verdict {
	if a.method != b.method {
		if isKnownMethod(a.method) && isKnownMethod(b.method) {
			return Different
		}
		return Unknown
	}
	return max(compareParameters(a, b), compareParameters(b, a))
}

// compareParameters checks each projection parameter of a against b. One that b lacks does no harm
// if it has its default value.
func compareParameters(a, b System) Verdict {
	verdict := Same
	for name, value := range a.parameters {
		tolerance := parameterTolerance
		defaultValue := 0.0
		switch name {
		case "easting", "northing":
			tolerance = offsetTolerance
		case "scale":
			tolerance = scaleTolerance
			defaultValue = 1
		}
		other, shared := b.parameters[name]
		if slices.Contains(angleParameters, name) { // an azimuth of 323 is one of -37
			other = value + math.Remainder(other-value, 360)
		}
		switch {
		case shared && !near(value, other, tolerance):
			return Different
		case !shared && value != defaultValue:
			verdict = Unknown
		}
	}
	return verdict
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }
