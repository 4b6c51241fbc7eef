package plan

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/generalize"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"
)

// Round is the step that rounds coordinates, heights and measures. As a step it takes what a copy does, such as a borehole.
type Round struct {
	step
	Decimals int
}

// Bind opens the input. Edges must be straight to be rounded, and must not be divided afterwards, so both are seen to first.
func (v Round) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	given := in.Describe()
	system := units.Parse(given.CRS)
	n := j.revise(in, j.roundingGauge(given), func() revision { return &rounding{grid: generalize.GridOf(v.Decimals)} })
	n.warning = "rounding leaves no area or length, so the row has no geometry"
	if rule := given.unfollowed; rule.HalfTurn != 0 {
		n.redrawFirst(rule, rule.Follow)
		n.verbatim, n.unfollowed, n.Spherical = false, meridian.Rule{}, false
	}
	if rule := meridian.RuleFor(system, "", false); rule.HalfTurn != 0 && !n.verbatim {
		n.redrawFirst(rule, rule.Divide)
	}
	return j.keep(n, j.cache()), nil
}

// roundingGauge returns the gauge for the area that is moved. That is added to what the jobs below have moved, so it is planar
// if they are. It is worth neither a pass over the rows nor an error.
func (j *Job) roundingGauge(given *Schema) *units.Gauge {
	planar := slices.ContainsFunc(j.layer.lineage, func(l *Layer) bool { return l.options.Planar })
	trueToScale := func(units.ScaleTest) (bool, error) { return true, nil }
	g, err := units.NewGauge(units.Measuring{Planar: planar}, given.Name, given.CRS, geom.Areas, trueToScale)
	if err != nil { // the projection is not supported
		return new(units.Gauge)
	}
	return g
}

func (r *revised) redrawFirst(rule meridian.Rule, how meridian.Redraw) {
	read := r.read
	r.read = func(need Need) Stream { return r.redraw(read(need), rule, how) }
}

type rounding struct {
	grid    generalize.Grid
	rounded *generalize.Rounded
}

// note leaves out points, which bend no border.
func (*rounding) note(layer *generalize.Layer, given column.Flat) {
	for form, path := range given.Paths() {
		if form.Dimension() > geom.Points {
			layer.Add(path, form.Dimension())
		}
	}
}

func (r *rounding) study(layer *generalize.Layer) (areaMoved float64, err error) {
	if r.rounded, err = layer.Round(r.grid); err != nil {
		return 0, err
	}
	return r.rounded.Area, nil
}

func (r *rounding) begin(ctx context.Context, moved *atomic.Int64) Change {
	w := &rounder{rounding: r, cutter: cut.Cutter{Cancelled: func() bool { return ctx.Err() != nil }}}
	return func(_ int, given column.Flat, to *column.Flat) (vanished bool, err error) {
		if len(given.Parts) == 0 {
			return false, nil
		}
		w.moved = 0
		left, err := w.addNext(&given, to)
		moved.Add(w.moved)
		return !left, err
	}
}

// A rounder rounds one row after another.
type rounder struct {
	*rounding
	cutter cut.Cutter
	plain  column.Flat // a geometry that is rounded and bent, but not yet checked
	moved  int64
}

// addNext removes the first geometry from given, and appends it rounded. It reports false if nothing is left of it.
func (r *rounder) addNext(given, to *column.Flat) (left bool, err error) {
	if given.Form() != column.Collection {
		return r.addSimple(given.NextGeometry(), to)
	}
	collection, _ := given.Next()
	head := len(to.Parts)
	to.Parts = append(to.Parts, column.Part{Form: column.Collection})
	for range collection.Count {
		if left, err = r.addNext(given, to); err != nil {
			return false, err
		}
		if left {
			to.Parts[head].Count++
		}
	}
	if collection.Count > 0 && to.Parts[head].Count == 0 {
		to.Parts = to.Parts[:head]
	}
	return len(to.Parts) > head, nil
}

// addSimple is addNext for what is no collection. One that was not valid is only rounded.
func (r *rounder) addSimple(given column.Flat, to *column.Flat) (left bool, err error) {
	r.plain.Reset()
	for rest := given; len(rest.Parts) > 0; {
		r.addPart(rest.NextPath())
	}
	r.plain.Pad()
	spoilt, err := isSpoilt(given, r.plain)
	if !spoilt {
		to.Add(r.plain)
		return true, err
	}
	mended := r.mend(r.plain.Orb())
	first := len(to.XY)
	err = drape.AppendLike(to, mended, r.plain)
	for _, values := range [][]float64{to.Z, to.M} {
		for i := first; i < len(values); i++ {
			values[i] = r.grid.Round(values[i])
		}
	}
	return mended != nil, err
}

// isSpoilt reports whether rounding has made a valid geometry invalid.
func isSpoilt(given, rounded column.Flat) (bool, error) {
	if given.Dimension() <= geom.Points {
		return false, nil
	}
	if flaw, err := flawOf(rounded); flaw == nil {
		return false, err
	}
	flaw, err := flawOf(given)
	return flaw == nil && err == nil, err
}

// mend returns what is left of spoilt lines or polygons, or nil. A multi-geometry stays one.
func (r *rounder) mend(spoilt orb.Geometry) orb.Geometry {
	switch spoilt := spoilt.(type) {
	case orb.Polygon:
		return r.grid.Mend(&r.cutter, spoilt)
	case orb.MultiPolygon:
		area := r.grid.Mend(&r.cutter, spoilt)
		if single, ok := area.(orb.Polygon); ok {
			return orb.MultiPolygon{single}
		}
		return area
	case orb.MultiLineString:
		lines := slices.DeleteFunc(spoilt, func(line orb.LineString) bool { return geom.ShapeOf(line).Dimension() != geom.Lines })
		if len(lines) > 0 {
			return lines
		}
	}
	return nil
}

// addPart appends a part to r.plain. A bend gets the height and the measure of the nearest point of its edge.
func (r *rounder) addPart(part column.Part, path column.Flat) {
	if len(path.XY) == 0 {
		r.plain.Parts = append(r.plain.Parts, part)
		return
	}
	first := len(r.plain.XY)
	points := geom.AsPoints(path.XY)
	for i, p := range points {
		z, m := path.ZM(i)
		at := r.grid.Point(p)
		if at != p {
			r.moved++
		}
		if part.Form.Dimension() == geom.Points {
			r.plain.AddVertex(at.Orb(), r.grid.Round(z), r.grid.Round(m))
			continue
		}
		edge := geom.Segment{A: points[max(i-1, 0)], B: p}
		for _, bend := range r.rounded.Bends(edge) {
			fromZ, fromM := path.ZM(i - 1)
			along := shareAlong(edge, bend)
			r.plain.ExtendPath(first, bend.Orb(), r.grid.Round(drape.Interpolate(fromZ, z, along)), r.grid.Round(drape.Interpolate(fromM, m, along)))
		}
		r.plain.ExtendPath(first, at.Orb(), r.grid.Round(z), r.grid.Round(m))
	}
	r.plain.EndPath(part.Form, first)
}

// shareAlong returns how far along an edge it comes nearest to a point, from 0 to 1.
func shareAlong(edge geom.Segment, p geom.Point) float64 {
	dx, dy := edge.B.X-edge.A.X, edge.B.Y-edge.A.Y
	length := math.Hypot(dx, dy)
	along := float64((p.X-edge.A.X)*(dx/length)) + float64((p.Y-edge.A.Y)*(dy/length))
	return min(max(along/length, 0), 1)
}
