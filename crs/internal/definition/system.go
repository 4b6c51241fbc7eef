// Package definition reads, compares and writes the definitions of coordinate systems.
//
// One system has many definitions: an EPSG code in several spellings, well-known text (WKT) in the dialects of ESRI,
// the OGC and ISO, PROJJSON, PROJ strings, ESRI's codes and ArcInfo's lists. [Parse] reduces each to what fixes a
// coordinate's place on the earth, in EPSG's terms: datum, unit, axes, projection method and parameters. [Compare]
// compares those.
package definition

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/polyq/polyq/crs/internal/epsg"
)

// wgs84 is the EPSG code of longitude and latitude on WGS 84.
const wgs84 = 4326

// Degree is in radians, as angular units are.
const Degree = math.Pi / 180

// A System is what could be learnt from a definition. Fields that could not be are zero.
type System struct {
	Name       string
	Code       int // EPSG
	Geographic bool
	Known      bool   // whether the rest is filled in
	Obstacle   string // a part of the definition that is not understood, and so keeps it from being known

	Datum       Datum
	Unit        Unit
	West, South bool // whether x and y grow the other way than the method has them
	SouthFirst  bool // whether the southing comes before the westing, as in old cadastres, and in GDAL's files of them
	Projection  Projection
	Vertical    Vertical

	text   string       // the WKT that was read, or the table's
	listed *epsg.System // the table's row for Code, if it has one
}

// A Unit is that of coordinates.
type Unit struct {
	Name string
	Size float64 // in metres or radians
}

var (
	metre      = Unit{"metre", 1}
	usFoot     = Unit{"US survey foot", 1200. / 3937}
	degreeUnit = Unit{"degree", Degree}
	grad       = Unit{"grad", math.Pi / 200}
)

var (
	codeName  = regexp.MustCompile(`(?i)^(?:urn:(?:x-)?ogc:def:crs:|https?://[^ ]*/|\+init=)?(epsg|esri)(?:\.xml#|[:/](?:[\d.]*[:/])?)(\d{1,6})/?$`)
	crs84Name = regexp.MustCompile(`(?i)(?:^|[:/])(?:crs:?84h?|wgs ?84)$`)
	// A compound system names its horizontal part first: EPSG:4326+5773, or a URN of two URNs.
	compoundName = regexp.MustCompile(`(?i)^(?:urn:ogc:def:crs,crs:([^,]+),crs:(.+)|(epsg:\d+)\+(?:epsg:)?(\d+))$`)
	// Web Mercator went by other numbers before it had its own.
	aliases = map[int]int{900913: 3857, 3785: 3857, 102100: 3857, 102113: 3857}
)

// Parse reads a definition. Text that is none becomes the name of a system that is not known.
func Parse(definition string) System {
	definition = strings.TrimSpace(strings.TrimPrefix(definition, "\uFEFF"))
	if s, ok := fromWKT(definition); ok {
		s.Vertical = verticalInWKT(definition)
		return s.checkCode()
	}
	if s, ok := fromPROJJSON(definition); ok {
		return s.checkCode()
	}
	if s, ok := fromArcInfo(definition); ok {
		return s
	}
	if s, ok := fromPROJString(definition); ok {
		return s
	}
	if m := compoundName.FindStringSubmatch(definition); m != nil {
		s := Parse(m[1] + m[3]) // only one of the two forms matches
		vertical, _ := strconv.Atoi(strings.TrimPrefix(m[2], "EPSG::") + m[4])
		s.Vertical = listedVertical(vertical)
		return s
	}
	if m := codeName.FindStringSubmatch(definition); m != nil {
		code, _ := strconv.Atoi(m[2])
		if strings.EqualFold(m[1], "epsg") {
			return fromCode(code)
		}
		if s := fromESRICode(code); s.Known {
			return s
		}
	}
	if crs84Name.MatchString(definition) {
		return fromCode(wgs84)
	}
	return System{Name: definition}
}

// checkCode holds a definition against the code that it carries. People edit a definition and leave its code, so the
// code goes if the two disagree. Otherwise the table's system is taken, whose spelling others are most likely to share.
func (s System) checkCode() System {
	if s.Obstacle != "" {
		s.Code = 0
	}
	if s.Code == 0 {
		return s.checkName()
	}
	listed := fromCode(s.Code)
	if !listed.Known {
		return s
	}
	s.Code = 0
	meant := s
	if general, ok := sphericalForms[listed.Projection.Method]; ok && general == s.Projection.Method { // GDAL has one name for both
		meant.Projection.Method = listed.Projection.Method
	}
	verdict := Compare(meant, listed)
	otherDatum := s.Datum.Listed != nil && !s.Datum.sharesFrame(listed.Datum)
	if (verdict == Different || otherDatum) && !s.isLossyFormOf(listed) {
		return s
	}
	listed.Name = s.Name
	return listed.standingFor(s)
}

// standingFor returns a listed system with the datum shift and the heights of a definition that it stands for.
func (s System) standingFor(given System) System {
	s.Vertical = cmp.Or(given.Vertical, s.Vertical)
	s.Datum.Grid = given.Datum.Grid
	s.Datum.setShift(given.Datum.ToWGS84)
	if s.Datum.HasOwnShift() {
		s.text = given.text // the table's lacks it
	}
	return s
}

