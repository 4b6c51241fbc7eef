package plan

import (
	"cmp"
	"iter"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/processor"
)

// Attach is the verb that gives attributes to pieces that were made elsewhere. They come in the order of their left rows.
type Attach struct {
	Pieces iter.Seq2[processor.Piece, error]
}

// Bind opens the two layers.
func (v Attach) Bind(j *Job) (Input, error) {
	s, err := j.openSides(Streamed, Streamed, nil)
	if err != nil {
		return nil, err
	}
	p := &pairing{sweep: sweep{sides: s}, leftGeometry: true, rightPieces: true}
	return p.gathered(j, func(left, right column.Parts) iter.Seq2[matchBlock, error] {
		return produced(func(emit func(matchBlock) error) error { return v.deal(j, s, left, right, emit) })
	}), nil
}

// deal hands the pieces out to the batches of the left layer. It gives no warning of invalid features, since whoever
// made the pieces has.
func (v Attach) deal(j *Job, s sides, leftParts, rightParts column.Parts, emit func(matchBlock) error) error {
	leftSchema, rightSchema := s.left.Describe(), s.right.Describe()
	rightParts.Geometry = leftParts.Geometry
	rightBatches, err := collect(converted(s.right.Batches(Need{Parts: rightParts, AsGiven: true}), dropFlatGeometry))
	if err != nil {
		return err
	}
	right := column.Concat(&rightSchema.Schema, rightBatches)

	leftParts.Geometry = true
	checked := j.check(leftSchema, leftSchema.policy, s.left.Batches(Need{Parts: leftParts, AsGiven: true}), leftParts)
	nextLeft, stop := iter.Pull2(nonEmpty(converted(checked, func(b *checkedBatch) *column.Batch { return b.used })))
	defer stop()
	left, err, more := nextLeft()
	if err != nil {
		return err
	}
	if !more {
		left = column.NewBatch(&leftSchema.Schema)
	}
	sides := drape.Sides{Left: drape.LayerOf(&left.Geometry), Right: drape.LayerOf(&right.Geometry)}

	return each(inBlocks(inOrder(v.Pieces), match.vertices), func(matches []match) error {
		for len(matches) > 0 {
			for rows := endOf(left); matches[0].Left >= rows; rows = endOf(left) {
				if left, err, more = nextLeft(); err != nil || !more {
					return cmp.Or(err, misuse.Errorf("a piece names left row %d, and there are %d", matches[0].Left, rows))
				}
				sides.Left = drape.LayerOf(&left.Geometry)
			}
			end := slices.IndexFunc(matches, func(m match) bool { return m.Left >= endOf(left) })
			if end < 0 {
				end = len(matches)
			}
			if err := findRows(matches[:end], left, right); err != nil {
				return err
			}
			some := slices.Clone(matches[:end]) // since workers read them after this call
			if err := emit(matchBlock{some, takerOf(left), takerOf(right), sides}); err != nil {
				return err
			}
			j.reportRows(leftSchema, endOf(left), endOf(left))
			matches = matches[end:]
		}
		return nil
	})
}

// dropFlatGeometry lets go of the geometries of a batch, unless pieces may take heights or measures from them.
func dropFlatGeometry(b *column.Batch) *column.Batch {
	if b.Geometry.Ordinates() != 0 {
		return b
	}
	return withGeometry(b, column.NoGeometries(b.Geometry.Len()))
}

// inOrder yields pieces as matches, and an error for one whose left row comes before that of an earlier one.
func inOrder(pieces iter.Seq2[processor.Piece, error]) iter.Seq2[match, error] {
	return produced(func(emit func(match) error) error {
		last := 0
		return each(pieces, func(piece processor.Piece) error {
			if piece.Left != noRow && piece.Left < last {
				return misuse.Errorf("the piece of left row %d is out of order", piece.Left)
			}
			last = max(last, piece.Left)
			return emit(matchOfPiece(piece))
		})
	})
}

// findRows replaces the layers' numbers in some matches by the rows of two batches.
func findRows(matches []match, left, right *column.Batch) error {
	for i, m := range matches {
		var found bool
		if matches[i].Left, found = rowOf(left, m.Left); !found {
			return misuse.Errorf("a piece names left row %d, which the layer leaves out", m.Left)
		}
		if matches[i].Right, found = rowOf(right, m.Right); !found {
			return misuse.Errorf("a piece names right row %d, and there are %d", m.Right, endOf(right))
		}
	}
	return nil
}

// rowOf returns the row of a batch that has a number, which may be noRow.
func rowOf(b *column.Batch, number int) (row int, found bool) {
	switch {
	case number == noRow:
		return noRow, true
	case b.Numbers != nil:
		return slices.BinarySearch(b.Numbers, number)
	}
	return number - b.First, b.First <= number && number < b.First+b.Len
}

// endOf returns the number after that of a batch's last row.
func endOf(b *column.Batch) int {
	if b.Len == 0 {
		return 0
	}
	return b.Number(b.Len-1) + 1
}

func takerOf(b *column.Batch) taker {
	return func(rows []int, wanted column.Parts) (*column.Batch, error) { return b.Share(rows, wanted), nil }
}
