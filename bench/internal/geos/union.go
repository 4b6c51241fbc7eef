package geos

// #include <geos_c.h>
import "C"

import (
	"unsafe"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/polyq/polyq/bench/internal/workload"
)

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

// Polygonize nodes the members, which must be lines, and returns the faces that they enclose. Of the two ways in which GEOS
// nodes lines, byUnion chooses the unary union. It reports false if noding fails.
func (c Collection) Polygonize(byUnion bool) (Collection, bool) {
	var noded *C.GEOSGeometry
	if byUnion {
		noded = C.GEOSUnaryUnion(c.c)
	} else {
		noded = C.GEOSNode(c.c)
	}
	if noded == nil {
		return Collection{}, false
	}
	defer C.GEOSGeom_destroy(noded)
	inputs := &noded // an array of one
	return Collection{C.GEOSPolygonize(inputs, 1)}, true
}

// Members returns a copy of the members.
func (c Collection) Members() orb.Collection {
	var size C.size_t
	data := C.GEOSGeomToWKB_buf(c.c, &size)
	defer C.GEOSFree(unsafe.Pointer(data))
	return workload.Must(wkb.Unmarshal(unsafe.Slice((*byte)(data), size))).(orb.Collection)
}
