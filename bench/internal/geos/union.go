package geos

// #include <geos_c.h>
import "C"

import "github.com/paulmach/orb"

// Collection is a geometry collection in the memory of GEOS.
type Collection struct{ c *C.GEOSGeometry }

// NewCollection copies the geometries.
func NewCollection(geometries []orb.Geometry) Collection {
	return Collection{convert(orb.Collection(geometries))}
}

// Free releases the collection.
func (c Collection) Free() { C.GEOSGeom_destroy(c.c) }

// UnaryUnion unites the members. It returns the area of the result or, if that has none, its length.
func (c Collection) UnaryUnion() float64 {
	union := C.GEOSUnaryUnion(c.c)
	if union == nil {
		return 0
	}
	defer C.GEOSGeom_destroy(union)
	var size C.double
	C.GEOSArea(union, &size)
	if size == 0 {
		C.GEOSLength(union, &size)
	}
	return float64(size)
}
