package parallel

import (
	"iter"
	"runtime"
	"sync"
)

// A Queue runs jobs on a pool of workers, and gives their results in the order in which they were pushed. It belongs to
// one goroutine. Workers start when there are jobs and end when there are none, so a queue needs no closing.
type Queue[Result any] struct {
	workers int
	limit   int            // of results that have not been popped
	pending []*job[Result] // those, the oldest first
	running sync.WaitGroup

	mu      sync.Mutex     // guards the two below
	waiting []*job[Result] // for a worker, the oldest first
	idle    []int          // the numbers of the workers that are not running
}

type job[Result any] struct {
	do      func(worker int) Result
	done    chan struct{} // closed once one of the two below is set
	result  Result
	escaped *escape
}

// NewQueue returns a queue that is full with backlog jobs for each worker. A longer backlog evens out jobs of unequal
// cost, and takes more memory for results that wait. A single worker is the caller: it runs each job in Push.
func NewQueue[Result any](workers, backlog int) *Queue[Result] {
	q := &Queue[Result]{workers: workers, limit: workers * backlog}
	for worker := range workers {
		q.idle = append(q.idle, worker)
	}
	return q
}

// Len returns the number of results that have not been popped.
func (q *Queue[Result]) Len() int { return len(q.pending) }

// Due reports whether to pop before the next push: the oldest result is ready, or the queue is full.
func (q *Queue[Result]) Due() bool {
	if len(q.pending) == 0 {
		return false
	}
	select {
	case <-q.pending[0].done:
		return true
	default:
		return len(q.pending) >= q.limit
	}
}

// Push starts a job, which is told the number of its worker, from 0.
func (q *Queue[Result]) Push(do func(worker int) Result) {
	j := &job[Result]{do: do, done: make(chan struct{})}
	q.pending = append(q.pending, j)
	if q.workers == 1 {
		j.result = do(0)
		close(j.done)
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, j)
	if len(q.idle) > 0 {
		worker := shift(&q.idle)
		q.running.Go(func() { q.work(worker) })
	}
}

func (q *Queue[Result]) work(worker int) {
	for j := q.next(worker); j != nil; j = q.next(worker) {
		guard(func() { j.result = j.do(worker) }, func(e *escape) {
			j.do = nil
			j.escaped = e
			if e != nil && e.value == nil { // the job is ending this goroutine, so another takes over
				q.running.Go(func() { q.work(worker) })
			}
			close(j.done)
		})
		// The consumer may have waited for this job. Its work is the part that no other core can share, so it goes first.
		runtime.Gosched()
	}
}

// next returns the oldest job that waits. If there is none, the worker is idle from now on.
func (q *Queue[Result]) next(worker int) *job[Result] {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) == 0 {
		q.idle = append(q.idle, worker)
		return nil
	}
	return shift(&q.waiting)
}

// Pop waits for the oldest job, and returns its result. The queue must not be empty.
func (q *Queue[Result]) Pop() Result {
	j := shift(&q.pending)
	<-j.done
	j.escaped.resume()
	return j.result
}

// Drop gives up the jobs that have not begun, waits for the others, and forgets all results.
func (q *Queue[Result]) Drop() {
	q.mu.Lock()
	q.waiting = nil
	q.mu.Unlock()
	q.running.Wait()
	q.pending = nil
}

// shift removes the first element of a list, and lets go of it.
func shift[T any](list *[]T) T {
	first := (*list)[0]
	clear((*list)[:1])
	*list = (*list)[1:]
	return first
}

// Map runs do for each task in a [Queue], and yields the results in the order of the tasks. The tasks are drawn in the
// consumer's goroutine. When the loop ends, early or not, Map calls stop, which should make the running tasks return
// quickly, and waits for them.
func Map[Task, Result any](workers, backlog int, tasks iter.Seq[Task], do func(worker int, task Task) Result, stop func()) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		q := NewQueue[Result](workers, backlog)
		defer q.Drop()
		defer stop()
		for task := range tasks {
			q.Push(func(worker int) Result { return do(worker, task) })
			for q.Due() {
				if !yield(q.Pop()) {
					return
				}
			}
		}
		for q.Len() > 0 {
			if !yield(q.Pop()) {
				return
			}
		}
	}
}
