// Package drape gives heights and measures to a geometry that was made from others. The code that cuts, repairs and
// reprojects geometry knows only x and y. Its result is draped over the original afterwards: a vertex that is one of the
// original's keeps its values, and a new one on an edge has them interpolated. Draping never changes an x or a y.
//
// A place may have several values, as where a route crosses or retraces itself. So it is edges that are matched, and
// in order: each edge of the result takes its values from an edge of the original that it lies along, by preference
// the one that goes on from the last match.
package drape

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// OverLines returns the source for what an overlay or a dissolve makes of some geometries. It serves only lines and
// points, since new polygons are flat. It is nil if those have no heights or measures.
func OverLines(originals ...column.Flat) *Source {
	if !slices.ContainsFunc(originals, HasLines) {
		return nil
	}
	if len(originals) == 1 {
		return newSource(originals[0], false)
	}
	var all column.Flat
	for _, f := range originals {
		all.Add(f)
	}
	return newSource(all, false)
}

// HasLines reports whether a geometry has heights or measures, and a line or a point.
func HasLines(f column.Flat) bool {
	isLineOrPoint := func(p column.Part) bool { return p.Form.IsPath() && p.Form != column.Ring }
	return f.Ordinates() != 0 && slices.ContainsFunc(f.Parts, isLineOrPoint)
}

// Append appends g, draped over the source. Over a nil source it is flat. The error is that of [column.Flat.AddOrb].
func (s *Source) Append(to *column.Flat, g orb.Geometry) error {
	if s == nil {
		return to.AddOrb(g)
	}
	made, first, err := add(to, g)
	if err == nil {
		s.drape(made, to, first)
	}
	return err
}

// AppendLike appends g, which is another form of the original, such as its repair. Polygons keep their values too.
// A vertex that is on none of its edges takes those of the nearest.
func AppendLike(to *column.Flat, g orb.Geometry, original column.Flat) error {
	made, first, err := add(to, g)
	switch {
	case err != nil || original.Ordinates() == 0:
	case slices.Equal(made.XY, original.XY):
		to.SetValues(first, original.Z, original.M)
	default:
		newSource(original, true).moved().drape(made, to, first)
	}
	to.Pad()
	return err
}

// add appends g without values. It returns that part of to, and the number of its first vertex there.
func add(to *column.Flat, g orb.Geometry) (made column.Flat, first int, err error) {
	firstPart, first := len(to.Parts), len(to.XY)
	err = to.AddOrb(g)
	return column.Flat{Parts: to.Parts[firstPart:], XY: to.XY[first:]}, first, err
}
