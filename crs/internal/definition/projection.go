package definition

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/crs/internal/epsg"
	"github.com/polyq/polyq/crs/internal/projection"
)

// A Projection is a method with its parameters, as a definition gives them.
type Projection struct {
	Method     int // EPSG's code, one of package projection's own, or 0 if the name is not known
	Name       string
	Parameters []Parameter
}

// A Parameter has a value in degrees, in metres or without a unit.
type Parameter struct {
	Name  string
	Value float64
	role  role
}

func (p *Projection) add(name string, value float64) {
	p.Parameters = append(p.Parameters, Parameter{Name: name, Value: value, role: roleOf(name)})
}

func (p *Projection) has(r role) bool {
	return slices.ContainsFunc(p.Parameters, func(q Parameter) bool { return q.role == r })
}

func (p *Projection) value(r role) float64 {
	for _, q := range p.Parameters {
		if q.role == r {
			return q.Value
		}
	}
	return r.neutral()
}

func (p *Projection) remove(roles ...role) {
	p.Parameters = slices.DeleteFunc(p.Parameters, func(q Parameter) bool { return slices.Contains(roles, q.role) })
}

func (p *Projection) set(r role, value float64) {
	p.remove(r)
	p.add(string(r), value)
}

// surplus returns a parameter that has some effect but is not among those of EPSG's method, or that contradicts an
// earlier one, or nil.
func (p *Projection) surplus() *Parameter {
	for i, given := range p.Parameters {
		sameRole := func(q epsg.Parameter) bool { return roleOf(q.Name) == given.role }
		foreign := given.Value != given.role.neutral() && !slices.ContainsFunc(methodOf(p.Method).Parameters, sameRole)
		if foreign || given.Value != p.value(given.role) {
			return &p.Parameters[i]
		}
	}
	return nil
}

// Project returns the projection of a system that is known and not geographic, or an error that names what is not
// implemented.
func (s System) Project() (*projection.Projection, error) {
	p := s.Projection
	if !projection.Implemented(p.Method) {
		return nil, fmt.Errorf("its projection, %.80s, is not supported", p.Name)
	}
	if surplus := p.surplus(); surplus != nil {
		return nil, fmt.Errorf("its projection, %.80s, is not supported with the parameter %.80s", p.Name, surplus.Name)
	}
	return projection.New(p.Method, s.Datum.SemiMajorAxis, s.Datum.Flattening(), projection.Parameters{
		Latitude:  p.value(latitude) * Degree,
		Longitude: p.value(longitude) * Degree,
		Parallel1: p.value(parallel1) * Degree,
		Parallel2: p.value(parallel2) * Degree,
		Scale:     p.value(scale),
		Easting:   p.value(easting),
		Northing:  p.value(northing),
		Azimuth:   p.value(azimuth) * Degree,
		Rotation:  p.value(rotation) * Degree,
		Height:    p.value(height),
	})
}

// Dispute returns a warning if programs disagree by more than some metres on what the system's projection is, or else "".
func (s System) Dispute() string {
	switch method := s.Projection.Method; {
	case method == projection.LambertConicBelgium:
		return "the Belgian Lambert conic is taken as EPSG defines it; PROJ and GDAL put it 760 m off, but agree on EPSG:31370, which is the same grid"
	case method == projection.EquidistantCylindricalSphere:
		return "the equidistant cylindrical map is taken on a sphere; PROJ since 9.8 takes the ellipsoid, as in EPSG:4087, which is up to 25 km away"
	case method == projection.EquidistantCylindrical && s.Datum.InverseFlattening != 0:
		return "the equidistant cylindrical map is taken on the ellipsoid; PROJ before 9.8 takes a sphere, as in ESRI:54001, which is up to 25 km away"
	}
	return ""
}

