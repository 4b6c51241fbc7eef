package definition

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/polyq/polyq/crs/internal/projection"
)

// WKT returns WKT 1, which is all that a .prj file may hold: that which was read, or ESRI's for a code, or else as GDAL
// writes it. Of a system that is not known it returns the WKT that was read, or "".
func (s System) WKT() string {
	text := s.horizontalWKT()
	switch {
	case !s.Known || !s.HasHeights() || verticalInWKT(text) != Vertical{}:
	case !s.Vertical.Ellipsoidal:
		return text + "," + s.Vertical.wkt()
	case s.Geographic && strings.HasSuffix(text, "]"):
		return strings.TrimSuffix(text, "]") + `,LINUNIT["Meter",1.0]]`
	}
	return text
}

// horizontalWKT has the heights too only if it is the text that was read.
func (s System) horizontalWKT() string {
	if !s.Known || isWKT1(s.text) {
		return s.text
	}
	if listed := fromCode(s.Identify()); listed.text != "" && !s.Datum.HasOwnShift() {
		return listed.text
	}
	if code := s.IdentifyESRI(); code != 0 && !s.Datum.HasOwnShift() {
		return fromESRICode(code).text
	}
	if s.Geographic {
		return s.geographicWKT(s.Name, s.Unit, s.closingWKT()...)
	}
	method := s.Projection.Name
	if names := methodNames[s.Projection.Method]; names != nil {
		method = names[0]
	} else if listed := methodOf(s.Projection.Method); listed != nil {
		method = listed.Name
	}
	parts := []string{s.geographicWKT(s.Datum.systemName(), degreeUnit), wktNode("PROJECTION", method)}
	for _, p := range s.parametersToWrite() {
		if p.role.isLength() {
			p.Value /= s.Unit.Size
		}
		parts = append(parts, wktNode("PARAMETER", s.Projection.nameInGDAL(p), wktNumber(p.Value)))
	}
	parts = append(parts, s.Unit.wkt())
	return wktNode("PROJCS", s.Name, append(parts, s.closingWKT()...)...)
}

func isWKT1(text string) bool {
	tree := parseWKT(text)
	return tree != nil && (tree.keyword == "PROJCS" || tree.keyword == "GEOGCS" || tree.keyword == "COMPD_CS")
}

// nameInGDAL returns that of a parameter. Mostly it is the name of its role.
func (p *Projection) nameInGDAL(parameter Parameter) string {
	krovak := p.Method == projection.Krovak || p.Method == projection.KrovakNorth
	centred := krovak || slices.Contains([]int{
		projection.Albers, projection.EquidistantConic, projection.LambertAzimuthal, projection.AzimuthalEquidistant, projection.LocalOrthographic,
		projection.HotineA, projection.HotineB, projection.Laborde, projection.Miller, projection.Sinusoidal, projection.Robinson,
	}, p.Method)
	switch r := parameter.role; {
	case methodNames[p.Method] == nil || roleNames[r] == nil || r == height:
		return parameter.Name
	case centred && r == latitude:
		return "latitude_of_center"
	case centred && r == longitude:
		return "longitude_of_center"
	case p.Method == projection.PolarStereographicB && r == parallel1:
		return string(latitude)
	case p.Method == projection.Bonne && r == latitude:
		return string(parallel1)
	case krovak && r == parallel1:
		return "pseudo_standard_parallel_1"
	default:
		return string(r)
	}
}

func (s System) geographicWKT(name string, unit Unit, axes ...string) string {
	d := s.Datum
	datum := []string{wktNode("SPHEROID", d.Ellipsoid, wktNumber(d.SemiMajorAxis), wktNumber(d.InverseFlattening))}
	if d.ToWGS84 != nil {
		var values []string
		for _, value := range d.ToWGS84 {
			values = append(values, wktNumber(value))
		}
		datum = append(datum, "TOWGS84["+strings.Join(values, ",")+"]")
	}
	if d.Grid != "" {
		datum = append(datum, wktNode("EXTENSION", gridExtension, quote(d.Grid)))
	}
	meridian := wktNode("PRIMEM", cmp.Or(d.MeridianName, "Greenwich"), wktNumber(d.Meridian))
	parts := []string{wktNode("DATUM", d.officialName(), datum...), meridian, unit.wkt()}
	return wktNode("GEOGCS", name, append(parts, axes...)...)
}

// closingWKT returns the axes, unless they are east and north, which go without saying except for Krovak, and the code if there is one.
func (s System) closingWKT() (parts []string) {
	if x, y := s.directions(); x != "east" || y != "north" || s.Projection.Method == projection.KrovakNorth {
		parts = []string{wktNode("AXIS", "X", strings.ToUpper(x)), wktNode("AXIS", "Y", strings.ToUpper(y))}
	}
	if s.Code != 0 {
		parts = append(parts, wktNode("AUTHORITY", "EPSG", quote(strconv.Itoa(s.Code))))
	}
	return parts
}

func (u Unit) wkt() string { return wktNode("UNIT", u.Name, wktNumber(u.Size)) }

func wktNode(keyword, name string, parts ...string) string {
	return fmt.Sprintf("%s[%s]", keyword, strings.Join(append([]string{quote(name)}, parts...), ","))
}

func quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func wktNumber(x float64) string { return strconv.FormatFloat(x, 'G', 15, 64) }
