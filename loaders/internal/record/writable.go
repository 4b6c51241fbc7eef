package record

import (
	"github.com/polyq/polyq/internal/column"
)

// MakeWritable gives a batch what [Sink.Encode] is promised. The batch and its list of columns must be the caller's
// own. The values and vertices may be shared: those that must change are copied.
func MakeWritable(b *column.Batch) error {
	var rows []int
	var mended column.Geometries
	for row := range b.Geometry.Len() {
		f := b.Geometry.At(row)
		for _, p := range f.XY {
			if !Finite(p) {
				return At(b.First+row, 0, ErrNotFinite)
			}
		}
		if !needsMending(f) {
			continue
		}
		rows = append(rows, row)
		if err := mended.Build(func(to *column.Flat) error { return mend(to, &f) }); err != nil {
			return At(b.First+row, 0, err)
		}
	}
	if rows != nil {
		b.Geometry = b.Geometry.Replace(rows, &mended)
	}
	return nil
}

// needsMending reports whether a geometry has an empty member or an unclosed ring.
func needsMending(f column.Flat) bool {
	for len(f.Parts) > 0 {
		part, path := f.Next()
		if part.Form == column.Ring && Unclosed(path) || len(f.Parts) > 0 && f.Parts[0].Count == 0 {
			return true
		}
	}
	return false
}

// mend moves a geometry from the front of one Flat to the end of another. It closes its rings, and leaves out empty
// rings, lines and polygons, unless they are members of a collection.
func mend(to, from *column.Flat) error {
	part, path := from.NextPath()
	head := len(to.Parts)
	to.Parts = append(to.Parts, column.Part{Form: part.Form, Count: uint32(len(path.XY))})
	to.AddVertices(path)
	if part.Form == column.Ring && Unclosed(path.XY) {
		to.RepeatVertex(len(to.XY) - len(path.XY))
		to.Parts[head].Count++
	}
	if part.Form.IsPath() {
		return nil
	}
	for i := range part.Count {
		member := len(to.Parts)
		if err := mend(to, from); err != nil {
			return err
		}
		switch {
		case to.Parts[member].Count == 0 && part.Form != column.Collection:
			to.Parts = to.Parts[:member]
		case part.Form == column.Polygon && i > 0 && to.Parts[head].Count == 0:
			return ErrOnlyHoles
		default:
			to.Parts[head].Count++
		}
	}
	return nil
}

// WarnOfMeasures warns of each row of a batch that has measures, for a format that has no place for them.
func WarnOfMeasures(b *column.Batch, format string, warnings *Warnings) {
	if !b.Geometry.Ordinates().Has(column.M) {
		return
	}
	note := Note{WarnZM, format + " has no place for M values, so they are left out; a GeoPackage keeps them"}
	for row := range b.Len {
		if b.Geometry.At(row).M != nil {
			warnings.Add(note, b.First+row)
		}
	}
}
