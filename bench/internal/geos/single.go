package geos

// #include <geos_c.h>
import "C"

import (
	"unsafe"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/buffer"
)

// A Geometry is one in the memory of GEOS. Each of its methods is a call of the C API.
type Geometry struct{ c *C.GEOSGeometry }

// NewGeometry copies g. The copy is never freed.
func NewGeometry(g orb.Geometry) Geometry { return Geometry{convert(g)} }

// Valid is GEOSisValid.
func (g Geometry) Valid() bool { return C.GEOSisValid(g.c) == 1 }

// Intersects is GEOSIntersects.
func (g Geometry) Intersects(h Geometry) bool { return C.GEOSIntersects(g.c, h.c) == 1 }

// Contains is GEOSContains.
func (g Geometry) Contains(h Geometry) bool { return C.GEOSContains(g.c, h.c) == 1 }

// Touches is GEOSTouches.
func (g Geometry) Touches(h Geometry) bool { return C.GEOSTouches(g.c, h.c) == 1 }

// Relate is GEOSRelate.
func (g Geometry) Relate(h Geometry) string {
	matrix := C.GEOSRelate(g.c, h.c)
	defer C.GEOSFree(unsafe.Pointer(matrix))
	return C.GoString(matrix)
}

// result takes a number from GEOS. A local variable would be allocated for each call.
var result [2]C.double

// Distance is GEOSDistance.
func (g Geometry) Distance(h Geometry) float64 {
	C.GEOSDistance(g.c, h.c, &result[0])
	return float64(result[0])
}

// Area is GEOSArea.
func (g Geometry) Area() float64 {
	C.GEOSArea(g.c, &result[0])
	return float64(result[0])
}

// Length is GEOSLength.
func (g Geometry) Length() float64 {
	C.GEOSLength(g.c, &result[0])
	return float64(result[0])
}

// Centroid is GEOSGetCentroid.
func (g Geometry) Centroid() orb.Point { return takePoint(C.GEOSGetCentroid(g.c)) }

// PointOnSurface is GEOSPointOnSurface.
func (g Geometry) PointOnSurface() orb.Point { return takePoint(C.GEOSPointOnSurface(g.c)) }

// HullArea returns the area of GEOSConvexHull.
func (g Geometry) HullArea() float64 { return takeArea(C.GEOSConvexHull(g.c)) }

// BufferArea returns the area of GEOSBuffer, with as many edges to a circle as polyq has.
func (g Geometry) BufferArea(distance float64) float64 {
	return takeArea(C.GEOSBuffer(g.c, C.double(distance), buffer.QuarterSegments))
}

func takePoint(c *C.GEOSGeometry) orb.Point {
	defer C.GEOSGeom_destroy(c)
	C.GEOSGeomGetX(c, &result[0])
	C.GEOSGeomGetY(c, &result[1])
	return orb.Point{float64(result[0]), float64(result[1])}
}

func takeArea(c *C.GEOSGeometry) float64 {
	defer C.GEOSGeom_destroy(c)
	return Geometry{c}.Area()
}
