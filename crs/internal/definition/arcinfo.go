package definition

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/crs/internal/epsg"
)

// Before WKT, ArcInfo wrote a .prj file as lines of a keyword and a value, and then one line for each parameter:
//
//	Projection    ALBERS
//	Datum         NAD83
//	Units         METERS
//	Parameters
//	29 30  0.000 /* 1st standard parallel
//
// Angles are degrees, minutes and seconds. False eastings and northings are in metres, whatever the unit.

// arcInfoMethods has, for ArcInfo's name of a projection, its name in WKT and the roles of its parameters in order.
var arcInfoMethods = map[string]struct {
	name  string
	roles []role
}{
	"albers":           {"Albers", []role{parallel1, parallel2, longitude, latitude, easting, northing}},
	"lambert":          {"Lambert_Conformal_Conic", []role{parallel1, parallel2, longitude, latitude, easting, northing}},
	"transverse":       {"Transverse_Mercator", []role{scale, longitude, latitude, easting, northing}},
	"mercator":         {"Mercator", []role{longitude, parallel1, easting, northing}},
	"polar":            {"Polar Stereographic (variant B)", []role{longitude, parallel1, easting, northing}},
	"polyconic":        {"Polyconic", []role{longitude, latitude, easting, northing}},
	"lambertazimuthal": {"Lambert_Azimuthal_Equal_Area", []role{longitude, latitude, easting, northing}},
}

// arcInfoDatums has EPSG's codes for the names that are ArcInfo's own.
var arcInfoDatums = map[string]int{"narc": 6269, "nasc": 6267, "eur": 6230, "eurm": 6230, "ogbm": 6277, "wge": epsg.WGS84}

// arcInfoEllipsoids has, for the name of an ellipsoid, the code of some datum on it.
var arcInfoEllipsoids = map[string]int{
	"clarke1866": 6008, "clarke1880": 6012, "grs80": 6019, "grs1980": 6019, "wgs72": 6322, "bessel": 6004, "airy": 6001,
	"int1909": 6022, "international1909": 6022, "krasovsky": 6024, "australian": 6003, "everest": 6015, "sphere": 6052,
}

var arcInfoUnits = map[string]Unit{
	"meters": metre, "feet": usFoot,
	"dd": degreeUnit, "ds": {"arc-second", arcSecond}, "radians": {"radian", 1},
}

type arcInfo struct {
	words      map[string]string // by keyword, in lower case
	parameters []float64
}

// fromArcInfo reports false if the definition is not in ArcInfo's form.
func fromArcInfo(definition string) (System, bool) {
	a := parseArcInfo(definition)
	if a.words["projection"] == "" {
		return System{}, false
	}
	method := a.word("projection")
	s := System{Geographic: method == "geographic", Datum: a.datum(), Unit: a.unit()}
	s.Name = strings.Join(strings.Fields(s.Datum.systemName()+" "+a.words["projection"]+" "+a.words["zone"]), " ")
	switch method {
	case "geographic":
		s.Name = s.Datum.systemName()
	case "utm":
		s.Projection = a.utm()
	case "stateplane":
		s.Projection = a.statePlane(s.Datum)
	default:
		s.Projection = a.projection()
		if method == "lambertazimuthal" && len(a.parameters) == 5 { // the first is the radius of a sphere
			s.Datum = Datum{Name: "unknown", Ellipsoid: "sphere", SemiMajorAxis: cmp.Or(a.parameters[0], 6370997)}
			a.parameters = a.parameters[1:]
			s.Projection = a.projection()
		}
	}
	for r, keyword := range map[role]string{easting: "xshift", northing: "yshift"} {
		if shift := a.number(keyword); shift != 0 {
			s.Projection.set(r, s.Projection.value(r)+shift*s.Unit.Size)
		}
	}
	s.Obstacle = a.obstacle()
	s.settle()
	return s, true
}

