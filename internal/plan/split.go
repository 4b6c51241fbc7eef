package plan

import (
	"iter"

	"github.com/polyq/polyq/processor"
)

// Split is the verb that divides each feature of one layer by the lines of another.
type Split struct{}

// Bind opens the two layers.
func (Split) Bind(j *Job) (Input, error) {
	s, err := j.openSides(Streamed, Held, func(left, right *choice) error { return onlyLeftSelected("a split", left, right) })
	if err != nil {
		return nil, err
	}
	j.warnOfUnusedUnits()
	p := &pairing{sweep: sweep{sides: s, onlyNearRight: true}, leftGeometry: true, onlyLeftFields: true}
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		return converted(processor.Split(j.ctx, c.leftIndex, c.rightIndex, c.options...), matchOfPiece)
	}
	return p.result(j), nil
}
