package meridian

// What crosses the 180th meridian comes cut in two, at the two ends of the map. A centroid, a hull, a grid or the polygons
// between lines need the parts side by side. So the western parts are moved east by a whole turn, onto one sheet, and
// what is made there is cut at the meridian afterwards.
//
// The way back is exact. So is the way there, within 52° of the 180th meridian; elsewhere it rounds by a few nanometres.

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// An Extent finds the narrowest range of longitudes that holds some geometries.
type Extent struct {
	rule Rule
	// The box of the paths that start in each strip of 10°, from −360° to 360°. A gap within one strip goes unseen.
	strips [72]geom.Box
}

// NewExtent returns one that holds nothing.
func (r Rule) NewExtent() *Extent {
	e := &Extent{rule: r}
	for i := range e.strips {
		e.strips[i] = geom.EmptyBox()
	}
	return e
}

// Add takes in a geometry whose edges are straight. It passes over paths that are not finite.
func (e *Extent) Add(f column.Flat) {
	for form, path := range f.Paths() {
		if form != column.MultiPoint {
			e.addBox(geom.BoxAround(geom.AsPoints(path)))
			continue
		}
		for _, p := range path {
			e.addBox(geom.PointOf(p).Box())
		}
	}
}

func (e *Extent) addBox(box geom.Box) {
	if !box.Finite() {
		return
	}
	strip := 0
	if e.rule.HalfTurn != 0 {
		strip = int(min(max(box.MinX/e.rule.degrees(10)+36, 0), 71))
	}
	e.strips[strip] = e.strips[strip].Union(box)
}

// A Sheet is a part of the map, which may reach past its eastern edge. The zero value moves and cuts nothing.
type Sheet struct {
	Box        geom.Box
	West, East float64 // the edges of the map; both 0 if the coordinates are not those of a globe
}

// Sheet returns the box that leaves out the widest gap between the geometries, all the way round.
func (e *Extent) Sheet() Sheet {
	whole := geom.EmptyBox()
	for _, box := range e.strips {
		whole = whole.Union(box)
	}
	half := e.rule.HalfTurn
	west := ground.West(whole, half)
	world := geom.Box{MinX: west, MinY: -half / 2, MaxX: west + 2*half, MaxY: half / 2}
	if half == 0 || !world.Grow(e.rule.degrees(overshoot)).Covers(whole) {
		return Sheet{Box: whole}
	}
	s := Sheet{Box: whole, West: world.MinX, East: world.MaxX}
	widest := max(0, s.turn()-(whole.MaxX-whole.MinX)) // the gap at the meridian
	reached := whole.MinX
	for _, box := range e.strips {
		if gap := box.MinX - reached; !box.Empty() && gap > widest {
			widest = gap
			s.Box.MinX, s.Box.MaxX = box.MinX, reached+s.turn()
		}
		reached = max(reached, box.MaxX)
	}
	return s
}

func (s Sheet) turn() float64 { return s.East - s.West }

// Join returns where a point of the map lies on the sheet.
func (s Sheet) Join(p orb.Point) orb.Point {
	if p[0] < s.Box.MinX {
		p[0] += s.turn()
	}
	return p
}

// joined returns a geometry with its parts side by side, and the sheet that it then lies on. Unless the geometry lies
// across the meridian, those are itself and the zero sheet, and nothing is allocated.
func (r Rule) joined(f column.Flat) (column.Flat, Sheet) {
	if r.HalfTurn == 0 || len(f.XY) < 2 {
		return f, Sheet{}
	}
	box := f.Box()
	if !(box.MaxX-box.MinX > r.HalfTurn) {
		return f, Sheet{}
	}
	extent := r.NewExtent()
	extent.Add(f)
	sheet := extent.Sheet()
	if sheet.Box == box {
		return f, Sheet{}
	}
	f.XY = project.MultiPoint(slices.Clone(f.XY), sheet.Join)
	return f, sheet
}

// Centroid returns that of a geometry whose edges are straight, even if it lies across the meridian, and false if it is empty.
func (r Rule) Centroid(f column.Flat) (geom.Point, bool) {
	joined, sheet := r.joined(f)
	centroid, exists := joined.Centroid()
	return sheet.Back(centroid), exists
}

// Hull returns the convex hull of a geometry whose edges are straight. One that lies across the meridian is cut there.
func (r Rule) Hull(f column.Flat) orb.Geometry {
	joined, sheet := r.joined(f)
	hull := geom.HullGeometry(geom.AsPoints(joined.XY))
	if sheet == (Sheet{}) {
		return hull
	}
	// The corners get their own longitudes again, or the hull could miss them by a rounding.
	given := map[orb.Point]orb.Point{}
	for i, p := range joined.XY {
		if back := sheet.Back(geom.PointOf(p)).Orb(); p[0] > sheet.East && back != f.XY[i] {
			given[back] = f.XY[i]
		}
	}
	return project.Geometry(sheet.Cut(hull), func(p orb.Point) orb.Point {
		if corner, rounded := given[p]; rounded {
			return corner
		}
		return p
	})
}

// Back returns where a point of the sheet lies on the map.
func (s Sheet) Back(p geom.Point) geom.Point {
	p.X += s.shift(p.X)
	return p
}

func (s Sheet) shift(x float64) float64 {
	switch {
	case x > s.East:
		return -s.turn()
	case x < s.West:
		return s.turn()
	}
	return 0
}

// Overhangs reports whether a box reaches past an edge of the map.
func (s Sheet) Overhangs(box geom.Box) bool { return s.shift(box.MinX) != 0 || s.shift(box.MaxX) != 0 }

// Cut returns a point, a line or a polygon of the sheet as its pieces on the map. It may overwrite the geometry.
func (s Sheet) Cut(g orb.Geometry) orb.Geometry {
	if s.turn() == 0 || !s.Overhangs(geom.BoxOf(g.Bound())) {
		return g
	}
	box := g.Bound().Pad(1)
	edges := orb.MultiLineString{{{s.West, box.Bottom()}, {s.West, box.Top()}}, {{s.East, box.Bottom()}, {s.East, box.Top()}}}
	pieces := new(cut.Cutter).Split(geom.ShapeOf(g), []*geom.Shape{geom.ShapeOf(edges)})
	if pieces == nil {
		pieces = []orb.Geometry{g}
	}
	var polygons orb.MultiPolygon
	var lines orb.MultiLineString
	for _, piece := range pieces {
		shift := s.shift(piece.Bound().Center().X())
		switch piece := project.Geometry(piece, func(p orb.Point) orb.Point { return orb.Point{p[0] + shift, p[1]} }).(type) {
		case orb.Polygon:
			polygons = append(polygons, piece)
		case orb.LineString:
			lines = append(lines, piece)
		default:
			return piece
		}
	}
	if lines != nil {
		return geom.Simplest(lines)
	}
	return geom.Simplest(polygons)
}
