package plan

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/generalize"
	"github.com/polyq/polyq/internal/geom"
)

// Simplify is the verb that drops vertices, so that no path strays further than the job's distance.
type Simplify struct{}

// Bind checks the distance against the input's system.
func (Simplify) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Streamed)
	if err != nil {
		return nil, err
	}
	given := in.Describe()
	g, err := j.gauge(j.Measuring, given, geom.Lines)
	if err != nil {
		return nil, err
	}
	tolerance, err := g.Distance(*j.Distance)
	if err != nil {
		return nil, err
	}
	var fixed func(geom.Point) bool
	if half := j.globeOf(given.CRS).HalfTurn; half != 0 {
		fixed = func(p geom.Point) bool { return math.Abs(p.X) == half } // or the halves of what crosses the meridian would part
	}
	n := j.revise(in, g, func() revision { return &simplifying{tolerance: tolerance, fixed: fixed} })
	n.verbatim = j.Planar
	return j.keep(n, j.cache()), nil
}

type simplifying struct {
	tolerance  float64
	fixed      func(geom.Point) bool
	simplified *generalize.Simplified
}

func (*simplifying) note(layer *generalize.Layer, given column.Flat) {
	for form, path := range given.Paths() {
		layer.Add(path, form.Dimension())
	}
}

func (s *simplifying) study(layer *generalize.Layer) (areaMoved float64, err error) {
	s.simplified = layer.Simplify(s.tolerance, s.fixed)
	return s.simplified.Area, nil
}

func (s *simplifying) begin(_ context.Context, dropped *atomic.Int64) Change {
	var indexes []int
	return func(_ int, given column.Flat, to *column.Flat) (bool, error) {
		before := len(to.XY) + len(given.XY)
		for len(given.Parts) > 0 {
			part, path := given.NextPath()
			if part.Form.Dimension() <= geom.Points || len(path.XY) == 0 {
				to.Parts = append(to.Parts, part)
				to.AddVertices(path)
				continue
			}
			first := len(to.XY)
			indexes = s.simplified.Keep(indexes[:0], path.XY, part.Form.Dimension())
			for _, i := range indexes {
				z, m := path.ZM(i)
				to.ExtendPath(first, path.XY[i], z, m)
			}
			to.EndPath(part.Form, first)
		}
		dropped.Add(int64(before - len(to.XY)))
		return false, nil
	}
}
