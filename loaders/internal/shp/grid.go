package shp

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// A pointGrid sorts probes into about as many cells, row by row, in linear time.
type pointGrid struct {
	columns, rows axis
	probes        []probe
	starts        []int32 // cell i has probes[starts[i]:starts[i+1]]
}

// An axis cuts a range of coordinates into equal steps.
type axis struct {
	origin, scale float64
	steps         int
}

func newAxis(low, high float64, steps int) axis {
	return axis{origin: low, scale: float64(steps) / (high - low), steps: steps}
}

// step returns the step that v is in, or the nearest. Whatever the rounding, a greater v never gets a lesser step.
func (a axis) step(v float64) int {
	switch at := (v - a.origin) * a.scale; {
	case at >= float64(a.steps):
		return a.steps - 1
	case at > 0:
		return int(at)
	}
	return 0 // also for NaN, which an empty or an overflowing range gives
}

// newPointGrid takes at least one probe.
func newPointGrid(probes []probe) *pointGrid {
	box := geom.EmptyBox()
	for _, p := range probes {
		box = extend(box, p.X, p.Y)
	}
	n := float64(len(probes))
	columns := 1
	if forSquareCells := math.Sqrt(n * (box.MaxX - box.MinX) / (box.MaxY - box.MinY)); forSquareCells > 1 {
		columns = int(min(forSquareCells, n))
	}
	rows := len(probes) / columns
	g := &pointGrid{
		columns: newAxis(box.MinX, box.MaxX, columns),
		rows:    newAxis(box.MinY, box.MaxY, rows),
		probes:  make([]probe, len(probes)),
		starts:  make([]int32, rows*columns+1),
	}
	// A counting sort: each start is first the end of its cell, and moves down as the cell fills.
	for _, p := range probes {
		g.starts[g.cell(p.Point)]++
	}
	for i := range rows * columns {
		g.starts[i+1] += g.starts[i]
	}
	for _, p := range probes {
		start := &g.starts[g.cell(p.Point)]
		*start--
		g.probes[*start] = p
	}
	return g
}

func (g *pointGrid) cell(p geom.Point) int {
	return g.rows.step(p.Y)*g.columns.steps + g.columns.step(p.X)
}

// span returns the probes in the cells of a row from the first column to the last.
func (g *pointGrid) span(row, first, last int) []probe {
	base := row * g.columns.steps
	return g.probes[g.starts[base+first]:g.starts[base+last+1]]
}

// extend returns the least box that covers a box and a finite point.
func extend(box geom.Box, x, y float64) geom.Box {
	if x < box.MinX {
		box.MinX = x
	}
	if x > box.MaxX {
		box.MaxX = x
	}
	if y < box.MinY {
		box.MinY = y
	}
	if y > box.MaxY {
		box.MaxY = y
	}
	return box
}
