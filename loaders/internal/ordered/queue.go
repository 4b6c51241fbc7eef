// Package ordered runs jobs in parallel and yields their results in the order of submission.
package ordered

// A Queue holds jobs in flight. It belongs to one goroutine, and needs no closing: a job that is
// never collected ends by itself.
type Queue[T any] struct {
	slots   chan struct{}
	pending []chan result[T]
}

type result[T any] struct {
	value T
	err   error
}

// New returns a queue that runs up to workers jobs at a time. With one worker it starts no goroutine.
func New[T any](workers int) *Queue[T] {
	return &Queue[T]{slots: make(chan struct{}, workers)}
}

// Len returns the number of results not yet collected.
func (q *Queue[T]) Len() int { return len(q.pending) }

// Full reports whether enough jobs are in flight to keep every worker busy.
func (q *Queue[T]) Full() bool { return len(q.pending) > 3*(cap(q.slots)-1) }

// Push starts a job.
func (q *Queue[T]) Push(job func() (T, error)) {
	done := make(chan result[T], 1)
	q.pending = append(q.pending, done)
	run := func() {
		q.slots <- struct{}{}
		value, err := job()
		<-q.slots
		done <- result[T]{value, err}
	}
	if cap(q.slots) == 1 {
		run()
	} else {
		go run()
	}
}

// Pop waits for the oldest job.
func (q *Queue[T]) Pop() (T, error) {
	r := <-q.pending[0]
	q.pending = q.pending[1:]
	return r.value, r.err
}
