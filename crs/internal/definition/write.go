package definition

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

// inEPSGTerms reports whether the projection is one of the known methods, with no parameter besides that method's.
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
	if s.SouthFirst {
		return "south", "west"
	}
	if axes, turns := turnedAxes[s.Projection.Method]; turns {
		return axes[0], axes[1]
	}
	x, y = "east", "north"
	if s.West {
		x = "west"
	}
	if s.South {
		y = "south"
	}
	return x, y
}
