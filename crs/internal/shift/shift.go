// Package shift moves longitudes and latitudes from one datum to another, by a grid that the caller gives, or by
// Helmert transformations: a definition's own TOWGS84, or else EPSG's.
package shift

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/polyq/polyq/crs/internal/definition"
	"github.com/polyq/polyq/crs/internal/epsg"
)

// quietAccuracy is the worst stated accuracy that draws no warning, in metres.
const quietAccuracy = 1

// A Shift leads from one datum to another.
type Shift struct {
	Accuracy float64 // as stated, in metres; infinite if it is not known
	Warning  string  // why the result may be off, or ""
	Grid     *Grid   // that it goes through, or nil

	first, last gridStep // before the others and after them; either may be nil
	steps       []helmert
	fence       *fence // nil if the shift serves everywhere
}

// IsNull reports whether the shift leaves every point as it is.
func (s *Shift) IsNull() bool { return len(s.steps) == 0 && s.Grid == nil }

// Apply shifts a point, in radians from Greenwich. Its height is taken as 0, and the one that results is dropped.
// A point outside the grid becomes NaNs.
func (s *Shift) Apply(lon, lat float64) (float64, float64) {
	if s.first != nil {
		lon, lat = s.first(lon, lat)
	}
	if len(s.steps) > 0 {
		lon, lat = s.throughSteps(lon, lat)
	}
	if s.last != nil {
		return s.last(lon, lat)
	}
	return lon, lat
}

func (s *Shift) throughSteps(lon, lat float64) (float64, float64) {
	v := s.steps[0].from.toCentred(lon, lat)
	for i := range s.steps {
		v = s.steps[i].apply(v)
	}
	return s.steps[len(s.steps)-1].to.fromCentred(v)
}

func (s *Shift) add(h helmert) {
	if !h.isNull() {
		s.steps = append(s.steps, h)
	}
}

func (s *Shift) warn(message string) {
	s.Warning = strings.TrimSuffix(message+"; "+s.Warning, "; ")
}

// Between returns the shift between the datums of two systems that suits the places, which are longitudes and latitudes
// from Greenwich spread over the data. Without places, it suits the area that the systems share. The first of the
// grids that is for one of the datums outranks any other shift.
func Between(from, to definition.System, places []orb.Point, grids []*Grid) (s *Shift, err error) {
	if definition.CompareDatums(from.Datum, to.Datum) == definition.Same {
		return &Shift{}, nil
	}
	var guessedFrom, guessedTo bool
	from.Datum, guessedFrom = from.Datum.Source()
	to.Datum, guessedTo = to.Datum.Source()
	for i := 0; i < len(grids) && s == nil && err == nil; i++ {
		s, err = grids[i].between(from, to)
	}
	if s == nil && err == nil {
		s, err = byHelmert(from, to, places)
	}
	if err == nil && (guessedFrom || guessedTo) {
		s.Accuracy = math.Inf(1)
		s.warn("no datum shift is known for a sphere, so its longitudes and latitudes are taken for those of WGS 84, as is usual")
	}
	return s, err
}

