package directory

import (
	"errors"
	"math"
	"math/bits"
	"sync"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/geom"
)

// To divide a cell, each of its rows is laid over the new grid, in order, and adds to the drafts of the cells
// that it reaches. A row's edges are read only if enough points are expected in its box. Otherwise it stays
// undecided in the cells of its box. So small rows in a large cell cost no more than their boxes do.

// divider is the memory for dividing one cell after another.
type divider struct {
	scan
	layer    Layer
	drafts   [maxSide * maxSide]draft
	words    int // in all drafts
	maxSteps int

	rows     []candidate
	depth    float64 // in how many of their boxes a point of the cell lies on average
	found    []int
	ringsBuf [][]geom.Point
}

var dividers = sync.Pool{New: func() any { return new(divider) }}

func borrowDivider(layer Layer) *divider {
	v, _ := dividers.Get().(*divider)
	v.layer = layer
	return v
}

// release returns v to the pool, where it must keep no layer alive.
func (v *divider) release() {
	v.layer = nil
	v.tree = nil
	v.rings = nil
	v.outline = nil
	clear(v.ringsBuf[:cap(v.ringsBuf)])
	if cap(v.ringsBuf) > maxSide {
		v.ringsBuf = nil // it would take long to clear each time
	}
	dividers.Put(v)
}

// draft is a cell in the making.
type draft struct {
	entries []uint64
	load
	slot   slot  // where it is to be written
	copied int32 // where the vertices of the latest copied chain start in entries, or 0
}

func (d *draft) clear() {
	d.entries = d.entries[:0]
	d.load = load{}
	d.copied = 0
}

// addChain adds an entry with a copy of its chain, unless it can share the latest copy.
func (d *draft) addChain(e entry, vertices []geom.Point) {
	if d.copied > 0 && isReverse(vertices, copiedChain(d.entries[d.copied-1:])) {
		d.entries = append(d.entries, uint64(e|shared))
		return
	}
	d.entries = append(d.entries, uint64(e))
	d.copied = int32(len(d.entries))
	for _, v := range vertices {
		d.entries = append(d.entries, math.Float64bits(v.X), math.Float64bits(v.Y))
	}
}

func isReverse(a, b []geom.Point) bool {
	if len(a) != len(b) {
		return false
	}
	for i, v := range a {
		if v != b[len(b)-1-i] {
			return false
		}
	}
	return true
}

// candidate is a row of the cell that is being divided.
type candidate struct {
	row       int
	holdsCell bool
	box       geom.Box
	// The part of the box that lies in the cell, as fractions of its side.
	width, height float64
}

// share returns how much of the cell the box covers.
func (c *candidate) share() float64 { return c.width * c.height }

// Why a cell was not divided.
var (
	errTooEarly = errors.New("the points do not pay for it yet")
	errTooLarge = errors.New("its rows have too many edges for one grid")
	errFull     = errors.New("the directory's memory is spent")
)

const (
	pointsPerCell = 2       // what a new grid aims at
	maxDraftWords = 1 << 20 // bounds the memory of a divider
	stepsPerPoint = 64      // bounds its time, where edges are long and many
)

// divide returns what is to replace the list of a square.
func (v *divider) divide(t *tree, list slot, q square, points demand) (slot, error) {
	if err := v.gather(t, list, q, points.expected); err != nil || len(v.rows) == 0 {
		return emptySlot, err
	}
	unlisted := len(t.entries(list)) == 0
	gridBits := gridBitsFor(points.expected / pointsPerCell)
	if unlisted && gridBits >= maxGridBits+minGridBits {
		// The new cells will be divided in their turn. To read the edges for them too would be wasted.
		return v.divideInto(t, q, gridBits-maxGridBits, points.byBoxes())
	}
	mostCells := int(maxDraftWords / (8*v.depth + 1))
	grid, err := v.divideInto(t, q, min(gridBits, gridBitsFor(mostCells)), points)
	if unlisted && errors.Is(err, errTooLarge) {
		return v.divideInto(t, q, minGridBits, points.byBoxes()) // into parts that are not
	}
	return grid, err
}

// gridBitsFor returns the gridBits of a grid of about so many cells.
func gridBitsFor(cells int) int { return bits.Len(uint(cells)) / 2 }

// divideInto lays v.rows over the finest grid, up to the wanted one, that pays, and returns it.
func (v *divider) divideInto(t *tree, q square, wantedBits int, points demand) (slot, error) {
	gridBits := min(max(wantedBits, minGridBits), maxGridBits, int(q.shift))
	for !t.pays(v.rows, 1<<gridBits, points, v.depth) {
		if gridBits--; gridBits < minGridBits {
			return emptySlot, errTooEarly
		}
	}
	v.reset(t, q, uint8(gridBits))
	v.maxSteps = stepsPerPoint * points.expected
	for _, c := range v.rows {
		if err := v.add(c, c.share()*float64(points.expected)); err != nil {
			return emptySlot, err
		}
		if v.words > maxDraftWords {
			return emptySlot, errTooLarge
		}
		if v.steps > v.maxSteps {
			return emptySlot, errTooEarly
		}
	}
	return v.commit()
}

