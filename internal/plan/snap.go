package plan

import (
	"iter"
	"math"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/snap"
	"github.com/polyq/polyq/processor"
)

// snapBy makes an overlay reach as far as the job's distance and count what it moves, and returns the processor's options.
func (p *pairing) snapBy(j *Job) ([]processor.Option, error) {
	g, err := j.gauge(j.Measuring, p.either(), geom.Lines)
	if err != nil {
		return nil, err
	}
	distance, err := g.Distance(*j.Distance)
	p.reach = distance
	p.snapped = true
	if g.Surface != nil {
		p.reach = math.Inf(1) // on the map
	}
	tally := new(snap.Tally)
	p.countMoves = func() {
		vertices, area := tally.Totals()
		j.noteMoves(g, vertices, area)
	}
	return append(sizeOptions(g), processor.Snap(distance, tally)), err
}

// measurePieces returns the pairs of an overlay with the sizes of their pieces in place of those, as measureOverlaps does.
func (p *pairing) measurePieces(j *Job, chosen *geom.Dimension) (Input, error) {
	dimension, g, err := p.addSizeField(j, chosen)
	if err != nil {
		return nil, err
	}
	pieces := p.matches
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		return produced(func(emit func(match) error) error {
			return each(pieces(c), func(m match) error {
				area, length, err := sizeOf(g.Surface, m.piece)
				if err != nil {
					return c.left.errorAt(m.Left, err)
				}
				size := [...]float64{float64(geom.CountVertices(m.piece)), length, area}[dimension]
				return emit(match{Pair: m.Pair, finding: g.Output(size, dimension)})
			})
		})
	}
	return p.result(j), nil
}
