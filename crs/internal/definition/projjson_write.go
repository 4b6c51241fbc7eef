package definition

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/polyq/polyq/crs/internal/epsg"
)

const projJSONSchema = "https://proj.org/schemas/v0.5/projjson.schema.json"

// ensembleNames has PROJ's name for each ensemble of datums, where it stands as a single one.
var ensembleNames = map[int]string{
	epsg.WGS84: "World Geodetic System 1984", 6258: "European Terrestrial Reference System 1989", 1421: "Greenland 1996",
}

// PROJJSON returns the system in PROJJSON, or "" if it is not known. A system with a code is written as EPSG defines
// it, down to the order of its axes.
func (s System) PROJJSON() string {
	if !s.Known {
		return ""
	}
	given, vertical, whole := s.Datum, s.Vertical, s.Whole()
	if listed := fromCode(s.Identify()); listed.Known {
		s = listed
		s.Name = s.listed.Name
	}
	j := s.toJSON()
	if s.Code == 0 {
		j.jsonIDs = idOf("ESRI", s.IdentifyESRI())
		if s.Geographic && j.ID.Authority != "" {
			slices.Reverse(j.Axes.Axis) // PROJ has latitude first for these codes too
		}
	}
	if given.HasOwnShift() {
		target := fromCode(wgs84)
		target.Name = target.listed.Name
		j = &jsonSystem{Type: "BoundCRS", Source: j, Target: target.toJSON(), Shift: given.shiftToJSON()}
	}
	j = vertical.addTo(j, whole)
	j.Schema = projJSONSchema
	text, _ := json.Marshal(j) // fails only on a number that is not finite, which no known system has
	return string(text)
}

func (s System) toJSON() *jsonSystem {
	j := &jsonSystem{Type: "GeographicCRS", Name: cmp.Or(s.Name, "unknown"), Axes: s.axesToJSON(), jsonIDs: epsgID(s.Code)}
	if s.Geographic {
		j.Datum = s.Datum.toJSON()
		return j
	}
	base := System{Name: s.Datum.systemName(), Geographic: true, Datum: s.Datum, Unit: degreeUnit}
	if s.listed != nil && strings.HasPrefix(s.Datum.MeridianName, "Paris") { // as EPSG has all systems that count from there
		base.Unit = grad
	}
	j.Type = "ProjectedCRS"
	j.Base = base.toJSON()
	if s.listed != nil {
		slices.Reverse(j.Base.Axes.Axis) // EPSG has latitude first
	}
	j.Conversion = s.conversionToJSON()
	return j
}

func (d Datum) toJSON() *jsonDatum {
	j := &jsonDatum{Type: "GeodeticReferenceFrame", Name: d.officialName(), Ellipsoid: jsonEllipsoid{Name: d.Ellipsoid}}
	if d.Listed != nil && j.Name == d.Listed.Name {
		j.Name = cmp.Or(ensembleNames[d.Listed.Code], j.Name)
		j.jsonIDs = epsgID(d.Listed.Code)
	}
	if d.InverseFlattening == 0 {
		j.Ellipsoid.Radius.Value = d.SemiMajorAxis
	} else {
		j.Ellipsoid.SemiMajorAxis.Value = d.SemiMajorAxis
		j.Ellipsoid.InverseFlattening = d.InverseFlattening
	}
	if d.Meridian != 0 {
		j.Meridian = jsonMeridian{Name: cmp.Or(d.MeridianName, "unknown"), Longitude: jsonMeasure{Value: d.Meridian}}
	}
	return j
}

