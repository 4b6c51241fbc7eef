package plan

// This file puts geometries that lie across the 180th meridian side by side, on a meridian.Sheet.

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
)

// globeOf returns the rule that says whether a system's map wraps round, as the job sees it.
func (j *Job) globeOf(system loaders.CRS) meridian.Rule {
	if j.Planar {
		return meridian.Rule{}
	}
	return meridian.RuleFor(units.Parse(system), "", false)
}

// joinOnSheet replaces lines and polygons by copies that lie side by side, if they lie across the meridian and within
// half the globe. Otherwise it returns the zero sheet.
func (j *Job) joinOnSheet(system loaders.CRS, lists ...[]orb.Geometry) meridian.Sheet {
	globe := j.globeOf(system)
	if globe.HalfTurn == 0 {
		return meridian.Sheet{}
	}
	extent := globe.NewExtent()
	var flat column.Flat
	for _, g := range slices.Concat(lists...) {
		flat.Reset()
		_ = flat.AddOrb(g) // it came from a flat one
		extent.Add(flat)
	}
	sheet := extent.Sheet()
	if !sheet.Overhangs(sheet.Box) || sheet.Box.MaxX-sheet.Box.MinX >= globe.HalfTurn {
		return meridian.Sheet{}
	}
	for _, geometries := range lists {
		for i, g := range geometries {
			geometries[i] = project.Geometry(orb.Clone(g), sheet.Join)
		}
	}
	return sheet
}

// withoutCuts returns a joined line whole, or a ring without its edges along the map's edge, where its polygon was cut.
func withoutCuts(sheet meridian.Sheet, line orb.LineString) (stretches []orb.LineString) {
	if sheet == (meridian.Sheet{}) || line[0] != line[len(line)-1] {
		return []orb.LineString{line}
	}
	first := 0
	for end := 1; end <= len(line); end++ {
		if end < len(line) && (line[end-1].X() != sheet.East || line[end].X() != sheet.East) {
			continue
		}
		if end-first > 1 {
			stretches = append(stretches, line[first:end])
		}
		first = end
	}
	return stretches
}
