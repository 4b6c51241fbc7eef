package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq"
	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	_ "github.com/polyq/polyq/loaders/geopackage"
	"github.com/polyq/polyq/overlay"
)

const snapDistance = 0.2 // metres; a sliver is a polygon that is narrower

// overlayFields overlays the registers from file to file, and then reads the pieces.
func overlayFields() {
	scratch := workload.Must(os.MkdirTemp("", "coverages"))
	defer os.RemoveAll(scratch)
	left, right, output := register("fields2018.gpkg", scratch), register("fields2019.gpkg", scratch), filepath.Join(scratch, "pieces.gpkg")
	var areas []float64
	eachFeature(left, func(f polyq.Feature) { areas = append(areas, geom.ShapeOf(f.Geometry).Area()) })

	workload.Header("mode", "snap", "processor, s", "wall, s", "pieces", "slivers", "fields that their pieces miss by over 1e-9", "the most")
	for _, mode := range []overlay.Mode{polyq.Intersection, polyq.Identity} {
		for _, options := range [][]polyq.Option{nil, {polyq.Snap(snapDistance)}} {
			var wall float64
			processor := workload.CPUTime(func() {
				wall = workload.Time(func() {
					a, b := workload.Must(polyq.Open(left)), workload.Must(polyq.Open(right))
					defer a.Close()
					defer b.Close()
					workload.Check(polyq.Overlay(a, b, mode, options...).Write(context.Background(), output))
				})
			})
			pieces, slivers, missed, most := judge(output, areas)
			cells := []string{string(mode), fmt.Sprint(options != nil), fmt.Sprintf("%.2f", processor), fmt.Sprintf("%.2f", wall), fmt.Sprint(pieces), fmt.Sprint(slivers), "", ""}
			if mode == polyq.Identity { // an intersection leaves out what the right layer does not cover
				cells[6], cells[7] = fmt.Sprint(missed), fmt.Sprintf("%.1e", most)
			}
			workload.Row(cells...)
			workload.Check(os.Remove(output))
		}
	}
}

// register returns the path of one, or of a copy of the part that is asked for.
func register(name, scratch string) string {
	path := filepath.Join(*fields, name)
	if *side == 0 {
		return path
	}
	whole := workload.Must(polyq.Open(path))
	defer whole.Close()
	var corner orb.Point
	for f, err := range whole.Features(context.Background()) {
		workload.Check(err)
		corner = f.Geometry.Bound().Min
		break
	}
	part := filepath.Join(scratch, name)
	workload.Check(whole.Window(orb.Bound{Min: corner, Max: orb.Point{corner[0] + *side, corner[1] + *side}}).Write(context.Background(), part))
	return part
}

// judge counts the pieces in a file and their slivers, and the fields whose areas they do not add up to.
func judge(path string, areas []float64) (pieces, slivers, missed int, most float64) {
	sums := make([]float64, len(areas))
	eachFeature(path, func(f polyq.Feature) {
		_, narrow := cut.DropSlivers(f.Geometry, snapDistance)
		pieces++
		slivers += narrow
		sums[f.Int("left_id")] += geom.ShapeOf(f.Geometry).Area()
	})
	for i, area := range areas {
		share := math.Abs(sums[i]/area - 1)
		most = max(most, share)
		if share > 1e-9 {
			missed++
		}
	}
	return pieces, slivers, missed, most
}

func eachFeature(path string, visit func(polyq.Feature)) {
	l := workload.Must(polyq.Open(path))
	defer l.Close()
	for f, err := range l.Features(context.Background()) {
		workload.Check(err)
		visit(f)
	}
}
