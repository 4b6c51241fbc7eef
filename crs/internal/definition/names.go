package definition

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/polyq/polyq/crs/internal/epsg"
	"github.com/polyq/polyq/crs/internal/projection"
)

// ESRI, the OGC and EPSG each have their own names for projection methods and parameters.
// The tables here map methods to EPSG's codes, and parameters to the roles that they play.

// normalizeName keeps the letters, in lower case, and the digits of a name.
func normalizeName(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

func containsAny(name string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(name, part) })
}

// EPSG's codes of methods that are not implemented, but need care in reading.
const (
	krovak                 = 9819
	krovakNorth            = 1041
	krovakModified         = 1042
	lambertConicWest       = 9826
	bonneSouth             = 9828
	mercatorSphere         = 9841
	equidistantCylindrical = 1028
	cylindricalEqualArea   = 9835
	polyconic              = 9818
)

// methodNames has the names of methods besides EPSG's. The first of each is GDAL's, for writing WKT. Some names stand
// for several methods, which settleMethod tells apart.
var methodNames = map[int][]string{
	projection.TransverseMercator:      {"Transverse_Mercator", "Gauss_Kruger", "Transverse_Mercator_Complex"},
	projection.TransverseMercatorSouth: {"Transverse_Mercator_South_Orientated"},
	projection.LambertConic1SP:         {"Lambert_Conformal_Conic_1SP"},
	projection.LambertConic2SP:         {"Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic"},
	projection.Albers:                  {"Albers_Conic_Equal_Area", "Albers", "Albers_Equal_Area_Conic"},
	projection.LambertAzimuthal:        {"Lambert_Azimuthal_Equal_Area"},
	projection.MercatorA:               {"Mercator_1SP"},
	projection.MercatorB:               {"Mercator_2SP", "Mercator"},
	projection.WebMercator:             {"Popular_Visualisation_Pseudo_Mercator", "Mercator_Auxiliary_Sphere"},
	projection.PolarStereographicA:     {"Polar_Stereographic"},
	projection.PolarStereographicB:     {"Polar_Stereographic", "Stereographic_North_Pole", "Stereographic_South_Pole"},
	projection.ObliqueStereographic:    {"Oblique_Stereographic", "Double_Stereographic"},
	projection.HotineA: {
		"Hotine_Oblique_Mercator", "Hotine_Oblique_Mercator_Azimuth_Natural_Origin", "Rectified_Skew_Orthomorphic_Natural_Origin",
	},
	projection.HotineB: {"Hotine_Oblique_Mercator_Azimuth_Center", "Rectified_Skew_Orthomorphic_Center", "Oblique_Mercator"},

	equidistantCylindrical: {"Equirectangular", "Plate_Carree", "Equidistant_Cylindrical", "Equidistant_Cylindrical_Ellipsoidal"},
	cylindricalEqualArea:   {"Cylindrical_Equal_Area", "Behrmann"},
	polyconic:              {"Polyconic"},
	1052:                   {"Colombia_Urban", "IGAC_Plano_Cartesiano"},
	9803:                   {"Lambert_Conformal_Conic_2SP_Belgium"},
	9806:                   {"Cassini_Soldner", "Cassini"},
	9816:                   {"Tunisia_Mining_Grid", "Tunisia_Mapping_Grid"},
	9832:                   {"Azimuthal_Equidistant"},
}

// sphericalForms maps methods for a sphere to those for an ellipsoid, which do the same on one.
var sphericalForms = map[int]int{
	1027:           projection.LambertAzimuthal,
	mercatorSphere: projection.MercatorA,
	1029:           equidistantCylindrical,
	9823:           equidistantCylindrical,
	9834:           cylindricalEqualArea,
}

// methodCodes maps normalized names to EPSG's codes.
var methodCodes = sync.OnceValue(func() map[string]int {
	codes := map[string]int{}
	for _, method := range epsg.Methods() {
		codes[normalizeName(method.Name)] = method.Code
	}
	for code, names := range methodNames {
		for _, name := range names {
			codes[normalizeName(name)] = code
		}
	}
	codes["polarstereographic"] = projection.PolarStereographicA // of the two that have this name
	return codes
})

// methodOf returns the method with a code, or nil.
func methodOf(code int) *epsg.Method {
	all := epsg.Methods()
	if i := slices.IndexFunc(all, func(m epsg.Method) bool { return m.Code == code }); i >= 0 {
		return &all[i]
	}
	return nil
}

// A role is what a parameter does. One that has none of these goes by its normalized name.
type role string

const (
	easting   role = "false_easting"
	northing  role = "false_northing"
	scale     role = "scale_factor"
	parallel1 role = "standard_parallel_1"
	parallel2 role = "standard_parallel_2"
	longitude role = "central_meridian"
	latitude  role = "latitude_of_origin"
	azimuth   role = "azimuth"
	rotation  role = "rectified_grid_angle"
	height    role = "height"
)

// roleNames has the normalized names of each role in the terms of EPSG, ESRI and GDAL, besides its own.
var roleNames = map[role][]string{
	easting:  {"eastingatfalseorigin", "eastingatprojectioncentre"},
	northing: {"northingatfalseorigin", "northingatprojectioncentre"},
	scale: {
		"scalefactoratnaturalorigin", "scalefactoroninitialline", "scalefactoratprojectioncentre",
		"scalefactoronpseudostandardparallel", "ellipsoidscalingfactor",
	},
	parallel1: {
		"standardparallel", "latitudeof1ststandardparallel", "latitudeofstandardparallel", "latitudeoftruescale",
		"pseudostandardparallel1", "latitudeofpseudostandardparallel",
	},
	parallel2: {"latitudeof2ndstandardparallel"},
	longitude: {"longitudeoforigin", "longitudeofnaturalorigin", "longitudeoffalseorigin", "longitudeofcentre", "longitudeofprojectioncentre"},
	latitude:  {"centralparallel", "latitudeofnaturalorigin", "latitudeoffalseorigin", "latitudeofcentre", "latitudeofprojectioncentre"},
	azimuth:   {"azimuthofinitialline", "azimuthatprojectioncentre", "colatitudeofconeaxis"},
	rotation:  {"anglefromrectifiedtoskewgrid", "xyplanerotation"},
	height:    {"projectionplaneoriginheight", "satelliteheight", "viewpointheight"},
}

var rolesByName = sync.OnceValue(func() map[string]role {
	roles := map[string]role{}
	for r, names := range roleNames {
		roles[normalizeName(string(r))] = r
		for _, name := range names {
			roles[name] = r
		}
	}
	return roles
})

// roleOf never guesses from a part of a name: a parameter in the wrong role would move the map in silence.
func roleOf(parameter string) role {
	name := strings.ReplaceAll(normalizeName(parameter), "center", "centre")
	return cmp.Or(rolesByName()[name], role(name))
}

func (r role) isLength() bool { return r == easting || r == northing || r == height }

func (r role) isAngle() bool {
	return containsAny(string(r), "parallel", "meridian", "latitude", "longitude", "azimuth", "angle", "zonewidth")
}

// neutral returns the value of a parameter that is left out.
func (r role) neutral() float64 {
	if r == scale {
		return 1
	}
	return 0
}
