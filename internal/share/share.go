// Package share has the question that a summary puts to processor.Shares, the answers, and how they are measured.
// They stand here so that they can change, which nothing that the processor exports may.
package share

import (
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
)

// Query says which features count in a zone, and what is wanted of them. It may serve many calls, which must all have
// the same right layer.
type Query struct {
	// ZonesLeft says that the zones are the left layer. Otherwise the features are.
	ZonesLeft bool
	// Predicate reads "zone PREDICATE feature". If it is empty, the two must share something of the lower of their
	// dimensions: an area, a length or a point.
	Predicate string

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
	RightSizes Memo[int, float64]
	Overlaps   Memo[[2]int, bool]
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

// Memo keeps the results of a function for several goroutines. The zero value is empty.
type Memo[Key comparable, Value any] struct{ values sync.Map }

// Get returns the value of a key. The first caller computes it, and any others wait for that.
func (m *Memo[Key, Value]) Get(key Key, compute func() Value) Value {
	type entry struct {
		once  sync.Once
		value Value
	}
	kept, ok := m.values.Load(key)
	if !ok {
		kept, _ = m.values.LoadOrStore(key, new(entry))
	}
	e := kept.(*entry)
	e.once.Do(func() { e.value = compute() })
	return e.value
}
