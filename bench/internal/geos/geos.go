// Package geos runs the benchmarks' jobs in GEOS. It is for one goroutine at a time.
package geos

/*
#cgo CFLAGS: -O2
#cgo LDFLAGS: -lgeos_c
#include <stdlib.h>
#include "join.h"
*/
import "C"

import (
	"unsafe"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/overlay"
)

func init() { C.initGEOS(nil, nil) }

// Version returns that of the library.
func Version() string { return C.GoString(C.GEOSversion()) }

func convert(g orb.Geometry) *C.GEOSGeometry {
	if g == nil {
		g = orb.MultiPolygon{}
	}
	data := wkb.MustMarshal(g)
	return C.GEOSGeomFromWKB_buf((*C.uchar)(&data[0]), C.size_t(len(data)))
}

// Layer is geometries in the memory of GEOS.
type Layer struct{ c *C.layer }

// NewLayer copies the geometries.
func NewLayer(geometries []orb.Geometry) Layer {
	n := C.size_t(len(geometries))
	l := (*C.layer)(C.calloc(1, C.sizeof_layer))
	l.rows, l.vertices = C.long(n), (*C.int)(C.calloc(n, C.sizeof_int))
	l.geometries = (**C.GEOSGeometry)(C.calloc(n, C.sizeof_uintptr_t))
	l.prepared = (**C.GEOSPreparedGeometry)(C.calloc(n, C.sizeof_uintptr_t))
	for i, g := range geometries {
		converted := convert(g)
		unsafe.Slice(l.geometries, n)[i], unsafe.Slice(l.vertices, n)[i] = converted, C.GEOSGetNumCoordinates(converted)
	}
	return Layer{l}
}

// Forget drops the tree and the prepared geometries, and gives back their memory, so that the next job is cold.
func (l Layer) Forget() { C.forget(l.c) }

// Free releases the layer.
func (l Layer) Free() {
	l.Forget()
	for _, g := range unsafe.Slice(l.c.geometries, l.c.rows) {
		C.GEOSGeom_destroy(g)
	}
	C.free(unsafe.Pointer(l.c.geometries))
	C.free(unsafe.Pointer(l.c.vertices))
	C.free(unsafe.Pointer(l.c.prepared))
	C.free(unsafe.Pointer(l.c))
}

// Run does a job.
func Run(kind workload.Kind, left, right Layer) workload.Tally {
	job := map[workload.Kind]C.int{workload.Within: C.WITHIN, workload.Touches: C.TOUCHES, workload.Overlay: C.OVERLAY}[kind]
	t := C.join(left.c, right.c, job)
	return workload.Tally{Pairs: int(t.pairs), Hash: uint64(t.hash), Area: float64(t.area)}
}

// Valid reports whether GEOS finds g valid.
func Valid(g orb.Geometry) bool {
	converted := convert(g)
	defer C.GEOSGeom_destroy(converted)
	return C.GEOSisValid(converted) == 1
}

// OverlayArea returns the area of an overlay of two geometries, unless GEOS fails to make it.
func OverlayArea(mode overlay.Mode, left, right orb.Geometry) (float64, bool) {
	a, b := convert(left), convert(right)
	defer C.GEOSGeom_destroy(a)
	defer C.GEOSGeom_destroy(b)
	var result *C.GEOSGeometry
	switch mode {
	case overlay.Union:
		result = C.GEOSUnion(a, b)
	case overlay.Difference:
		result = C.GEOSDifference(a, b)
	case overlay.SymmetricDifference:
		result = C.GEOSSymDifference(a, b)
	default:
		result = C.GEOSIntersection(a, b)
	}
	if result == nil {
		return 0, false
	}
	defer C.GEOSGeom_destroy(result)
	var area C.double
	C.GEOSArea(result, &area)
	return float64(area), true
}
