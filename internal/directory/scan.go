package directory

import (
	"math"

	"github.com/polyq/polyq/internal/geom"
)

// This file lays one polygon over a grid, much as a scanline fill does. For each cell it finds the edges that may
// meet it, and the parity of the other edges that cross the path from the cell (list.go). Those are the edges
// that cross the right side of the cell's column, above the cell.
//
// So an edge is taken column by column. It goes to the cells that it may meet there, and if it goes on into the
// next column, it flips the parity of the cells below those. To give a cell an edge that misses it does no
// harm, so this needs no exact arithmetic, only a margin.
//
// In this file a row is a row of cells. A grid has at most 64, so a set of a column's cells is one mask.

const (
	minGridBits = 2
	maxGridBits = 6
	maxSide     = 1 << maxGridBits
)

// scan is a grid, and what one polygon has left in it.
type scan struct {
	tree     *tree
	square   square // all of the grid
	gridBits uint8
	shift    uint8 // the side of its cells is 2^shift units
	side     int   // in cells

	rings    [][]geom.Point
	outline  *outline                     // nil if the polygon has none
	run      int32                        // of the outline, the one that is being taken in
	met, odd [maxSide]uint64              // by column: the cells that have edges, and those of odd parity
	cells    [maxSide * maxSide]cellEdges // meaningful where met
	chains   []linkedChain
	steps    int // the work so far, for all polygons: how often a cell has been given edges
}

// cellEdges is the edges that a cell has been given. Beyond maxCellChains, they are only counted.
type cellEdges struct {
	vertices int32
	chains   int32
	latest   int32 // in scan.chains
}

const (
	// maxCellChains is the most chains that a list keeps of one polygon. Beyond it the edge index is quicker.
	maxCellChains = 160
	// maxCopiedVertices is the most vertices of an outline in a cell that are copied, and not referred to.
	maxCopiedVertices = 24
)

type linkedChain struct {
	chain
	run     int32
	earlier int32 // the cell's chain before this one, or -1
}

func (s *scan) setGrid(t *tree, q square, gridBits uint8) {
	s.tree = t
	s.square = q
	s.gridBits = gridBits
	s.shift = q.shift - gridBits
	s.side = 1 << gridBits
	s.steps = 0
}

// position is where a point lies, in units from the grid's lower left.
type position struct{ x, y int64 }

func (s *scan) position(p geom.Point) position {
	x, y := s.tree.units(p)
	return position{x - s.square.x, y - s.square.y}
}

// cell returns the column or row of an x or y: -1 if it lies before the grid, and s.side if after.
func (s *scan) cell(v int64) int { return int(min(max(v>>(s.shift%64), -1), int64(s.side))) }

// span is the columns and rows of a box, as scan.cell gives them.
type span struct{ left, bottom, right, top int }

func (s *scan) span(box geom.Box) span {
	low := s.position(geom.Point{X: box.MinX, Y: box.MinY})
	high := s.position(geom.Point{X: box.MaxX, Y: box.MaxY})
	return span{s.cell(low.x), s.cell(low.y), s.cell(high.x), s.cell(high.y)}
}

// clip returns the part of a span that lies in the grid.
func (s *scan) clip(r span) span {
	return span{max(r.left, 0), max(r.bottom, 0), min(r.right, s.side-1), min(r.top, s.side-1)}
}

// rowsBelow returns the mask of the rows below one.
func rowsBelow(row int) uint64 { return 1<<uint(max(row, 0)) - 1 }

// start clears the grid for a polygon.
func (s *scan) start(rings [][]geom.Point, o *outline) {
	s.outline = o
	s.run = 0
	s.rings = rings
	s.chains = s.chains[:0]
	clear(s.met[:s.side])
	clear(s.odd[:s.side])
}

// addRings takes in a polygon edge by edge.
func (s *scan) addRings(rings [][]geom.Point) {
	s.start(rings, nil)
	for i, ring := range rings {
		s.addEdges(chain{int32(i), 0, int32(len(ring) - 1)})
	}
}

// addOutline takes in the runs of a polygon that lie in the grid or above it. No others matter. It gives up once
// the steps are over a limit.
func (s *scan) addOutline(o *outline, maxSteps int) {
	s.start(o.rings, o)
	window := s.tree.bounds(s.square)
	window.MaxY = math.MaxFloat64
	o.tree.Search(window, func(i int) bool {
		run, box := o.runs[i], o.tree.Leaf(i)
		s.run = int32(i)
		switch r := s.span(box); {
		case r.left == s.side:
		case r.bottom == s.side:
			if r.left != r.right {
				s.addAbove(run)
			}
		case r.left == r.right && r.bottom == r.top:
			s.give(r.left, r.bottom, run)
		default:
			s.addEdges(run)
		}
		return s.steps <= maxSteps
	})
}

