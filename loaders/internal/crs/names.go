package crs

import (
	"slices"
	"strings"
)

// ESRI, the OGC and ISO each have their own names for datums, projection methods and parameters.
// The functions here map them to canonical names, which can be compared.

// normalizeName keeps the letters, in lower case, and the digits of a name.
func normalizeName(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

var datumWords = strings.NewReplacer(
	"worldgeodeticsystem", "wgs",
	"europeanterrestrialreferencesystem", "etrs",
	"northamericandatum", "nad",
	"northamerican", "nad",
	"geocentricdatumofaustralia", "gda",
	"ensemble", "",
	"datum", "",
	"19", "", // WGS 1984 is WGS 84
)

func datumName(name string) string {
	return datumWords.Replace(normalizeName(strings.TrimPrefix(name, "D_")))
}

// A nameRule gives its canonical name to every normalized name that contains one of its substrings.
// In a list of rules, the first that matches counts.
type nameRule struct {
	canonical  string
	substrings []string
}

const webMercator = "web"

var methodRules = []nameRule{
	{"transverse", []string{"transversemercator", "gausskruger"}},
	{"oblique", []string{"obliquemercator", "obliquecylindrical", "rectifiedskew"}},
	{webMercator, []string{"auxiliarysphere", "pseudomercator"}},
	{"mercator", []string{"mercator"}},
	{"albers", []string{"albers"}},
	{"conic", []string{"lambertconformalconic", "lambertconicconformal"}},
	{"azimuthal", []string{"lambertazimuthal"}},
	{"stereographic", []string{"stereographic"}},
	{"mollweide", []string{"mollweide"}},
	{"robinson", []string{"robinson"}},
	{"sinusoidal", []string{"sinusoidal"}},
}

var parameterRules = []nameRule{
	{"easting", []string{"easting"}},
	{"northing", []string{"northing"}},
	{"scale", []string{"scalefactor"}},
	{"parallel2", []string{"parallel2", "2ndstandard"}},
	{"parallel1", []string{"parallel"}},
	{"longitude", []string{"longitudeof", "centralmeridian"}},
	{"latitude", []string{"latitudeof"}},
	{"azimuth", []string{"azimuth"}},
	{"rotation", []string{"rectifiedgridangle", "anglefromrectified", "xyplanerotation"}},
}

var angleParameters = []string{"parallel1", "parallel2", "longitude", "latitude", "azimuth", "rotation"}

// canonicalName returns the name that the rules give, or else the normalized name.
func canonicalName(name string, rules []nameRule) string {
	name = normalizeName(name)
	inName := func(s string) bool { return strings.Contains(name, s) }
	for _, rule := range rules {
		if slices.ContainsFunc(rule.substrings, inName) {
			return rule.canonical
		}
	}
	return name
}

func parameterName(parameter string) string {
	if name := normalizeName(parameter); strings.Contains(name, "point") {
		return name // one of two points that give a line, not the origin
	}
	return canonicalName(parameter, parameterRules)
}

// methodName returns the canonical name of a projection method. It needs the system's name because
// OGC WKT has no word for Web Mercator's method.
func methodName(method, system string) string {
	method = canonicalName(method, methodRules)
	system = normalizeName(system)
	namedWeb := strings.Contains(system, "pseudo") || strings.Contains(system, "web")
	if method == "mercator" && namedWeb {
		return webMercator
	}
	return method
}

// isKnownMethod reports whether a method's name is canonical. If not, it may be a synonym of any other.
func isKnownMethod(method string) bool {
	return slices.ContainsFunc(methodRules, func(rule nameRule) bool { return rule.canonical == method })
}
