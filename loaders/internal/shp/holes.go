package shp

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// In a record that keeps the format's rule, a hole belongs to the least clockwise ring that holds any
// one point of it. This file finds that ring for all holes in about one pass over the vertices, with no
// index of edges.
//
// The first vertex of each hole goes into a grid. Each shell takes from the grid the vertices in its
// box, and locates them in one walk round itself. Where they are many, it first marks the cells that its
// edges may touch. A run of unmarked cells in a row is all inside or all outside, so one vertex answers
// for the run.

// stepsPerVertex bounds the work on a record, beyond which a method that needs an index takes over.
const stepsPerVertex = 24

// A holePlacer gives the anticlockwise rings of a record to the clockwise ones.
type holePlacer struct {
	rings   []orb.Ring
	winding []float64
	shells  []int // for each hole, the least shell so far found to hold it; at first, itself
	grid    *pointGrid
	budget  int // of steps left

	// For the shell in hand; the slices are reused for the next.
	runs   [][]probe // each lies wholly inside it, wholly outside it, or is one probe
	probes []probe
}

// placeHoles sets shells[i] for each anticlockwise ring i, of which there is at least one. It returns
// false, and leaves shells in disorder, if one of them is in no larger clockwise ring, or if the work
// would be more than a few times the record's size.
func placeHoles(rings []orb.Ring, winding []float64, shells []int) bool {
	h := holePlacer{rings: rings, winding: winding, shells: shells}
	starts := make([]probe, 0, len(rings))
	for i, ring := range rings {
		h.budget += stepsPerVertex * len(ring)
		if winding[i] > 0 {
			starts = append(starts, probe{Point: geom.PointOf(ring[0]), id: int32(i)})
		}
	}
	h.grid = newPointGrid(starts)
	for i := range rings {
		if winding[i] < 0 && !h.claimHoles(i) {
			return false
		}
	}
	isOrphan := func(p probe) bool { return shells[p.id] == int(p.id) }
	return !slices.ContainsFunc(starts, isOrphan)
}

// claimHoles gives a shell the holes that lie in it and in no lesser one so far. It returns false to give up.
func (h *holePlacer) claimHoles(shell int) bool {
	h.findRuns(h.rings[shell])
	if len(h.runs) == 0 {
		return h.budget >= 0
	}
	h.probes = h.probes[:0]
	for i, run := range h.runs {
		h.probes = append(h.probes, probe{Point: run[0].Point, id: int32(i)})
	}
	// A hole whose vertex is on the shell is tried again with its next vertex.
	for vertex := 1; len(h.probes) > 0; vertex++ {
		if !locateAll(h.rings[shell], h.probes, &h.budget) {
			return false
		}
		undecided := h.probes[:0]
		for _, p := range h.probes {
			run := h.runs[p.id]
			switch hole := h.rings[run[0].id]; {
			case p.onRing && vertex == len(hole):
				return false
			case p.onRing:
				undecided = append(undecided, probe{Point: geom.PointOf(hole[vertex]), id: p.id})
			case p.inside && !h.claim(shell, run):
				return false
			}
		}
		h.probes = undecided
	}
	return true
}

// claim is for holes that start inside the shell. It returns false if one is too large to lie in it.
func (h *holePlacer) claim(shell int, holes []probe) bool {
	for _, p := range holes {
		hole := int(p.id)
		if h.winding[hole] >= -h.winding[shell] {
			return false
		}
		if have := h.shells[hole]; have == hole || h.winding[have] < h.winding[shell] {
			h.shells[hole] = shell
		}
	}
	return true
}

// A cellRange is a rectangle of the grid's cells, with its last row and column.
type cellRange struct{ left, right, bottom, top int }

func (c cellRange) size() int { return (c.right - c.left + 1) * (c.top - c.bottom + 1) }

// index numbers the cells row by row.
func (c cellRange) index(row, column int) int {
	return (row-c.bottom)*(c.right-c.left+1) + column - c.left
}

// findRuns sets h.runs to cover the holes that start in the box of a ring.
func (h *holePlacer) findRuns(ring orb.Ring) {
	const fewCells = 64 // marking costs more than it saves
	box := geom.EmptyBox()
	for _, p := range ring {
		box = extend(box, p[0], p[1])
	}
	g := h.grid
	cells := cellRange{g.columns.step(box.MinX), g.columns.step(box.MaxX), g.rows.step(box.MinY), g.rows.step(box.MaxY)}
	h.runs = h.runs[:0]
	var touched []bool
	if cells.size() > fewCells {
		touched = h.touchedCells(ring, cells)
	}
	for row := cells.bottom; row <= cells.top; row++ {
		h.budget -= len(g.span(row, cells.left, cells.right))
		if touched == nil {
			h.addSingly(g.span(row, cells.left, cells.right), box)
			continue
		}
		for first := cells.left; first <= cells.right; {
			marked := touched[cells.index(row, first)]
			last := first
			for last < cells.right && touched[cells.index(row, last+1)] == marked {
				last++
			}
			if run := g.span(row, first, last); marked {
				h.addSingly(run, box)
			} else if len(run) > 0 {
				h.runs = append(h.runs, run)
			}
			first = last + 1
		}
	}
}

// addSingly makes a run of each probe that is in the box.
func (h *holePlacer) addSingly(probes []probe, box geom.Box) {
	for i, p := range probes {
		if box.Covers(p.Box()) {
			h.runs = append(h.runs, probes[i:i+1])
		}
	}
}

// touchedCells marks the cells under the boxes of a ring's edges. It returns nil if long slanting edges
// make that too much work.
func (h *holePlacer) touchedCells(ring orb.Ring, cells cellRange) []bool {
	h.budget -= cells.size()
	steps := 4 * (cells.size() + len(ring))
	touched := make([]bool, cells.size())
	fromColumn := h.grid.columns.step(ring[0][0])
	fromRow := h.grid.rows.step(ring[0][1])
	touched[cells.index(fromRow, fromColumn)] = true
	for _, p := range ring[1:] {
		column := h.grid.columns.step(p[0])
		row := h.grid.rows.step(p[1])
		if column == fromColumn && row == fromRow {
			continue
		}
		edge := cellRange{min(column, fromColumn), max(column, fromColumn), min(row, fromRow), max(row, fromRow)}
		steps -= edge.size()
		if steps < 0 {
			return nil
		}
		for r := edge.bottom; r <= edge.top; r++ {
			for c := edge.left; c <= edge.right; c++ {
				touched[cells.index(r, c)] = true
			}
		}
		fromColumn = column
		fromRow = row
	}
	return touched
}