// addAbove takes in a chain that lies above the grid. It crosses the sides between its two ends an odd number
// of times, and any others an even number.
func (s *scan) addAbove(c chain) {
	from := s.cell(s.position(s.rings[c.ring][c.first]).x)
	to := s.cell(s.position(s.rings[c.ring][c.last]).x)
	for column := max(min(from, to), 0); column < max(from, to); column++ {
		s.odd[column] ^= rowsBelow(s.side)
	}
}

// addEdges takes in a chain. Edges that stay in one cell are given to it together.
func (s *scan) addEdges(c chain) {
	ring := s.rings[c.ring]
	a := s.position(ring[c.first])
	entered := c.first // the first vertex of those in the cell of a
	for i := c.first; i < c.last; i++ {
		b := s.position(ring[i+1])
		if ((a.x^b.x)|(a.y^b.y))>>(s.shift%64) != 0 { // they lie in different cells
			s.giveAt(a, chain{c.ring, entered, i})
			s.addEdge(a, b, chain{c.ring, i, i + 1})
			entered = i + 1
		}
		a = b
	}
	s.giveAt(a, chain{c.ring, entered, c.last})
}

// giveAt gives a chain to the cell of a position, if the chain has edges and the grid has that cell.
func (s *scan) giveAt(at position, c chain) {
	if c.first < c.last && uint64(at.x|at.y)>>(s.square.shift%64) == 0 {
		s.give(int(at.x>>(s.shift%64)), int(at.y>>(s.shift%64)), c)
	}
}

// margin, in units, covers the rounding of an edge's ends down to whole units, and that of the interpolation.
const margin = 3

// addEdge takes in the edge from a to b.
func (s *scan) addEdge(a, b position, edge chain) {
	if a.x > b.x {
		a, b = b, a
	}
	left, right := s.cell(a.x), s.cell(b.x)
	lowest, highest := s.cell(min(a.y, b.y)), s.cell(max(a.y, b.y))
	slanting := left != right && lowest != highest
	var slope float64
	if slanting {
		slope = float64(b.y-a.y) / float64(b.x-a.x)
	}
	for column := max(left, 0); column <= min(right, s.side-1); column++ {
		bottom, top := lowest, highest
		if slanting {
			fromX := max(int64(column)<<(s.shift%64)-margin, a.x)
			toX := min(int64(column+1)<<(s.shift%64)+margin, b.x)
			fromY := a.y + int64(slope*float64(fromX-a.x))
			toY := a.y + int64(slope*float64(toX-a.x))
			bottom = max(bottom, s.cell(min(fromY, toY)-margin))
			top = min(top, s.cell(max(fromY, toY)+margin))
		}
		for row := max(bottom, 0); row <= min(top, s.side-1); row++ {
			s.give(column, row, edge)
		}
		if column < right {
			s.odd[column] ^= rowsBelow(bottom)
		}
	}
}

// give adds a chain to a cell, as part of the cell's latest chain if it carries that on.
func (s *scan) give(column, row int, c chain) {
	s.steps++
	cell := &s.cells[column<<s.gridBits+row]
	if s.met[column]>>row&1 == 0 {
		s.met[column] |= 1 << row
		*cell = cellEdges{latest: -1}
	}
	cell.vertices += c.last - c.first
	if cell.chains > maxCellChains {
		return
	}
	if cell.latest >= 0 {
		if latest := &s.chains[cell.latest]; latest.run == s.run && latest.ring == c.ring && latest.last == c.first {
			latest.last = c.last
			return
		}
	}
	cell.vertices++
	cell.chains++
	s.chains = append(s.chains, linkedChain{c, s.run, cell.latest})
	cell.latest = int32(len(s.chains) - 1)
}

// addEntries adds the entries of the polygon to the draft of a cell that it has met.
func (s *scan) addEntries(d *draft, column, row, polygon int) {
	cell := s.cells[column<<s.gridBits+row]
	d.addBorder(int(cell.vertices), int(cell.chains))
	if cell.chains > maxCellChains {
		d.entries = append(d.entries, uint64(newEntry(polygon, 0, undecided)))
		return
	}
	parity := entry(s.odd[column]>>row) & odd
	for i := cell.latest; i >= 0; i = s.chains[i].earlier {
		c := &s.chains[i]
		flags := continued
		if c.earlier < 0 {
			flags = parity
		}
		vertices := s.rings[c.ring][c.first : c.last+1]
		e := newEntry(polygon, len(vertices), flags)
		if s.outline != nil && cell.vertices > maxCopiedVertices {
			d.entries = s.appendReference(d.entries, e, c, s.square.part(column, row, s.gridBits))
		} else {
			d.addChain(e, vertices)
		}
	}
}
