package crs

import (
	"slices"
	"strings"
)

// The functions here bring the names that ESRI, the OGC and ISO give one thing to a single spelling.

var datumWords = strings.NewReplacer(
	"worldgeodeticsystem", "wgs", "europeanterrestrialreferencesystem", "etrs", "northamericandatum", "nad",
	"northamerican", "nad", "geocentricdatumofaustralia", "gda", "ensemble", "", "datum", "", "19", "",
)

func datumName(name string) string {
	return datumWords.Replace(squeeze(strings.TrimPrefix(name, "D_")))
}

// A spelling gives a name to everything that holds one of its words. The first to match counts.
type spelling struct {
	name  string
	words []string
}

var methods = []spelling{
	{"transverse", []string{"transversemercator", "gausskruger"}},
	{"oblique", []string{"obliquemercator", "obliquecylindrical", "rectifiedskew"}},
	{"web", []string{"auxiliarysphere", "pseudomercator"}},
	{"mercator", []string{"mercator"}},
	{"albers", []string{"albers"}},
	{"conic", []string{"lambertconformalconic", "lambertconicconformal"}},
	{"azimuthal", []string{"lambertazimuthal"}},
	{"stereographic", []string{"stereographic"}},
	{"mollweide", []string{"mollweide"}},
	{"robinson", []string{"robinson"}},
	{"sinusoidal", []string{"sinusoidal"}},
}

var roles = []spelling{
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

var angleRoles = []string{"parallel1", "parallel2", "longitude", "latitude", "azimuth", "rotation"}

func respell(name string, spellings []spelling) string {
	name = squeeze(name)
	for _, s := range spellings {
		if slices.ContainsFunc(s.words, func(word string) bool { return strings.Contains(name, word) }) {
			return s.name
		}
	}
	return name
}

func roleOf(parameter string) string {
	if name := squeeze(parameter); strings.Contains(name, "point") {
		return name // one of two points that give a line, not the origin
	}
	return respell(parameter, roles)
}

// methodName needs the system's name because OGC WKT has no word for Web Mercator's method.
func methodName(method, system string) string {
	method, system = respell(method, methods), squeeze(system)
	if method == "mercator" && (strings.Contains(system, "pseudo") || strings.Contains(system, "web")) {
		return "web"
	}
	return method
}

func familiar(method string) bool {
	return slices.ContainsFunc(methods, func(s spelling) bool { return s.name == method })
}
