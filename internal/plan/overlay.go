package plan

import (
	"iter"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/processor"
)

// Overlay is the verb that cuts two layers by each other. The job's distance, if it has one, is that of snapping.
type Overlay struct {
	Mode    cut.Mode
	Measure bool // give the size of each intersection in place of its geometry
	// Dimension, if set, is which of what each pair shares is kept.
	Dimension *geom.Dimension
}

// wholeLeft reports whether the rest of each right feature is wanted, which depends on every left one.
func (v Overlay) wholeLeft() bool { return v.Mode == cut.Union || v.Mode == cut.SymmetricDifference }

func (v Overlay) testsPairs() bool { return v.Mode == cut.Intersection }

func (v Overlay) onlyNearLeft() bool { return v.Mode == cut.Intersection || v.Mode == cut.Clip }

// onlyLeftFields reports whether each piece is of one left row and of no single right one.
func (v Overlay) onlyLeftFields() bool { return v.Mode == cut.Difference || v.Mode == cut.Clip }

// checkSelection returns an error if a field is selected that the pieces cannot have.
func (v Overlay) checkSelection(left, right *choice) error {
	if !v.onlyLeftFields() {
		return nil
	}
	return onlyLeftSelected("the mode "+string(v.Mode), left, right)
}

// onlyLeftSelected returns an error, which names a job, if a field is selected that only the right side has.
func onlyLeftSelected(job string, left, right *choice) error {
	for _, at := range right.columns {
		name := right.from.Describe().Field(at).Name
		if _, err := left.projection().find(name); err != nil {
			return misuse.Errorf("%s gives only the left layer's fields, and %s is the right one's", job, name)
		}
	}
	return nil
}

// Bind opens the two layers.
func (v Overlay) Bind(j *Job) (Input, error) {
	wholeLeft := v.wholeLeft()
	s, err := j.openSides(Access(wholeLeft), Held, v.checkSelection)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s, wholeLeft: wholeLeft, onlyNearLeft: v.onlyNearLeft(), onlyNearRight: !wholeLeft}, rightPieces: wholeLeft}
	p.onlyShared = v.onlyNearLeft()
	p.onlyLeftFields = v.onlyLeftFields()
	if v.Measure && j.Distance == nil {
		return p.measureOverlaps(j, v.Dimension)
	}
	own, err := j.sliverOptions(s.either())
	if err != nil {
		return nil, err
	}
	if j.Distance != nil {
		snapping, err := p.snapBy(j)
		if err != nil {
			return nil, err
		}
		own = append(own, snapping...)
	}
	if v.Dimension != nil {
		own = append(own, processor.Dimension(*v.Dimension))
	}
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		return converted(processor.Overlay(j.ctx, c.leftIndex, c.rightIndex, v.Mode, append(p.test.beforehand(c), own...)...), matchOfPiece)
	}
	if v.Measure {
		return p.measurePieces(j, v.Dimension)
	}
	j.warnOfUnusedUnits()
	return p.result(j), nil
}

func matchOfPiece(piece processor.Piece) match { return match{Pair: piece.Pair, piece: piece.Geometry} }
