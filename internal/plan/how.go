package plan

import (
	"context"
	"iter"
	"math"

	"github.com/polyq/polyq/processor"
)

// How is what a join gives for the partners of a left row.
type How uint8

// The kinds of join.
const (
	Inner How = iota // a pair for each
	Outer            // likewise, or the left row alone if it has none
	Semi             // the left row alone, if it has any
	Anti             // the left row alone, if it has none
)

func (h How) keepsUnmatched() bool { return h == Outer || h == Anti }

func (h How) givesPairs() bool { return h == Inner || h == Outer }

// checkSelection returns an error if a field is selected that the join cannot have.
func (h How) checkSelection(left, right *choice) error {
	if h.givesPairs() {
		return nil
	}
	return onlyLeftSelected("a semi or anti join", left, right)
}

// options returns those that make the processor yield every left row that may be wanted.
func (h How) options() []processor.Option {
	if h.keepsUnmatched() {
		return []processor.Option{processor.KeepUnmatched()}
	}
	return nil
}

func unmatched(left int) match {
	return match{Pair: processor.Pair{Left: left, Right: noRow}, finding: math.NaN()}
}

// tested yields blocks of matches in which those that fail the conditions on pairs have lost their right rows.
func (t *pairTest) tested(j *Job, blocks iter.Seq2[matchBlock, error]) iter.Seq2[matchBlock, error] {
	if !t.given() {
		return blocks
	}
	return onWorkers(j, blocks, func(_ context.Context, block matchBlock) (matchBlock, error) {
		return block, t.part(block.left, block.right, block.matches)
	})
}

// chosen yields the matches that a kind of join keeps, given those of each left row in turn, any of which may be without a
// right row. Counted, if set, is told how many partners each left row has.
//
// A row's matches may span blocks, so a block waits for the next to show whether its last row has ended.
func (h How) chosen(blocks iter.Seq2[matchBlock, error], counted func(left, partners int)) iter.Seq2[matchBlock, error] {
	return produced(func(emit func(matchBlock) error) error {
		partners := 0
		choose := func(block matchBlock, nextLeft int) error {
			all := block.matches
			block.matches = all[:0]
			for i, m := range all {
				if m.Right != noRow {
					partners++
					if h.givesPairs() || h == Semi && partners == 1 {
						block.matches = append(block.matches, m)
					}
				}
				if i+1 < len(all) && all[i+1].Left == m.Left || i+1 == len(all) && nextLeft == m.Left {
					continue
				}
				if partners == 0 && h.keepsUnmatched() {
					block.matches = append(block.matches, m)
				}
				if counted != nil {
					counted(m.Left, partners)
				}
				partners = 0
			}
			return emit(block)
		}
		var waiting matchBlock
		err := each(blocks, func(block matchBlock) (err error) {
			if len(waiting.matches) > 0 {
				err = choose(waiting, block.matches[0].Left)
			}
			waiting = block
			return err
		})
		if err != nil || len(waiting.matches) == 0 {
			return err
		}
		return choose(waiting, noRow)
	})
}