// byHelmert is Between without grids.
func byHelmert(from, to definition.System, places []orb.Point) (*Shift, error) {
	if definition.CompareDatums(from.Datum, to.Datum) == definition.Same {
		return &Shift{}, nil
	}
	title := fmt.Sprintf("from %.80s to %.80s", nameOf(from.Datum), nameOf(to.Datum))
	shared := sharedPlaces(from.Area(), to.Area())
	start, end := endOf(from.Datum), endOf(to.Datum)
	r := &route{cover: 1}
	if start.frame != end.frame || start.frame == 0 {
		r = chooseRoute(start.frame, end.frame, places, shared)
	}
	if len(places) == 0 {
		places = shared
	}
	// A route that is meant for somewhere else is worse than none between datums that are close anyway.
	astray := r != nil && r.cover == 0 && len(r.legs) > 1 && from.Datum.Geocentric() && to.Datum.Geocentric()
	if r == nil || astray {
		return lacking(from.Datum, to.Datum, title, findGrids(start.frame, end.frame, places, math.Inf(1)))
	}
	s := &Shift{Accuracy: start.accuracy + r.accuracy + end.accuracy}
	var sources []string
	if start.own != nil {
		s.add(*start.own)
	}
	for _, l := range r.legs {
		s.add(l.helmert())
		sources = append(sources, fmt.Sprintf("EPSG:%d", l.Code))
	}
	if end.own != nil {
		s.add(end.own.reversed())
	}
	if start.own != nil || end.own != nil {
		sources = append(sources, "the definition's own TOWGS84")
	}
	title = fmt.Sprintf("the datum shift %s (%s)", title, strings.Join(sources, ", "))
	doubts := r.doubts(s.Accuracy, places)
	// A TOWGS84 that is off by metres is mostly a copy of EPSG's shift, and is mended by the same grid.
	if len(r.legs) == 0 && s.Accuracy > quietAccuracy {
		if grids := findGrids(frameOf(from.Datum), frameOf(to.Datum), places, s.Accuracy); len(grids) > 0 {
			doubts = append(doubts, standsInFor(grids))
		}
	}
	if grid := cmp.Or(from.Datum.Grid, to.Datum.Grid); grid != "" {
		doubts = append(doubts, fmt.Sprintf("stands in for the definition's own grid, %.80s; give that to %s", grid, gridOption()))
	}
	if len(doubts) > 0 {
		s.Warning = title + " " + strings.Join(doubts, ", and ")
	}
	if !from.Datum.Geocentric() || !to.Datum.Geocentric() { // two modern datums are close everywhere
		s.fence = newFence(*r, title)
	}
	return s, nil
}

// DependsOnPlaces reports whether [Between] may choose one shift for some places and another for others.
func DependsOnPlaces(from, to definition.Datum) bool {
	from, _ = from.Source()
	to, _ = to.Source()
	start, end := endOf(from).frame, endOf(to).frame
	if start == end || definition.CompareDatums(from, to) == definition.Same {
		return false
	}
	var routes []route
	for legs := 1; legs <= maxLegs; legs++ {
		routes = append(routes, routesOf(legs, start, end, nil)...)
	}
	if len(routes) == 0 {
		return false
	}
	if len(routes[0].legs) > 1 {
		return true // even the only detour is given up for places that it is not meant for
	}
	// A detour is taken only for places outside the area of the direct shift.
	inDirectArea := func(l leg) bool { return routes[0].legs[0].Area.Covers(l.Area) }
	isRival := func(r route) bool { return len(r.legs) == 1 || !slices.ContainsFunc(r.legs, inDirectArea) }
	return slices.ContainsFunc(routes[1:], isRival)
}

// chooseRoute falls back from the data's places to those of the systems, and then to anywhere. It returns nil if no
// route joins the frames.
func chooseRoute(from, to int, places, shared []orb.Point) *route {
	if len(places) > 0 {
		// Of data that no route covers and that surround the systems' area, as a map of the world does, that area matters.
		extent, area := orb.MultiPoint(places).Bound(), orb.MultiPoint(shared).Bound()
		surrounds := extent.Contains(area.Center()) && planar.Area(extent) > planar.Area(area)
		if r := findRoute(from, to, places); r != nil && (r.cover >= enoughCover || !surrounds) {
			return r
		}
	}
	r := findRoute(from, to, shared)
	if r == nil {
		r = findRoute(from, to, nil)
	}
	if r != nil && len(places) > 0 {
		r.cover = 0
	}
	return r
}

