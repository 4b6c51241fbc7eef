package approx

import (
	"slices"
	"sort"

	"github.com/polyq/polyq/internal/geom"
)

// polygon is a convex polygon, a segment or a point.
//
// Two convex shapes whose ranges of y overlap are disjoint exactly if, throughout the overlap, the
// right side of one is left of the left side of the other. The gap is linear between vertices, so
// orientation tests at the vertices decide that exactly.
type polygon struct {
	ring        []geom.Point // closed
	right, left monotoneChain
}

// monotoneChain is the left or the right side of a polygon, from its least y to its greatest, without
// horizontal edges.
type monotoneChain struct {
	points  []geom.Point // in ring order, so downward on the left
	apex    float64      // the y at which it reaches furthest out
	outward geom.Turn    // Left for the left side, and Right for the right
}

func newPolygon(corners []geom.Point) polygon {
	ring := slices.Concat(corners, corners[:1])
	// run finds the first stretch from ring[i] on whose edges all rise, or all fall.
	run := func(i int, sign float64) (from, to int) {
		if i+1 < len(ring) && ring[i].Y == ring[i+1].Y {
			i++
		}
		for to = i; to+1 < len(ring) && sign*ring[to+1].Y > sign*ring[to].Y; {
			to++
		}
		return i, to
	}
	foot, top := run(0, 1)
	from, to := run(top, -1)
	return polygon{
		ring:  ring,
		right: newMonotoneChain(ring[foot:top+1], geom.Right),
		left:  newMonotoneChain(ring[from:to+1], geom.Left),
	}
}

func newMonotoneChain(points []geom.Point, outward geom.Turn) monotoneChain {
	f := monotoneChain{points: points, outward: outward}
	apex := points[0]
	for _, p := range points {
		if f.further(p.X, apex.X) {
			apex = p
		}
	}
	f.apex = apex.Y
	return f
}

// missesBox reports exactly whether p is disjoint from a box, which must lie within p's bounding box.
// Each side of p comes nearest to the box at the y that is nearest to that side's apex.
func (p *polygon) missesBox(box geom.Box) bool {
	beyond := func(f *monotoneChain, x float64) bool {
		y := min(max(f.apex, box.MinY), box.MaxY)
		return f.excludes(f.search(y), geom.Point{X: x, Y: y})
	}
	return beyond(&p.right, box.MinX) || beyond(&p.left, box.MaxX)
}

// missesPolygon reports exactly whether two polygons are disjoint. Their ranges of y must overlap.
func (p *polygon) missesPolygon(q *polygon) bool {
	if p.right.excludesAll(&q.left) && q.left.excludesAll(&p.right) {
		return true // q lies to the right of p
	}
	return p.left.excludesAll(&q.right) && q.right.excludesAll(&p.left)
}

// excludesAll reports whether every vertex of g that is level with some part of f is outside f.
func (f *monotoneChain) excludesAll(g *monotoneChain) bool {
	bottom, top := f.at(0).Y, f.at(len(f.points)-1).Y
	i := f.search(g.at(0).Y)
	for j := g.search(bottom); j < len(g.points) && g.at(j).Y <= top; j++ {
		p := g.at(j)
		for f.at(i).Y < p.Y {
			i++
		}
		if !f.excludes(i, p) {
			return false
		}
	}
	return true
}

// excludes reports whether p, which is level with some part of f, is strictly outside it. i must be
// f.search(p.Y).
func (f *monotoneChain) excludes(i int, p geom.Point) bool {
	upper := f.at(i)
	if upper.Y == p.Y {
		return f.further(p.X, upper.X)
	}
	return geom.Orient(f.at(i-1), upper, p) == f.outward
}

// search returns the first vertex from the bottom that is at or above y.
func (f *monotoneChain) search(y float64) int {
	return sort.Search(len(f.points), func(i int) bool { return f.at(i).Y >= y })
}

// at returns vertex i from the bottom.
func (f *monotoneChain) at(i int) geom.Point {
	if f.outward == geom.Left {
		i = len(f.points) - 1 - i
	}
	return f.points[i]
}

// further reports whether x is further outward than limit.
func (f *monotoneChain) further(x, limit float64) bool {
	if f.outward == geom.Left {
		return x < limit
	}
	return x > limit
}
