package overlay

import "github.com/polyq/polyq/geom"

const (
	// clusterMargin is how far apart clusters are, in ulps: much further than any union bends an edge.
	clusterMargin = 1 << 12

	// maxNeighbours is how many boxes a box may meet, on average, before the search for clusters is given up.
	maxNeighbours = 32
)

// clusters parts shapes, which are in spatial order, so that no box of one cluster comes near a box of another.
// The unions of such clusters are valid side by side. Shapes that lie in heaps are left as one cluster.
func (c *Cutter) clusters(shapes []*geom.Shape) (clusters [][]*geom.Shape) {
	tree := geom.NewBoxTree(len(shapes), func(i int) geom.Box { return shapes[i].Box() })
	margin := clusterMargin * ulp(tree.Box())

	// Union-find, in which the root of a set is its first shape.
	parents := make([]int, len(shapes))
	root := func(i int) int {
		for parents[i] != i {
			parents[i] = parents[parents[i]]
			i = parents[i]
		}
		return i
	}
	pairsLeft := maxNeighbours * len(shapes)
	for i, s := range shapes {
		parents[i] = i
		tree.Search(s.Box().Grow(margin), func(j int) bool {
			if j >= i {
				return false // leaves come in order, and the later ones will find this one
			}
			pairsLeft -= 2
			first, second := root(i), root(j)
			parents[max(first, second)] = min(first, second)
			return true
		})
		if pairsLeft < 0 || c.cancelled() {
			return [][]*geom.Shape{shapes}
		}
	}

	clusterOf := make([]int, len(shapes)) // for each root
	for i, s := range shapes {
		first := root(i)
		if first == i {
			clusterOf[i] = len(clusters)
			clusters = append(clusters, nil)
		}
		clusters[clusterOf[first]] = append(clusters[clusterOf[first]], s)
	}
	return clusters
}