// obstacle returns a keyword that is not understood, or "".
func (a arcInfo) obstacle() string {
	for _, keyword := range slices.Sorted(maps.Keys(a.words)) {
		switch keyword {
		case "projection", "zone", "fipszone", "datum", "spheroid", "units", "zunits", "parameters", "end":
		case "xshift", "yshift":
			if a.number(keyword) != 0 && a.word("projection") == "geographic" {
				return "the keyword " + keyword
			}
		default:
			if keyword != "quadrant" || a.word(keyword) != "ne" {
				return "the keyword " + keyword
			}
		}
	}
	return ""
}

func parseArcInfo(definition string) arcInfo {
	a := arcInfo{words: map[string]string{}}
	inParameters := false
	for line := range strings.Lines(definition) {
		line, _, _ = strings.Cut(line, "/*")
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		if keyword := strings.ToLower(fields[0]); !inParameters || math.IsNaN(parseNumber(keyword)) {
			a.words[keyword] = strings.Join(fields[1:], " ")
			inParameters = keyword == "parameters"
			continue
		}
		value := 0.0
		for i, field := range fields {
			value += math.Abs(parseNumber(field)) / math.Pow(60, float64(i))
		}
		a.parameters = append(a.parameters, math.Copysign(value, parseNumber(fields[0])))
	}
	return a
}

func (a arcInfo) word(keyword string) string { return normalizeName(a.words[keyword]) }

func (a arcInfo) number(keyword string) float64 { return parseNumber(cmp.Or(a.words[keyword], "0")) }

func (a arcInfo) datum() Datum {
	name, _, _ := strings.Cut(a.words["datum"], " ") // the way to shift it may follow
	if listed := epsg.DatumOf(arcInfoDatums[normalizeName(name)]); listed != nil {
		return listedDatum(listed)
	}
	if listed := datumsByName()[datumKey(name)]; name != "" && listed != nil {
		return listedDatum(listed[0])
	}
	ellipsoid := a.word("spheroid")
	if name == "" && ellipsoid == "wgs84" {
		return DatumOf(epsg.WGS84)
	}
	if name == "" && ellipsoid == "" {
		ellipsoid = "clarke1866" // ArcInfo's default
	}
	d := Datum{Name: cmp.Or(name, "unknown")}
	d.takeEllipsoidOf(arcInfoEllipsoids[ellipsoid])
	return d
}

// unit reads a name, or the number of units in a metre.
func (a arcInfo) unit() Unit {
	name := cmp.Or(a.word("units"), "meters")
	if a.word("units") == "" && a.word("projection") == "geographic" {
		name = "dd"
	}
	if unit, ok := arcInfoUnits[name]; ok {
		return unit
	}
	return Unit{"unknown", 1 / a.number("units")}
}

// utm reads the number of a zone, which is negative in the south, or else a longitude and latitude in it.
func (a arcInfo) utm() Projection {
	zone := a.number("zone")
	if zone == 0 && len(a.parameters) == 2 {
		zone = math.Copysign(math.Floor(a.parameters[0]/6)+31, a.parameters[1])
	}
	if !(1 <= math.Abs(zone) && math.Abs(zone) <= 60) {
		return Projection{}
	}
	return utmZone(zone)
}

// statePlane finds a zone by its FIPS number, which ESRI's names of the systems hold.
func (a arcInfo) statePlane(d Datum) Projection {
	zone, _ := strconv.Atoi(a.word("fipszone"))
	if d.Listed == nil {
		return Projection{}
	}
	prefix, ok := map[string]string{"NAD27": "nad1927stateplane", "NAD83": "nad1983stateplane"}[d.Listed.System]
	if !ok {
		return Projection{}
	}
	return fromCode(epsg.CodeLike(prefix, fmt.Sprintf("fips%04d", zone))).Projection
}

// projection numbers the parameters of a method that it does not know, so that they can still be compared.
func (a arcInfo) projection() Projection {
	method, known := arcInfoMethods[a.word("projection")]
	if known && len(a.parameters) != len(method.roles) {
		return Projection{}
	}
	p := Projection{Name: cmp.Or(method.name, a.words["projection"])}
	for i, value := range a.parameters {
		if known {
			p.set(method.roles[i], value)
		} else {
			p.add(fmt.Sprintf("parameter%d", i+1), value)
		}
	}
	return p
}
