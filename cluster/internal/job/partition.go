package job

import (
	"context"

	"github.com/polyq/polyq/cluster/internal/cells"
	"github.com/polyq/polyq/cluster/internal/part"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// Each pair takes one of three ways, and every partition that has both features agrees on which:
//
//   - If both are whole, and one lies in this partition alone or cannot be divided, the processor answers. It does so
//     in the partition that holds the lowest corner of what the left window and the right box share.
//   - Otherwise they are compared as parts. If all that the two boxes share lies in this partition, so does all the
//     evidence, and the pair is settled here.
//   - If not, the evidence goes to the pair's own key, to be settled with that of the other partitions.

// member is an item in a partition.
type member struct {
	Item
	window    geom.Box // of the whole feature
	inland    bool     // it is in no other partition
	undivided bool     // it cannot go as parts
	index     *part.Index
}

// forProcessor reports whether a pair takes the first way.
func forProcessor(a, b *member) bool {
	return a.Part == nil && b.Part == nil && (a.inland || b.inland || a.undivided || b.undivided)
}

// partition is the right side of one, and where its output goes.
type partition struct {
	*Worker
	number int
	cell   geom.Box
	emit   func(Result)
	report func(Finding)

	rights     []member
	all, parts *packed.Tree // of rights, and of those that are not whole
	wholes     []*member    // the rows of layer
	layer      *Layer
	candidates []int
}

// Partition emits the results that a partition owns, and reports its findings about the pairs that it shares with others.
func (w *Worker) Partition(ctx context.Context, number int, lefts, rights []Item, emit func(Result), report func(Finding)) error {
	if len(lefts) == 0 || len(rights) == 0 {
		return nil
	}
	p := &partition{Worker: w, number: number, cell: w.plan.Cells.Boxes[number], emit: emit, report: report}
	if err := p.setRights(rights); err != nil {
		return err
	}
	var inland []Item
	for _, it := range lefts {
		if err := ctx.Err(); err != nil {
			return err
		}
		left := p.newMember(it, Left)
		if left.inland {
			inland = append(inland, it)
		} else if err := p.answerOwned(ctx, &left); err != nil {
			return err
		}
		if err := p.compareAll(&left); err != nil {
			return err
		}
	}
	return w.Answer(ctx, inland, p.layer, emit)
}

func (p *partition) newMember(it Item, side Side) member {
	box := it.box()
	m := member{Item: it, window: p.window(box, side)}
	if it.Part == nil {
		m.inland = cells.HoldsAll(p.cell, m.window)
		m.undivided = !p.divides(&it, box)
	}
	return m
}

func (p *partition) setRights(items []Item) (err error) {
	p.rights = make([]member, len(items))
	boxes := make([]geom.Box, len(items))
	var wholes []Item
	for i, it := range items {
		p.rights[i] = p.newMember(it, Right)
		boxes[i] = p.rights[i].window.Intersection(p.cell)
		if it.Part == nil {
			wholes = append(wholes, it)
			p.wholes = append(p.wholes, &p.rights[i])
		}
	}
	p.all = packed.New(boxes)
	partBoxes := make([]geom.Box, len(items))
	for i, it := range items {
		partBoxes[i] = geom.EmptyBox()
		if it.Part != nil {
			partBoxes[i] = boxes[i]
		}
	}
	p.parts = packed.New(partBoxes)
	p.layer, err = NewLayer(wholes)
	return err
}

// answerOwned has the processor answer for a left feature that other partitions have too.
func (p *partition) answerOwned(ctx context.Context, left *member) error {
	if left.Part != nil {
		return nil
	}
	owned := processor.FilterRight(func(row int) bool {
		right := p.wholes[row]
		shared := left.window.Intersection(right.window)
		return forProcessor(left, right) && cells.Holds(p.cell, geom.Point{X: shared.MinX, Y: shared.MinY})
	})
	return p.Answer(ctx, []Item{left.Item}, p.layer, p.emit, owned, processor.Workers(1))
}

// compareAll compares a left feature with those of its candidates that are not for the processor.
func (p *partition) compareAll(left *member) error {
	if left.undivided {
		return nil
	}
	tree := p.all
	if left.inland {
		tree = p.parts
	}
	box := left.box()
	p.candidates = tree.Search(p.candidates[:0], spatialindex.Intersects, left.window.Intersection(p.cell))
	for _, row := range p.candidates {
		right := &p.rights[row]
		if forProcessor(left, right) || right.undivided || !p.boxesAllow(box, right.window) {
			continue
		}
		if err := p.compare(left, right); err != nil {
			return err
		}
	}
	return nil
}

func (p *partition) compare(left, right *member) error {
	for side, m := range [2]*member{left, right} {
		if m.index == nil {
			label, whole, err := p.takeApart(&m.Item, Side(side))
			if err != nil {
				return err
			}
			m.Label = label
			m.index = part.NewIndex(whole)
		}
	}
	a, b := left.index, right.index
	evidence, meet := part.Compare(a, b, p.cell, p.detail(min(a.Dimension, b.Dimension)))
	if !meet && (p.predicate() != processor.DWithin || !part.Near(a, b, p.limit)) {
		return nil
	}
	f := Finding{Left: left.Label, Right: right.Label, Partition: p.number, Evidence: evidence}
	if cells.HoldsAll(p.cell, left.window.Intersection(right.window)) {
		return p.Settle(&f, p.emit)
	}
	p.report(f)
	return nil
}
