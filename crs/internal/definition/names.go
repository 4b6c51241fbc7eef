package definition

import (
	"cmp"
	"slices"
	"strings"
	"sync"
)

// ESRI, the OGC and EPSG each have their own names for projection methods and parameters.
// methods.go maps methods to EPSG's codes, and the tables here map parameters to the roles that they play.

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
