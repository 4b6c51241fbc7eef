package loaders

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/record"
)

// ZM is the heights and the measures of a geometry, for which orb's types have no place. Each list is nil, or has a
// value for every vertex, in the order of the geometry's members, rings and points. NaN stands for none.
//
// Lists that were read belong to the geometry that was read with them, even if it is changed in place. Beside another
// geometry they are ignored, so a program that replaces geometries writes them flat. To give them to another, copy them.
type ZM struct {
	Z, M []float64

	read *column.Flat // nil if the lists are the program's own
}

func zmOf(f column.Flat) ZM {
	if f.Ordinates() == 0 {
		return ZM{}
	}
	return ZM{Z: f.Z, M: f.M, read: new(f)}
}

// appendGeometry adds a row to a column.
func appendGeometry(geometries *column.Geometries, g orb.Geometry, zm ZM) error {
	if len(zm.Z) == 0 && len(zm.M) == 0 {
		return geometries.AppendOrb(g)
	}
	return geometries.Build(func(to *column.Flat) error {
		first := len(to.XY)
		if err := to.AddOrb(g); err != nil || g == nil {
			return err
		}
		given := zm.beside(to.XY[first:])
		vertices := len(given.XY)
		if len(given.Z) > 0 && len(given.Z) != vertices || len(given.M) > 0 && len(given.M) != vertices {
			return record.BadArgument("the geometry has %d vertices, but %d Z and %d M values", vertices, len(given.Z), len(given.M))
		}
		to.SetValues(first, given.Z, given.M)
		return nil
	})
}

// beside returns some vertices with the lists, less any that was read for other vertices.
func (zm ZM) beside(xy []orb.Point) column.Flat {
	f := column.Flat{XY: xy, Z: zm.Z, M: zm.M}
	if zm.read == nil || slices.Equal(zm.read.XY, xy) {
		return f
	}
	if sameList(f.Z, zm.read.Z) {
		f.Z = nil
	}
	if sameList(f.M, zm.read.M) {
		f.M = nil
	}
	return f
}

func sameList(a, b []float64) bool { return len(a) > 0 && len(b) > 0 && &a[0] == &b[0] }
