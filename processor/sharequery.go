package processor

import (
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// ShareQuery says which features count in a zone, and what is wanted of them. It may serve many calls, which must all have
// the same right layer.
type ShareQuery struct {
	// ZonesLeft says that the zones are the left layer. Otherwise the features are.
	ZonesLeft bool
	// Predicate reads "zone PREDICATE feature". If it is empty, the two must share something of the lower of their
	// dimensions: an area, a length or a point. Two lines need only meet.
	Predicate Predicate

	// Dimension is that of the sizes. A pair that shares only something lower has none.
	Dimension geom.Dimension
	// Surface, if set, measures on the ground.
	Surface ground.Surface

	Sizes  bool // set Size and ZoneArea
	Parts  bool // with Sizes, set Part
	Pieces bool // set Piece and ZoneArea
	// Class, if set, gives the class of a feature, and asks for Covered. It needs ZonesLeft and Sizes.
	Class func(row int) int

	// What the calls have found out about the right layer.
	rightSizes memo[int, float64]
	overlaps   memo[[2]int, bool]
}

// Share is a feature that counts in a zone. Its other fields are set as the query asks.
type Share struct {
	Zone, Feature int

	Size float64 // of what the two share
	Part float64 // Size as a part of the feature's own, from 0 to 1
	// Covered is the feature's term in a sum, over its class, that gives the area which the class covers in the zone.
	Covered  float64
	ZoneArea float64
	Piece    orb.Geometry // what the two share; may be nil
}

// memo keeps the results of a function for several goroutines. The zero value is empty.
type memo[Key comparable, Value any] struct{ values sync.Map }

// get returns the value of a key. The first caller computes it, and any others wait for that.
func (m *memo[Key, Value]) get(key Key, compute func() Value) Value {
	kept, ok := m.values.Load(key)
	if !ok {
		kept, _ = m.values.LoadOrStore(key, new(onDemand[Value]))
	}
	return *kept.(*onDemand[Value]).build(func() *Value { return new(compute()) })
}

// MatrixTest returns what the matrix of a zone and a feature that meet must pass for the feature to count, or nil for
// nothing. It is given the lower of their dimensions.
func (q *ShareQuery) MatrixTest(lower geom.Dimension) func(geom.Matrix) bool {
	if q.Predicate == "" && lower > geom.Points {
		return sharesExtent.exact
	}
	return rules[q.Predicate].exact
}

// Area returns that of a valid geometry, which may be nil, as the query measures it.
func (q *ShareQuery) Area(g orb.Geometry) (float64, error) {
	if q.Surface != nil {
		return ground.Area(q.Surface, g)
	}
	shape, err := geom.NewShape(g)
	if err != nil {
		return 0, err
	}
	return shape.Area(), nil
}

// SizeOf returns the area, the length or the number of points of a shape.
func (q *ShareQuery) SizeOf(c *cut.Cutter, s *geom.Shape) (float64, error) {
	switch {
	case s.Members() != nil && (s.Dimension() == geom.Points || s.Dimension() == geom.Lines && q.Surface == nil):
		return c.Measure(s, s), nil // what several members have counts once
	case s.Dimension() <= geom.Points:
		return float64(s.NumPaths()), nil
	case q.Surface != nil: // subtracting nothing gives the shape in the form of a result
		return sizeOnGround(q.Surface, c.Subtract(s, nil), s.Dimension())
	case s.Dimension() == geom.Lines:
		return s.Length(), nil
	}
	return s.Area(), nil
}

// SharedSize returns the size of what a zone and a feature share, in the lower of their dimensions.
func (q *ShareQuery) SharedSize(c *cut.Cutter, zone, feature *geom.Shape) (float64, error) {
	if dimension := min(zone.Dimension(), feature.Dimension()); q.Surface != nil && dimension > geom.Points {
		return sizeOnGround(q.Surface, c.Intersect(zone, feature), dimension)
	}
	return c.Measure(zone, feature), nil
}

// PartOf returns size/whole, which rounding cannot take above 1.
func (*ShareQuery) PartOf(size, whole float64) float64 {
	if !(whole > 0) {
		return 0
	}
	return min(size/whole, 1)
}
