package loaders

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/polyq/polyq/loaders/internal/crs"
)

// A CRS is the definition of a coordinate system, as a file gave it: WKT, or a name such as
// "EPSG:32733". The empty CRS is unknown.
type CRS string

// AssumedWGS84 is the CRS of GeoJSON, and of CSV with longitude and latitude columns, that names none
// and whose first features could be in degrees. It is written as WGS 84, but is never a mismatch.
const AssumedWGS84 CRS = "WGS 84 (assumed)"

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
	s := c.system()
	switch code := s.Identify(); {
	case code == 0:
		return fmt.Sprintf("%.80s", s.Name)
	case s.Name == "":
		return fmt.Sprintf("EPSG:%d", code)
	default:
		return fmt.Sprintf("%.80s (EPSG:%d)", s.Name, code)
	}
}

// EPSG returns the system's EPSG code, or 0 if none is known.
func (c CRS) EPSG() int { return c.system().Identify() }

// Degrees reports whether coordinates are longitudes and latitudes, so that planar areas and
// distances mean little.
func (c CRS) Degrees() bool { return c.system().Geographic }

// geoJSONName returns the name for a crs member, or "" if RFC 7946 has it right without one. GDAL
// reads WKT there too.
func (c CRS) geoJSONName() string {
	switch code := c.EPSG(); code {
	case crs.WGS84:
		return ""
	case 0:
		return string(c)
	default:
		return fmt.Sprintf("urn:ogc:def:crs:EPSG::%d", code)
	}
}

// CommonCRS returns the coordinate system for the result of combining two layers. The paths are for
// messages.
//
// If the systems are plainly different, the error matches ErrCRSMismatch, names both and gives the
// command that mends it; the CRS returned is then left. If they cannot be compared there is a
// warning, unless neither layer names one.
func CommonCRS(leftPath string, left CRS, rightPath string, right CRS) (CRS, []Warning, error) {
	if left == right {
		return left, nil, nil
	}
	common := left
	if left == "" || left == AssumedWGS84 && right != "" {
		common = right
	}
	stated := func(c CRS) bool { return c != "" && c != AssumedWGS84 }
	verdict := crs.Compare(left.system(), right.system())
	if verdict == crs.Same {
		return common, nil, nil
	}
	if !stated(left) && !stated(right) {
		return "", nil, nil
	}
	both := fmt.Sprintf("%s is in %s and %s is in %s", leftPath, left.described(), rightPath, right.described())
	if verdict == crs.Different && stated(left) && stated(right) {
		return left, nil, fmt.Errorf("%w: %s; reproject one with: %s", ErrCRSMismatch, both, reprojection(leftPath, left, rightPath))
	}
	return common, []Warning{{Kind: WarnCRS, Message: both + "; they are taken to be the same", Row: -1, Count: 1}}, nil
}

func (c CRS) described() string {
	if c == "" {
		return "an unknown coordinate system"
	}
	return c.Name()
}

// reprojection returns the command that brings the file at path into the system of the model.
func reprojection(modelPath string, model CRS, path string) string {
	target := string(model)
	if code := model.EPSG(); code != 0 {
		target = fmt.Sprintf("EPSG:%d", code)
	} else if filepath.Ext(modelPath) == ".shp" {
		target = stem(modelPath) + ".prj"
	}
	source, ext := path, ".geojson"
	switch strings.ToLower(filepath.Ext(path)) {
	case ".shp":
		ext = ".shp"
	case ".zip":
		source = "/vsizip/" + path
	case ".gz":
		source, path = "/vsigzip/"+path, stem(path)
	}
	return fmt.Sprintf("ogr2ogr -t_srs %s %s %s", shellWord(target), shellWord(stem(path)+"_reprojected"+ext), shellWord(source))
}

func shellWord(s string) string {
	if !strings.ContainsAny(s, " \t\r\n\"'`$&|;<>()[]{}*?!#~") {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
