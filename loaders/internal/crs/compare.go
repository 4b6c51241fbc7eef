package crs

import (
	"math"
	"slices"
)

// A Verdict says how two systems compare. Of two verdicts on their parts, the greater holds.
type Verdict uint8

// The verdicts.
const (
	Same Verdict = iota
	Unknown
	Different
)

// Compare says Different only where the definitions plainly put the same numbers in different places.
//
//	Compare(a, b) == Compare(b, a)
func Compare(a, b System) Verdict {
	switch {
	case a.Code != 0 && a.Code == b.Code, a.WKT != "" && a.WKT == b.WKT:
		return Same
	case !a.known || !b.known:
		return Unknown
	case a.Geographic != b.Geographic, !near(a.unit, b.unit, 1e-7*max(a.unit, b.unit)):
		return Different
	}
	return max(compareDatums(a, b), compareProjections(a, b))
}

func compareDatums(a, b System) Verdict {
	switch {
	case a.method == "web" && b.method == "web": // it is defined on a sphere or an ellipsoid, to one effect
		return Same
	case !near(a.axis, b.axis, 0.5), !near(a.flattening, b.flattening, 1e-3), (a.meridian == 0) != (b.meridian == 0):
		return Different
	case a.datum == b.datum:
		return Same
	case a.Code != 0 && b.Code != 0 && !a.geocentric():
		return Different
	}
	return Unknown
}

// geocentric reports whether the ellipsoid is that of WGS 84 or GRS 80. Datums on it, such as NAD83
// and ETRS89, mostly agree within a metre or two, and people mix them on purpose.
func (s System) geocentric() bool { return s.axis == 6378137 && near(s.flattening, 298.257222, 1e-3) }

func compareProjections(a, b System) Verdict {
	if a.method != b.method {
		if familiar(a.method) && familiar(b.method) {
			return Different
		}
		return Unknown
	}
	return max(compareParameters(a, b), compareParameters(b, a))
}

func compareParameters(a, b System) Verdict {
	verdict := Same
	for role, value := range a.parameters {
		tolerance, neutral := 1e-6, 0.0
		switch role {
		case "easting", "northing":
			tolerance = 0.01
		case "scale":
			tolerance, neutral = 1e-8, 1
		}
		other, shared := b.parameters[role]
		if slices.Contains(angleRoles, role) { // an azimuth of 323 is one of -37
			other = value + math.Remainder(other-value, 360)
		}
		switch {
		case shared && !near(value, other, tolerance):
			return Different
		case !shared && value != neutral:
			verdict = Unknown
		}
	}
	return verdict
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }
