package shp

import (
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/loaders/internal/record"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

var shapeNames = map[uint32]string{
	pointShape:      "point",
	multiPointShape: "multipoint",
	polyLineShape:   "line",
	polygonShape:    "polygon",
}

// A shape is a geometry as the format sees it: a type, and a flat list of parts.
type shape struct {
	shapeType uint32 // without Z or M
	ordinates column.Ordinates
	parts     []part
}

// A part is a ring, a line or a group of points.
type part struct {
	points   []orb.Point
	z, m     []float64 // each empty, or as long as points
	reversed bool      // to be written last point first
}

// add appends the parts of a geometry. A collection is accepted if its members have one shape type.
func (s *shape) add(f column.Flat) error {
	s.ordinates = f.Ordinates()
	var previous column.Form
	for len(f.Parts) > 0 {
		next, vertices := f.NextPath()
		path := part{points: vertices.XY, z: vertices.Z, m: vertices.M}
		var err error
		switch next.Form {
		case column.Point, column.MultiPoint:
			err = s.addPoints(next.Form, path)
		case column.LineString:
			err = s.addPart(polyLineShape, path)
		case column.Ring:
			err = s.addRing(path, previous == column.Ring)
		}
		if err != nil {
			return err
		}
		previous = next.Form
	}
	return nil
}

// addPoints makes the shape a multipoint, unless it is one point and nothing else.
func (s *shape) addPoints(form column.Form, points part) error {
	if len(points.points) == 0 {
		return nil
	}
	if form == column.Point && s.shapeType == nullShape {
		return s.addPart(pointShape, points)
	}
	if s.shapeType == pointShape {
		s.shapeType = multiPointShape
	}
	return s.addPart(multiPointShape, points)
}

// addRing appends a shell clockwise and a hole anticlockwise, as the format requires.
func (s *shape) addRing(ring part, isHole bool) error {
	winding := record.TwiceSignedArea(ring.points)
	ring.reversed = winding > 0
	if isHole {
		ring.reversed = winding < 0
	}
	return s.addPart(polygonShape, ring)
}

func (s *shape) addPart(shapeType uint32, p part) error {
	if len(p.points) == 0 {
		return nil
	}
	if s.shapeType != nullShape && s.shapeType != shapeType {
		return mixedTypesError(s.shapeType, shapeType)
	}
	s.shapeType = shapeType
	s.parts = append(s.parts, p)
	return nil
}

func mixedTypesError(have, next uint32) error {
	return record.Unsupported("a shapefile holds one kind of geometry, but here a %s follows a %s; "+
		"write GeoPackage or GeoJSON, or keep one kind of an overlay's pieces with %s",
		shapeNames[next], shapeNames[have], wording.Option("polyq.Dimension", "--dimension"))
}

// appendRecord appends the shape as the record of a row, and returns the ranges of its heights and measures.
func (s *shape) appendRecord(b []byte, row int, box geom.Box) ([]byte, ranges) {
	start := len(b)
	b = be.AppendUint32(b, uint32(row+1))
	b = be.AppendUint32(b, 0) // the content length, filled in below
	b = le.AppendUint32(b, typeWith(s.shapeType, s.ordinates))
	if s.shapeType != nullShape && s.shapeType != pointShape {
		b = appendBox(b, box)
		b = s.appendCounts(b)
	}
	for _, p := range s.parts {
		first := len(b)
		b = wkb.AppendXY(b, p.points)
		if p.reversed {
			reversePoints(b[first:])
		}
	}
	b, r := s.appendZM(b)
	contentLength := int64(len(b) - start - recordHeaderSize)
	be.PutUint32(b[start+contentLengthOffset:], words(contentLength))
	return b, r
}

// appendCounts appends what comes between a record's box and its points.
func (s *shape) appendCounts(b []byte) []byte {
	var points uint32
	for _, p := range s.parts {
		points += uint32(len(p.points))
	}
	if s.shapeType == multiPointShape {
		return le.AppendUint32(b, points)
	}
	b = le.AppendUint32(b, uint32(len(s.parts)))
	b = le.AppendUint32(b, points)
	var start uint32
	for _, p := range s.parts {
		b = le.AppendUint32(b, start)
		start += uint32(len(p.points))
	}
	return b
}

func appendBox(b []byte, box geom.Box) []byte {
	return wkb.AppendXY(b, []orb.Point{{box.MinX, box.MinY}, {box.MaxX, box.MaxY}})
}

// reversePoints puts the last of some encoded points first.
func reversePoints(b []byte) {
	for ; len(b) > pointSize; b = b[pointSize : len(b)-pointSize] {
		first, last := (*[pointSize]byte)(b), (*[pointSize]byte)(b[len(b)-pointSize:])
		*first, *last = *last, *first
	}
}