// gather sets v.rows and v.depth.
func (v *divider) gather(t *tree, list slot, q square, points int) (err error) {
	window := t.bounds(q)
	v.depth = 0
	v.rows = v.rows[:0]
	entries := t.entries(list)
	if len(entries) == 0 {
		if v.found, err = v.layer.Search(v.found[:0], window); err != nil {
			return err
		}
		if t.unlistedPrice(len(v.found)) > 2*points {
			return errTooEarly
		}
		for _, row := range v.found {
			v.rows = append(v.rows, candidate{row: row})
		}
	}
	for len(entries) > 0 {
		e := entry(entries[0])
		entries = entries[e.words():]
		if e&continued == 0 {
			v.rows = append(v.rows, candidate{row: e.row(), holdsCell: e.holdsCell(), width: 1, height: 1})
		}
	}
	side := window.MaxX - window.MinX
	for i := range v.rows {
		c := &v.rows[i]
		if !c.holdsCell {
			if c.box, err = v.layer.Box(c.row); err != nil {
				return err
			}
			part := c.box.Intersection(window)
			c.width = max(part.MaxX-part.MinX, 0) / side
			c.height = max(part.MaxY-part.MinY, 0) / side
		}
		v.depth += c.share()
	}
	return nil
}

// reset starts a grid of empty drafts.
func (v *divider) reset(t *tree, q square, gridBits uint8) {
	v.setGrid(t, q, gridBits)
	v.words = 0
	for i := range v.drafts[:v.side*v.side] {
		v.drafts[i].clear()
	}
}

// add lays a row over the grid. Points is how many are expected in its box.
func (v *divider) add(c candidate, points float64) error {
	if c.holdsCell {
		for i := range v.side * v.side {
			v.addWhole(&v.drafts[i], c.row)
		}
		return nil
	}
	if c.box.Empty() {
		return nil
	}
	whole := v.span(c.box)
	r := v.clip(whole)
	scanned, err := v.scanRow(c.row, points)
	if err != nil {
		return err
	}
	lowX, lowY := v.tree.units(geom.Point{X: c.box.MinX, Y: c.box.MinY})
	highX, highY := v.tree.units(geom.Point{X: c.box.MaxX, Y: c.box.MaxY})
	rows := rowsBelow(r.top+1) &^ rowsBelow(r.bottom)
	for column := r.left; column <= r.right; column++ {
		drafts := v.drafts[column<<v.gridBits:]
		met := rows
		if scanned {
			met &= v.met[column]
			for row := range bitmask.Ones(v.odd[column] & rows &^ met) {
				v.addWhole(&drafts[row], c.row)
			}
		}
		for row := range bitmask.Ones(met) {
			d := &drafts[row]
			before := len(d.entries)
			if scanned {
				v.addEntries(d, column, row, c.row)
			} else {
				cell := v.square.part(column, row, v.gridBits)
				d.entries = append(d.entries, uint64(unreadEntry(c.row, cell.coarse(lowX, lowY), cell.coarse(highX, highY))))
				d.addUnread()
			}
			if column == whole.left || column == whole.right || row == whole.bottom || row == whole.top {
				d.partial++
			}
			v.words += len(d.entries) - before
		}
	}
	return nil
}

func (v *divider) addWhole(d *draft, row int) {
	d.entries = append(d.entries, uint64(newEntry(row, 0, odd)))
	v.words++
}

const (
	minPointsToRead  = 2   // with fewer expected in its box, a row's edges are not read
	verticesPerPoint = 256 // how many vertices of an outline one point pays for
)

// scanRow scans the edges of a row if the points expected in its box pay for that, and reports whether it did.
func (v *divider) scanRow(row int, points float64) (scanned bool, err error) {
	if points < minPointsToRead {
		return false, nil
	}
	o, err := v.tree.outlineOf(v.layer, row, &v.ringsBuf)
	switch {
	case err != nil:
		return false, err
	case o == nil:
		v.addRings(v.ringsBuf)
		return len(v.ringsBuf) > 0, nil
	case o.paid.Add(int64(points)*verticesPerPoint) < int64(o.vertices):
		return false, nil
	}
	o.index()
	v.addOutline(o, v.maxSteps)
	return true, nil
}

// commit writes the drafts into the tree, and returns their grid.
func (v *divider) commit() (slot, error) {
	t := v.tree
	drafts := v.drafts[:v.side*v.side]
	t.mu.Lock()
	grid := t.newGrid(v.gridBits)
	ok := grid != emptySlot
	for i := 0; ok && i < len(drafts); i++ {
		ok = drafts[i].place(t)
	}
	t.mu.Unlock()
	if !ok {
		return emptySlot, errFull
	}
	for i := range drafts {
		drafts[i].write(t, v.shift)
		*t.slotAt(grid.first() + uint32(i)) = uint32(drafts[i].slot)
	}
	return grid, nil
}

// A cell that more rows cover in part is left unlisted, as their boxes tell them apart quicker than a list does.
const maxPartialRows = 16

// place sets d.slot, and reports whether there was memory for it. It needs t.mu.
func (d *draft) place(t *tree) bool {
	switch {
	case len(d.entries) == 0:
		d.slot = emptySlot
		return true
	case len(d.entries) == 1 && entry(d.entries[0]).holdsCell():
		d.slot = newSlot(soleKind, entry(d.entries[0]).row())
		return true
	case d.partial > maxPartialRows || headerWords+len(d.entries) > pageSize:
		d.entries = d.entries[:0]
	}
	d.slot = t.newList(headerWords + len(d.entries))
	return d.slot != emptySlot
}

// write fills the list of a placed draft of side 2^shift, if it has one.
func (d *draft) write(t *tree, shift uint8) {
	if d.slot.kind() == listKind {
		price := d.price(t, len(d.entries))
		if shift < minShift {
			price = never
		}
		t.fill(d.slot, d.entries, price)
	}
}