func (s System) axesToJSON() jsonAxes {
	j := jsonAxes{Subtype: "Cartesian"}
	unit := jsonUnit{Type: "LinearUnit", Name: s.Unit.Name, Size: s.Unit.Size}
	x, y := s.directions()
	axes := [2]epsg.Axis{{Name: "Easting", Abbreviation: "X", Direction: x}, {Name: "Northing", Abbreviation: "Y", Direction: y}}
	usual := metre
	if s.Geographic {
		j.Subtype = "ellipsoidal"
		unit.Type = "AngularUnit"
		axes = [2]epsg.Axis{{Name: "Longitude", Abbreviation: "lon", Direction: x}, {Name: "Latitude", Abbreviation: "lat", Direction: y}}
		usual = degreeUnit
	}
	if s.Unit.Size == usual.Size {
		unit = jsonUnit{Name: usual.Name}
	}
	if s.listed != nil {
		axes = s.listed.Axes
	}
	for _, a := range axes {
		direction, along, polar := strings.Cut(strings.ToLower(a.Direction), " along ")
		axis := jsonAxis{Name: a.Name, Abbreviation: a.Abbreviation, Direction: direction, Unit: unit}
		if polar {
			degrees, side, _ := strings.Cut(along, "°")
			if side == "w" {
				degrees = "-" + degrees
			}
			axis.Meridian = &jsonMeridian{Longitude: jsonMeasure{Value: parseNumber(degrees)}}
		}
		j.Axis = append(j.Axis, axis)
	}
	return j
}

func (s System) conversionToJSON() *jsonOperation {
	method, values := s.methodToWrite()
	j := &jsonOperation{Name: "unnamed", Method: jsonMethod{Name: method.Name, jsonIDs: epsgID(method.Code)}, Parameters: []jsonParameter{}}
	for i, p := range method.Parameters {
		parameter := jsonParameter{Name: p.Name, Value: []byte(wktNumber(values[i])), Unit: jsonUnit{Name: "unity"}, jsonIDs: epsgID(p.Code)}
		if r := roleOf(p.Name); r.isLength() {
			parameter.Unit.Name = metre.Name
		} else if r.isAngle() {
			parameter.Unit.Name = degreeUnit.Name
		}
		j.Parameters = append(j.Parameters, parameter)
	}
	return j
}

// methodToWrite returns the method and its values. PROJ takes a parameter that it does not find by name for 0, so even
// a method that is not known here gets the names that PROJJSON is sure to have for it.
func (s System) methodToWrite() (method epsg.Method, values []float64) {
	if s.listed != nil {
		return *methodOf(s.listed.Method), s.listed.Values
	}
	method.Name = spaced(s.Projection.Name)
	for _, p := range s.parametersToWrite() {
		method.Parameters = append(method.Parameters, cmp.Or(usualParameters[p.role], epsg.Parameter{Name: spaced(p.Name)}))
		values = append(values, p.Value)
	}
	if s.Projection.inEPSGTerms() {
		return *methodOf(s.Projection.Method), values
	}
	return method, values
}

func (d Datum) shiftToJSON() *jsonOperation {
	const name = "Transformation to WGS 84"
	if d.ToWGS84 == nil {
		file, _ := json.Marshal(d.Grid) // a string cannot fail
		grid := jsonParameter{Name: "Latitude and longitude difference file", Value: file, jsonIDs: epsgID(8656)}
		return &jsonOperation{Name: name, Method: jsonMethod{Name: "NTv2", jsonIDs: epsgID(9615)}, Parameters: []jsonParameter{grid}}
	}
	length := jsonUnit{Name: metre.Name}
	angle := jsonUnit{Type: "AngularUnit", Name: "arc-second", Size: arcSecond}
	j := &jsonOperation{
		Name:   name,
		Method: jsonMethod{Name: "Position Vector transformation (geog2D domain)", jsonIDs: epsgID(9606)},
		Parameters: []jsonParameter{
			{Name: "X-axis translation", Unit: length, jsonIDs: epsgID(8605)},
			{Name: "Y-axis translation", Unit: length, jsonIDs: epsgID(8606)},
			{Name: "Z-axis translation", Unit: length, jsonIDs: epsgID(8607)},
			{Name: "X-axis rotation", Unit: angle, jsonIDs: epsgID(8608)},
			{Name: "Y-axis rotation", Unit: angle, jsonIDs: epsgID(8609)},
			{Name: "Z-axis rotation", Unit: angle, jsonIDs: epsgID(8610)},
			{Name: "Scale difference", Unit: jsonUnit{Type: "ScaleUnit", Name: "parts per million", Size: perMillion}, jsonIDs: epsgID(8611)},
		},
	}
	for i, value := range d.ToWGS84 {
		j.Parameters[i].Value = []byte(wktNumber(value))
	}
	return j
}
