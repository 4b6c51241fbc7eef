package geos

// #include <geos_c.h>
import "C"

import (
	"unsafe"

	"github.com/polyq/polyq/internal/buffer"
)

// BufferAreas buffers each row, with as many edges to a circle as polyq has, and returns the areas of the results.
func (l Layer) BufferAreas(distance float64, style buffer.Style) []float64 {
	ends := map[buffer.End]C.int{
		buffer.Round:  C.GEOSBUF_CAP_ROUND,
		buffer.Flat:   C.GEOSBUF_CAP_FLAT,
		buffer.Square: C.GEOSBUF_CAP_SQUARE,
	}[style.Ends]
	corners := C.int(C.GEOSBUF_JOIN_ROUND)
	if style.MitreLimit > 0 {
		corners = C.GEOSBUF_JOIN_MITRE
	}
	areas := make([]float64, l.c.rows)
	for i, g := range unsafe.Slice(l.c.geometries, l.c.rows) {
		result := C.GEOSBufferWithStyle(g, C.double(distance), buffer.QuarterSegments, ends, corners, C.double(style.MitreLimit))
		if result != nil {
			C.GEOSArea(result, (*C.double)(&areas[i]))
			C.GEOSGeom_destroy(result)
		}
	}
	return areas
}
