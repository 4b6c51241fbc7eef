package plan

import (
	"cmp"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// sizeOf returns the area of a valid geometry's polygons, and the length of its lines, in the processor's units. It can
// fail only on the ellipsoid.
func sizeOf(surface ground.Surface, given orb.Geometry) (area, length float64, err error) {
	w := geom.BorrowWorkspace()
	defer w.Release()
	shape, refused := w.Shape(given)
	switch {
	case refused != nil || shape.NumPaths() == 0:
		return 0, 0, nil
	case shape.Members() != nil:
		return sizeOfUnion(surface, shape)
	case surface != nil:
		area, areaErr := ground.Area(surface, given)
		length, lengthErr := ground.Length(surface, given)
		return area, length, cmp.Or(areaErr, lengthErr)
	case shape.Dimension() == geom.Lines:
		return 0, shape.Length(), nil
	}
	return shape.Area(), 0, nil
}

// sizeOfUnion measures a collection, in which an area that several members cover counts once.
func sizeOfUnion(surface ground.Surface, collection *geom.Shape) (area, length float64, err error) {
	union := new(cut.Cutter).Unite([]*geom.Shape{collection})
	members, mixed := union.(orb.Collection)
	if !mixed {
		return sizeOf(surface, union)
	}
	for _, member := range members {
		memberArea, memberLength, err := sizeOf(surface, member)
		if err != nil {
			return 0, 0, err
		}
		area += memberArea
		length += memberLength
	}
	return area, length, nil
}
