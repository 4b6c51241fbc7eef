package plan

// This file has the functions by which an expression measures a row's geometry: AREA(), X() and their like.

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"
)

// A measurer measures the geometries of one node, as its job's options say.
type measurer struct {
	areas, lengths *units.Gauge  // nil unless they are asked for
	unfollowed     meridian.Rule // see Schema
	globe          meridian.Rule
}

func (j *Job) newMeasurer(s *Schema, measures []expr.Measure) (m *measurer, err error) {
	m = &measurer{unfollowed: s.unfollowed, globe: j.globeOf(s.CRS)}
	if slices.Contains(measures, expr.Area) {
		m.areas, err = j.gauge(j.Measuring, s, geom.Areas)
	}
	if err == nil && (slices.Contains(measures, expr.Length) || slices.Contains(measures, expr.Perimeter)) {
		m.lengths, err = j.gauge(j.Measuring, s, geom.Lines)
	}
	j.measures = j.measures || m.areas != nil || m.lengths != nil
	return m, err
}

// measure returns NaN for a row that has no geometry, or nothing to take the centroid or the heights of.
func (m *measurer) measure(what expr.Measure, g column.Flat) (float64, error) {
	if g.Form() == 0 {
		return math.NaN(), nil
	}
	if what == expr.ZMin || what == expr.ZMax {
		return height(g, what == expr.ZMax), nil
	}
	if m.unfollowed.Concerns(g) { // the geometry is only passed on, so its edges still stand as they were given
		var meant column.Flat
		if err := m.unfollowed.Follow(g, &meant); err != nil {
			return 0, err
		}
		if len(meant.Parts) > 0 { // or else it is wide, but has no edge to follow
			g = meant
		}
	}
	switch what {
	case expr.Area:
		area, err := areaOf(m.areas.Surface, g)
		return m.areas.Output(area, geom.Areas), err
	case expr.Length:
		length, err := lengthOf(m.lengths.Surface, g)
		return m.lengths.Output(length, geom.Lines), err
	case expr.Perimeter:
		length, err := perimeter(m.lengths.Surface, g)
		return m.lengths.Output(length, geom.Lines), err
	}
	centre, exists := m.globe.Centroid(g)
	switch {
	case !exists:
		return math.NaN(), nil
	case what == expr.X:
		return centre.X, nil
	}
	return centre.Y, nil
}

// height returns the lowest or the highest of a geometry's, or NaN if it has none.
func height(g column.Flat, highest bool) float64 {
	found := math.NaN()
	for _, z := range g.Z {
		if math.IsNaN(found) || highest && z > found || !highest && z < found {
			found = z
		}
	}
	return found
}

// areaOf returns the area of a geometry's polygons, on a surface or else on the map.
func areaOf(surface ground.Surface, g column.Flat) (float64, error) {
	if g.Dimension() < geom.Areas {
		return 0, nil
	}
	area, _, err := sizeOf(surface, g.Orb())
	return area, err
}

// lengthOf is areaOf for the length of its lines.
func lengthOf(surface ground.Surface, g column.Flat) (float64, error) {
	if g.Form() != column.Collection {
		return lengthOfPaths(surface, g, column.LineString)
	}
	_, length, err := sizeOf(surface, g.Orb())
	return length, err
}

// perimeter is areaOf for the length of its rings.
func perimeter(surface ground.Surface, g column.Flat) (float64, error) {
	length, err := lengthOfPaths(surface, g, column.Ring)
	if ellipsoid, inDegrees := surface.(ground.Ellipsoid); inDegrees && err == nil {
		seam, err := meridian.SeamLength(ellipsoid, g)
		return length - 2*seam, err
	}
	return length, err
}

// lengthOfPaths adds up the lengths of those that have a form.
func lengthOfPaths(surface ground.Surface, g column.Flat, wanted column.Form) (sum float64, err error) {
	for form, path := range g.Paths() {
		switch {
		case form != wanted:
		case surface == nil:
			for i := 1; i < len(path); i++ {
				sum += geom.PointOf(path[i-1]).Distance(geom.PointOf(path[i]))
			}
		default:
			length, err := surface.PathLength(path)
			if err != nil {
				return 0, err
			}
			sum += length
		}
	}
	return sum, nil
}
