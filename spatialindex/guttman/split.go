package guttman

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex/internal/rect"
	"github.com/polyq/polyq/spatialindex/internal/rtree"
)

// Both splits pick two boxes as the seeds of two groups, and add each other box to the group that it
// enlarges less, until one group needs all that are left. Where areas tie, as for boxes on one line,
// margins decide: by the paper's rules alone, such boxes would be grouped by chance.

// splitter has the memory that splits reuse.
type splitter struct {
	kind    Split
	minFill int
	groups  [2]group
	rest    []int // the positions of the boxes that are in neither group
}

type group struct {
	members []int
	bounds  geom.Box
}

func (s *splitter) split(boxes []geom.Box) (order []int, count int) {
	pickSeeds := mostWasteful
	if s.kind == Linear {
		pickSeeds = farthestApart
	}
	seeds := pickSeeds(boxes)
	for g, seed := range seeds {
		s.groups[g] = group{append(s.groups[g].members[:0], seed), boxes[seed]}
	}
	for i := range boxes {
		if i != seeds[0] && i != seeds[1] {
			s.rest = append(s.rest, i)
		}
	}
	for len(s.rest) > 0 {
		next := len(s.rest) - 1
		if s.kind != Linear {
			next = s.mostDecided(boxes)
		}
		i := s.rest[next]
		g := s.groupFor(boxes[i])
		g.members = append(g.members, i)
		rect.Extend(&g.bounds, boxes[i])
		s.rest = slices.Delete(s.rest, next, next+1)
	}
	return slices.Concat(s.groups[0].members, s.groups[1].members), len(s.groups[0].members)
}

// groupFor returns the group that needs all the rest to reach minFill, or else the one that grows less
// by taking box, then the smaller, then the one with fewer members.
func (s *splitter) groupFor(box geom.Box) *group {
	few, many := &s.groups[0], &s.groups[1]
	if len(many.members) < len(few.members) {
		few, many = many, few
	}
	if len(few.members)+len(s.rest) <= s.minFill {
		return few
	}
	costOfFew := rtree.Growth(few.bounds, box)
	costOfMany := rtree.Growth(many.bounds, box)
	if costOfFew == costOfMany {
		costOfFew = rtree.Size(few.bounds)
		costOfMany = rtree.Size(many.bounds)
	}
	if costOfMany.Below(costOfFew) {
		return many
	}
	return few
}

// mostWasteful is the quadratic PickSeeds: the pair whose bounding box most exceeds the two boxes themselves.
func mostWasteful(boxes []geom.Box) [2]int {
	seeds := [2]int{0, 1}
	most := rtree.Cost{Area: math.Inf(-1), Length: math.Inf(-1)}
	for i, a := range boxes {
		for j, b := range boxes[:i] {
			waste := rtree.Growth(a, b)
			waste.Area -= b.Area()
			waste.Length -= rect.Margin(b)
			if most.Below(waste) {
				seeds = [2]int{j, i}
				most = waste
			}
		}
	}
	return seeds
}

// mostDecided is the quadratic PickNext: the place in s.rest of the box for which the groups' growths differ most.
func (s *splitter) mostDecided(boxes []geom.Box) int {
	best := 0
	var most rtree.Cost
	for place, i := range s.rest {
		a := rtree.Growth(s.groups[0].bounds, boxes[i])
		b := rtree.Growth(s.groups[1].bounds, boxes[i])
		difference := rtree.Cost{Area: math.Abs(a.Area - b.Area), Length: math.Abs(a.Length - b.Length)}
		if most.Below(difference) {
			best, most = place, difference
		}
	}
	return best
}

// farthestApart is LinearPickSeeds. On each axis it finds the box with the highest low side, and the other
// with the lowest high side. It returns the pair whose gap is the greater share of the width of all the boxes.
func farthestApart(boxes []geom.Box) [2]int {
	seeds := [2]int{0, 1}
	widest := math.Inf(-1)
	bounds := rect.Bounds(boxes)
	for axis := range 2 {
		low := func(b *geom.Box) float64 { x, _ := rect.Side(b, axis); return *x / 2 } // halved, so that differences are finite
		high := func(b *geom.Box) float64 { _, x := rect.Side(b, axis); return *x / 2 }
		last := 0
		for i := range boxes {
			if low(&boxes[i]) > low(&boxes[last]) {
				last = i
			}
		}
		first := (last + 1) % len(boxes)
		for i := range boxes {
			if i != last && high(&boxes[i]) < high(&boxes[first]) {
				first = i
			}
		}
		// On an axis of no width the share is NaN, which never wins.
		share := (low(&boxes[last]) - high(&boxes[first])) / (high(&bounds) - low(&bounds))
		if share > widest {
			seeds = [2]int{first, last}
			widest = share
		}
	}
	return seeds
}
