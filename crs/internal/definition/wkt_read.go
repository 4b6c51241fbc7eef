package definition

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/polyq/polyq/crs/internal/projection"
)

// The longitude of Paris. WKT 1 should give it in the system's unit, the grad, but GDAL and ESRI give it in degrees.
const (
	parisInGrads   = 2.5969213
	parisInDegrees = 2.33722917
)

// fromWKT reads the horizontal system in a definition. It reports false if that is not WKT.
func fromWKT(definition string) (System, bool) {
	tree := parseWKT(definition)
	if tree == nil || strings.ContainsAny(tree.keyword, "{\"\n") {
		return System{}, false
	}
	s := System{Name: tree.text(0), text: definition}
	root := tree.find("PROJCS", "PROJCRS", "PROJECTEDCRS", "GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS")
	if root == nil || root.child("DERIVINGCONVERSION") != nil { // such as a rotated pole
		return s, true
	}
	// The ISO WKT of 2015 has one keyword for degrees and for X, Y and Z from the earth's centre.
	geodetic := strings.HasPrefix(root.keyword, "GEOD")
	ellipsoidal := strings.EqualFold(root.child("CS").text(0), "ellipsoidal")
	if geodetic && !ellipsoidal {
		return s, true
	}
	s.Name = root.text(0)
	s.Geographic = strings.HasPrefix(root.keyword, "GEO")
	s.Code = root.code()
	if s.Code == 0 && tree.keyword == "COMPOUNDCRS" { // ISO WKT gives an ID to the whole, not to its parts
		s.Code = tree.code()
	}
	unit := cmp.Or(root.unit(), root.child("AXIS").unit())
	s.Unit = Unit{unit.text(0), unit.number(1)}
	s.Datum = readDatum(root)
	s.Obstacle = tree.obstacle()
	if bound := tree.find("BOUNDCRS"); bound.child("SOURCECRS").find(root.keyword) == root {
		s.readBoundShift(bound)
	}
	var directions []string
	for i, axis := range root.all("AXIS") {
		directions = append(directions, axis.text(1))
		if i == 1 && axis.unitSize(s.Unit.Size) != s.Unit.Size {
			s.Obstacle = twoUnits
		}
	}
	s.setAxes(directions...)
	if !s.Geographic {
		s.readProjection(root)
	}
	s.settle()
	return s, true
}

// code returns the EPSG code that a node carries, or 0.
func (n *node) code() int {
	for _, id := range append(n.all("AUTHORITY"), n.all("ID")...) {
		if code, _ := strconv.Atoi(id.text(1)); code > 0 && strings.EqualFold(id.text(0), "EPSG") {
			return code
		}
	}
	return 0
}

func (n *node) unit() *node { return n.child("UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT") }

// unitSize returns the size of a node's unit, or a default if it names none.
func (n *node) unitSize(otherwise float64) float64 { return cmp.Or(n.unit().number(1), otherwise) }

// inDegrees converts an angle from a unit in radians, without the noise of a rounded degree.
func inDegrees(angle, unit float64) float64 {
	if near(unit, Degree, unitTolerance*Degree) {
		return angle
	}
	return angle * unit / Degree
}

func readDatum(root *node) Datum {
	datum := root.find("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE")
	ellipsoid := root.find("SPHEROID", "ELLIPSOID")
	meridian := root.find("PRIMEM", "PRIMEMERIDIAN")
	d := Datum{
		Name:              datum.text(0),
		Ellipsoid:         ellipsoid.text(0),
		SemiMajorAxis:     ellipsoid.number(1) * ellipsoid.unitSize(1),
		InverseFlattening: ellipsoid.number(2),
		Meridian:          inDegrees(meridian.number(1), meridian.unitSize(Degree)),
		MeridianName:      meridian.text(0),
	}
	if near(d.Meridian, parisInGrads, angleTolerance) {
		d.Meridian = parisInDegrees
	}
	d.identify(datum.code(), root.find("GEOGCS").text(0))
	if shift := root.find("TOWGS84"); shift != nil {
		values := make([]float64, 7)
		for i := range values {
			values[i] = shift.number(i)
		}
		d.setShift(values)
	}
	if extension := datum.child("EXTENSION"); extension.text(0) == gridExtension {
		d.Grid = extension.text(1)
	}
	return d
}

// readBoundShift reads what ISO WKT has for TOWGS84.
func (s *System) readBoundShift(bound *node) {
	shift := bound.child("ABRIDGEDTRANSFORMATION")
	values := map[string]float64{}
	for _, p := range shift.all("PARAMETER") {
		name := normalizeName(p.text(0))
		values[name] = p.number(1)
		if name == "scaledifference" { // given as a factor
			values[name] = (p.number(1) - 1) * 1e6
		}
	}
	s.Datum.Grid = shift.child("PARAMETERFILE").text(1)
	s.bind(readDatum(bound.child("TARGETCRS")), shift.child("METHOD").text(0), values)
}

// bind gives the system a shift of its own, which must be a Helmert shift or a grid to WGS 84 or a datum like it.
// The parameters go by their normalized names, and are in metres, seconds of arc and parts per million.
func (s *System) bind(target Datum, method string, values map[string]float64) {
	if s.Datum.Grid != "" && target.Geocentric() {
		return
	}
	name := normalizeName(method)
	var shift []float64
	for _, parameter := range []string{
		"xaxistranslation", "yaxistranslation", "zaxistranslation", "xaxisrotation", "yaxisrotation", "zaxisrotation", "scaledifference",
	} {
		value := values[parameter]
		if strings.HasSuffix(parameter, "rotation") && strings.Contains(name, "coordinateframe") {
			value = -value
		}
		shift = append(shift, value)
		delete(values, parameter)
	}
	s.Datum.setShift(shift)
	if len(values) > 0 || !target.Geocentric() || !containsAny(name, "geocentrictranslations", "positionvector", "coordinateframe") {
		s.Obstacle = "the datum shift " + method + " to " + target.Name
	}
}

// readProjection brings lengths to metres and angles to degrees. An angle that names no unit is in that of the
// geographic system, as in the grads of the French systems.
func (s *System) readProjection(root *node) {
	n := cmp.Or(root.child("CONVERSION"), root) // only ISO WKT has a node for it
	angleUnit := root.child("GEOGCS", "BASEGEOGCRS", "BASEGEODCRS").unitSize(Degree)
	method := n.child("PROJECTION", "METHOD")
	s.Projection = Projection{Method: method.code(), Name: method.text(0)}
	for _, p := range n.all("PARAMETER") {
		value := p.number(1)
		switch r := roleOf(p.text(0)); {
		case r.isLength():
			value *= p.unitSize(s.Unit.Size)
		case r.isAngle():
			value = inDegrees(value, p.unitSize(angleUnit))
		default:
			value *= p.unitSize(1)
		}
		s.Projection.add(p.text(0), value)
	}
	if saysWebMercator(root.child("EXTENSION").text(1)) {
		s.Projection.Name = methodOf(projection.WebMercator).Name
		if s.Datum.InverseFlattening == 0 {
			s.Datum = fromCode(wgs84).Datum
		}
	}
}
