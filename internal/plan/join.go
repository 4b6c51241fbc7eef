package plan

import (
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// Join is the verb that pairs the rows for which a predicate holds.
type Join struct {
	Predicate            processor.Predicate
	How                  How
	Largest, Approximate bool
}

func (Join) testsPairs() bool { return true }

// Bind opens the two layers.
func (v Join) Bind(j *Job) (Input, error) {
	s, err := j.openSides(Streamed, Held, v.How.checkSelection)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s, onlyNearLeft: !v.How.keepsUnmatched(), onlyNearRight: true}, leftGeometry: true, how: v.How}
	own := v.How.options()
	if v.Largest {
		return p.measureOverlaps(j, nil, append(own, processor.Largest())...)
	}
	j.warnOfUnusedUnits()
	if j.Distance != nil {
		reaching, err := p.reachBy(j)
		if err != nil {
			return nil, err
		}
		own = append(own, reaching...)
	}
	if v.Approximate {
		p.added = []column.Field{sureField}
	}
	p.untested = p.test.given() && !v.Approximate
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		if v.Approximate {
			options := slices.Concat(p.test.beforehand(c), own)
			guesses := processor.ApproximateJoin(j.ctx, c.leftIndex, c.rightIndex, v.Predicate, options...)
			return converted(guesses, func(g processor.PairGuess) match { return match{Pair: g.Pair, finding: sureness(g.Sure)} })
		}
		pairs := processor.Join(j.ctx, c.leftIndex, c.rightIndex, v.Predicate, slices.Concat(c.options, own)...)
		return converted(pairs, func(pair processor.Pair) match { return match{Pair: pair} })
	}
	return p.result(j), nil
}

// reachBy makes the sweep reach as far as the job's distance, and returns the processor's options for that.
func (s *sweep) reachBy(j *Job) ([]processor.Option, error) {
	g, err := s.gauge(j, geom.Lines)
	if err != nil {
		return nil, err
	}
	return s.measureDistances(g, j.Distance)
}

// measureDistances has the sweep search by a gauge, up to a limit that may be nil. It returns the processor's options.
func (s *sweep) measureDistances(g *units.Gauge, limit *units.Distance) (options []processor.Option, err error) {
	s.distances = *g
	options, s.reach, err = distanceOptions(g, limit)
	return options, err
}

// measureOverlaps returns the pairs that share something, with its size. Unless a dimension is chosen, that is in the lower
// of the two layers', so a pair that shares only something still lower has the size 0.
func (p *pairing) measureOverlaps(j *Job, chosen *geom.Dimension, own ...processor.Option) (_ Input, err error) {
	dimension, g, err := p.addSizeField(j, chosen)
	if err != nil {
		return nil, err
	}
	if chosen != nil {
		own = append(own, processor.Dimension(dimension))
	}
	own = append(own, sizeOptions(g)...)
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		overlaps := processor.Measure(j.ctx, c.leftIndex, c.rightIndex, append(p.test.beforehand(c), own...)...)
		return converted(overlaps, func(o processor.Overlap) match {
			if o.Dimension != dimension {
				return match{Pair: o.Pair}
			}
			return match{Pair: o.Pair, finding: g.Output(o.Size, dimension)}
		})
	}
	return p.result(j), nil
}

// addSizeField gives the pairs a field for the size of what they share, and returns its dimension and its gauge.
func (p *pairing) addSizeField(j *Job, chosen *geom.Dimension) (dimension geom.Dimension, g *units.Gauge, err error) {
	if chosen != nil {
		dimension = *chosen
	} else if dimension, err = sharedDimension(p.left.Describe(), p.right.Describe()); err != nil {
		return 0, nil, err
	}
	p.added = []column.Field{sizeField(dimension, j.Unit)}
	if dimension == geom.Points {
		j.warnOfUnusedUnits()
	}
	g, err = p.gauge(j, dimension)
	return dimension, g, err
}
