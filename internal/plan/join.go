package plan

import (
	"iter"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// Join is the verb that pairs the rows for which a predicate holds.
type Join struct {
	Predicate                           processor.Predicate
	KeepUnmatched, Largest, Approximate bool
}

// Bind opens the two layers.
func (v Join) Bind(j *Job) (Input, error) {
	s, err := j.openSides(Streamed, Held, nil)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s, onlyNearLeft: !v.KeepUnmatched, onlyNearRight: true}, leftGeometry: true}
	var own []processor.Option
	if v.KeepUnmatched {
		own = append(own, processor.KeepUnmatched())
	}
	if v.Largest {
		return p.measureOverlaps(j, append(own, processor.Largest()))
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
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		options := slices.Concat(c.options, own)
		if v.Approximate {
			guesses := processor.ApproximateJoin(j.ctx, c.leftIndex, c.rightIndex, v.Predicate, options...)
			return converted(guesses, func(g processor.PairGuess) match { return match{Pair: g.Pair, finding: sureness(g.Sure)} })
		}
		pairs := processor.Join(j.ctx, c.leftIndex, c.rightIndex, v.Predicate, options...)
		return converted(pairs, func(pair processor.Pair) match { return match{Pair: pair} })
	}
	return p.result(j), nil
}

// reachBy makes the sweep reach as far as the job's distance, and returns the processor's options for that.
func (s *sweep) reachBy(j *Job) ([]processor.Option, error) {
	g, reach, err := j.gaugeDistance(s.left.Describe().Name, s.crs, j.Distance)
	if err != nil {
		return nil, err
	}
	s.measureDistances(j, g, reach, "the distance is")
	return append(g.distanceOptions(), processor.Distance(reach)), nil
}

// measureDistances has the sweep search in the coordinates that a gauge measures distances in. What says in a warning
// which distances they are.
func (s *sweep) measureDistances(j *Job, g *gauge, reach float64, what string) {
	s.distances = *g
	s.reach = reach
	if g.surface != nil {
		s.reach = math.Inf(1) // extents that are far apart on the map may be neighbours on the ellipsoid
	}
	s.atEnd = append(s.atEnd, func(left, right geom.Box) {
		if left.Empty() {
			left = right
		}
		j.warnOfMeasures(g, what, geom.Lines, left)
	})
}

// warnOfSizes has the sweep warn if the sizes of what the two sides share are not what they seem.
func (s *sweep) warnOfSizes(j *Job, g *gauge, dimension geom.Dimension) {
	if dimension == geom.Points {
		j.warnOfUnusedUnits()
		return
	}
	s.atEnd = append(s.atEnd, func(left, right geom.Box) {
		j.warnOfMeasures(g, "each "+sizeName(dimension)+" is", dimension, left.Intersection(right))
	})
}

// measureOverlaps returns the pairs that share something, with its size. That is in the lower dimension of the two
// layers, so a pair of a still lower one has the size 0.
func (p *pairing) measureOverlaps(j *Job, own []processor.Option) (Input, error) {
	g, err := p.gauge(j, nil)
	if err != nil {
		return nil, err
	}
	dimension, err := sharedDimension(p.left.Describe(), p.right.Describe())
	if err != nil {
		return nil, err
	}
	p.added = []column.Field{{Name: sizeName(dimension), Type: column.Float}}
	p.warnOfSizes(j, g, dimension)
	own = append(own, g.engineOptions()...)
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		overlaps := processor.Measure(j.ctx, c.leftIndex, c.rightIndex, append(c.options, own...)...)
		return converted(overlaps, func(o processor.Overlap) match {
			if o.Dimension != dimension {
				return match{Pair: o.Pair}
			}
			return match{Pair: o.Pair, finding: g.output(o.Size, dimension)}
		})
	}
	return p.result(j), nil
}
