package cut

import (
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/unionfind"
)

const (
	// clusterMargin is how far apart clusters are, in ulps: much further than any union bends an edge.
	clusterMargin = 1 << 12

	// maxNeighbours is how many boxes a box may meet, on average, before the search for clusters is given up.
	maxNeighbours = 32
)

// clusters parts shapes, which are in spatial order, so that no box of one cluster comes near a box of another.
// The unions of such clusters are valid side by side. Shapes that lie in heaps are left as one cluster.
func (c *Cutter) clusters(shapes []*geom.Shape) [][]*geom.Shape {
	tree := geom.NewBoxTree(len(shapes), func(i int) geom.Box { return shapes[i].Box() })
	margin := clusterMargin * ulp(tree.Box())

	linked := unionfind.New(len(shapes))
	pairsLeft := maxNeighbours * len(shapes)
	for i, s := range shapes {
		tree.Search(s.Box().Grow(margin), func(j int) bool {
			if j >= i {
				return false // leaves come in order, and the later ones will find this one
			}
			pairsLeft -= 2
			linked.Merge(i, j)
			return true
		})
		if pairsLeft < 0 || c.cancelled() {
			return [][]*geom.Shape{shapes}
		}
	}
	return unionfind.Group(linked, func(i int) *geom.Shape { return shapes[i] })
}