// checkName takes the table's system for a definition that has its name and falls short of it only as WKT 1 must.
func (s System) checkName() System {
	if !s.Known || s.Geographic {
		return s
	}
	listed := fromCode(epsg.CodeOf(normalizeName(s.Name)))
	verdict := Compare(s, listed)
	if old, now := s.Datum.Listed, listed.Datum.Listed; verdict == Same && old != nil && old.Frame != now.Frame && old.Frame == now.Former {
		s.Datum.Listed = now // to which EPSG has moved the system, and its best shifts with it
	}
	if verdict != Different || !s.isLossyFormOf(listed) {
		return s
	}
	if isWKT1(s.text) {
		listed.text = s.text
	}
	return listed.standingFor(s)
}

// isLossyFormOf reports whether s is what becomes of a listed system in a .prj file. For a few systems that is something
// else, since WKT 1 has no word for their method, or ESRI's none for their axes.
func (s System) isLossyFormOf(listed System) bool {
	lossy, _ := fromWKT(listed.text)
	return Compare(s, lossy) == Same
}

// Identify returns the system's EPSG code, or 0. Where the definition gives none, as ESRI's never
// do, it takes the code of that name, provided that it defines the same system.
func (s System) Identify() int {
	if s.Code != 0 || !s.Known {
		return s.Code
	}
	if s.Geographic && Compare(s, fromCode(wgs84)) == Same {
		return wgs84
	}
	name := normalizeName(s.Name)
	if s.Vertical.Ellipsoidal && strings.HasSuffix(name, "3d") { // as ESRI's ETRS_1989_3D is to GCS_ETRS_1989
		name = "gcs" + strings.TrimSuffix(name, "3d")
	}
	for code := range epsg.CodesOf(name) {
		if Compare(s, fromCode(code)) == Same {
			return code
		}
	}
	return 0
}

// IdentifyESRI is Identify for ESRI's own codes, which only a system's name can tell.
func (s System) IdentifyESRI() int {
	for code := range epsg.ESRICodesOf(normalizeName(s.Name)) {
		if Compare(s, fromESRICode(code)) == Same {
			return code
		}
	}
	return 0
}

// fromESRICode also takes EPSG's codes, since ESRI has the same numbers for those systems.
func fromESRICode(code int) System {
	if s, ok := fromWKT(epsg.ESRISystem(code)); ok && aliases[code] == 0 {
		return s.checkName()
	}
	return fromCode(code)
}

// Area returns where the system is meant to be used, or failing that its datum, or else the whole earth.
func (s System) Area() epsg.Area {
	if listed, ok := epsg.SystemOf(s.Identify()); ok {
		return listed.Area
	}
	if s.Datum.Listed != nil {
		return s.Datum.Listed.Area
	}
	return epsg.Area{West: -180, South: -90, East: 180, North: 90}
}

func fromCode(code int) System {
	code = cmp.Or(aliases[code], code)
	listed, ok := epsg.SystemOf(code)
	if !ok {
		return System{Code: code}
	}
	s := System{
		Name:       listed.Name,
		Code:       listed.Code,
		Geographic: listed.Method == 0,
		Datum:      DatumOf(listed.Datum),
		Unit:       Unit{listed.UnitName, listed.UnitSize},
		text:       listed.PRJ,
		listed:     &listed,
	}
	if listed.Code != code {
		s.Vertical = verticalOfWhole(code)
	}
	if quoted := strings.SplitN(listed.PRJ, `"`, 3); len(quoted) == 3 {
		s.Name = quoted[1]
	}
	if method := methodOf(listed.Method); method != nil {
		s.Projection = Projection{Method: method.Code, Name: method.Name}
		for i, p := range method.Parameters {
			s.Projection.add(p.Name, listed.Values[i])
		}
	}
	s.setAxes(listed.Axes[0].Direction, listed.Axes[1].Direction)
	s.settle()
	return s
}

// setAxes takes the directions of the axes, in any order.
func (s *System) setAxes(directions ...string) {
	if len(directions) < 2 || strings.EqualFold(directions[0], directions[1]) {
		return // both axes of a polar system lead to the pole, or both from it
	}
	s.SouthFirst = strings.EqualFold(directions[0], "south") && strings.EqualFold(directions[1], "west")
	for _, direction := range directions[:2] {
		s.West = s.West || strings.EqualFold(direction, "west")
		s.South = s.South || strings.EqualFold(direction, "south")
	}
}

// settle ends the reading of a definition, whatever its form.
func (s *System) settle() {
	if !s.Geographic {
		s.settleMethod()
	}
	s.Known = s.Obstacle == "" && s.allFinite() && s.Datum.SemiMajorAxis > 0 && s.Unit.Size > 0 && (s.Geographic || s.Projection.Name != "")
	for _, exact := range []float64{Degree, grad.Size} { // WKT rounds them
		if near(s.Unit.Size, exact, unitTolerance*exact) {
			s.Unit.Size = exact
		}
	}
}

func (s *System) allFinite() bool {
	sum := s.Datum.SemiMajorAxis + s.Datum.InverseFlattening + s.Datum.Meridian + s.Unit.Size
	for _, p := range s.Projection.Parameters {
		sum += p.Value
	}
	for _, value := range s.Datum.ToWGS84 {
		sum += value
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
