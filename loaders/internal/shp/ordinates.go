package shp

import (
	"math"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders/internal/wkb"
)

// The format reads any number below noDataBelow as "no data". It allows that for measures, but not for heights.
const (
	noDataBelow = -1e38
	noMeasure   = -math.MaxFloat64
	noHeight    = 0
)

// typeWith returns the shape type that has the ordinates.
func typeWith(base uint32, ordinates column.Ordinates) uint32 {
	switch {
	case base == nullShape || ordinates == 0:
		return base
	case ordinates.Has(column.Z):
		return base + withZ
	}
	return base + withM
}

// storedZM is the bytes of a record's heights and measures. Either may be empty.
type storedZM struct{ z, m []byte }

// findZM looks in what follows the points of a record. Values for which that has no room are absent.
func findZM(shapeType uint32, points int, rest []byte) (s storedZM) {
	base := shapeType % 10
	skip := rangeSize
	if base == pointShape {
		skip = 0
	}
	size := skip + points*doubleSize
	if shapeType == base+withZ && len(rest) >= size {
		s.z, rest = rest[skip:size], rest[size:]
	}
	if shapeType != base && len(rest) >= size {
		s.m = rest[skip:size]
	}
	return s
}

func (s storedZM) isEmpty() bool { return len(s.z) == 0 && len(s.m) == 0 }

// at returns the values of one of the record's points, with NaN for what it lacks.
func (s storedZM) at(point int) (z, m float64) {
	return storedValue(s.z, point), storedValue(s.m, point)
}

func storedValue(values []byte, point int) float64 {
	if len(values) > 0 {
		if v := math.Float64frombits(le.Uint64(values[point*doubleSize:])); v >= noDataBelow {
			return v
		}
	}
	return math.NaN()
}

// A valueRange is the least and the greatest of some heights or measures. The zero value is of none.
type valueRange struct {
	least, greatest float64
	any             bool
}

func (r *valueRange) add(values ...float64) {
	for _, v := range values {
		switch {
		case v < noDataBelow:
		case r.any:
			r.least, r.greatest = min(r.least, v), max(r.greatest, v)
		default:
			*r = valueRange{v, v, true}
		}
	}
}

func (r *valueRange) include(other valueRange) {
	if other.any {
		r.add(other.least, other.greatest)
	}
}

// appendValues appends the heights or the measures of a shape, as pick gives them for each part, and returns their range.
func (s *shape) appendValues(b []byte, pick func(*part) []float64, absent float64) ([]byte, valueRange) {
	rangeAt := len(b)
	if s.shapeType != pointShape {
		b = wkb.AppendDoubles(b, absent, absent)
	}
	var r valueRange
	for i := range s.parts {
		p := &s.parts[i]
		values := pick(p)
		for vertex := range p.points {
			if p.reversed {
				vertex = len(p.points) - 1 - vertex
			}
			v := absent
			if len(values) > 0 && !math.IsNaN(values[vertex]) {
				v = values[vertex]
			}
			r.add(v)
			b = wkb.AppendDoubles(b, v)
		}
	}
	if s.shapeType != pointShape && r.any {
		wkb.AppendDoubles(b[:rangeAt], r.least, r.greatest)
	}
	return b, r
}

// ranges is those of the heights and of the measures of some records.
type ranges struct{ z, m valueRange }

func (r *ranges) include(other ranges) {
	r.z.include(other.z)
	r.m.include(other.m)
}

// appendZM appends what follows the points of a record. A type with Z gets measures too, since some readers need them.
func (s *shape) appendZM(b []byte) (_ []byte, r ranges) {
	if s.shapeType == nullShape || s.ordinates == 0 {
		return b, r
	}
	if s.ordinates.Has(column.Z) {
		b, r.z = s.appendValues(b, func(p *part) []float64 { return p.z }, noHeight)
	}
	b, r.m = s.appendValues(b, func(p *part) []float64 { return p.m }, noMeasure)
	return b, r
}
