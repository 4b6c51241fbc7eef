package plan

import (
	"iter"

	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// Overlay is the verb that cuts two layers by each other.
type Overlay struct {
	Mode    cut.Mode
	Measure bool // give the size of each intersection in place of its geometry
}

// wholeLeft reports whether the rest of each right feature is wanted, which depends on every left one.
func (v Overlay) wholeLeft() bool { return v.Mode == cut.Union || v.Mode == cut.SymmetricDifference }

func (v Overlay) onlyNearLeft() bool { return v.Mode == cut.Intersection || v.Mode == cut.Clip }

// Bind opens the two layers.
func (v Overlay) Bind(j *Job) (Input, error) {
	wholeLeft := v.wholeLeft()
	s, err := j.openSides(Access(wholeLeft), Held, nil)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s, wholeLeft: wholeLeft, onlyNearLeft: v.onlyNearLeft(), onlyNearRight: !wholeLeft}, rightPieces: wholeLeft}
	if v.Measure {
		return p.measureOverlaps(j, nil)
	}
	j.warnOfUnusedUnits()
	slivers, warn, err := j.sliverOptions(s.left.Describe().Name, s.crs)
	if err != nil {
		return nil, err
	}
	p.atEnd = append(p.atEnd, func(_, right geom.Box) { warn(right) })
	p.matches = func(c *chunkPair) iter.Seq2[match, error] {
		return converted(processor.Overlay(j.ctx, c.leftIndex, c.rightIndex, v.Mode, append(c.options, slivers...)...), matchOfPiece)
	}
	return p.result(j), nil
}

func matchOfPiece(piece processor.Piece) match { return match{Pair: piece.Pair, piece: piece.Geometry} }
