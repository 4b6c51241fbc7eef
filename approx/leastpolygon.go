package approx

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// Among the least k-gons around a convex hull there is one with at least k−1 sides flush with the hull,
// that is, lying along its edges. The remaining side is free: it may touch the hull at just one vertex.
//
// The area of a polygon is a sum of sectors, one for each pair of neighbouring sides (see tangent.sector).
// So dynamic programming finds the best chains of flush sides, and a binary search closes each with a free
// side. For a large hull only a sample of the edges is tried, and the sides are then improved one by one.

const (
	// maxCandidates is the greatest number of hull edges that are tried as flush sides.
	maxCandidates = 48
	maxCorners    = 5
	// maxSweeps bounds the rounds of relax.
	maxSweeps = 50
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

// circumscribe estimates the corners of the least k-gon around a hull of more than k vertices. It returns
// none if it finds no such polygon.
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

// candidates returns the edges to try as flush sides: all those of a small hull. From a large one it picks
// at even steps of length plus turning angle, which keeps long edges and both edges of a sharp corner.
func candidates(hull []geom.Point) []tangent {
	n := len(hull)
	picked := make([]tangent, 0, min(n, maxCandidates))
	if n <= maxCandidates {
		for i := range n {
			picked = append(picked, flush(hull, i))
		}
		return picked
	}
	weights := make([]float64, n)
	total := 0.0
	for i := range n {
		edge, next := edgeOf(hull, i), edgeOf(hull, i+1)
		length := math.Sqrt(dot(edge, edge))
		turn := math.Abs(math.Atan2(cross(edge, next), dot(edge, next)))
		weights[i] += length + turn/2
		weights[(i+1)%n] += turn / 2
		total += length + turn
	}
	step := total / maxCandidates
	untilNext := step / 2
	for i, weight := range weights {
		untilNext -= weight
		if untilNext < 0 {
			picked = append(picked, flush(hull, i))
			untilNext = step + math.Mod(untilNext, step)
		}
	}
	return picked
}

// chooseSides returns the k sides of the least polygon that has all but one of them among edges. From each
// edge it finds the least chains of k−1 edges, and closes each with a free side.
func chooseSides(hull []geom.Point, edges []tangent, k int) []tangent {
	n, m := len(hull), len(edges)
	var sectors [maxCandidates][maxCandidates]float64
	for i, edge := range edges {
		for ahead := 1; ahead < m; ahead++ {
			sectors[i][ahead] = edge.sector(edges[(i+ahead)%m])
		}
	}
	// No side cuts into the hull, so the hull's own sectors bound what closing a chain must add.
	swept := make([]float64, 2*n+1)
	for i := range 2 * n {
		swept[i+1] = swept[i] + cross(hull[i%n], hull[(i+1)%n])
	}
	var best []tangent
	least := math.Inf(1)
	for start, opening := range edges {
		chains := leastChains(sectors[:m], start, k-1)
		for end, c := range chains[:m] {
			closing := edges[(start+end)%m]
			from := closing.first
			skipped := (opening.first - closing.first + n) % n
			if c.sectors+swept[from+skipped]-swept[from] >= least {
				continue
			}
			free, rest := bestBetween(hull, closing, opening)
			if c.sectors+rest < least {
				least = c.sectors + rest
				best = append(best[:0], free)
				for _, i := range c.edges[:k-1] {
					best = append(best, edges[(start+int(i))%m])
				}
			}
		}
	}
	return best
}

// chain is a sequence of flush sides.
type chain struct {
	sectors float64               // the sum of those between its sides
	edges   [maxCorners - 1]uint8 // positions among the candidates, counted from the chain's first
}

// leastChains returns the least chain of the given length from start to each later edge, by dynamic
// programming. sectors[i][j] is the sector from edge i to the one j further on.
func leastChains(sectors [][maxCandidates]float64, start, length int) (chains [maxCandidates]chain) {
	m := len(sectors)
	for end := 1; end < m; end++ {
		chains[end].sectors = math.Inf(1)
	}
	for step := 1; step < length; step++ {
		// Backwards, so that each chain is extended before it is replaced.
		for via := m - 1; via >= 0; via-- {
			shorter := chains[via]
			onward := &sectors[(start+via)%m]
			chains[via].sectors = math.Inf(1)
			for end := via + 1; end < m && shorter.sectors < math.Inf(1); end++ {
				if sum := shorter.sectors + onward[end-via]; sum < chains[end].sectors {
					chains[end] = chain{sum, shorter.edges}
					chains[end].edges[step] = uint8(end)
				}
			}
		}
	}
	return chains
}

// relax moves one side at a time to its best place between its neighbours, until none gains.
func relax(hull []geom.Point, sides []tangent) {
	k := len(sides)
	moved := true
	for sweep := 0; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for i, side := range sides {
			before, after := sides[(i+k-1)%k], sides[(i+1)%k]
			better, sectors := bestBetween(hull, before, after)
			if sectors < before.sector(side)+side.sector(after)-relativeError {
				sides[i] = better
				moved = true
			}
		}
	}
}
