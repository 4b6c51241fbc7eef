// Package ordered runs jobs in parallel and yields their results in the order of submission.
package ordered

// A Queue holds jobs in flight. It belongs to one goroutine, and needs no closing: a job that is
// never collected ends by itself.
type Queue[T any] struct {
	slots   chan struct{}    // a semaphore, with room for each worker
	pending []chan result[T] // one for each job not yet collected, oldest first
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

// Full reports whether enough jobs are in flight to keep every worker busy while the caller waits
// for the oldest. With one worker, which runs each job in Push, a single job fills the queue.
func (q *Queue[T]) Full() bool {
	const jobsPerExtraWorker = 3
	return len(q.pending) > jobsPerExtraWorker*(cap(q.slots)-1)
}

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

// Pop waits for the oldest job and returns its result. The queue must not be empty.
func (q *Queue[T]) Pop() (T, error) {
	r := <-q.pending[0]
	q.pending = q.pending[1:]
	return r.value, r.err
}
