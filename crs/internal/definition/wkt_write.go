package definition

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// WKT returns well-known text for a .prj file: that which was read, or ESRI's for a code, or else WKT 1 as GDAL writes
// it. It returns "" if there is no definition.
func (s System) WKT() string {
	if s.text != "" || !s.Known {
		return s.text
	}
	if s.Geographic {
		return s.geographicWKT(s.Name, s.Unit, s.axesWKT()...)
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
		if methodNames[s.Projection.Method] != nil && strings.Contains(string(p.role), "_") {
			p.Name = string(p.role) // the roles are named as GDAL names them
		}
		parts = append(parts, wktNode("PARAMETER", p.Name, wktNumber(p.Value)))
	}
	parts = append(parts, s.Unit.wkt())
	return wktNode("PROJCS", s.Name, append(parts, s.axesWKT()...)...)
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
	meridian := wktNode("PRIMEM", cmp.Or(d.MeridianName, "Greenwich"), wktNumber(d.Meridian))
	parts := []string{wktNode("DATUM", d.officialName(), datum...), meridian, unit.wkt()}
	return wktNode("GEOGCS", name, append(parts, axes...)...)
}

// axesWKT returns nothing for east and north, which go without saying.
func (s System) axesWKT() []string {
	x, y := s.directions()
	if x == "east" && y == "north" {
		return nil
	}
	return []string{wktNode("AXIS", "X", strings.ToUpper(x)), wktNode("AXIS", "Y", strings.ToUpper(y))}
}

func (u Unit) wkt() string { return wktNode("UNIT", u.Name, wktNumber(u.Size)) }

func wktNode(keyword, name string, parts ...string) string {
	quoted := `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	return fmt.Sprintf("%s[%s]", keyword, strings.Join(append([]string{quoted}, parts...), ","))
}

func wktNumber(x float64) string { return strconv.FormatFloat(x, 'G', 15, 64) }
