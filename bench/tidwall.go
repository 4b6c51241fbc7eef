package main

import (
	"fmt"

	"github.com/tidwall/geojson"
	"github.com/tidwall/rtree"

	"github.com/polyq/polyq/bench/internal/tidwall"
	"github.com/polyq/polyq/bench/internal/workload"
)

// timeTidwall runs the jobs that tidwall/geojson can do. It is not exact, so another result is only noted.
func timeTidwall(job workload.Job, want workload.Tally) string {
	kind := job.Kind
	if kind == workload.Touches || kind == workload.Overlay || kind == workload.EachPoint || kind == workload.Streamed { // the last two would be as for Points
		return "–"
	}
	var got workload.Tally
	left, right := job.Left(), job.Right()
	seconds := workload.AtLeast(1, func() []float64 {
		var (
			a, b []geojson.Object
			tree rtree.RTreeG[int]
		)
		join := func() {
			got = workload.Tally{}
			for i, o := range a {
				lo, hi := corners(o)
				tree.Search(lo, hi, func(_, _ [2]float64, j int) bool {
					if kind == workload.Within && b[j].Contains(o) || kind != workload.Within && b[j].Intersects(o) {
						got.Add(i, j)
					}
					return true
				})
			}
		}
		if kind == workload.Points {
			a = tidwall.Objects(left)
		}
		return []float64{workload.Time(func() {
			if b = tidwall.Objects(right); a == nil {
				a = tidwall.Objects(left)
			}
			for j, o := range b {
				lo, hi := corners(o)
				tree.Insert(lo, hi, j)
			}
			join()
		}), workload.Time(join)}
	})
	if !got.Agrees(want) {
		return fmt.Sprintf("%s (finds %d)", both(seconds), got.Pairs)
	}
	return both(seconds)
}

func corners(o geojson.Object) (lo, hi [2]float64) {
	r := o.Rect()
	return [2]float64{r.Min.X, r.Min.Y}, [2]float64{r.Max.X, r.Max.Y}
}
