package main

import (
	"fmt"

	"github.com/paulmach/orb"
	orbjson "github.com/paulmach/orb/geojson"
	"github.com/tidwall/geojson"
	"github.com/tidwall/geojson/geometry"
	"github.com/tidwall/rtree"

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
			a = objects(left)
		}
		return []float64{workload.Time(func() {
			if b = objects(right); a == nil {
				a = objects(left)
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

// objects converts geometries, which builds the library's own indexes of their edges.
func objects(geometries []orb.Geometry) []geojson.Object {
	converted := make([]geojson.Object, len(geometries))
	for i, g := range geometries {
		switch g := g.(type) {
		case orb.Point:
			converted[i] = geojson.NewSimplePoint(geometry.Point{X: g[0], Y: g[1]})
		case orb.LineString:
			converted[i] = geojson.NewLineString(geometry.NewLine(series(g), nil))
		case orb.Polygon:
			converted[i] = geojson.NewPolygon(poly(g))
		case orb.MultiPolygon:
			var parts []*geometry.Poly
			for _, part := range g {
				parts = append(parts, poly(part))
			}
			converted[i] = geojson.NewMultiPolygon(parts)
		default:
			converted[i] = workload.Must(geojson.Parse(string(workload.Must(orbjson.NewGeometry(g).MarshalJSON())), nil))
		}
	}
	return converted
}

func poly(polygon orb.Polygon) *geometry.Poly {
	var holes [][]geometry.Point
	for _, hole := range polygon[1:] {
		holes = append(holes, series(hole))
	}
	return geometry.NewPoly(series(polygon[0]), holes, nil)
}

func series(points []orb.Point) []geometry.Point {
	converted := make([]geometry.Point, len(points))
	for i, p := range points {
		converted[i] = geometry.Point{X: p[0], Y: p[1]}
	}
	return converted
}
