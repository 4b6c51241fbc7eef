package polyq

import (
	"iter"
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// JoinNearest pairs each left feature with the k right ones that are nearest to it by true distance, whatever their
// kinds of geometry: the nearest first, and equally near ones by row. Its features are those of a [Join], with a field
// "distance", which is 0 where the two intersect.
//
// It takes the options [Distance], which sets a limit, [SkipSelf], [KeepUnmatched], [Units], [Geodesic], [Where],
// [Select], [OnLeft], [OnRight], [IgnoreCRS] and [Workers].
func JoinNearest(left, right *Layer, k int, options ...Option) *Layer {
	l := newJob("JoinNearest", callJoinNearest, options, left, right)
	if l.err == nil && k < 1 {
		l.err = misuse.Errorf("k is %d; it must be 1 or more", k)
	}
	l.job = func(r *run) (*result, error) { return startNearestJoin(r, k) }
	return l
}

// SkipSelf makes [JoinNearest] leave out each pair of equal row numbers, for a layer that is joined with itself.
func SkipSelf() Option {
	return option("SkipSelf", callJoinNearest, func(s *settings) { s.skipSelf = true })
}

func startNearestJoin(r *run, k int) (*result, error) {
	p, err := r.openPairing(streamed, whole)
	if err != nil {
		return nil, err
	}
	s := &r.layer.settings
	g, err := newGauge(s, p.left.name, p.crs, s.distance)
	if err != nil {
		return nil, err
	}
	own := g.distanceOptions()
	if s.keepUnmatched {
		own = append(own, processor.KeepUnmatched())
	}
	p.reach = math.Inf(1)
	if s.distance != nil {
		if p.reach, err = g.engineDistance(s.distance); err != nil {
			return nil, err
		}
		own = append(own, processor.Distance(p.reach))
	}
	p.leftGeometry = true
	p.added = []loaders.Field{distanceField}

	asMatch := func(pair processor.NearPair) match {
		if pair.Right == processor.NoRow {
			return match{Pair: pair.Pair}
		}
		return match{Pair: pair.Pair, extra: g.output(pair.Distance, geom.Lines)}
	}
	p.matches = func(left, right *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
		options = append(options, own...)
		if !s.skipSelf {
			return mapped(processor.JoinNearest(r.ctx, left, right, k, options...), asMatch)
		}
		oneMore := mapped(processor.JoinNearest(r.ctx, left, right, min(k, right.Len())+1, options...), asMatch)
		return p.withoutSelf(oneMore, k)
	}
	err = p.measureDistances(g, "distances are")
	return p.result(), err
}

// withoutSelf yields the first k matches of each left row that are not with itself.
func (p *pairing) withoutSelf(matches iter.Seq2[match, error], k int) iter.Seq2[match, error] {
	return func(yield func(match, error) bool) {
		row := processor.NoRow
		given := 0
		finishRow := func() bool {
			if row == processor.NoRow || given > 0 || !p.layer.keepUnmatched {
				return true
			}
			return yield(match{Pair: processor.Pair{Left: row, Right: processor.NoRow}}, nil)
		}
		for m, err := range matches {
			if err != nil {
				yield(m, err)
				return
			}
			if m.Left != row {
				if !finishRow() {
					return
				}
				row = m.Left
				given = 0
			}
			if given == k || m.Right == p.leftRows.table.Offset+m.Left {
				continue
			}
			given++
			if !yield(m, nil) {
				return
			}
		}
		finishRow()
	}
}
