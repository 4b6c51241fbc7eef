package definition

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/polyq/polyq/crs/internal/epsg"
)

const projJSONSchema = "https://proj.org/schemas/v0.5/projjson.schema.json"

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
	if s.listed != nil && s.Datum.MeridianName == "Paris" { // as EPSG has all systems that count from there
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
		j.Name = strings.TrimSuffix(j.Name, " ensemble") // as PROJ names one that it treats as a single datum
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
	j := &jsonOperation{Name: "unnamed", Method: jsonMethod{Name: s.Projection.Name}, Parameters: []jsonParameter{}}
	var listed *epsg.Method
	if s.Projection.inEPSGTerms() {
		listed = methodOf(s.Projection.Method)
		j.Method = jsonMethod{Name: listed.Name, jsonIDs: epsgID(listed.Code)}
	}
	for i, p := range s.parametersToWrite() {
		parameter := jsonParameter{Name: p.Name, Value: []byte(wktNumber(p.Value)), Unit: jsonUnit{Name: "unity"}}
		if p.role.isLength() {
			parameter.Unit.Name = metre.Name
		} else if p.role.isAngle() {
			parameter.Unit.Name = degreeUnit.Name
		}
		if listed != nil {
			parameter.jsonIDs = epsgID(listed.Parameters[i].Code)
		}
		j.Parameters = append(j.Parameters, parameter)
	}
	return j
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
