package clean

// A cadastre may repeat one outline for each flat of a building, and n copies of an edge meet n² times. But two copies make
// the same overlap as any number, and only the first can be given any of it. So the later ones are set aside, and the second
// stands for them.

import (
	"slices"

	"github.com/polyq/polyq/internal/geom"
)

// withoutCopies returns the shapes with an empty one for each third or later copy, and those rows by that of the second.
func withoutCopies(shapes []*geom.Shape) (kept []*geom.Shape, copies map[int][]int) {
	kept, copies = slices.Clone(shapes), map[int][]int{}
	type pair struct{ first, second int }
	seen := make(map[uint64]pair, len(shapes))
	for row, shape := range shapes {
		hash := hashOf(shape)
		switch p, known := seen[hash]; {
		case !known || !sameEdges(shapes[p.first], shape):
			seen[hash] = pair{row, nobody}
		case p.second == nobody:
			seen[hash] = pair{p.first, row}
		default:
			kept[row] = new(geom.Shape)
			copies[p.second] = append(copies[p.second], row)
		}
	}
	return kept, copies
}

// hashOf is the same wherever the rings start.
func hashOf(shape *geom.Shape) (hash uint64) {
	for _, ring := range shape.Paths() {
		for _, p := range ring[1:] {
			hash += p.Hash()
		}
	}
	return hash
}

// withCopies adds to some rising rows those that they stand for.
func (c *coverage) withCopies(rows []int) []int {
	for _, row := range rows {
		rows = append(rows, c.copies[row]...)
	}
	slices.Sort(rows)
	return rows
}
