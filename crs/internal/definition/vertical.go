package definition

// Heights are never transformed. What they count from is only carried, so that a copy in any format says what its
// original did. It takes no part in Compare.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/polyq/polyq/crs/internal/epsg"
)

// A Vertical says what heights count from. The zero value says nothing.
type Vertical struct {
	epsg.Vertical
	Ellipsoidal bool // they are metres above the ellipsoid, and the rest is zero
}

// HasHeights reports whether the system says what heights count from.
func (s System) HasHeights() bool { return s.Vertical != Vertical{} }

// SameHeights reports whether a height means the same in two systems, or neither says what it means.
func SameHeights(a, b System) bool {
	return a.Vertical == b.Vertical && (!a.Vertical.Ellipsoidal || a.Datum.sharesFrame(b.Datum))
}

// Horizontal returns the system without its heights.
func (s System) Horizontal() System {
	s.Vertical = Vertical{}
	if s.Known && verticalInWKT(s.text) != s.Vertical {
		s.text = ""
	}
	return s
}

// Whole returns EPSG's entry for a system with heights, or zeros.
func (s System) Whole() epsg.Whole {
	if s.Vertical.Code == 0 && !s.Vertical.Ellipsoidal {
		return epsg.Whole{}
	}
	horizontal := s.Identify()
	for _, whole := range epsg.Wholes() {
		if whole.Horizontal == horizontal && whole.Vertical == s.Vertical.Code {
			return whole
		}
	}
	return epsg.Whole{}
}

// verticalOfWhole returns the vertical part of the system with a code.
func verticalOfWhole(code int) Vertical {
	whole, ok := epsg.WholeOf(code)
	if whole.Vertical == 0 {
		return Vertical{Ellipsoidal: ok}
	}
	return listedVertical(whole.Vertical)
}

func listedVertical(code int) Vertical {
	all := epsg.Verticals()
	if i := slices.IndexFunc(all, func(v epsg.Vertical) bool { return v.Code == code }); i >= 0 {
		return Vertical{Vertical: all[i]}
	}
	return Vertical{}
}

// identifyVertical returns the table's system for one that was read, if one has its unit and direction, and its code or
// its name. Otherwise it returns the one that was read.
func identifyVertical(given epsg.Vertical) Vertical {
	if !(given.UnitSize > 0) {
		return Vertical{}
	}
	for _, listed := range epsg.Verticals() {
		named := strings.EqualFold(listed.Name, given.Name) || strings.HasPrefix(listed.PRJ, "VERTCS["+quote(given.Name))
		alike := listed.Down == given.Down && near(listed.UnitSize, given.UnitSize, unitTolerance*given.UnitSize)
		if alike && (named || listed.Code == given.Code || listed.Code == epsg.FormerVerticals()[given.Name]) {
			return Vertical{Vertical: listed}
		}
	}
	given.Code = 0
	return Vertical{Vertical: given}
}

// verticalInWKT reads the vertical system in a definition. ESRI's stands after the horizontal one, and not within a whole.
func verticalInWKT(text string) Vertical {
	tree := parseWKT("ALL[" + text + "]")
	n := tree.find("VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS")
	if n == nil {
		axes := tree.find("CS")
		return Vertical{Ellipsoidal: axes.text(0) == "ellipsoidal" && axes.text(1) == "3" || tree.find("LINUNIT").number(1) == 1}
	}
	const gdalEllipsoidal = "2002" // a type of vertical datum
	if n.child("DATUM") != nil || n.child("VERT_DATUM").text(1) == gdalEllipsoidal {
		return Vertical{Ellipsoidal: n.unitSize(1) == 1}
	}
	unit := cmp.Or(n.unit(), n.child("AXIS").unit())
	return identifyVertical(epsg.Vertical{
		Code:     n.code(),
		Name:     n.text(0),
		Datum:    n.child("VERT_DATUM", "VDATUM", "VERTICALDATUM", "VRF", "ENSEMBLE").text(0),
		UnitName: unit.text(0),
		UnitSize: unit.number(1),
		Down: strings.EqualFold(n.child("AXIS").text(1), "down") || slices.ContainsFunc(n.all("PARAMETER"), func(p *node) bool {
			return strings.EqualFold(p.text(0), "Direction") && p.number(1) < 0
		}),
	})
}

// wkt returns the system as ESRI writes it. It must not be ellipsoidal.
func (v Vertical) wkt() string {
	if v.PRJ != "" {
		return v.PRJ
	}
	direction := "1"
	if v.Down {
		direction = "-1"
	}
	return wktNode("VERTCS", v.Name, wktNode("VDATUM", v.Datum), wktNode("PARAMETER", "Vertical_Shift", "0"),
		wktNode("PARAMETER", "Direction", direction), Unit{v.UnitName, v.UnitSize}.wkt())
}

// vertical reads the vertical system in PROJJSON.
func (j *jsonSystem) vertical() Vertical {
	axes := j.Axes.Axis
	switch {
	case len(j.Components) > 1:
		return j.Components[1].vertical()
	case j.Source != nil:
		return j.Source.vertical()
	case j.Type != "VerticalCRS" || len(axes) != 1:
		return Vertical{Ellipsoidal: j.Axes.Subtype == "ellipsoidal" && len(axes) == 3}
	}
	return identifyVertical(epsg.Vertical{
		Code:     j.code(),
		Name:     j.Name,
		Datum:    cmp.Or(j.Datum, j.Ensemble, &jsonDatum{}).Name,
		UnitName: axes[0].Unit.Name,
		UnitSize: axes[0].Unit.Size,
		Down:     axes[0].Direction == "down",
	})
}

// addTo returns a horizontal system in PROJJSON with the heights added. The whole may be zeros.
func (v Vertical) addTo(horizontal *jsonSystem, whole epsg.Whole) *jsonSystem {
	if v.Ellipsoidal && horizontal.Type == "GeographicCRS" {
		height := jsonAxis{Name: "Ellipsoidal height", Abbreviation: "h", Direction: "up", Unit: jsonUnit{Name: "metre"}}
		horizontal.Axes.Axis = append(horizontal.Axes.Axis, height)
		horizontal.jsonIDs = epsgID(whole.Code)
	}
	if v.UnitSize == 0 {
		return horizontal
	}
	axis := jsonAxis{Name: "Gravity-related height", Abbreviation: "H", Direction: "up"}
	if v.Down {
		axis = jsonAxis{Name: "Depth", Abbreviation: "D", Direction: "down"}
	}
	axis.Unit = jsonUnit{Type: "LinearUnit", Name: v.UnitName, Size: v.UnitSize}
	vertical := jsonSystem{
		Type:    "VerticalCRS",
		Name:    cmp.Or(v.Name, "unknown"),
		Datum:   &jsonDatum{Type: "VerticalReferenceFrame", Name: v.Datum},
		Axes:    jsonAxes{Subtype: "vertical", Axis: []jsonAxis{axis}},
		jsonIDs: epsgID(v.Code),
	}
	name := cmp.Or(whole.Name, cmp.Or(horizontal.Source, horizontal).Name+" + "+v.Name)
	return &jsonSystem{Type: "CompoundCRS", Name: name, Components: []jsonSystem{*horizontal, vertical}, jsonIDs: epsgID(whole.Code)}
}
