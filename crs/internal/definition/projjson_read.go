package definition

import (
	"cmp"
	"encoding/json"
	"strings"
)

const (
	arcSecond  = Degree / 3600
	perMillion = 1e-6
)

// fromPROJJSON reads the horizontal system in a definition. It reports false if that is not PROJJSON.
func fromPROJJSON(definition string) (System, bool) {
	var j jsonSystem
	if !strings.HasPrefix(definition, "{") || json.Unmarshal([]byte(definition), &j) != nil {
		return System{}, false
	}
	s := j.system()
	s.Vertical = j.vertical()
	return s, s.Known || s.Name != "" || s.Code != 0
}

func (j *jsonSystem) system() System {
	switch {
	case len(j.Components) > 0:
		s := j.Components[0].system()
		s.Code = cmp.Or(s.Code, j.code())
		return s
	case j.Source != nil:
		s := j.Source.system()
		if j.Target != nil && j.Shift != nil {
			if given := j.Shift.Parameters; len(given) > 0 {
				_ = json.Unmarshal(given[0].Value, &s.Datum.Grid) // unless it is a number
			}
			s.bind(j.Target.datum(), j.Shift.Method.Name, j.Shift.shiftValues())
			s.Known = s.Known && s.Obstacle == "" && s.allFinite()
		}
		return s
	}
	s := System{Name: j.Name, Code: j.code()}
	axes := j.Axes.Axis
	projected := j.Base != nil && j.Conversion != nil && j.Base.Base == nil && strings.EqualFold(j.Axes.Subtype, "Cartesian")
	s.Geographic = j.Base == nil && j.Axes.Subtype == "ellipsoidal"
	if len(axes) < 2 || !projected && !s.Geographic {
		return s
	}
	s.Unit = Unit{axes[0].Unit.Name, axes[0].Unit.Size}
	if axes[1].Unit.Size != s.Unit.Size {
		s.Obstacle = twoUnits
	}
	s.Datum = cmp.Or(j.Base, j).datum()
	s.setAxes(axes[0].Direction, axes[1].Direction)
	if projected {
		s.Projection = j.Conversion.projection()
	}
	s.settle()
	return s
}

func (j *jsonSystem) datum() Datum {
	datum := cmp.Or(j.Datum, j.Ensemble, &jsonDatum{})
	e := datum.Ellipsoid
	d := Datum{
		Name:              datum.Name,
		Ellipsoid:         e.Name,
		SemiMajorAxis:     cmp.Or(e.SemiMajorAxis.in(1), e.Radius.in(1)),
		InverseFlattening: e.InverseFlattening,
		Meridian:          datum.Meridian.Longitude.in(Degree),
		MeridianName:      datum.Meridian.Name,
	}
	if minor := e.SemiMinorAxis.in(1); minor != 0 && minor != d.SemiMajorAxis {
		d.InverseFlattening = d.SemiMajorAxis / (d.SemiMajorAxis - minor)
	}
	d.identify(datum.code(), j.Name)
	return d
}

func (p jsonParameter) in(unit float64) float64 {
	return jsonMeasure{Value: parseNumber(string(p.Value)), Unit: p.Unit}.in(unit)
}

func (o *jsonOperation) projection() Projection {
	projection := Projection{Method: o.Method.code(), Name: o.Method.Name}
	for _, p := range o.Parameters {
		unit := 1.0
		if roleOf(p.Name).isAngle() {
			unit = Degree
		}
		projection.add(p.Name, p.in(unit))
	}
	return projection
}

// shiftValues returns the parameters as bind takes them.
func (o *jsonOperation) shiftValues() map[string]float64 {
	values := map[string]float64{}
	for _, p := range o.Parameters {
		switch name := normalizeName(p.Name); {
		case strings.HasSuffix(name, "rotation"):
			values[name] = p.in(arcSecond)
		case name == "scaledifference":
			values[name] = p.in(perMillion)
		default:
			values[name] = p.in(1)
		}
	}
	return values
}
