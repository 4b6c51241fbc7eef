package parallel_test

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/polyq/polyq/internal/parallel"
)

func TestQueueKeepsOrderAndLimits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		workers, backlog := 1+r.IntN(4), 1+r.IntN(3)
		q := parallel.NewQueue[int](workers, backlog)
		busy := make([]atomic.Bool, workers)
		popped := 0
		pop := func() {
			require.Equal(t, popped, q.Pop())
			popped++
		}
		const jobs = 60
		for i := range jobs {
			pauses := r.IntN(4)
			q.Push(func(worker int) int {
				assert.False(t, busy[worker].Swap(true), "two jobs have one worker's number")
				defer busy[worker].Store(false)
				for range pauses {
					runtime.Gosched()
				}
				return i
			})
			require.LessOrEqual(t, q.Len(), workers*backlog)
			for q.Due() {
				pop()
			}
		}
		for q.Len() > 0 {
			pop()
		}
		require.Equal(t, jobs, popped)
		require.False(t, q.Due())
	}
}

func TestQueueRunsOnAllWorkersAtOnce(t *testing.T) {
	q := parallel.NewQueue[int](2, 1)
	meeting := make(chan int)
	q.Push(func(int) int { return <-meeting })
	require.False(t, q.Due())
	q.Push(func(int) int { meeting <- 7; return 8 })
	assert.Equal(t, []int{7, 8}, []int{q.Pop(), q.Pop()})
}

func TestDropWaitsForRunningJobs(t *testing.T) {
	q := parallel.NewQueue[int](2, 50)
	var running atomic.Int32
	for range 20 {
		for range 100 {
			q.Push(func(int) int {
				running.Add(1)
				runtime.Gosched()
				return int(running.Add(-1))
			})
		}
		q.Pop()
		q.Drop()
		require.Zero(t, running.Load())
		require.Zero(t, q.Len())
	}
	q.Push(func(int) int { return 9 })
	assert.Equal(t, 9, q.Pop())
}

func TestPanicOfAJobReachesPop(t *testing.T) {
	q := parallel.NewQueue[int](2, 2)
	q.Push(func(int) int { panic("lost") })
	q.Push(func(int) int { return 1 })
	assert.Panics(t, func() { q.Pop() })
	assert.Equal(t, 1, q.Pop())
}

// A test's t.FailNow ends its goroutine in this way.
func TestJobsThatEndTheirGoroutinesDoNotStallTheQueue(t *testing.T) {
	q := parallel.NewQueue[int](2, 2)
	for range 2 {
		q.Push(func(int) int { runtime.Goexit(); return 0 })
		ended := make(chan bool, 1)
		go func() {
			defer close(ended)
			q.Pop()
			ended <- false
		}()
		_, returned := <-ended
		require.False(t, returned)
	}
	q.Push(func(int) int { return 1 })
	assert.Equal(t, 1, q.Pop())
}

func TestMapStopsWithItsLoop(t *testing.T) {
	stopped := make(chan struct{})
	endless := func(yield func(int) bool) {
		for i := 0; yield(i); i++ {
			continue
		}
	}
	square := func(_, n int) int {
		if n > 3 {
			<-stopped
		}
		return n * n
	}
	var got []int
	for n := range parallel.Map(3, 2, endless, square, func() { close(stopped) }) {
		if got = append(got, n); len(got) == 4 {
			break
		}
	}
	assert.Equal(t, []int{0, 1, 4, 9}, got)
}
