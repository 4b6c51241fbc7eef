package processor

import (
	"hash/maphash"
	"iter"
	"slices"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
)

// slantedBuilder builds one of the trees of slanted.go.
type slantedBuilder struct {
	slantedIndex
	items slant.Builder
	thin  int // how many of the items are

	// For addDistinct. A group is the rows that have the same edge, or are the same polygon.
	groups   [][]int
	groupOf  []int // by item
	edges    map[geom.Segment]int
	polygons map[uint64]polygonGroup // by a hash of the vertices
	seed     maphash.Seed
}

type polygonGroup struct {
	vertices []geom.Point
	group    int
}

// addRow adds the items of a row that is not empty.
type addRow func(b *slantedBuilder, row int, s *geom.Shape)

// newSlantedIndex returns nil if a row cannot be loaded. The boxes then go on, and report that where it matters.
func newSlantedIndex(base baseRows, add addRow) *slantedIndex {
	b := slantedBuilder{edges: map[geom.Segment]int{}, polygons: map[uint64]polygonGroup{}, seed: maphash.MakeSeed()}
	b.boxes = make([]geom.Box, base.len())
	var shape geom.Shape
	for row := range b.boxes {
		block, i, err := base.find(row, nil)
		if err != nil {
			return nil
		}
		b.boxes[row] = block.shapes().View(i, &shape).Box()
		if shape.NumPaths() > 0 {
			add(&b, row, &shape)
		}
	}
	index := b.slantedIndex
	index.tree = b.items.Build()
	index.crowded = b.thin*b.thin > len(b.rows) // so that even a small share cannot make the work quadratic
	for _, group := range b.groupOf {
		index.shared = append(index.shared, b.groups[group])
	}
	order := geom.SpatialOrder(b.boxes)
	index.boxTree = geom.NewBoxTree(len(order), func(leaf int) geom.Box { return b.boxes[order[leaf]] })
	return &index
}

func (b *slantedBuilder) addWhole(row int, s *geom.Shape) {
	bound := slant.Around(s.Vertices())
	if bound.Thin() {
		b.thin++
	}
	b.items.Add(&bound)
	b.rows = append(b.rows, row)
}

func (b *slantedBuilder) addParts(row int, s *geom.Shape) {
	for part := range partsOf(s) {
		b.items.Add(new(slant.Around(part)))
		b.rows = append(b.rows, row)
	}
}

// addDistinct is addParts, except that rows share the items of a repeated point, edge or polygon. An item is as near
// for one of its rows as for another, so a search for the k nearest needs only the first k.
func (b *slantedBuilder) addDistinct(row int, s *geom.Shape) {
	addItem := func(part []geom.Point, group int) {
		b.items.Add(new(slant.Around(part)))
		b.groupOf = append(b.groupOf, group)
	}
	if s.Dimension() != geom.Areas {
		for part := range partsOf(s) {
			edge := geom.Segment{A: part[0], B: part[1]}
			group, known := b.edges[edge]
			if !known {
				group = b.newGroup()
				b.edges[edge] = group
				addItem(part, group)
			}
			b.join(group, row)
		}
		return
	}
	var hash maphash.Hash
	hash.SetSeed(b.seed)
	for _, p := range s.Vertices() {
		maphash.WriteComparable(&hash, p)
	}
	earlier := b.polygons[hash.Sum64()]
	if !isCollection(s) && slices.Equal(earlier.vertices, s.Vertices()) {
		b.join(earlier.group, row)
		return
	}
	group := b.newGroup()
	b.join(group, row)
	if !isCollection(s) {
		b.polygons[hash.Sum64()] = polygonGroup{s.Vertices(), group}
	}
	for part := range partsOf(s) {
		addItem(part, group)
	}
}

func (b *slantedBuilder) newGroup() int {
	b.groups = append(b.groups, nil)
	return len(b.groups) - 1
}

// join adds a row to a group, once.
func (b *slantedBuilder) join(group, row int) {
	if rows := b.groups[group]; len(rows) == 0 || rows[len(rows)-1] != row {
		b.groups[group] = append(rows, row)
	}
}

// partsOf yields the corners of convex parts that cover a shape: the edges of lines, and the trapezoids of polygons.
// Each slice is valid until the next is yielded.
func partsOf(s *geom.Shape) iter.Seq[[]geom.Point] {
	return func(yield func([]geom.Point) bool) {
		if s.Dimension() != geom.Areas {
			for _, path := range s.Paths() {
				for i := range len(path) - 1 {
					if !yield(path[i:][:2]) {
						return
					}
				}
			}
			return
		}
		trapezoids, err := decompose.Trapezoids(s)
		if err != nil { // a collection, or a trusted polygon that is invalid
			yield(s.Vertices())
			return
		}
		var hull [4]geom.Point
		for _, t := range trapezoids {
			hull = t.Hull(s.Vertices())
			if !yield(hull[:]) {
				return
			}
		}
	}
}
