package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/cluster/internal/cells"
	"github.com/polyq/polyq/cluster/internal/part"
	"github.com/polyq/polyq/internal/geom"
)

// Route sends a placed feature to the partitions that its window touches. If those are several, each gets its part,
// and one where it has no point gets nothing. Only a feature that cannot be divided goes whole to them all, and so
// must its partners wherever they may meet it.
func (w *Worker) Route(it Item, side Side, send func(partition int, it Item)) error {
	box := it.box()
	window := w.window(box, side)
	touched := w.plan.Cells.Touched(window)
	if len(touched) == 1 || !w.divides(&it, box) {
		for _, partition := range touched {
			send(partition, it)
		}
		return nil
	}

	wholly := w.nearUndivided(window, 1-side)
	for _, partition := range wholly {
		send(partition, it)
	}
	label, whole, err := w.takeApart(&it, side)
	if err != nil {
		return err
	}
	narrow := func(p *part.Part, cell geom.Box) (*part.Part, bool) { return p.Within(w.window(cell, side)) }
	cells.Spread(w.plan.Cells, window, whole, narrow, func(partition int, p *part.Part) {
		if _, sent := slices.BinarySearch(wholly, partition); !sent {
			send(partition, Item{Label: label, Part: p})
		}
	})
	return nil
}

// divides reports whether a feature with this box can go as parts in this job.
func (w *Worker) divides(it *Item, box geom.Box) bool { return w.globe == nil && it.divisible(box) }

// nearUndivided returns, in order, the partitions where a window meets a feature of a side that cannot be divided.
func (w *Worker) nearUndivided(window geom.Box, side Side) (partitions []int) {
	for _, box := range w.undivided[side] {
		if box.Intersects(window) {
			partitions = append(partitions, w.plan.Cells.Touched(box.Intersection(window))...)
		}
	}
	slices.Sort(partitions)
	return slices.Compact(partitions)
}

// takeApart returns a divisible item as a part, and the label that goes with that.
func (w *Worker) takeApart(it *Item, side Side) (Label, *part.Part, error) {
	label := it.Label
	if it.Part != nil {
		return label, it.Part, nil
	}
	shape, err := geom.NewShape(it.Geometry)
	if err == nil && w.summary != nil && w.summary.wantsSize(side) {
		label.Size, err = w.summary.query.SizeOf(&w.cutter, shape)
	}
	if err != nil {
		return label, nil, w.rowError(side, it.Row, err)
	}
	label.Hash = hashOf(shape)
	return label, part.Of(shape), nil
}

func hashOf(s *geom.Shape) uint32 {
	var hash uint64
	mix := func(word uint64) { hash = (hash ^ hash>>32 ^ word) * 0x9e3779b97f4a7c15 } // 2⁶⁴ over the golden ratio
	mix(uint64(s.Dimension()))
	for _, path := range s.Paths() {
		mix(uint64(len(path)))
		for _, p := range path {
			mix(math.Float64bits(p.X))
			mix(math.Float64bits(p.Y))
		}
	}
	return uint32(hash >> 32)
}

func (q *Question) rowError(side Side, row int, err error) error {
	return fmt.Errorf("%s: row %d: %w", q.Names[side], row, err)
}
