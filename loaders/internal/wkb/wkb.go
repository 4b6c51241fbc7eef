// Package wkb reads and writes geometry as well-known binary, in ISO's form and in PostGIS's (EWKB).
//
// A geometry is a byte that gives the byte order, a 32-bit type, and a body. The body of a point is its
// ordinates. That of a line is a count and points, that of a polygon a count and lines, and that of any
// other type a count and whole geometries, each with its own byte order. ISO adds 1000 to the type for Z,
// 2000 for M and 3000 for both. EWKB sets high bits for them instead, and one more if an SRID follows.
package wkb

import (
	"encoding/binary"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
)

// The geometry types.
const (
	typePoint             = 1
	typeLineString        = 2
	typePolygon           = 3
	typeMultiPoint        = 4
	typeMultiLineString   = 5
	typeMultiPolygon      = 6
	typeCollection        = 7
	typeCircularString    = 8
	typeCompoundCurve     = 9
	typeCurvePolygon      = 10
	typeMultiCurve        = 11
	typeMultiSurface      = 12
	typePolyhedralSurface = 15
	typeTIN               = 16
	typeTriangle          = 17
)

// forms has what each type is read as.
var forms = [...]column.Form{
	typePoint: column.Point, typeMultiPoint: column.MultiPoint, typeCollection: column.Collection,
	typeLineString: column.LineString, typeCircularString: column.LineString, typeCompoundCurve: column.LineString,
	typePolygon: column.Polygon, typeCurvePolygon: column.Polygon, typeTriangle: column.Polygon,
	typeMultiLineString: column.MultiLineString, typeMultiCurve: column.MultiLineString,
	typeMultiPolygon: column.MultiPolygon, typeMultiSurface: column.MultiPolygon,
	typePolyhedralSurface: column.MultiPolygon, typeTIN: column.MultiPolygon,
}

// The flags of an EWKB type.
const (
	flagZ    = 1 << 31
	flagM    = 1 << 30
	flagSRID = 1 << 29
)

// Sizes in bytes.
const (
	countSize     = 4
	ordinateSize  = 8
	minHeaderSize = 1 + 4
	MaxHeaderSize = minHeaderSize + 4 // with an SRID
)

// A header is what comes before a geometry's body.
type header struct {
	bigEndian bool
	kind      uint32 // one of the types, without Z and M
	ordinates column.Ordinates
	srid      int // 0 for none
}

func (h header) positionSize() int { return h.ordinates.Count() * ordinateSize }

// Header returns the form of the geometry that starts b, and its SRID, or 0 if it has none. The form is 0 if b does not
// start as WKB does. It needs no more than MaxHeaderSize bytes.
func Header(b []byte) (form column.Form, srid int) {
	p := Parser{rest: b}
	h := p.header()
	if p.err != nil {
		return 0, 0
	}
	return forms[h.kind], h.srid
}

// typeOf returns the type of the geometry that starts b, or 0.
func typeOf(b []byte) uint32 {
	p := Parser{rest: b}
	return p.header().kind
}

// TypeName returns the name that SQL has for the type of the geometry that starts b, or "".
func TypeName(b []byte) string { return typeNames[typeOf(b)] }

var typeNames = [...]string{
	typePoint: "POINT", typeLineString: "LINESTRING", typePolygon: "POLYGON", typeMultiPoint: "MULTIPOINT",
	typeMultiLineString: "MULTILINESTRING", typeMultiPolygon: "MULTIPOLYGON", typeCollection: "GEOMETRYCOLLECTION",
	typeCircularString: "CIRCULARSTRING", typeCompoundCurve: "COMPOUNDCURVE", typeCurvePolygon: "CURVEPOLYGON",
	typeMultiCurve: "MULTICURVE", typeMultiSurface: "MULTISURFACE",
	typePolyhedralSurface: "POLYHEDRALSURFACE", typeTIN: "TIN", typeTriangle: "TRIANGLE",
}

// MayHaveArcs reports whether the geometry that starts b is of a curve type, or a collection.
func MayHaveArcs(b []byte) bool {
	kind := typeOf(b)
	return typeCollection <= kind && kind <= typeMultiSurface
}

// nan has the bits of the NaN that other writers use.
var nan = math.Float64frombits(0x7FF8 << 48)

// EmptyPoint is how WKB spells a point without coordinates.
var EmptyPoint = []orb.Point{{nan, nan}}

// Append appends f as ISO's little-endian WKB, with its heights and measures. It appends nothing for no geometry.
func Append(dst []byte, f column.Flat) []byte {
	ordinates := f.Ordinates()
	first := 0 // the first vertex of the part in hand
	for _, part := range f.Parts {
		if part.Form != column.Ring {
			dst = AppendHeader(dst, uint32(part.Form), ordinates)
		}
		if part.Form != column.Point {
			dst = binary.LittleEndian.AppendUint32(dst, part.Count)
		}
		if part.Form == column.Point && part.Count == 0 {
			dst = AppendDoubles(dst, []float64{nan, nan, nan, nan}[:ordinates.Count()]...)
		}
		if !part.Form.IsPath() {
			continue
		}
		end := first + int(part.Count)
		if part.Form == column.MultiPoint {
			for i := first; i < end; i++ {
				dst = AppendHeader(dst, typePoint, ordinates)
				dst = appendPositions(dst, &f, i, i+1)
			}
		} else {
			dst = appendPositions(dst, &f, first, end)
		}
		first = end
	}
	return dst
}

// AppendHeader appends the byte order, which is little-endian, and a type.
func AppendHeader(dst []byte, kind uint32, ordinates column.Ordinates) []byte {
	return binary.LittleEndian.AppendUint32(append(dst, 1), kind+1000*uint32(ordinates))
}
