package cut

import (
	"math/bits"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// There are two ways to unite many areas, and the edges that they share tell which suits them.
//
// Shapes that share borders go into one arrangement. Shared edges cancel before any geometry is done, and the
// rest is rounded only once, so no hairline gap can open along a border.
//
// Shapes that overlap are united in a cascade: in pairs, then pairs of those results, and so on. Most of their
// crossings lie deep inside the union and are never computed, and a shape that holds another is passed on as it is.
//
// Unless the shapes are plainly a tiling, they are first parted into clusters that keep clear of each other, and
// each cluster goes its own way. How the work is divided depends on the shapes alone, never on the number of
// workers, and so does the result.

const (
	// taskVertices is the size of a task for one worker. The edges of one fit in the table of dropSharedEdges.
	taskVertices = 1 << 16

	// The share of edges that must cancel, for all shapes to go into one arrangement, and for one cluster to.
	tilingShare = 1.0 / 2
	borderShare = 1.0 / 16

	fewVertices  = 256 // so many are arranged even if no edges cancel
	trialShapes  = 8   // so many must lie side by side before all are tested for that
	cascadeTasks = 64  // the most parts into which a cascade is cut for the workers
)

// uniteAreas returns the union of polygonal shapes.
func (c *Cutter) uniteAreas(shapes []*geom.Shape) orb.Geometry {
	if len(shapes) <= 2 {
		return c.uniteCluster(shapes)
	}
	// In spatial order the two copies of a shared edge come close together, as dropSharedEdges needs.
	shapes = inSpatialOrder(shapes)
	shared := c.estimateShared(shapes)
	if shared >= tilingShare {
		return c.uniteMany(shapes, shared)
	}
	clusters := c.clusters(shapes)
	if len(clusters) == 1 {
		return c.uniteMany(shapes, shared)
	}

	// A large cluster has all the workers. The small ones are shared out among them.
	unions := make([]orb.Geometry, len(clusters))
	var small []int
	for i, cluster := range clusters {
		if countVertices(cluster) > taskVertices {
			unions[i] = c.uniteCluster(cluster)
		} else {
			small = append(small, i)
		}
	}
	tasks := inTasks(small, func(i int) int { return countVertices(clusters[i]) })
	c.each(len(tasks), func(c *Cutter, task int) {
		for _, i := range tasks[task] {
			unions[i] = c.uniteCluster(clusters[i])
		}
	})
	return collect(unions...)
}

// uniteCluster returns the union of shapes that are in spatial order.
func (c *Cutter) uniteCluster(shapes []*geom.Shape) orb.Geometry {
	switch {
	case len(shapes) == 0 || c.cancelled():
		return nil
	case len(shapes) == 1:
		return polygonsOf(shapes[0])
	case len(shapes) == 2:
		return c.combine(shapes[0], shapes[1], union)
	}
	return c.uniteMany(shapes, c.estimateShared(shapes))
}

// uniteMany returns the union of shapes that are in spatial order, and have a given share of edges in common.
func (c *Cutter) uniteMany(shapes []*geom.Shape, shared float64) orb.Geometry {
	if shared >= borderShare || countVertices(shapes) <= fewVertices {
		c.arrangeBorders(shapes)
		if !c.cancelled() && c.node(unionBudget) {
			return c.fill(positive)
		}
	}
	// Concentric rings, fans and slanting strips have one heap of boxes, yet may not overlap at all. One test
	// shows that, where a cascade would show it again at every level.
	if len(shapes) > 2*trialShapes && sideBySide(shapes[:trialShapes]) != nil && !c.cancelled() {
		if all := sideBySide(shapes); all != nil {
			return all
		}
	}
	return polygonsOf(c.parallelCascade(shapes))
}

// sideBySide returns the polygons of all the shapes if they are valid together, and otherwise nil.
func sideBySide(shapes []*geom.Shape) orb.Geometry {
	var all parts
	for _, s := range shapes {
		all.add(polygonsOf(s))
	}
	if geom.ShapeOf(all.polygons).Flaw() != nil {
		return nil
	}
	return all.geometry()
}

// arrangeBorders fills the arrangement with the edges of the shapes, less those that cancel.
func (c *Cutter) arrangeBorders(shapes []*geom.Shape) {
	a := &c.arrangement
	a.reset()
	tasks := inTasks(shapes, func(s *geom.Shape) int { return len(s.Vertices()) })
	if len(tasks) == 1 {
		a.points = slices.Grow(a.points, countVertices(shapes))
		for _, s := range shapes {
			a.addShape(s)
		}
	} else {
		borders := make([]arrangement, len(tasks))
		c.each(len(tasks), func(c *Cutter, task int) {
			c.arrangeBorders(tasks[task])
			borders[task].addAll(&c.arrangement)
		})
		points := 0
		for i := range borders {
			points += len(borders[i].points)
		}
		a.points = slices.Grow(a.points, points)
		for i := range borders {
			a.addAll(&borders[i])
		}
	}
	if !c.cancelled() {
		a.dropSharedEdges(opposite)
	}
}

// parallelCascade is cascade on all workers. It unites the same pairs.
func (c *Cutter) parallelCascade(shapes []*geom.Shape) *geom.Shape {
	if c.Workers <= 1 || countVertices(shapes) < taskVertices/4 {
		return c.cascade(shapes)
	}
	size := 1 << bits.Len(uint(len(shapes)/cascadeTasks))
	for len(shapes) > 1 {
		tasks := slices.Collect(slices.Chunk(shapes, size))
		shapes = make([]*geom.Shape, len(tasks))
		c.each(len(tasks), func(c *Cutter, i int) { shapes[i] = c.cascade(tasks[i]) })
		if c.cancelled() {
			return new(geom.Shape)
		}
		size = 2
	}
	return shapes[0]
}

// cascade unites each of two parts of the shapes, and then the results. It parts them at a power of two, as
// their spatial order does.
func (c *Cutter) cascade(shapes []*geom.Shape) *geom.Shape {
	if len(shapes) == 1 {
		return shapes[0]
	}
	if c.cancelled() {
		return new(geom.Shape)
	}
	middle := 1 << (bits.Len(uint(len(shapes)-1)) - 1)
	first := c.cascade(shapes[:middle])
	second := c.cascade(shapes[middle:])
	if c.cancelled() {
		return new(geom.Shape)
	}
	return c.combineToShape(first, second, union)
}

// inTasks cuts a list into runs of about taskVertices. A run that is cut again stays whole.
func inTasks[T any](list []T, vertices func(T) int) (tasks [][]T) {
	first, size := 0, 0
	for i, item := range list {
		size += vertices(item)
		if size >= taskVertices || i == len(list)-1 {
			tasks = append(tasks, list[first:i+1])
			first, size = i+1, 0
		}
	}
	return tasks
}

func countVertices(shapes []*geom.Shape) (n int) {
	for _, s := range shapes {
		n += len(s.Vertices())
	}
	return n
}
