package plan

import (
	"iter"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// JoinNearest is the verb that pairs each left row with the K right ones that are nearest to it.
type JoinNearest struct {
	K   int
	How How
}

func (JoinNearest) testsPairs() bool { return true }

// Bind opens the two layers.
func (v JoinNearest) Bind(j *Job) (Input, error) {
	s, err := j.openSides(Streamed, Held, v.How.checkSelection)
	if err != nil {
		return nil, err
	}
	g, err := j.gauge(j.Measuring, s.either(), geom.Lines)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s}, leftGeometry: true, how: v.How, added: []column.Field{distanceField}}
	own, err := p.measureDistances(g, j.Distance)
	if err != nil {
		return nil, err
	}
	own = append(own, v.How.options()...)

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
		if p.test.given() {
			return p.nearestWhere(j, c, v.K, nearest)
		}
		return nearest(c, v.K)
	}
	return p.result(j), nil
}
