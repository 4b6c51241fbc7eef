package definition

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/polyq/polyq/crs/internal/epsg"
	"github.com/polyq/polyq/crs/internal/projection"
)

// methodNames has the names of methods besides those of PROJJSON. The first of each is GDAL's, for writing WKT. Some names
// stand for several methods, which settleMethod tells apart.
var methodNames = map[int][]string{
	projection.TransverseMercator:      {"Transverse_Mercator", "Gauss_Kruger", "Transverse_Mercator_Complex", "Transverse Mercator 3D"},
	projection.TransverseMercatorSouth: {"Transverse_Mercator_South_Orientated"},
	projection.Cassini:                 {"Cassini_Soldner", "Cassini"},
	projection.HotineA: {
		"Hotine_Oblique_Mercator", "Hotine_Oblique_Mercator_Azimuth_Natural_Origin", "Rectified_Skew_Orthomorphic_Natural_Origin",
	},
	projection.HotineB: {"Hotine_Oblique_Mercator_Azimuth_Center", "Rectified_Skew_Orthomorphic_Center", "Oblique_Mercator"},
	projection.Laborde: {"Laborde_Oblique_Mercator"},

	projection.LambertConic1SP:     {"Lambert_Conformal_Conic_1SP"},
	projection.LambertConic2SP:     {"Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic"},
	projection.LambertConicBelgium: {"Lambert_Conformal_Conic_2SP_Belgium"},
	projection.Albers:              {"Albers_Conic_Equal_Area", "Albers", "Albers_Equal_Area_Conic"},
	projection.EquidistantConic:    {"Equidistant_Conic"},
	projection.Krovak:              {"Krovak"},
	projection.KrovakNorth:         {"Krovak"},
	projection.Polyconic:           {"Polyconic"},
	projection.Bonne:               {"Bonne"},

	projection.LambertAzimuthal:     {"Lambert_Azimuthal_Equal_Area"},
	projection.AzimuthalEquidistant: {"Azimuthal_Equidistant", "Modified Azimuthal Equidistant"},
	projection.Orthographic:         {"Orthographic"},
	projection.LocalOrthographic:    {"Local Orthographic", "Local"},
	projection.PolarStereographicA:  {"Polar_Stereographic"},
	projection.PolarStereographicB:  {"Polar_Stereographic", "Stereographic_North_Pole", "Stereographic_South_Pole"},
	projection.ObliqueStereographic: {"Oblique_Stereographic", "Double_Stereographic"},
	projection.Stereographic:        {"Stereographic"},
	projection.ColombiaUrban:        {"Colombia_Urban", "IGAC_Plano_Cartesiano"},
	projection.NewZealand:           {"New_Zealand_Map_Grid"},

	projection.MercatorA:                    {"Mercator_1SP"},
	projection.MercatorB:                    {"Mercator_2SP", "Mercator"},
	projection.WebMercator:                  {"Popular_Visualisation_Pseudo_Mercator", "Mercator_Auxiliary_Sphere"},
	projection.EquidistantCylindrical:       {"Equirectangular", "Equidistant Cylindrical", "Equidistant_Cylindrical_Ellipsoidal"},
	projection.EquidistantCylindricalSphere: {"Equidistant Cylindrical (Spherical)", "Plate_Carree"},
	projection.CylindricalEqualArea:         {"Cylindrical_Equal_Area", "Behrmann"},
	projection.Miller:                       {"Miller_Cylindrical"},
	projection.Gall:                         {"Gall_Stereographic"},
	projection.Sinusoidal:                   {"Sinusoidal"},
	projection.Mollweide:                    {"Mollweide"},
	projection.EckertI:                      {"Eckert_I"},
	projection.EckertII:                     {"Eckert_II"},
	projection.EckertIII:                    {"Eckert_III"},
	projection.EckertIV:                     {"Eckert_IV"},
	projection.EckertV:                      {"Eckert_V"},
	projection.EckertVI:                     {"Eckert_VI"},
	projection.NaturalEarth:                 {"Natural_Earth"},
	projection.NaturalEarthII:               {"Natural_Earth_II"},
	projection.Robinson:                     {"Robinson"},
	projection.Aitoff:                       {"Aitoff"},
	projection.WinkelTripel:                 {"Winkel_Tripel"},
	projection.VanDerGrinten:                {"VanDerGrinten", "Van_der_Grinten_I"},

	tunisiaMining: {"Tunisia_Mining_Grid", "Tunisia_Mapping_Grid"},
}

