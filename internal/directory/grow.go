package directory

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/parallel"
)

// A cell is divided when its credit reaches its price (price.go). Points earn credit in two ways.
//
// A point that has been looked up only suggests that others will follow, so it earns a fraction of a point.
// If none follow, the loss is that fraction of the time that the lookups took. In a cell that has a list it earns
// more, since it has already saved some of the R-tree's time.
//
// A batch that is known beforehand is sure, and earns in full, before its lookups start. A sample of it is taken
// down the tree, the cells that it pays for are divided in parallel, and so on with the sample's points in those.
// Where it pays for nothing, its credit falls back to that of past points.
//
// The first batch of a stream earns for the later ones too. Cells that were divided a little for each batch would have
// their edges read and copied many times over.

const (
	pastCredit   = 1
	listedCredit = 2
	fullCredit   = 3

	// minPoints is how many points must have come before there is a tree at all.
	minPoints = 128
	// A cell that past points have paid for gets a grid that suits this many times as many.
	foresight = 4
	// Its cost is weighed against so many points for each credit that they earned.
	repayment = 1.5
	// maxTests is the most points that one with many tests counts as.
	maxTests = 8
)

// Count notes that a point has been looked up in a cell, and divides the cell if that is now due. Tests is
// how many rows the caller had to test, each of which makes the point worth more.
func (d *Directory) Count(layer Layer, c Cell, p geom.Point, tests int) {
	t := c.tree
	if t == nil {
		if !c.Empty() {
			d.plant(layer, 1)
		}
		return
	}
	if !t.divisible(c.slot) {
		return
	}
	rate := uint64(pastCredit)
	if len(t.entries(c.slot)) > 0 {
		rate = listedCredit
	}
	earned := rate * uint64(max(min(tests, maxTests), 1))
	credit := atomic.AddUint64(t.credit(c.slot), earned)
	if isDue(credit, earned, fullCredit*t.price(c.slot)) {
		past := int(credit / earned)
		d.divide(layer, t, t.leafAt(p), demand{expected: foresight * past, paid: int(repayment * float64(rate) * float64(past))})
	}
}

// demand is the points for which a cell is divided.
type demand struct {
	expected int // how many the new grid is to suit
	paid     int // how many its cost is weighed against
}

// sure returns the demand of so many points that are about to come.
func sure(points int) demand { return demand{points, points} }

// byBoxes returns the demand for a grid that is made from the rows' boxes, without reading any edges.
func (d demand) byBoxes() demand { return demand{paid: d.paid} }

func (t *tree) divisible(s slot) bool {
	return s.kind() == listKind && t.price(s) != never && !t.full.Load()
}

// isDue reports whether a credit has reached the price with the sum that was just added. That is so for one caller
// alone. In case the cell then proves to cost more, it is due again at 4 times the price, at 16 times, and so on.
func isDue(credit, added, price uint64) bool {
	for price <= credit-added {
		price *= 4
	}
	return price <= credit
}

// plant notes points that have come while there is no tree, and makes one if they are enough. It returns the tree.
func (d *Directory) plant(layer Layer, points int) *tree {
	if d.tree.Load() == nil && d.early.Load() < minPoints && d.early.Add(int64(points)) >= minPoints {
		d.changing.RLock()
		defer d.changing.RUnlock()
		d.tree.CompareAndSwap(nil, newTree(layer))
	}
	return d.tree.Load()
}

// leaf is an undivided cell, with its place in the tree.
type leaf struct {
	square
	address uint32
	slot    slot
}

// leafAt returns the cell of a point of the root.
func (t *tree) leafAt(p geom.Point) leaf {
	x, y := t.units(p)
	s, shift := t.root, t.rootShift
	var address uint32
	for s.kind() == gridKind {
		shift -= s.gridBits()
		address = s.child(x, y, shift)
		s = t.load(address)
	}
	return leaf{squareAt(x, y, shift), address, s}
}

// divide divides a cell, if it can.
func (d *Directory) divide(layer Layer, t *tree, l leaf, points demand) {
	d.changing.RLock()
	defer d.changing.RUnlock()
	if d.tree.Load() != t || t.load(l.address) != l.slot || !t.divisible(l.slot) {
		return
	}
	v := borrowDivider(layer)
	defer v.release()
	if grid, err := v.divide(t, l.slot, l.square, points); err == nil {
		t.store(l.address, grid)
	}
}

