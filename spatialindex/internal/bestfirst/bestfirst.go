// Package bestfirst is the best-first nearest-neighbour search that all the dynamic methods share.
//
// One priority queue holds both objects, by their distance, and parts of the index (nodes or groups
// of cells), by a lower bound on the distance of all that they hold. A part at the head of the queue
// is replaced by its contents. An object at the head is the nearest of all that are left.
package bestfirst

// Queue is a binary min-heap, by distance, of ids and of unopened parts of an index, of type P.
type Queue[P any] struct{ items []item[P] }

type item[P any] struct {
	distance float64
	id       int // or unopened
	part     P
}

const unopened = -1

// before puts ids ahead of parts at the same distance, so that ties open no more than they must.
func (a *item[P]) before(b *item[P]) bool {
	return a.distance < b.distance || a.distance == b.distance && a.id > b.id
}

// Search visits ids in order of distance until visit returns false. It calls open, first with root,
// to add what lies within a part to the queue.
func Search[P any](root P, open func(*Queue[P], P), visit func(id int, distance float64) bool) {
	q := Queue[P]{make([]item[P], 0, 192)}
	open(&q, root)
	for len(q.items) > 0 {
		next := q.pop()
		if next.id == unopened {
			open(&q, next.part)
		} else if !visit(next.id, next.distance) {
			return
		}
	}
}

// AddID adds an id at its distance.
func (q *Queue[P]) AddID(id int, distance float64) { q.push(item[P]{distance: distance, id: id}) }

// AddPart adds a part, in which nothing is nearer than distance.
func (q *Queue[P]) AddPart(part P, distance float64) { q.push(item[P]{distance, unopened, part}) }

func (q *Queue[P]) push(it item[P]) {
	q.items = append(q.items, it)
	i := len(q.items) - 1
	for i > 0 {
		parent := (i - 1) / 2
		if !it.before(&q.items[parent]) {
			break
		}
		q.items[i] = q.items[parent]
		i = parent
	}
	q.items[i] = it
}

func (q *Queue[P]) pop() item[P] {
	n := len(q.items) - 1
	top := q.items[0]
	last := q.items[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && q.items[child+1].before(&q.items[child]) {
			child++
		}
		if !q.items[child].before(&last) {
			break
		}
		q.items[i] = q.items[child]
		i = child
	}
	q.items[i] = last
	q.items = q.items[:n]
	return top
}
