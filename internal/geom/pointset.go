package geom

import "math/bits"

// A PointSet numbers distinct points from 0, in the order in which they come. It is a hash table with linear probing,
// since a map takes several times as long.
type PointSet struct {
	Points []Point // by number
	slots  []int32 // 1 + a number, or 0
	shift  int
}

// NewPointSet returns an empty set, to which at most so many points may be added.
func NewPointSet(most int) PointSet {
	slotBits := bits.Len(uint(most + most/2))
	return PointSet{Points: make([]Point, 0, most), slots: make([]int32, 1<<slotBits), shift: 64 - slotBits}
}

// Add returns the number of a finite point, which it adds if it is new.
func (s *PointSet) Add(p Point) int32 {
	slot := s.slotOf(p)
	if *slot == 0 {
		s.Points = append(s.Points, p)
		*slot = int32(len(s.Points))
	}
	return *slot - 1
}

// Has reports whether a point has been added.
func (s *PointSet) Has(p Point) bool { return *s.slotOf(p) != 0 }

// Find returns the number of a point, if it has been added.
func (s *PointSet) Find(p Point) (number int32, ok bool) {
	slot := *s.slotOf(p)
	return slot - 1, slot != 0
}

// slotOf returns the slot that has a point, or else the empty one that it would take.
func (s *PointSet) slotOf(p Point) *int32 {
	i := p.Hash() >> s.shift
	for s.slots[i] != 0 && s.Points[s.slots[i]-1] != p {
		i = (i + 1) & uint64(len(s.slots)-1)
	}
	return &s.slots[i]
}
