package main

import (
	"fmt"
	"iter"
	"log"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/bench/internal/workload"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// layerQueries measures whole queries to an eager layer of the polygons.
func layerQueries(name string, polygons []orb.Geometry) {
	var shapes []*geom.Shape
	for _, g := range polygons {
		shapes = append(shapes, shapeOf(g))
	}
	table := layerTable{sets: queries(shapes, 2000)}
	title := fmt.Sprintf("%s, layer of %d polygons, ns", name, len(shapes))
	workload.Header(append([]string{title, "bytes a vertex", "build, a vertex"}, columns...)...)
	noRaster, whole := processor.NoRaster(), processor.NoDecomposition()
	var layer *processor.Layer
	for _, variant := range []struct {
		name    string
		options []processor.Option
	}{
		{"edge index", []processor.Option{noRaster, whole}},
		{"components, where a layer builds them", []processor.Option{noRaster}},
		{"raster", []processor.Option{whole}},
		{"raster and components: the default", nil},
	} {
		options := append([]processor.Option{processor.Eager(), processor.Invalid(processor.Trust)}, variant.options...)
		layer = nil
		bytes, build := cost(shapes, func() { layer = workload.Must(processor.New(polygons, options...)) })
		table.row(layer, variant.name, fmt.Sprintf("%.0f", bytes), fmt.Sprintf("%.0f", build))
	}
}

// layerTable prints the rows of one table, and checks each against the answers of the first.
type layerTable struct {
	sets [][]query
	want []int
}

func (t *layerTable) row(layer *processor.Layer, cells ...string) {
	for i, set := range t.sets {
		nanoseconds, answers := measure(set, func(q *query) int { return ask(layer, q) })
		if i == len(t.want) {
			t.want = append(t.want, answers)
		}
		if answers != t.want[i] {
			log.Panicf("%s disagrees with the edge index", cells[0])
		}
		cells = append(cells, fmt.Sprintf("%.0f", nanoseconds))
	}
	workload.Row(cells...)
}

// ask returns a sum over the rows that meet a query.
func ask(layer *processor.Layer, q *query) int {
	switch {
	case q.region != nil:
		return sum(layer.Region(q.region))
	case q.box.MinX == q.box.MaxX:
		return sum(layer.Point(q.box.Orb().Min))
	}
	return sum(layer.Window(q.box.Orb()))
}

func sum(rows iter.Seq2[int, error]) (total int) {
	for row, err := range rows {
		workload.Check(err)
		total += 1 + row
	}
	return total
}
