package processor

import (
	"context"
	"iter"
)

// Split yields the parts that the right rows divide each left row into, with [NoRow] on the right. A row that they do not
// divide comes once, without a geometry. It is an engine part, for the root package: programs use polyq.Split.
func Split(ctx context.Context, left, right *Layer, options ...Option) iter.Seq2[Piece, error] {
	return func(yield func(Piece, error) bool) {
		failure := Piece{Pair: noPair}
		j, err := newJob[Piece](left, right, Intersects, options, 0)
		if err != nil {
			yield(failure, err)
			return
		}
		j.onPair = func(w *worker, _ Pair, pieces []Piece) []Piece {
			if how, _ := w.relate(); how != disjoint {
				w.neighbours = append(w.neighbours, w.right)
			}
			return pieces
		}
		j.afterRow = func(w *worker, row int, pieces []Piece, _ int) []Piece {
			parts := w.cutter.Split(&w.left.Shape, w.takeNeighbours())
			if parts == nil {
				return append(pieces, Piece{Pair: Pair{row, NoRow}})
			}
			for _, part := range parts {
				pieces = append(pieces, Piece{Pair: Pair{row, NoRow}, Geometry: part})
			}
			return pieces
		}
		j.run(ctx, failure, yield)
	}
}