// settleMethod finds EPSG's method. WKT 1 has one name for several, which differ in the parameters that they are given.
func (s *System) settleMethod() {
	p := &s.Projection
	name := normalizeName(p.Name)
	if code, ok := methodCodes()[name]; ok {
		p.Method = code
	} else if p.Method < 0 || methodOf(p.Method) == nil {
		p.Method = 0
	}
	switch { // ESRI has the usual names for what it does on a sphere
	case p.Name == "Equidistant_Cylindrical":
		p.Method = projection.EquidistantCylindricalSphere
	case name == "orthographic" && slices.ContainsFunc(p.Parameters, func(q Parameter) bool { return q.Name == "Longitude_Of_Center" }):
		p.Method = projection.OrthographicSphere
	}
	if known, ok := foreignNames[foreignMethod{name, p.value("option")}]; ok {
		p.Name = known
		p.remove("option")
	}
	if general, ok := sphericalForms[p.Method]; ok && s.Datum.InverseFlattening == 0 {
		p.Method = general
	}
	switch {
	case name == "stereographic" && isPole(p.value(latitude)):
		p.Method = projection.PolarStereographicA
	case name == "polarstereographic" && !isPole(p.value(latitude)):
		p.Method = projection.PolarStereographicB
		if !p.has(parallel1) || p.value(parallel1) == p.value(latitude) {
			p.set(parallel1, p.value(latitude))
			p.remove(latitude)
		}
	case name == "lambertconicconformal1spvariantb":
		p.Method = projection.LambertConic2SP
		p.takeNaturalOriginAsParallel()
	case name == "bonne" && p.has(parallel1) && p.value(latitude) == 0:
		p.set(latitude, p.value(parallel1))
		p.remove(parallel1)
	case name == "behrmann" && !p.has(parallel1):
		p.set(parallel1, 30)
	case name == "krovak":
		s.settleKrovak()
	}
	switch p.Method {
	case projection.LambertConic1SP, projection.LambertConic2SP:
		p.settleLambertConic()
	case projection.MercatorA, projection.MercatorB:
		s.settleMercator()
	case projection.HotineA, projection.HotineB:
		if !p.has(rotation) {
			p.set(rotation, p.value(azimuth))
		}
	}
	if axes, turns := turnedAxes[p.Method]; turns { // so the definition's axes only say what the method has done already
		s.West, s.South = false, false
		s.SouthFirst = s.SouthFirst && axes == [2]string{"west", "south"}
	}
}

// turnedAxes has where x and y grow by the methods that do not give eastings and northings.
var turnedAxes = map[int][2]string{
	projection.TransverseMercatorSouth: {"west", "south"},
	projection.BonneSouth:              {"west", "south"},
	projection.LambertConicWest:        {"west", "north"},
	projection.Krovak:                  {"south", "west"},
	projection.KrovakModified:          {"south", "west"},
}

// utmZone returns the projection of a zone, whose number is negative in the south.
func utmZone(zone float64) Projection {
	p := Projection{Name: "Transverse_Mercator"}
	p.set(longitude, 6*math.Abs(zone)-183)
	p.set(scale, 0.9996)
	p.set(easting, 500_000)
	if zone < 0 {
		p.set(northing, 10_000_000)
	}
	return p
}

func isPole(lat float64) bool { return near(math.Abs(lat), 90, angleTolerance) }

// takeNaturalOriginAsParallel is for the one method that has the latitudes of a natural origin and of a false one.
func (p *Projection) takeNaturalOriginAsParallel() {
	for i, q := range p.Parameters {
		if normalizeName(q.Name) == "latitudeofnaturalorigin" {
			p.Parameters[i].role = parallel1
		}
	}
}

func (p *Projection) settleLambertConic() {
	if !p.has(parallel1) {
		p.set(parallel1, p.value(latitude))
	}
	if !p.has(parallel2) {
		p.set(parallel2, p.value(parallel1))
	}
	switch origin := p.value(latitude); {
	case p.value(parallel1) == origin && p.value(parallel2) == origin:
		p.Method = projection.LambertConic1SP
		p.remove(parallel1, parallel2)
	case p.value(scale) != 1:
		p.Method = projection.LambertConicMichigan
	default:
		p.Method = projection.LambertConic2SP
	}
}

// settleMercator also finds Web Mercator, for which WKT 1 has no word. It is written as Mercator's projection of a
// sphere as wide as WGS 84, or of WGS 84 itself with nothing but the system's name to tell.
func (s *System) settleMercator() {
	p := &s.Projection
	if p.value(parallel1) == 0 {
		p.Method = projection.MercatorA
	}
	if p.Method != projection.MercatorA || p.value(scale) != 1 || s.Datum.SemiMajorAxis != 6378137 {
		return
	}
	if s.Datum.InverseFlattening == 0 {
		s.Datum = DatumOf(epsg.WGS84)
		p.Method = projection.WebMercator
	}
	if containsAny(normalizeName(s.Name), "pseudomercator", "webmercator", "sphericalmercator", "googlemaps", "popularvisuali") {
		p.Method = projection.WebMercator
	}
}

// settleKrovak tells the original, whose axes point south and west, from the one that is turned to east and north.
// GDAL says which by the axes, and ESRI by three parameters of its own.
func (s *System) settleKrovak() {
	p := &s.Projection
	esri := [3]float64{p.value("xscale"), p.value("yscale"), p.value(rotation)}
	original, turned := esri == [3]float64{1, 1, 0}, esri == [3]float64{-1, 1, 90}
	p.Method = projection.KrovakNorth
	if s.South || original {
		p.Method = projection.Krovak
	}
	if original || turned {
		p.remove("xscale", "yscale", rotation)
	}
}
