package definition

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// The types here are the objects of PROJJSON, https://proj.org/specifications/projjson.html, as far as they are read.

type jsonSystem struct {
	Schema     string         `json:"$schema,omitempty"`
	Type       string         `json:"type,omitempty"`
	Name       string         `json:"name,omitempty"`
	Base       *jsonSystem    `json:"base_crs,omitempty"`
	Datum      *jsonDatum     `json:"datum,omitempty"`
	Ensemble   *jsonDatum     `json:"datum_ensemble,omitempty"`
	Conversion *jsonOperation `json:"conversion,omitempty"`
	Axes       jsonAxes       `json:"coordinate_system,omitzero"`
	jsonIDs

	Components []jsonSystem `json:"components,omitempty"` // of a CompoundCRS

	Source *jsonSystem    `json:"source_crs,omitempty"` // of a BoundCRS
	Target *jsonSystem    `json:"target_crs,omitempty"`
	Shift  *jsonOperation `json:"transformation,omitempty"`
}

type jsonDatum struct {
	Type      string        `json:"type,omitempty"`
	Name      string        `json:"name"`
	Ellipsoid jsonEllipsoid `json:"ellipsoid,omitzero"`
	Meridian  jsonMeridian  `json:"prime_meridian,omitzero"`
	jsonIDs
}

type jsonEllipsoid struct {
	Name              string      `json:"name"`
	Radius            jsonMeasure `json:"radius,omitzero"`
	SemiMajorAxis     jsonMeasure `json:"semi_major_axis,omitzero"`
	SemiMinorAxis     jsonMeasure `json:"semi_minor_axis,omitzero"`
	InverseFlattening float64     `json:"inverse_flattening,omitzero"`
}

type jsonMeridian struct {
	Name      string      `json:"name,omitempty"`
	Longitude jsonMeasure `json:"longitude"`
}

type jsonAxes struct {
	Subtype string     `json:"subtype"`
	Axis    []jsonAxis `json:"axis"`
}

type jsonAxis struct {
	Name         string        `json:"name"`
	Abbreviation string        `json:"abbreviation"`
	Direction    string        `json:"direction"`
	Meridian     *jsonMeridian `json:"meridian,omitempty"`
	Unit         jsonUnit      `json:"unit"`
}

type jsonOperation struct {
	Name       string          `json:"name"`
	Method     jsonMethod      `json:"method"`
	Parameters []jsonParameter `json:"parameters"`
}

type jsonMethod struct {
	Name string `json:"name"`
	jsonIDs
}

type jsonParameter struct {
	Name  string          `json:"name"`
	Value json.RawMessage `json:"value"` // a number, or the name of a grid
	Unit  jsonUnit        `json:"unit,omitzero"`
	jsonIDs
}

type jsonIDs struct {
	ID  jsonID   `json:"id,omitzero"`
	IDs []jsonID `json:"ids,omitempty"`
}

type jsonID struct {
	Authority string          `json:"authority"`
	Code      json.RawMessage `json:"code"` // a number or a string
}

func epsgID(code int) jsonIDs { return idOf("EPSG", code) }

func idOf(authority string, code int) jsonIDs {
	if code <= 0 {
		return jsonIDs{}
	}
	return jsonIDs{ID: jsonID{Authority: authority, Code: []byte(strconv.Itoa(code))}}
}

// code returns the EPSG code among the ids, or 0.
func (ids jsonIDs) code() int {
	for _, id := range append([]jsonID{ids.ID}, ids.IDs...) {
		if code, _ := strconv.Atoi(strings.Trim(string(id.Code), `"`)); code > 0 && strings.EqualFold(id.Authority, "EPSG") {
			return code
		}
	}
	return 0
}

// A jsonUnit is an object, or just the name of one of the three usual units.
type jsonUnit struct {
	Type string  `json:"type"`
	Name string  `json:"name"`
	Size float64 `json:"conversion_factor"`
}

var usualUnits = map[string]float64{"metre": 1, "degree": Degree, "unity": 1}

func (u *jsonUnit) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &u.Name) != nil {
		type object jsonUnit
		return json.Unmarshal(data, (*object)(u))
	}
	var usual bool
	if u.Size, usual = usualUnits[u.Name]; !usual {
		u.Size = math.NaN()
	}
	return nil
}

func (u jsonUnit) MarshalJSON() ([]byte, error) {
	if _, usual := usualUnits[u.Name]; usual && u.Type == "" {
		return json.Marshal(u.Name)
	}
	type object jsonUnit
	return json.Marshal(object(u))
}

// A jsonMeasure is a value with a unit, or just a number of metres or degrees. It is written as the latter.
type jsonMeasure struct {
	Value float64  `json:"value"`
	Unit  jsonUnit `json:"unit"`
}

func (m *jsonMeasure) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &m.Value) == nil {
		return nil
	}
	type object jsonMeasure
	return json.Unmarshal(data, (*object)(m))
}

func (m jsonMeasure) MarshalJSON() ([]byte, error) { return json.Marshal(m.Value) }

// in returns the measure in the unit of a size, which is also the one that it has if it names none.
func (m jsonMeasure) in(unit float64) float64 {
	if m.Unit.Size == 0 || near(m.Unit.Size, unit, 1e-12*unit) {
		return m.Value
	}
	return m.Value * m.Unit.Size / unit
}
