package definition

import "github.com/polyq/polyq/crs/internal/projection"

// What WKT and PROJJSON share in writing. Both use EPSG's names where they can, since other programs know those best.

func (d Datum) officialName() string {
	if d.Listed != nil && near(d.Meridian, d.Listed.MeridianLongitude, angleTolerance) {
		return d.Listed.Name
	}
	return d.Name
}

// systemName returns a name for the geographic system on the datum.
func (d Datum) systemName() string {
	if d.Listed != nil && d.officialName() == d.Listed.Name {
		return d.Listed.System
	}
	return d.Name
}

// inEPSGTerms reports whether the projection is one of EPSG's methods, with no parameter besides that method's.
func (p *Projection) inEPSGTerms() bool { return p.Method != 0 && p.surplus() == nil }

// parametersToWrite returns those of EPSG's method, in its order, or failing that the ones that were read.
func (s System) parametersToWrite() []Parameter {
	if !s.Projection.inEPSGTerms() {
		return s.Projection.Parameters
	}
	var all Projection
	for _, p := range methodOf(s.Projection.Method).Parameters {
		all.add(p.Name, s.Projection.value(roleOf(p.Name)))
	}
	return all.Parameters
}

// directions returns where x and y grow.
func (s System) directions() (x, y string) {
	x, y = "east", "north"
	switch s.Projection.Method {
	case projection.TransverseMercatorSouth, bonneSouth:
		return "west", "south"
	case krovak, krovakModified:
		return "south", "west"
	case lambertConicWest:
		return "west", "north"
	}
	if s.West {
		x = "west"
	}
	if s.South {
		y = "south"
	}
	return x, y
}
