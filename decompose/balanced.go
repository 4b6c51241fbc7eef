package decompose

import (
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A balanced decomposition lies between keeping a polygon whole, where one box rules out little, and
// indexing every piece, which takes many boxes. The pieces of a polygon of n vertices are grouped into
// about √n connected components of about √n pieces each (dual.go).
//
// A search goes down a tree of the components' boxes, then down a component's own tree, whose leaves
// are runs of consecutive pieces, and tests the pieces of a run exactly.

// Kind is the kind of piece that components are made of.
type Kind uint8

// The kinds. Trapezoids are the quicker to make and to search, because their boxes hardly overlap.
const (
	OfTrapezoids Kind = iota
	OfTriangles
)

// Balanced is a polygon of n vertices cut into connected components of c√n to 2c√n+1 vertices, each
// with its own box, where c is the constant given to Balance. Each part of the polygon may leave one
// smaller component. It is safe for concurrent use.
//
// A component of k pieces counts as k+2 vertices. That is the number on the outline of k triangles, and
// each further trapezoid, too, ends at one more vertex.
type Balanced struct {
	vertices   []geom.Point
	triangles  []Triangle     // the pieces, in order of component, if they are triangles
	trapezoids []Trapezoid    // or if they are trapezoids
	starts     []uint32       // component c has the pieces from starts[c] up to starts[c+1]
	components geom.BoxTree   // over the components
	runs       []geom.BoxTree // for each component, over runs of its pieces
}

// runLength is the number of consecutive pieces that share a box.
const runLength = 8

// Balance returns the balanced decomposition of a polygon. The constant c is 1 for ordinary use; at 0,
// each piece is a component. The result refers to the shape's vertices.
func Balance(shape *geom.Shape, kind Kind, c float64) (*Balanced, error) {
	b := &Balanced{vertices: shape.Vertices()}
	n := float64(len(b.vertices) - shape.NumPaths())
	least := int(min(max(math.Ceil(c*math.Sqrt(n))-2, 1), 4*n)) // pieces in a component
	var (
		graph dual
		err   error
	)
	if kind == OfTriangles {
		b.triangles, graph, err = triangulate(shape)
		b.triangles = arrange(b, b.triangles, graph.groups(least))
	} else {
		b.trapezoids, graph, err = trapezoidate(shape)
		b.trapezoids = arrange(b, b.trapezoids, graph.groups(least))
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

type piece interface {
	box(vertices []geom.Point) geom.Box
}

// arrange makes each group a component of b, and builds b's trees. It returns the pieces in order of
// component.
func arrange[P piece](b *Balanced, pieces []P, groups [][]int32) []P {
	runs := make([]geom.BoxTree, len(groups))
	boxes := make([]geom.Box, len(groups))
	for i, group := range groups {
		runs[i] = geom.NewBoxTree((len(group)+runLength-1)/runLength, func(run int) geom.Box {
			box := geom.EmptyBox()
			for _, p := range group[run*runLength : min((run+1)*runLength, len(group))] {
				box = box.Union(pieces[p].box(b.vertices))
			}
			return box
		})
		boxes[i] = runs[i].Box()
	}
	order := geom.SpatialOrder(boxes)
	arranged := make([]P, 0, len(pieces))
	b.components = geom.NewBoxTree(len(order), func(i int) geom.Box { return boxes[order[i]] })
	b.starts = make([]uint32, len(order)+1)
	b.runs = make([]geom.BoxTree, len(order))
	for i, from := range order {
		for _, p := range groups[from] {
			arranged = append(arranged, pieces[p])
		}
		b.starts[i+1] = uint32(len(arranged))
		b.runs[i] = runs[from]
	}
	return arranged
}

// Covers reports exactly whether p lies in the polygon or on its boundary.
func (b *Balanced) Covers(p geom.Point) bool { return b.meets(p.Box()) }

// Meets reports exactly whether the polygon has a point in the window.
func (b *Balanced) Meets(window geom.Box) bool {
	window = window.Intersection(b.components.Box())
	return !window.Empty() && b.meets(window)
}

// meets reports whether some piece intersects a window that is finite and not empty. A callback returns
// false at the first such piece, which stops the search and makes Search return false too.
func (b *Balanced) meets(window geom.Box) bool {
	return !b.components.Search(window, func(c int) bool {
		if window.Covers(b.components.Leaf(c)) {
			return false // the whole component is in the window
		}
		return b.runs[c].Search(window, func(run int) bool {
			first := int(b.starts[c]) + run*runLength
			end := min(first+runLength, int(b.starts[c+1]))
			for i := first; i < end; i++ {
				if len(b.triangles) > 0 && b.triangles[i].meets(b.vertices, window) {
					return false
				}
				if len(b.trapezoids) > 0 && b.trapezoids[i].meets(b.vertices, window) {
					return false
				}
			}
			return true
		})
	})
}

// Components yields each component's box and the outlines of its pieces, for display: the corners of
// trapezoids are rounded.
func (b *Balanced) Components() iter.Seq2[geom.Box, []orb.Ring] {
	return func(yield func(geom.Box, []orb.Ring) bool) {
		for c := range b.runs {
			var rings []orb.Ring
			for i := b.starts[c]; i < b.starts[c+1]; i++ {
				rings = append(rings, b.outline(i))
			}
			if !yield(b.components.Leaf(c), rings) {
				return
			}
		}
	}
}

func (b *Balanced) outline(i uint32) (ring orb.Ring) {
	if len(b.triangles) > 0 {
		for _, v := range b.triangles[i] {
			ring = append(ring, b.vertices[v].Orb())
		}
	} else {
		for _, p := range b.trapezoids[i].corners(b.vertices) {
			ring = append(ring, p.Orb())
		}
	}
	return append(ring, ring[0])
}
