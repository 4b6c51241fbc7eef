// Package heap is a priority queue for inner loops. Its order is that of two numbers, so that, unlike container/heap,
// it calls no function to compare, and boxes no value.
package heap

// An Item is a value with its priority. The least Key comes first, and among equal keys the least Tie.
type Item[T any] struct {
	Value    T
	Key, Tie float64
}

// A Heap is a binary heap, whose first item is at index 0. Like append, its methods return the changed slice, so a
// heap may live in an array on the stack.
type Heap[T any] []Item[T]

// Push adds an item.
func (h Heap[T]) Push(item Item[T]) Heap[T] {
	h = append(h, item)
	i := len(h) - 1
	for i > 0 {
		parent := (i - 1) / 2
		if !item.before(&h[parent]) {
			break
		}
		h[i] = h[parent]
		i = parent
	}
	h[i] = item
	return h
}

// Pop removes the first item. The last one takes its place, and sinks to where it belongs.
func (h Heap[T]) Pop() Heap[T] {
	n := len(h) - 1
	last := h[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&last) {
			break
		}
		h[i] = h[child]
		i = child
	}
	h[i] = last
	return h[:n]
}

func (a *Item[T]) before(b *Item[T]) bool { return a.Key < b.Key || a.Key == b.Key && a.Tie < b.Tie }
