package definition

import (
	"slices"
	"strings"
)

// A keyword that the reader passed over could move every coordinate, as an affine FITTED_CS does. So a definition is
// understood only if each of its keywords is either read, or known to have no bearing on horizontal positions.

var (
	readKeywords = strings.Fields(`PROJCS PROJCRS PROJECTEDCRS GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS
		COMPD_CS COMPOUNDCRS COORDINATEMETADATA BOUNDCRS SOURCECRS ABRIDGEDTRANSFORMATION PARAMETERFILE TOWGS84
		DATUM GEODETICDATUM TRF ENSEMBLE SPHEROID ELLIPSOID PRIMEM PRIMEMERIDIAN CONVERSION PROJECTION METHOD PARAMETER
		CS AXIS UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT`)
	// What is inside these does not matter either.
	harmlessKeywords = strings.Fields(`AUTHORITY ID USAGE SCOPE AREA BBOX VERTICALEXTENT TIMEEXTENT REMARK METADATA VERSION TARGETCRS
		MEMBER ENSEMBLEACCURACY ANCHOR ANCHOREPOCH DYNAMIC EPOCH DEFININGTRANSFORMATION OPERATIONACCURACY
		ORDER MERIDIAN AXISMINVALUE AXISMAXVALUE RANGEMEANING
		VERT_CS VERTCS VERTCRS VERTICALCRS LINUNIT TIMECRS PARAMETRICCRS`)
)

const (
	gridExtension = "PROJ4_GRIDS"
	twoUnits      = "a unit for each axis"
)

// obstacle returns the first thing in a tree that is not understood, or "".
func (n *node) obstacle() string {
	switch {
	case slices.Contains(harmlessKeywords, n.keyword):
		return ""
	case n.keyword == "EXTENSION":
		if n.text(0) == gridExtension || n.text(0) == "CENTER_LONG" || saysWebMercator(n.text(1)) {
			return ""
		}
		return "the extension " + n.text(0) + " " + n.text(1)
	case !slices.Contains(readKeywords, n.keyword):
		return "the keyword " + n.keyword
	case n.keyword == "DATUM" && slices.ContainsFunc(n.values[1:], func(value string) bool { return value != "" }):
		return "a datum shift that is not in a TOWGS84" // as Oracle writes it
	}
	for _, c := range n.children {
		if found := c.obstacle(); found != "" {
			return found
		}
	}
	return ""
}

// saysWebMercator reports whether a PROJ string, which GDAL adds where WKT 1 falls short, is that of Mercator on a sphere.
func saysWebMercator(extension string) bool {
	return strings.Contains(extension, "+proj=merc ") && strings.Contains(extension, "+b=6378137")
}
