package decompose

import (
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A balanced decomposition lies between keeping a polygon whole, where one box rules out little, and
// indexing every piece, which takes many boxes. The pieces of a polygon of n vertices are grouped into
// about √n components of about √n pieces each. A component gathers pieces of like place and size (order.go). It need
// not be connected, since boxes overlap less that way.
//
// A search goes down a tree of the components' boxes, and then into each component that it finds (component.go).

// Kind is the kind of piece that components are made of.
type Kind uint8

// The kinds. Trapezoids are the quicker to make and to search, because their boxes hardly overlap.
const (
	OfTrapezoids Kind = iota
	OfTriangles
)

// Balanced is a polygon of n vertices cut into components of c√n vertices, rounded up, each with its own box, where c
// is the constant given to Balance. The last component may be smaller. It is safe for concurrent use.
//
// A component of k pieces counts as k+2 vertices. That is the number on the outline of k adjoining triangles, and
// each further trapezoid, too, ends at one more vertex.
type Balanced struct {
	components []component
	tree       geom.BoxTree // over the components
}

// Balance returns the balanced decomposition of a polygon. The constant c is 1 for ordinary use; at 0,
// each piece is a component. The result refers to the shape's vertices.
func Balance(shape *geom.Shape, kind Kind, c float64) (_ *Balanced, err error) {
	all := component{vertices: shape.Vertices()}
	if kind == OfTriangles {
		all.triangles, err = Triangles(shape)
	} else {
		all.trapezoids, err = Trapezoids(shape)
	}
	if err != nil {
		return nil, err
	}
	size := 1 // pieces in a component
	if vertices := math.Ceil(c * math.Sqrt(float64(len(all.vertices)-shape.NumPaths()))); vertices > 3 {
		size = int(min(vertices-2, float64(all.len())))
	}
	boxes := make([]geom.Box, all.len())
	for i := range boxes {
		boxes[i] = all.pieceBox(i)
	}
	b := new(Balanced)
	for group := range slices.Chunk(groupOrder(boxes, shape.Box(), size), size) {
		part := component{vertices: all.vertices, trapezoids: pick(all.trapezoids, group), triangles: pick(all.triangles, group)}
		part.index(func(i int) geom.Box { return boxes[group[i].index] })
		b.components = append(b.components, part)
	}
	b.tree = geom.NewBoxTree(len(b.components), func(i int) geom.Box { return b.components[i].Box() })
	return b, nil
}

// pick returns the pieces of a group, or nil if there are no pieces of this kind.
func pick[P piece](pieces []P, group []item) []P {
	if pieces == nil {
		return nil
	}
	picked := make([]P, len(group))
	for i, item := range group {
		picked[i] = pieces[item.index]
	}
	return picked
}

// Covers reports exactly whether p lies in the polygon or on its boundary.
func (b *Balanced) Covers(p geom.Point) bool { return b.Meets(p.Box()) }

// Meets reports exactly whether the polygon has a point in the window.
func (b *Balanced) Meets(window geom.Box) bool { return b.meets(&query{box: window}) }

// Intersects reports exactly whether the polygon shares a point with a shape, which must not be a collection. It suits
// small shapes of few vertices, since each piece in the shape's box is tested against all of its edges.
func (b *Balanced) Intersects(shape *geom.Shape) bool { return b.meets(&query{shape.Box(), shape}) }

func (b *Balanced) meets(q *query) bool {
	return !q.box.Empty() && !b.tree.Search(q.box, func(i int) bool { return !b.components[i].meets(q) })
}

// Components yields each component's box and the outlines of its pieces, for display: the corners of
// trapezoids are rounded.
func (b *Balanced) Components() iter.Seq2[geom.Box, []orb.Ring] {
	return func(yield func(geom.Box, []orb.Ring) bool) {
		for _, c := range b.components {
			rings := make([]orb.Ring, c.len())
			for i := range rings {
				corners := c.piece(i).corners(c.vertices)
				ring := geom.AsOrbPoints(corners[:])
				if c.triangles != nil {
					ring = ring[:3]
				}
				rings[i] = slices.Concat(ring, ring[:1])
			}
			if !yield(c.Box(), rings) {
				return
			}
		}
	}
}
