package parallel_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/polyq/polyq/internal/parallel"
)

func TestEachReturnsTheFirstError(t *testing.T) {
	for workers := 1; workers < 9; workers++ {
		assert.EqualError(t, parallel.Each(workers, 1000, func(i int) error {
			if runtime.Gosched(); i >= 700 {
				return fmt.Errorf("%d", i)
			}
			return nil
		}), "700")
	}
}

func TestMapKeepsOrder(t *testing.T) {
	tasks := make([]int, 1000)
	for i := range tasks {
		tasks[i] = i
	}
	for workers := 1; workers < 9; workers++ {
		stops := 0
		got := slices.Collect(parallel.Map(workers, 4, slices.Values(tasks), func(_, task int) int {
			for range task % 5 {
				runtime.Gosched()
			}
			return task
		}, func() { stops++ }))
		assert.Equal(t, tasks, got)
		assert.Equal(t, 1, stops)
	}
}

func TestPanicAndGoexitReachTheCaller(t *testing.T) {
	for workers := 1; workers < 5; workers++ {
		for _, spread := range []func(do func()){
			func(do func()) {
				_ = parallel.Each(workers, 100, func(int) error { do(); return nil })
			},
			func(do func()) {
				_ = slices.Collect(parallel.Map(workers, 4, slices.Values(make([]int, 100)), func(int, int) int { do(); return 0 }, func() {}))
			},
		} {
			assert.PanicsWithValue(t, "mine", func() { spread(func() { panic("mine") }) })

			ended := make(chan struct{})
			go func() {
				defer close(ended)
				spread(runtime.Goexit)
				t.Error("the caller went on")
			}()
			<-ended
		}
	}
}
