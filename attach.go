package polyq

import (
	"iter"
	"math"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/processor"
)

// Attach gives attributes to a join or an overlay that was worked out elsewhere, as by package cluster. It
// returns what [Join] or [Overlay] would. The pieces must come in the order of their left rows, and one
// without a geometry gets that of its left feature. They are not asked for until both layers have been
// checked and the output is open. It takes the option [IgnoreCRS].
func Attach(left, right *Layer, pieces iter.Seq2[processor.Piece, error], options ...Option) *Layer {
	l := newJob("Attach", callAttach, options, left, right)
	if pieces == nil {
		l.err = misuse.Errorf("Attach was given no pieces")
	}
	l.job = func(r *run) (*result, error) { return startAttach(r, pieces) }
	return l
}

func startAttach(r *run, pieces iter.Seq2[processor.Piece, error]) (*result, error) {
	p, err := r.openPairing(streamed, streamed)
	if err != nil {
		return nil, err
	}
	p.left.withoutFlaws = true // whoever made the pieces has told of them
	p.right.policy = Trust
	if err := p.keepRightAttributes(); err != nil {
		return nil, err
	}
	queue := &pieceQueue{rightRows: p.rightRows.count()}
	var stop func()
	queue.next, stop = iter.Pull2(pieces)
	r.atEnd(stop)

	p.leftGeometry = true
	p.reach = math.Inf(1)
	p.matches = func(left, _ *processor.Layer, _ []processor.Option) iter.Seq2[match, error] {
		return queue.take(left.Len())
	}
	p.finish = queue.checkEmpty
	return p.result(), nil
}

// keepRightAttributes reads the right layer, and keeps none of its geometry.
func (p *pairing) keepRightAttributes() error {
	table, err := p.right.attributes(p.right.batches())
	if err != nil {
		return err
	}
	index, err := processor.New(nil)
	p.rightRows = &batch{&indexedRows{index: index, table: table}, allPlaces(table.Fields)}
	return err
}

// pieceQueue deals pieces out to the batches of the left layer.
type pieceQueue struct {
	next      func() (processor.Piece, error, bool)
	held      *processor.Piece // the first that belongs to a later batch
	offset    int              // the first left row of the next batch
	rightRows int
}

// take yields the pieces of the next batch, which has so many rows.
func (q *pieceQueue) take(rows int) iter.Seq2[match, error] {
	first := q.offset
	q.offset += rows
	return func(yield func(match, error) bool) {
		for {
			piece, err := q.peek()
			if err != nil {
				yield(match{}, err)
				return
			}
			if piece == nil || piece.Left >= first+rows {
				return
			}
			q.held = nil
			m := cut(*piece)
			if m.Left != processor.NoRow {
				m.Left -= first
			}
			if piece.Left != processor.NoRow && m.Left < 0 {
				err = misuse.Errorf("the piece of left row %d is out of order", piece.Left)
			}
			if !yield(m, err) {
				return
			}
		}
	}
}

// peek returns the next piece, or nil after the last.
func (q *pieceQueue) peek() (*processor.Piece, error) {
	if q.held != nil {
		return q.held, nil
	}
	piece, err, more := q.next()
	switch {
	case err != nil || !more:
		return nil, err
	case piece.Right < processor.NoRow || piece.Right >= q.rightRows:
		return nil, misuse.Errorf("a piece names right row %d, and there are %d", piece.Right, q.rightRows)
	}
	q.held = &piece
	return q.held, nil
}

func (q *pieceQueue) checkEmpty() error {
	if q.held != nil {
		return misuse.Errorf("a piece names left row %d, and there are %d", q.held.Left, q.offset)
	}
	return nil
}
