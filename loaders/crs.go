package loaders

import (
	"cmp"
	"fmt"

	"github.com/polyq/polyq/crs"
)

// A CRS is the definition of a coordinate system, as a file gave it: WKT, PROJJSON, or a name such as
// "EPSG:32733". The empty CRS is unknown.
type CRS string

// AssumedWGS84 is the CRS of GeoJSON, and of CSV with longitude and latitude columns, that names none
// and whose first features could be in degrees. It is written as WGS 84, and is that beside another system.
const AssumedWGS84 CRS = "WGS 84 (assumed)"

// The EPSG codes of WGS 84, without heights and with.
const (
	wgs84     = 4326
	wgs84In3D = 4979
)

func (c CRS) system() crs.System {
	if c == AssumedWGS84 {
		return crs.Parse("OGC:CRS84")
	}
	return crs.Parse(string(c))
}

// Name returns a short name for people, with the EPSG code if that is known.
func (c CRS) Name() string {
	if c == "" || c == AssumedWGS84 {
		return cmp.Or(string(c), "unknown")
	}
	return c.system().String()
}

// EPSG returns the system's EPSG code, or 0 if none is known.
func (c CRS) EPSG() int { return c.system().EPSG() }

// Degrees reports whether coordinates are longitudes and latitudes, so that planar areas and
// distances mean little.
func (c CRS) Degrees() bool { return c.system().Geographic() }

// WithHeightsOf returns the system of coordinates that were transformed to c from another. Their heights stay as they
// were, so c loses its vertical part unless the other has the same.
func (c CRS) WithHeightsOf(from CRS) CRS {
	to := c.system()
	if !to.HasHeights() || crs.SameHeights(to, from.system()) {
		return c
	}
	if code := to.Horizontal().ExactEPSG(); code != 0 {
		return CRS(fmt.Sprint("EPSG:", code))
	}
	return CRS(to.Horizontal().WKT())
}

// geoJSONName returns the name for a crs member, or "" if RFC 7946 has it right without one. GDAL
// reads WKT there too.
func (c CRS) geoJSONName() string {
	switch code := c.system().ExactEPSG(); code {
	case wgs84, wgs84In3D:
		return ""
	case 0:
		return cmp.Or(c.system().WKT(), string(c))
	default:
		return fmt.Sprintf("urn:ogc:def:crs:EPSG::%d", code)
	}
}

// CommonCRS returns the coordinate system for the result of combining two layers. The paths are for
// messages.
//
// If the systems are plainly different, or one is not understood, the error matches ErrCRSMismatch and names both;
// a CRS is returned all the same. If they may well be the same there is a warning, unless neither layer names one.
func CommonCRS(leftPath string, left CRS, rightPath string, right CRS) (CRS, []Warning, error) {
	if left == right {
		return left, nil, nil
	}
	common := left
	if !left.stated() && right != "" {
		common = right.WithHeightsOf(left)
	} else if right.system().HasHeights() { // the result may have heights from both
		common = left.WithHeightsOf(right)
	}
	same, certain := crs.Compare(left.system(), right.system())
	if same {
		return common, nil, nil
	}
	if !left.stated() && !right.stated() {
		return "", nil, nil
	}
	both := fmt.Sprintf("%s is in %s and %s is in %s", leftPath, left.describe(), rightPath, right.describe())
	understood := left.system().Unit() != 0 && right.system().Unit() != 0
	if (certain || !understood) && left != "" && right != "" {
		return common, nil, fmt.Errorf("%w: %s", ErrCRSMismatch, both)
	}
	warning := Warning{Kind: WarnCRS, Message: both + "; they are taken to be the same", Row: -1, Count: 1}
	return common, []Warning{warning}, nil
}

// stated reports whether the file itself named the system.
func (c CRS) stated() bool { return c != "" && c != AssumedWGS84 }

func (c CRS) describe() string {
	if c == "" {
		return "an unknown coordinate system"
	}
	return c.Name()
}
