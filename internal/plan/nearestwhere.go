package plan

// The nearest rows that meet a condition on pairs are found in rounds. A round asks the processor for some of the nearest
// whatever the condition says, and tests those a column at a time. A left row is done if enough of them pass, or if there
// are no more. The others go to the next round, which asks for several times as many.
//
// That alone would go through the whole right layer for a row whose candidates all fail. But left rows that agree in the
// fields which the condition reads have the same partners, and likewise on the right. Once a round would cost a left class
// more than to test it with the right ones, that is done instead, and it searches an index of just its partners. Where the
// condition asks for equal fields, only the right classes that have those are tested, and where it asks for a greater
// number, only those that have one.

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
	testsPerNeighbour = 16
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

	buckets map[string][]rowClass // the classes of the right rows, by rank; nil until they are needed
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
			n.found = slices.DeleteFunc(n.found, match.isUnmatched)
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
		own = slices.DeleteFunc(own, match.isUnmatched)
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

// searchDearClasses puts some left rows into classes. Where it is cheaper to find a class's partners and search only those
// than to ask for so many of the nearest of each of its rows, it does that. It returns the rows of the other classes.
func (n *conditionalNearest) searchDearClasses(rows []int, asked int) (pending []int, err error) {
	budget := func(rows []int) int { return len(rows) * asked * testsPerNeighbour }
	if budget(rows) < n.chunk.rightIndex.Len() {
		return rows, nil
	}
	if n.buckets == nil {
		if err := n.classifyRight(); err != nil {
			return nil, err
		}
	}
	classes, err := n.test.classify(leftSide, n.chunk.left.take, rows)
	if err != nil {
		return nil, err
	}
	type verdict struct {
		rows, partners []int
		dear           bool
	}
	judge := func(_ context.Context, left rowClass) (verdict, error) {
		rights := n.buckets[left.bucket]
		tooLow, _ := slices.BinarySearchFunc(rights, left, compareRanks)
		rights = rights[tooLow:]
		if budget(left.rows) < len(rights) {
			return verdict{rows: left.rows}, nil
		}
		partners, err := n.partnersAmong(left, rights)
		return verdict{left.rows, partners, budget(left.rows) >= len(partners)}, err
	}
	err = each(onWorkers(n.job, listed(classes), judge), func(v verdict) error {
		if v.dear {
			return n.searchAmong(v.rows, v.partners)
		}
		pending = append(pending, v.rows...)
		return nil
	})
	return pending, err
}

func compareRanks(a, b rowClass) int { return cmp.Compare(a.rank, b.rank) }

func (n *conditionalNearest) classifyRight() error {
	rows, err := n.chunk.right.rows()
	if err != nil {
		return err
	}
	classes, err := n.test.classify(rightSide, n.chunk.right.take, rows)
	slices.SortStableFunc(classes, compareRanks)
	n.buckets = map[string][]rowClass{}
	for _, class := range classes {
		n.buckets[class.bucket] = append(n.buckets[class.bucket], class)
	}
	return err
}

// partnersAmong returns the rows of those right classes that meet the conditions with a left one.
func (n *conditionalNearest) partnersAmong(left rowClass, rights []rowClass) (partners []int, err error) {
	firsts := make([]int, len(rights))
	for i := range rights {
		firsts[i] = rights[i].rows[0]
	}
	passed, err := n.test.passing(n.chunk.left.take, n.chunk.right.take, slices.Repeat(left.rows[:1], len(firsts)), firsts)
	for _, i := range passed {
		partners = append(partners, rights[i].rows...)
	}
	return partners, err
}

// searchAmong finds the nearest of some right rows for each of some left ones.
func (n *conditionalNearest) searchAmong(lefts, rights []int) error {
	if len(rights) == 0 {
		for _, row := range lefts {
			n.found = append(n.found, unmatched(row))
		}
		return nil
	}
	slices.Sort(rights) // equally near ones go by row
	left, leftErr := n.indexOf(n.left, n.chunk.left, lefts)
	right, rightErr := n.indexOf(n.right, n.chunk.right, rights)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return err
	}
	c := &chunkPair{leftIndex: left, rightIndex: right, options: n.job.engineOptions(processor.KeepUnmatched())}
	return each(n.search(c, n.k), func(m match) error {
		m.Left = lefts[m.Left]
		if m.Right != noRow {
			m.Right = rights[m.Right]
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