// Expect divides the cells that a batch of n points pays for, on so many goroutines. Their lookups are then
// not to be counted. Point returns one of them, or one that is not finite where there is none. Later is how many more
// are to follow, if the batch is the first of a stream.
func (d *Directory) Expect(ctx context.Context, layer Layer, workers, n, later int, point func(i int) geom.Point) {
	t := d.plant(layer, n)
	if t == nil || t.full.Load() {
		return
	}
	const (
		minStride, usualStride = 4, 16
		smallSample            = 1 << 9
		largeSample            = 1 << 15
		bytesPerPoint          = 16
	)
	stride := max(min(n/smallSample, usualStride), n/largeSample, min(n, minStride), 1)
	if later > 0 {
		stride = max(n/largeSample, 1)
	}
	sample := make([]geom.Point, 0, n/stride)
	for i := range n / stride {
		// The offset varies, since points that come row by row of a lattice would fall in step with a fixed one.
		offset := int(uint32(i) * 0x9e3779b9 >> 16)
		if p := point(i*stride + offset%stride); t.box.Covers(p.Box()) {
			sample = append(sample, p)
		}
	}
	b := batchSample{points: sample, lists: make([]slot, len(sample)), stride: uint64(stride)}
	// Grids for more points than this would spend the memory on a part of the layer, and leave the rest unlisted.
	foreseen := min(n+int(float64(later)*spread(sample, layer)), t.budget/bytesPerPoint)
	b.weight = uint64(max(foreseen*stride/max(n, 1), 1))
	for len(b.points) > 0 && ctx.Err() == nil {
		due := b.credit(t)
		_ = parallel.Each(workers, len(due), func(i int) error { // the caller sees the context's error for itself
			credit := atomic.LoadUint64(t.credit(due[i].slot))
			d.divide(layer, t, due[i], sure(int(credit/fullCredit)))
			return ctx.Err()
		})
	}
}

// spread returns the share of a layer's box that the box of some points covers. That share of a stream is taken to fall
// as its first batch does: all of it if the points come in no order, and next to none if they are sorted by place.
func spread(points []geom.Point, layer Layer) float64 {
	whole, _, _ := layer.Size()
	if len(points) == 0 {
		return 0
	}
	part := geom.BoxAround(points).Intersection(whole)
	if part.Empty() || part.MinX == part.MaxX || part.MinY == part.MaxY {
		return 0
	}
	return (part.MaxX - part.MinX) / (whole.MaxX - whole.MinX) * ((part.MaxY - part.MinY) / (whole.MaxY - whole.MinY))
}

// batchSample is the points of a batch's sample whose cells may yet be divided.
type batchSample struct {
	points []geom.Point
	lists  []slot // the cell that each has been credited to, if any
	stride uint64 // how many points of the batch each stands for
	weight uint64 // the same, with those of later batches
}

// credit credits the points to their cells, and returns the cells that are then due, neighbours together. It
// drops the points whose cells have stayed undivided since the last time.
func (b *batchSample) credit(t *tree) (due []leaf) {
	earned := fullCredit * b.weight
	kept := 0
	var batch Batch
	for first := 0; first < len(b.points); first += BatchSize {
		points := b.points[first:min(first+BatchSize, len(b.points))]
		t.findEach(&batch, points)
		for i, p := range points {
			s := batch.slots[i]
			if !t.divisible(s) {
				continue
			}
			if s == b.lists[first+i] {
				atomic.AddUint64(t.credit(s), pastCredit*b.stride-earned)
				continue
			}
			b.points[kept] = p
			b.lists[kept] = s
			kept++
			// One point of the sample proves nothing, so the price is higher by what that earns.
			if isDue(atomic.AddUint64(t.credit(s), earned), earned, fullCredit*t.price(s)+earned) {
				if l := t.leafAt(p); l.slot == s {
					due = append(due, l)
				}
			}
		}
	}
	b.points = b.points[:kept]
	slices.SortFunc(due, func(a, b leaf) int { return cmp.Compare(a.address, b.address) })
	return slices.Compact(due)
}

// Fill divides cells as if so many points were about to fall evenly on the layer's box.
func (d *Directory) Fill(layer Layer, workers, points int) {
	t := d.plant(layer, minPoints)
	if t == nil {
		return
	}
	box, _, _ := layer.Size()
	rootSide := t.box.MaxX - t.box.MinX
	share := (box.MaxX - box.MinX) / rootSide * ((box.MaxY - box.MinY) / rootSide)
	const cells = 1 << (2 * rootBits)
	perCell := int(float64(points) / max(share*cells, 1))
	_ = parallel.Each(workers, cells, func(i int) error { // none fails
		d.fill(layer, t, t.root, square{shift: t.rootShift}, i, perCell)
		return nil
	})
}

// fill is Fill for cell i of the grid that divides q.
func (d *Directory) fill(layer Layer, t *tree, grid slot, q square, i, points int) {
	side := 1 << grid.gridBits()
	l := leaf{square: q.part(i/side, i%side, grid.gridBits()), address: grid.first() + uint32(i)}
	l.slot = t.load(l.address)
	if t.divisible(l.slot) && uint64(points) >= t.price(l.slot) {
		d.divide(layer, t, l, sure(points))
	}
	if s := t.load(l.address); s.kind() == gridKind {
		cells := 1 << (2 * s.gridBits())
		for j := range cells {
			d.fill(layer, t, s, l.square, j, points/cells)
		}
	}
}
