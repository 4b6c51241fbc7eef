// Package part lets two geometries be compared and cut although no machine has either of them whole.
//
// It takes three steps, and none makes a new point, so the result is that of the whole geometries, bit for bit:
//
//  1. Each geometry is divided among cells. Its [Part] for a cell is the edges that meet the cell, uncut, and one
//     bit that says which side of them is inside.
//  2. In each cell, [Compare] finds the [Evidence] about two parts: which edges meet, and which vertices lie in the
//     other geometry.
//  3. The evidence of all cells gives two stand-ins, which the engine takes for the geometries (standin.go).
package part

import "github.com/polyq/polyq/internal/geom"

// A point is inside a polygon if a ray from it toward +x crosses an odd number of edges. Of the edges that miss a
// region, those to its right are crossed too. But they form chains, and whether a chain is crossed an odd number of
// times depends only on whether each of its ends lies above the ray. Those ends are also ends of the chains that were
// kept. What is left of the count is the same for every point of the region, and is the part's one bit.

// Chain is consecutive edges of one path of a shape. A lone point is an edge of no length.
type Chain struct {
	First      int  // the number of its first vertex in the whole shape
	StartsPath bool // that vertex is the first of its path
	Points     []geom.Point
}

// Part is what decides the answers about a shape within a region.
type Part struct {
	Dimension geom.Dimension
	Box       geom.Box // of the whole shape
	Vertices  int      // of the whole shape

	Chains []Chain // in the shape's order
	Right  float64 // the region's greatest x
	Odd    bool    // the bit
}

// Of returns all of a shape as one part, which shares its memory. The shape must have no members, and no
// coordinate may be the greatest or the least double.
func Of(s *geom.Shape) *Part {
	p := &Part{Dimension: s.Dimension(), Box: s.Box(), Vertices: len(s.Vertices()), Right: s.Box().MaxX}
	for first, path := range s.Paths() {
		p.Chains = append(p.Chains, Chain{First: first, StartsPath: true, Points: path})
	}
	return p
}

// Within returns the part for a region within that of p, or false if the shape has no point there.
func (p *Part) Within(region geom.Box) (*Part, bool) {
	region = region.Intersection(p.Box)
	if region.Empty() {
		return nil, false
	}
	less := &Part{Dimension: p.Dimension, Box: p.Box, Vertices: p.Vertices, Right: region.MaxX}
	corner := geom.Point{X: region.MaxX, Y: region.MinY}
	odd := p.Odd
	for _, chain := range p.Chains {
		from := 0 // the first vertex after the last edge that was dropped
		for i := range len(chain.Points) - 1 {
			edge := geom.Segment{A: chain.Points[i], B: chain.Points[i+1]}
			if meets(edge, region) {
				continue
			}
			odd = odd != crosses(edge, corner)
			less.keep(chain, from, i)
			from = i + 1
		}
		less.keep(chain, from, len(chain.Points)-1)
	}
	if p.Dimension == geom.Areas {
		endsDiffer := p.oddEndsAbove(corner.Y) != less.oddEndsAbove(corner.Y)
		less.Odd = odd != endsDiffer
	}
	return less, len(less.Chains) > 0 || less.Odd
}

// keep adds the edges between two vertices of a chain, if there are any.
func (p *Part) keep(chain Chain, from, to int) {
	if from < to {
		p.Chains = append(p.Chains, chain.between(from, to))
	}
}

func (c Chain) between(from, to int) Chain {
	return Chain{First: c.First + from, StartsPath: c.StartsPath && from == 0, Points: c.Points[from : to+1 : to+1]}
}

// meets is Segment.Meets, with a quick answer for most edges.
func meets(e geom.Segment, b geom.Box) bool {
	switch {
	case b.Covers(e.A.Box()):
		return true
	case e.A.X < b.MinX && e.B.X < b.MinX, e.A.X > b.MaxX && e.B.X > b.MaxX:
		return false
	case e.A.Y < b.MinY && e.B.Y < b.MinY, e.A.Y > b.MaxY && e.B.Y > b.MaxY:
		return false
	}
	return e.Meets(b)
}

// crosses reports whether a ray toward +x from just above p crosses an edge that p does not lie on.
func crosses(e geom.Segment, p geom.Point) bool {
	rises := e.B.Y > p.Y
	if startsAbove := e.A.Y > p.Y; startsAbove == rises {
		return false
	}
	return rises == (geom.Orient(e.A, e.B, p) == geom.Left)
}

// rightEnds returns the y of each end of a chain that lies to the right of the region.
func (p *Part) rightEnds() (ys []float64) {
	for _, chain := range p.Chains {
		for _, end := range [2]geom.Point{chain.Points[0], chain.Points[len(chain.Points)-1]} {
			if end.X > p.Right {
				ys = append(ys, end.Y)
			}
		}
	}
	return ys
}

func (p *Part) oddEndsAbove(level float64) (odd bool) {
	for _, y := range p.rightEnds() {
		odd = odd != (y > level)
	}
	return odd
}
