// Package shp reads and writes shapefiles, in the terms of the ESRI Shapefile Technical Description.
//
// A shapefile is three files that list the same features in the same order:
//
//	.shp  the main file: a header, then a record for each shape
//	.shx  the index: a header of the same layout, then the offset and content length of each record
//	.dbf  the attributes, which package dbf handles
//
// A record is a header, with the record's number and content length, and then the content:
//
//	Null        shape type
//	Point       shape type, X, Y
//	MultiPoint  shape type, box, NumPoints, points
//	PolyLine    shape type, box, NumParts, NumPoints, the index of each part's first point, points
//	Polygon     as PolyLine; each part is a ring, clockwise for a shell and anticlockwise for a hole
//
// In a type with Z, the points are followed by the range of their heights and then the heights. Measures follow
// likewise, in a type with M and optionally in one with Z. A Point has no ranges.
//
// The file code, record numbers, offsets and lengths are big-endian, and all else is little-endian. The files count
// offsets and lengths in 16-bit words; this package counts in bytes.
package shp

import "encoding/binary"

var (
	le = binary.LittleEndian
	be = binary.BigEndian
)

// The header of the .shp and of the .shx, which starts with the file code.
const (
	fileCode   = 9994
	version    = 1000
	headerSize = 100

	fileLengthOffset = 24
	versionOffset    = 28
	shapeTypeOffset  = 32
	fileBoxOffset    = 36
)

// A record header starts with the record's number, from 1, and an index entry with its offset.
// The content length comes second in both.
const (
	recordHeaderSize    = 8
	indexEntrySize      = 8
	contentLengthOffset = 4
)

// The content of a record.
const (
	intSize      = 4
	doubleSize   = 8
	pointSize    = 2 * doubleSize
	rangeSize    = 2 * doubleSize
	boxSize      = 2 * pointSize
	countsOffset = intSize + boxSize
)

// The shape types. Those with Z are 10 higher than their base type, and those with M 20.
const (
	nullShape        = 0
	pointShape       = 1
	polyLineShape    = 3
	polygonShape     = 5
	multiPointShape  = 8
	multiPointMShape = 28
	multiPatchShape  = 31

	withZ = 10
	withM = 20
)

// readLength reads an offset or a length from the start of b, and returns it in bytes.
func readLength(b []byte) int64 { return 2 * int64(be.Uint32(b)) }

// words converts an offset or a length in bytes to the 16-bit words that the files hold.
func words(bytes int64) uint32 { return uint32(bytes / 2) }
