package plan

// The nearest rows that meet a condition on pairs are found in rounds. A round asks the processor for some of the nearest
// whatever the condition says, and tests those a column at a time. A left row is done if enough of them pass, or if there
// are no more. The others go to the next round, which asks for several times as many.
//
// That alone would go through the whole right layer for a row whose candidates all fail. But left rows that agree in the
// fields which the condition reads have the same partners. Once a round would cost such a class more than to test every
// right row, that is done instead, and the class searches an index of just its partners.

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/processor"
)

const (
	roundGrowth = 4
	// testsPerNeighbour is about how many pairs can be tested and indexed in the time that it takes to find a neighbour.
	testsPerNeighbour = 4
)

// A nearestSearch yields the k nearest right rows of each left row of a chunk.
type nearestSearch func(c *chunkPair, k int) iter.Seq2[match, error]

// conditionalNearest is the search for one chunk.
type conditionalNearest struct {
	*pairing
	job    *Job
	chunk  *chunkPair
	search nearestSearch
	k      int
	found  []match // of the left rows that are done, in order for each row
}

// nearestWhere yields the k nearest partners of each left row of a chunk, and each row that has none if the join keeps those.
func (p *pairing) nearestWhere(j *Job, c *chunkPair, k int, search nearestSearch) iter.Seq2[match, error] {
	return produced(func(emit func(match) error) error {
		rights := c.rightIndex.Len()
		n := &conditionalNearest{pairing: p, job: j, chunk: c, search: search, k: min(k, max(rights, 1))}
		pending, err := c.left.rows()
		for asked := n.k + 1; len(pending) > 0 && err == nil; asked *= roundGrowth {
			if pending, err = n.round(pending, asked); err == nil {
				pending, err = n.searchDearClasses(pending, asked*roundGrowth)
			}
		}
		if err != nil {
			return err
		}
		if !p.how.keepsUnmatched() {
			n.found = slices.DeleteFunc(n.found, func(m match) bool { return m.Right == noRow })
		}
		slices.SortStableFunc(n.found, func(a, b match) int { return cmp.Compare(a.Left, b.Left) })
		return each(listed(n.found), emit)
	})
}

// round looks among so many of the nearest of some left rows, and returns those that are not done.
func (n *conditionalNearest) round(rows []int, asked int) (pending []int, err error) {
	wanted := make([]bool, n.chunk.leftIndex.Len())
	for _, row := range rows {
		wanted[row] = true
	}
	c := &chunkPair{left: n.chunk.left, right: n.chunk.right, leftIndex: n.chunk.leftIndex, rightIndex: n.chunk.rightIndex}
	c.options = append(slices.Clip(n.chunk.options), processor.KeepUnmatched(), processor.FilterLeft(func(row int) bool { return wanted[row] }))
	if asked > n.k+1 {
		c.options = append(c.options, processor.Progress(nil)) // the first round has reported it
	}

	var own []match // the candidates of one left row
	finishRow := func() {
		row, exhausted := own[0].Left, len(own) < asked
		own = slices.DeleteFunc(own, func(m match) bool { return m.Right == noRow })
		switch {
		case len(own) < n.k && !exhausted:
			pending = append(pending, row)
		case len(own) == 0:
			n.found = append(n.found, unmatched(row))
		default:
			n.found = append(n.found, own[:min(len(own), n.k)]...)
		}
		own = own[:0]
	}
	err = each(n.test.tested(n.job, c.blocks(n.search(c, asked))), func(block matchBlock) error {
		for _, m := range block.matches {
			if len(own) > 0 && own[0].Left != m.Left {
				finishRow()
			}
			own = append(own, m)
		}
		return nil
	})
	if err == nil && len(own) > 0 {
		finishRow()
	}
	return pending, err
}

// searchDearClasses does the classes of some left rows for which it would cost too much to ask for so many of the nearest.
// It returns the other rows.
func (n *conditionalNearest) searchDearClasses(rows []int, asked int) (pending []int, err error) {
	classes, err := n.classesOf(rows)
	if err != nil {
		return nil, err
	}
	classes = slices.DeleteFunc(classes, func(class []int) bool {
		cheap := len(class)*asked*testsPerNeighbour < n.chunk.rightIndex.Len()
		if cheap {
			pending = append(pending, class...)
		}
		return cheap
	})
	if len(classes) == 0 {
		return pending, nil
	}
	rights, err := n.chunk.right.rows()
	if err != nil {
		return nil, err
	}
	withPartners := func(_ context.Context, class []int) (rows [2][]int, err error) {
		rows[leftSide] = class
		rows[rightSide], err = n.test.partnersOf(n.chunk, class[0], rights)
		return rows, err
	}
	return pending, each(onWorkers(n.job, listed(classes), withPartners), n.searchAmong)
}

// classesOf groups left rows by the values that the condition reads.
func (n *conditionalNearest) classesOf(rows []int) (classes [][]int, err error) {
	columns, _, err := n.test.columnsOf(leftSide, n.chunk.left.take, rows)
	if err != nil {
		return nil, err
	}
	numbers := map[string]int{}
	var key []byte
	for i, row := range rows {
		key = key[:0]
		for at, field := range n.test.fields {
			if field.side == leftSide {
				key = columns[at].Stored(i).AppendTagged(key)
			}
		}
		class, known := numbers[string(key)]
		if !known {
			class = len(classes)
			numbers[string(key)] = class
			classes = append(classes, nil)
		}
		classes[class] = append(classes[class], row)
	}
	return classes, nil
}

// searchAmong finds the nearest of some right rows for each of some left ones.
func (n *conditionalNearest) searchAmong(rows [2][]int) error {
	if len(rows[rightSide]) == 0 {
		for _, row := range rows[leftSide] {
			n.found = append(n.found, unmatched(row))
		}
		return nil
	}
	left, leftErr := n.indexOf(n.left, n.chunk.left, rows[leftSide])
	right, rightErr := n.indexOf(n.right, n.chunk.right, rows[rightSide])
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return err
	}
	c := &chunkPair{leftIndex: left, rightIndex: right, options: n.job.engineOptions(processor.KeepUnmatched())}
	return each(n.search(c, n.k), func(m match) error {
		m.Left = rows[leftSide][m.Left]
		if m.Right != noRow {
			m.Right = rows[rightSide][m.Right]
		}
		n.found = append(n.found, m)
		return nil
	})
}

// indexOf returns an index of just some rows of an input's table.
func (n *conditionalNearest) indexOf(in Input, t *Table, rows []int) (*processor.Layer, error) {
	b, err := t.take(rows, column.Parts{Geometry: true})
	if err != nil {
		return nil, err
	}
	if t, err = n.job.chunkOf(in.Describe(), b); err != nil {
		return nil, err
	}
	return n.job.searchable(&n.distances, t)
}