// EPSG's codes of methods that are not implemented, but need care in reading.
const (
	mercatorSphere = 9841
	tunisiaMining  = 9816
)

// sphericalForms maps methods for a sphere to those for an ellipsoid, which do the same on one.
var sphericalForms = map[int]int{
	projection.LambertAzimuthalSphere:       projection.LambertAzimuthal,
	projection.OrthographicSphere:           projection.Orthographic,
	mercatorSphere:                          projection.MercatorA,
	projection.EquidistantCylindricalSphere: projection.EquidistantCylindrical,
	projection.CylindricalEqualAreaSphere:   projection.CylindricalEqualArea,
}

// usualParameters has EPSG's name for the parameter in a role, where a method has no word of its own for that.
var usualParameters = map[role]epsg.Parameter{
	latitude:  {Code: 8801, Name: "Latitude of natural origin"},
	longitude: {Code: 8802, Name: "Longitude of natural origin"},
	scale:     {Code: 8805, Name: "Scale factor at natural origin"},
	easting:   {Code: 8806, Name: "False easting"},
	northing:  {Code: 8807, Name: "False northing"},
	parallel1: {Code: 8823, Name: "Latitude of 1st standard parallel"},
	parallel2: {Code: 8824, Name: "Latitude of 2nd standard parallel"},
}

// methods returns those of EPSG's systems, and the others that are implemented, as PROJJSON names them.
var methods = sync.OnceValue(func() []epsg.Method {
	all := slices.Clone(epsg.Methods())
	add := func(code int, name string, roles ...role) {
		method := epsg.Method{Code: code, Name: name}
		for _, r := range append(roles, easting, northing) {
			method.Parameters = append(method.Parameters, usualParameters[r])
		}
		all = append(all, method)
	}
	add(projection.EquidistantConic, "Equidistant Conic", latitude, longitude, parallel1, parallel2)
	add(projection.Bonne, "Bonne", latitude, longitude)
	add(projection.Orthographic, "Orthographic", latitude, longitude)
	add(projection.OrthographicSphere, "Orthographic (Spherical)", latitude, longitude)
	add(projection.Stereographic, "Stereographic", latitude, longitude, scale)
	add(projection.WinkelTripel, "Winkel Tripel", longitude, parallel1)
	add(projection.VanDerGrinten, "Van Der Grinten", longitude)
	for code := projection.Miller; code >= projection.Aitoff; code-- {
		add(code, spaced(methodNames[code][0]), longitude)
	}
	return all
})

// methodCodes maps normalized names to methods. Of several with one name it has the one with the lowest code.
var methodCodes = sync.OnceValue(func() map[string]int {
	codes := map[string]int{}
	for _, method := range methods() {
		codes[normalizeName(method.Name)] = method.Code
	}
	for _, code := range slices.Backward(slices.Sorted(maps.Keys(methodNames))) {
		for _, name := range methodNames[code] {
			codes[normalizeName(name)] = code
		}
	}
	return codes
})

// methodOf returns the method with a code, or nil.
func methodOf(code int) *epsg.Method {
	all := methods()
	if i := slices.IndexFunc(all, func(m epsg.Method) bool { return m.Code == code }); i >= 0 {
		return &all[i]
	}
	return nil
}

// foreignNames maps the normalized names of methods that are not implemented to those of PROJJSON, where the two differ
// in more than their underscores. The number is ESRI's parameter Option, or 0.
var foreignNames = map[foreignMethod]string{
	{"geostationarysatellite", 0}: "Geostationary Satellite (Sweep Y)",
	{"goodehomolosine", 1}:        "Interrupted Goode Homolosine",
	{"goodehomolosine", 2}:        "Interrupted Goode Homolosine Ocean",
	{"peircequincuncial", 0}:      "Peirce Quincuncial (Square)",
	{"peircequincuncial", 1}:      "Peirce Quincuncial (Diamond)",
}

type foreignMethod struct {
	name   string
	option float64
}

func spaced(name string) string { return strings.ReplaceAll(name, "_", " ") }
