package shp

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/record"
)

var shapeNames = map[uint32]string{pointShape: "point", multiPointShape: "multipoint", lineShape: "line", polygonShape: "polygon"}

// A shape is a geometry as the format sees it: a type, and a flat list of parts.
type shape struct {
	kind  uint32
	parts []part
}

type part struct {
	points   []orb.Point
	backward bool
}

// add takes in a geometry. A collection will do if its members are of one kind.
func (s *shape) add(g orb.Geometry) (err error) {
	switch g := g.(type) {
	case orb.Point:
		if s.kind == nullShape {
			return s.addPart(pointShape, part{points: []orb.Point{g}})
		}
		return s.add(orb.MultiPoint{g})
	case orb.MultiPoint:
		if s.kind == pointShape {
			s.kind = multiPointShape
		}
		return s.addPart(multiPointShape, part{points: g})
	case orb.LineString:
		return s.addPart(lineShape, part{points: g})
	case orb.Polygon:
		for i := 0; i < len(g) && err == nil; i++ {
			winding := record.Winding(g[i])
			err = s.addPart(polygonShape, part{g[i], i == 0 && winding > 0 || i > 0 && winding < 0})
		}
	case orb.MultiLineString:
		return addEach(s, g)
	case orb.MultiPolygon:
		return addEach(s, g)
	case orb.Collection:
		return addEach(s, g)
	}
	return err
}

func addEach[G orb.Geometry](s *shape, members []G) error {
	for _, g := range members {
		if err := s.add(g); err != nil {
			return err
		}
	}
	return nil
}

func (s *shape) addPart(kind uint32, p part) error {
	if len(p.points) == 0 {
		return nil
	}
	if s.kind != nullShape && s.kind != kind {
		return mixed(s.kind, kind)
	}
	s.kind, s.parts = kind, append(s.parts, p)
	return nil
}

func mixed(have, next uint32) error {
	return record.Unsupported("a shapefile holds one kind of geometry, but here a %s follows a %s; write GeoJSON or CSV",
		shapeNames[next], shapeNames[have])
}

// noBound is the bound of nothing: its union with another is the other.
var noBound = orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}

func union(a, b orb.Bound) orb.Bound {
	return orb.Bound{
		Min: orb.Point{min(a.Min[0], b.Min[0]), min(a.Min[1], b.Min[1])},
		Max: orb.Point{max(a.Max[0], b.Max[0]), max(a.Max[1], b.Max[1])},
	}
}

func (s *shape) bound() orb.Bound {
	minX, minY, maxX, maxY := noBound.Min[0], noBound.Min[1], noBound.Max[0], noBound.Max[1]
	for _, p := range s.parts {
		for _, q := range p.points {
			minX, minY, maxX, maxY = min(minX, q[0]), min(minY, q[1]), max(maxX, q[0]), max(maxY, q[1])
		}
	}
	return orb.Bound{Min: orb.Point{minX, minY}, Max: orb.Point{maxX, maxY}}
}

// appendRecord appends the shape as the record of a row.
func (s *shape) appendRecord(b []byte, row int, bound orb.Bound) []byte {
	start := len(b)
	b = be.AppendUint32(be.AppendUint32(b, uint32(row+1)), 0)
	b = le.AppendUint32(b, s.kind)
	if s.kind != nullShape && s.kind != pointShape {
		b = s.appendCounts(appendPoint(appendPoint(b, bound.Min), bound.Max))
	}
	for _, p := range s.parts {
		for i := range p.points {
			if p.backward {
				i = len(p.points) - 1 - i
			}
			b = appendPoint(b, p.points[i])
		}
	}
	be.PutUint32(b[start+4:], uint32((len(b)-start-recordHeaderSize)/2))
	return b
}

func (s *shape) appendCounts(b []byte) []byte {
	var points uint32
	for _, p := range s.parts {
		points += uint32(len(p.points))
	}
	if s.kind == multiPointShape {
		return le.AppendUint32(b, points)
	}
	b = le.AppendUint32(le.AppendUint32(b, uint32(len(s.parts))), points)
	var start uint32
	for _, p := range s.parts {
		b, start = le.AppendUint32(b, start), start+uint32(len(p.points))
	}
	return b
}

func appendPoint(b []byte, p orb.Point) []byte {
	return le.AppendUint64(le.AppendUint64(b, math.Float64bits(p[0])), math.Float64bits(p[1]))
}