// doubts returns what there is to say against a shift that takes this route, each as the end of a sentence.
func (r route) doubts(accuracy float64, places []orb.Point) []string {
	var doubts []string
	if math.IsInf(accuracy, 1) {
		doubts = append(doubts, "has no stated accuracy")
	} else if accuracy > quietAccuracy {
		doubts = append(doubts, fmt.Sprintf("has a stated accuracy of %.4g m", accuracy))
	}
	if len(r.legs) == 0 {
		return doubts
	}
	if r.cover < enoughCover {
		doubts = append(doubts, "is not meant for the whole area, so it may be some metres further off there")
	}
	if grids := r.betterGrids(places); len(grids) > 0 {
		doubts = append(doubts, standsInFor(grids))
	}
	return doubts
}

func standsInFor(grids []leg) string { return "stands in for a better one that " + adviceOn(grids) }

// lacking is for datums that no Helmert shift joins. Two modern ones are close, and are taken to be alike.
func lacking(from, to definition.Datum, title string, grids []leg) (*Shift, error) {
	reason := "no datum shift is known " + title
	if len(grids) > 0 {
		reason = fmt.Sprintf("the datum shift %s %s", title, adviceOn(grids))
	}
	if own := cmp.Or(from.Grid, to.Grid); own != "" {
		reason = fmt.Sprintf("the datum shift %s needs a grid; give the file %.80s to %s", title, own, gridOption())
	}
	if !from.Geocentric() || !to.Geocentric() {
		return nil, fmt.Errorf("%s; leaving it out may cost hundreds of metres, so failing a grid, give the system as WKT with a TOWGS84", reason)
	}
	return &Shift{
		Accuracy: math.Inf(1),
		Warning:  reason + "; none is applied, since datums on their ellipsoid mostly agree within a few metres",
	}, nil
}

// An end is how a datum joins EPSG's graph: as one of its frames, or by its own shift to WGS 84.
type end struct {
	frame    int // 0 if it does not
	own      *helmert
	accuracy float64 // of own
}

func endOf(d definition.Datum) end {
	frame := frameOf(d)
	if d.ToWGS84 == nil {
		return end{frame: frame}
	}
	own := newHelmert(ellipsoid{d.SemiMajorAxis, d.Flattening()}, frameEllipsoid(epsg.WGS84), d.ToWGS84)
	e := end{frame: epsg.WGS84, own: &own}
	// TOWGS84 states no accuracy, but is mostly a copy of one of EPSG's shifts, which does.
	for _, l := range legsFrom()[frame] {
		copied := !l.needsGrid() && slices.EqualFunc(l.Helmert[:3], d.ToWGS84[:3], func(a, b float64) bool { return math.Abs(a-b) < 0.01 })
		if copied && l.To == epsg.WGS84 {
			e.accuracy = max(e.accuracy, l.Accuracy)
		}
	}
	return e
}

// frameOf returns 0 for a datum that is not EPSG's.
func frameOf(d definition.Datum) int {
	if d.Listed == nil {
		return 0
	}
	return d.Listed.Frame
}

func frameEllipsoid(frame int) ellipsoid {
	d := epsg.DatumOf(frame)
	return ellipsoid{d.SemiMajorAxis, definition.Datum{InverseFlattening: d.InverseFlattening}.Flattening()}
}

func nameOf(d definition.Datum) string {
	if d.Listed != nil {
		return d.Listed.System
	}
	return d.Name
}

// sharedPlaces returns places in the smaller of two areas: those that are in the other too, if there are any.
func sharedPlaces(a, b epsg.Area) []orb.Point {
	if a.Size() > b.Size() {
		a, b = b, a
	}
	places := Spread(orb.Bound{Min: orb.Point{a.West, a.South}, Max: orb.Point{a.West + a.Width(), a.North}})
	if both := within(b, places); len(both) > 0 {
		return both
	}
	return places
}

// Spread returns the centres of a grid of cells over a box.
func Spread(box orb.Bound) []orb.Point {
	const side = 12
	var points []orb.Point
	for i := range side * side {
		x := (float64(i/side) + 0.5) / side
		y := (float64(i%side) + 0.5) / side
		points = append(points, orb.Point{box.Left() + x*(box.Right()-box.Left()), box.Bottom() + y*(box.Top()-box.Bottom())})
	}
	return points
}
