// Package flatgeobuf lets polyq and loaders read and write FlatGeobuf (.fgb). It exports nothing:
//
//	import _ "github.com/polyq/polyq/loaders/flatgeobuf"
//
// docs/flatgeobuf.md describes what is read and written.
package flatgeobuf

// A file is eight magic bytes, a header, an optional index, and the features. The header and each feature is
// a FlatBuffer after its 32-bit length. All numbers are little-endian.

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders/internal/driver"
)

func init() {
	driver.Register(driver.FlatGeobuf, driver.Driver{Open: open, NewSink: newSink})
}

// magic has the major version in its fourth byte, and the patch version in its last.
const magic = "fgb\x03fgb\x00"

// The slots of the tables, in the order of the format's schema. The last of each group is how many are used.
const (
	headerName = iota
	headerEnvelope
	headerGeometryType
	headerHasZ
	headerHasM
	_ // whether there are two kinds of time
	_
	headerColumns
	headerCount
	headerNodeSize
	headerCRS
	headerSlots
)

const (
	columnName     = 0
	columnType     = 1
	columnMetadata = 10
	columnSlots    = 11
)

const (
	crsOrganization = iota
	crsCode
	_ // a name and a description
	_
	crsWKT
	crsCodeText
	crsSlots
)

const (
	featureGeometry = iota
	featureProperties
	featureColumns
	featureSlots
)

const (
	geometryEnds = iota
	geometryXY
	geometryZ
	geometryM
	_ // two kinds of time
	_
	geometryType
	geometryParts
	geometrySlots
)

// A shape is a geometry type. The numbers are those of WKB.
type shape byte

const (
	shapeUnknown shape = iota // in a header: each geometry has its own
	shapePoint
	shapeLineString
	shapePolygon
	shapeMultiPoint
	shapeMultiLineString
	shapeMultiPolygon
	shapeCollection
	shapeCircularString
	shapeCompoundCurve
	shapeCurvePolygon
	shapeMultiCurve
	shapeMultiSurface
	_ // the abstract curve and surface
	_
	shapePolyhedralSurface
	shapeTIN
	shapeTriangle
)

// dimension returns the highest that a geometry of the shape can have. A header's shape is binding: features are
// decoded by it, whatever they say themselves.
func (s shape) dimension() geom.Dimension {
	switch s {
	case shapePoint, shapeMultiPoint:
		return geom.Points
	case shapeLineString, shapeMultiLineString, shapeCompoundCurve, shapeMultiCurve:
		return geom.Lines
	}
	return geom.Areas
}

// Sizes in bytes.
const (
	lengthSize   = 4 // of a length, an offset within a FlatBuffer, or the end of a part
	ordinateSize = 8
	pointSize    = 2 * ordinateSize
)
