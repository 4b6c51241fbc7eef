package approx

import (
	"math"

	"github.com/polyq/polyq/geom"
)

const (
	// maxCandidates is the most edges of a hull among which every choice is weighed.
	maxCandidates = 48
	maxCorners    = 5
	maxSweeps     = 50
)

// leastPolygon returns at most k corners that certainly hold the hull, and have no more area than
// the rotated box.
func leastPolygon(hull []geom.Point, k int) []geom.Point {
	if len(hull) <= k {
		return hull
	}
	f := leastFrame(hull)
	corners := f.local(hull)
	if len(corners) > k {
		corners = circumscribe(corners, k)
	}
	var centre geom.Point
	for _, p := range corners {
		centre = add(centre, scale(p, 1/float64(len(corners))))
	}
	half := f.half()
	return smaller(f.rectangle(hull), enclose(hull, func(margin float64) []geom.Point {
		grown := make([]geom.Point, len(corners))
		for i, p := range corners {
			grown[i] = f.world(add(p, scale(sub(p, centre), margin/min(half.X, half.Y))))
		}
		return grown
	}))
}

// circumscribe estimates the corners of the least k-gon round a hull that has more, or returns none.
func circumscribe(hull []geom.Point, k int) []geom.Point {
	sides := chooseSides(hull, candidates(hull), k)
	if len(hull) > maxCandidates {
		relax(hull, sides)
	}
	corners := make([]geom.Point, len(sides))
	for i, side := range sides {
		corners[i], _ = side.meet(sides[(i+1)%k])
	}
	return corners
}

// candidates returns the edges of a small hull. From a large one it picks at even steps of length
// and turning together, which keeps long edges and both edges of a sharp corner.
func candidates(hull []geom.Point) []tangent {
	n := len(hull)
	picked := make([]tangent, 0, min(n, maxCandidates))
	if n <= maxCandidates {
		for i := range n {
			picked = append(picked, flush(hull, i))
		}
		return picked
	}
	weights, total := make([]float64, n), 0.0
	for i := range n {
		edge, next := edgeOf(hull, i), edgeOf(hull, i+1)
		length, turn := math.Sqrt(dot(edge, edge)), math.Abs(math.Atan2(cross(edge, next), dot(edge, next)))
		weights[i] += length + turn/2
		weights[(i+1)%n] += turn / 2
		total += length + turn
	}
	step := total / maxCandidates
	untilNext := step / 2
	for i, weight := range weights {
		if untilNext -= weight; untilNext < 0 {
			picked = append(picked, flush(hull, i))
			untilNext = step + math.Mod(untilNext, step)
		}
	}
	return picked
}

// chooseSides relies on a least k-gon having all sides but one flush with the hull. From each edge
// it finds the least chains of k−1 edges by dynamic programming, and closes each with a free side.
func chooseSides(hull []geom.Point, edges []tangent, k int) []tangent {
	m := len(edges)
	var sectors [maxCandidates][maxCandidates]float64 // from an edge to the one so many further on
	for i, edge := range edges {
		for ahead := 1; ahead < m; ahead++ {
			sectors[i][ahead] = edge.sector(edges[(i+ahead)%m])
		}
	}
	type chain struct {
		sectors float64
		edges   [maxCorners - 1]uint8 // counted from the start
	}
	var best []tangent
	least := math.Inf(1)
	for start := range m {
		var chains [maxCandidates]chain // by their last edge
		for end := 1; end < m; end++ {
			chains[end].sectors = math.Inf(1)
		}
		for length := 1; length < k-1; length++ {
			for end := m - 1; end >= 0; end-- { // backwards, so that the shorter chains are still there
				longer := chain{sectors: math.Inf(1)}
				for via := range end {
					if sum := chains[via].sectors + sectors[(start+via)%m][end-via]; sum < longer.sectors {
						longer = chain{sum, chains[via].edges}
					}
				}
				longer.edges[length] = uint8(end)
				chains[end] = longer
			}
		}
		for end, c := range chains[:m] {
			if math.IsInf(c.sectors, 1) {
				continue
			}
			if free, rest := bestBetween(hull, edges[(start+end)%m], edges[start]); c.sectors+rest < least {
				least, best = c.sectors+rest, append(best[:0], free)
				for _, i := range c.edges[:k-1] {
					best = append(best, edges[(start+int(i))%m])
				}
			}
		}
	}
	return best
}

// relax moves one side at a time to its best place between its neighbours, until none gains.
func relax(hull []geom.Point, sides []tangent) {
	k := len(sides)
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for i, side := range sides {
			before, after := sides[(i+k-1)%k], sides[(i+1)%k]
			if better, sectors := bestBetween(hull, before, after); sectors < before.sector(side)+side.sector(after)-slack {
				sides[i], moved = better, true
			}
		}
	}
}
