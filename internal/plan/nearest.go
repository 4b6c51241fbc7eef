package plan

import (
	"iter"
	"math"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/wording"
	"github.com/polyq/polyq/processor"
)

// JoinNearest is the verb that pairs each left row with the K right ones that are nearest to it.
type JoinNearest struct {
	K                       int
	KeepUnmatched, SkipSelf bool
}

// Bind opens the two layers.
func (v JoinNearest) Bind(j *Job) (Input, error) {
	if left, right := j.layer.inputs[0], j.layer.inputs[1]; v.SkipSelf && !sameRows(left, right) {
		return nil, misuse.Errorf("%s is for a layer that is joined with itself, and %s and %s are two layers",
			wording.Option("polyq.SkipSelf", "--skip-self"), left.Name(), right.Name())
	}
	s, err := j.openSides(Streamed, Held, nil)
	if err != nil {
		return nil, err
	}
	g, err := j.gauge(j.Measuring, s.either(), geom.Lines)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s}, leftGeometry: true, added: []column.Field{distanceField}}
	own, err := p.measureDistances(g, j.Distance)
	if err != nil {
		return nil, err
	}
	if v.KeepUnmatched {
		own = append(own, processor.KeepUnmatched())
	}

	nearest := func(c *chunkPair, k int) iter.Seq2[match, error] {
		pairs := processor.JoinNearest(j.ctx, c.leftIndex, c.rightIndex, k, append(c.options, own...)...)
		return converted(pairs, func(pair processor.NearPair) match {
			if pair.Right == noRow {
				return unmatched(pair.Left)
			}
			return match{Pair: pair.Pair, finding: g.Output(pair.Distance, geom.Lines)}
		})
	}
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		if v.SkipSelf {
			return v.withoutSelf(c, nearest(c, min(v.K, c.rightIndex.Len())+1))
		}
		return nearest(c, v.K)
	}
	return p.result(j), nil
}

func unmatched(left int) match {
	return match{Pair: processor.Pair{Left: left, Right: noRow}, finding: math.NaN()}
}

// withoutSelf yields the first K matches of each left row that are not with the right row of the same number.
func (v JoinNearest) withoutSelf(c *chunkPair, matches iter.Seq2[match, error]) iter.Seq2[match, error] {
	return produced(func(emit func(match) error) error {
		row, given := noRow, 0
		finishRow := func() error {
			if row == noRow || given > 0 || !v.KeepUnmatched {
				return nil
			}
			return emit(unmatched(row))
		}
		err := each(matches, func(m match) error {
			if m.Left != row {
				if err := finishRow(); err != nil {
					return err
				}
				row, given = m.Left, 0
			}
			if given == v.K || m.Right != noRow && c.right.number(m.Right) == c.left.number(m.Left) {
				return nil
			}
			given++
			return emit(m)
		})
		if err != nil {
			return err
		}
		return finishRow()
	})
}
