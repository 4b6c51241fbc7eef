package oracle

import (
	"math/big"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/overlay"
)

// arrangement is all segments of some geometries, with every point where one ends or two cross.
type arrangement struct {
	figures []*figure
	all     []segment
	nodes   []point // sorted
}

func arrange(geometries ...orb.Geometry) *arrangement {
	a := new(arrangement)
	for _, g := range geometries {
		f := figureOf(g)
		a.figures, a.all = append(a.figures, f), append(a.all, f.segments...)
	}
	for i, s := range a.all {
		a.nodes = append(a.nodes, s.a, s.b)
		for _, t := range a.all[:i] {
			if p, ok := s.crossing(t); ok {
				a.nodes = append(a.nodes, p)
			}
		}
	}
	slices.SortFunc(a.nodes, point.compare)
	a.nodes = slices.CompactFunc(a.nodes, func(p, q point) bool { return p.compare(q) == 0 })
	return a
}

// cells visits the trapezoids between the vertical lines through the nodes, with the figures that hold each.
func (a *arrangement) cells(visit func(area *big.Rat, inside []bool)) {
	type level struct {
		y      *big.Rat
		figure int
		area   *figure // the figure, or one of its members
	}
	for i := 1; i < len(a.nodes); i++ {
		width, x := sub(a.nodes[i].x, a.nodes[i-1].x), mean(a.nodes[i].x, a.nodes[i-1].x)
		if width.Sign() == 0 {
			continue
		}
		var levels []level
		for n, f := range a.figures {
			for _, area := range f.areas() {
				for _, s := range area.segments {
					if between(x, s.a.x, s.b.x) {
						levels = append(levels, level{s.at(quo(sub(x, s.a.x), sub(s.b.x, s.a.x))).y, n, area})
					}
				}
			}
		}
		slices.SortFunc(levels, func(l, m level) int { return l.y.Cmp(m.y) })
		inside := make([]bool, len(a.figures))
		entered := map[*figure]bool{}
		for j, l := range levels {
			entered[l.area] = !entered[l.area]
			inside[l.figure] = slices.ContainsFunc(a.figures[l.figure].areas(), func(area *figure) bool { return entered[area] })
			if j+1 < len(levels) && levels[j+1].y.Cmp(l.y) > 0 {
				visit(mul(width, sub(levels[j+1].y, l.y)), inside)
			}
		}
	}
}

// Rules say, by its mode, which points the overlay of the first two geometries keeps.
var Rules = map[overlay.Mode]func(inside []bool) bool{
	overlay.Intersection:        func(in []bool) bool { return in[0] && in[1] },
	overlay.Union:               func(in []bool) bool { return in[0] || in[1] },
	overlay.Difference:          func(in []bool) bool { return in[0] && !in[1] },
	overlay.SymmetricDifference: func(in []bool) bool { return in[0] != in[1] },
}

// Area returns the area of the points that keep accepts, given which of the geometries hold them.
func Area(keep func(inside []bool) bool, geometries ...orb.Geometry) float64 {
	total := new(big.Rat)
	arrange(geometries...).cells(func(area *big.Rat, inside []bool) {
		if keep(inside) {
			total.Add(total, area)
		}
	})
	area, _ := total.Float64()
	return area
}

// Relate returns the DE-9IM, from a sample of every node, piece of a segment, and cell.
func Relate(g, h orb.Geometry) string {
	a, matrix := arrange(g, h), []byte("FFFFFFFF2")
	note := func(p point, dim byte) {
		if i := 3*a.figures[0].locate(p) + a.figures[1].locate(p); i < 8 {
			matrix[i] = dim
		}
	}
	for _, p := range a.nodes {
		note(p, '0')
	}
	for _, s := range a.all {
		on := slices.DeleteFunc(slices.Clone(a.nodes), func(p point) bool { return !s.holds(p) })
		for i := 1; i < len(on); i++ {
			note(point{mean(on[i-1].x, on[i].x), mean(on[i-1].y, on[i].y)}, '1')
		}
	}
	where := map[bool]int{true: interior, false: exterior}
	a.cells(func(_ *big.Rat, inside []bool) { matrix[3*where[inside[0]]+where[inside[1]]] = '2' })
	return string(matrix)
}
