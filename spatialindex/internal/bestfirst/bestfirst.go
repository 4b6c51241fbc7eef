// Package bestfirst is the best-first nearest-neighbour search that all the dynamic methods share.
//
// One priority queue holds both objects, by their distance, and parts of the index (nodes or groups
// of cells), by a lower bound on the distance of all that they hold. A part at the head of the queue
// is replaced by its contents. An object at the head is the nearest of all that are left.
package bestfirst

import "github.com/polyq/polyq/internal/heap"

// Queue holds ids and unopened parts of an index, of type P, by distance. An item's Tie is its id, negated, or else
// unopened. So ids come ahead of parts at the same distance, and ties open no more than they must.
type Queue[P any] struct{ items heap.Heap[P] }

const unopened = 1

// Search visits ids in order of distance until visit returns false. It calls open, first with root,
// to add what lies within a part to the queue.
func Search[P any](root P, open func(*Queue[P], P), visit func(id int, distance float64) bool) {
	q := Queue[P]{make(heap.Heap[P], 0, 192)}
	open(&q, root)
	for len(q.items) > 0 {
		next := q.items[0]
		q.items = q.items.Pop()
		if next.Tie == unopened {
			open(&q, next.Value)
		} else if !visit(int(-next.Tie), next.Key) {
			return
		}
	}
}

// AddID adds an id at its distance.
func (q *Queue[P]) AddID(id int, distance float64) {
	q.items = q.items.Push(heap.Item[P]{Key: distance, Tie: float64(-id)})
}

// AddPart adds a part, in which nothing is nearer than distance.
func (q *Queue[P]) AddPart(part P, distance float64) {
	q.items = q.items.Push(heap.Item[P]{Value: part, Key: distance, Tie: unopened})
}
