package geom

// A search for the nearest leaves of a BoxTree is best first: it always goes on with the nearest box that it has seen and
// not yet taken. Most of the time in such a search goes to comparisons that the CPU cannot predict. So the children of a
// node are measured together, the nearest of them is picked without a branch, and the queue holds one entry for each node
// that has been opened, not one for each child.

import (
	"math"
	"slices"

	"github.com/polyq/polyq/internal/heap"
)

// A Probe is what a search for the nearest measures with. A gap is any number, not negative, that grows with a lower bound
// of the distance to all that a box holds.
type Probe interface {
	// Gaps returns the gap of each of the children of a node. The result is good until the next call.
	Gaps(children []Box) []float64
	// Near reports whether a box with some gap may matter. What does may shrink with each visit to a leaf.
	Near(gap float64) bool
}

// GapBuffer has room for the gaps of the children of a node.
type GapBuffer = [fanout]float64

// SquaresTo returns the square of the distance from b to each of the children of a node, in the memory of buffer.
func (b Box) SquaresTo(children []Box, buffer *GapBuffer) []float64 {
	squaresToBoxes(buffer, children, b)
	return buffer[:len(children)]
}

// between returns the distance between two ranges. It is max(low-otherHigh, otherLow-high, 0), without a branch.
func between(low, high, otherLow, otherHigh float64) float64 {
	below, above := otherLow/2-high/2, low/2-otherHigh/2 // a whole difference could overflow, and the sum be NaN
	return (below + math.Abs(below)) + (above + math.Abs(above))
}

// Nearest calls visit with each leaf, in order of its distance from p, until visit returns false.
func (t *BoxTree) Nearest(p Point, visit func(leaf int, distance float64) bool) {
	probe := &pointProbe{from: p.Box()}
	t.NearestBy(probe, func(leaf int) { probe.done = !visit(leaf, t.Leaf(leaf).Distance(probe.from)) })
}

// pointProbe is the Probe whose gaps are the very distances from a point.
type pointProbe struct {
	from Box
	gaps GapBuffer
	done bool
}

func (p *pointProbe) Gaps(children []Box) []float64 {
	for i, child := range children {
		p.gaps[i] = child.Distance(p.from)
	}
	return p.gaps[:len(children)]
}

func (p *pointProbe) Near(float64) bool { return !p.done }

// NearestBy calls visit with each leaf in order of its gap, as long as that is near.
func (t *BoxTree) NearestBy(probe Probe, visit func(leaf int)) {
	if t.leaves == 0 {
		return
	}
	var (
		nodeBuffer  [16]openNode
		queueBuffer [16]heap.Item[int]
		opened      = nodeBuffer[:1]
		queue       = heap.Heap[int](queueBuffer[:0]) // indexes into opened, by the gap of the nearest child that is left
	)
	opened[0].open(t.root(), probe.Gaps(t.boxes[len(t.boxes)-1:]))
	for current := 0; ; {
		parent := &opened[current]
		child, gap := parent.child, parent.gap
		if len(queue) > 0 && (child < 0 || queue[0].Key < gap) { // another node has a nearer child
			other := queue[0].Value
			queue = queue.Pop()
			if child >= 0 && probe.Near(gap) {
				queue = queue.Push(heap.Item[int]{Key: gap, Value: current})
			}
			current = other
			continue
		}
		if child < 0 || !probe.Near(gap) {
			return
		}
		parent.children.remove(child)
		parent.child, parent.gap = parent.children.nearest()
		next := parent.sibling(child)
		if next.level == 0 {
			visit(int(next.index))
			continue
		}
		if parent.child >= 0 && probe.Near(parent.gap) {
			queue = queue.Push(heap.Item[int]{Key: parent.gap, Value: current})
		}
		current = len(opened)
		opened = slices.Grow(opened, 1)[:current+1]
		first, boxes := t.children(next)
		opened[current].open(first, probe.Gaps(boxes))
	}
}

// An openNode is the children of a node that a search has not taken yet.
type openNode struct {
	node     // the first child
	children nearChildren
	child    int // the nearest, or -1
	gap      float64
}

// open fills in the zero value.
func (n *openNode) open(first node, gaps []float64) {
	n.node = first
	for i, gap := range gaps {
		n.children.add(i, gap)
	}
	n.child, n.gap = n.children.nearest()
}

// nearChildren are the children of one node that a search may open, with their distances. Each is kept as the complement of
// its distance's bits: the nearest is then the greatest integer, and zero is no child.
type nearChildren [fanout]uint64

// add adds a child at a distance that is not negative.
func (c *nearChildren) add(child int, distance float64) { c[child] = ^math.Float64bits(distance) }

func (c *nearChildren) remove(child int) { c[child] = 0 }

// nearest returns the nearest child, or -1 if none is left.
func (c *nearChildren) nearest() (child int, distance float64) {
	child = -1
	greatest := uint64(0)
	for i, key := range c {
		if key > greatest { // two conditional moves
			child, greatest = i, key
		}
	}
	return child, math.Float64frombits(^greatest)
}

// take removes the nearest child and returns it, or -1 if none is left within reach.
func (c *nearChildren) take(reach float64) (child int) {
	child, distance := c.nearest()
	if child < 0 || distance > reach {
		return -1
	}
	c.remove(child)
	return child
}
