package plan

// A join by key that streams its right side finds the pairs in the order of their right rows. But those of any join come in
// the order of their left rows. So it sorts them, each with what is wanted of its right row, and a sort's memory is bounded.

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/processor"
)

// holdingLeft finds the pairs of all left rows at once.
func (k *keyJoin) holdingLeft(leftParts, rightParts column.Parts, do pairsFunc) error {
	left, err := k.hold(leftSide, leftParts)
	if err != nil {
		return err
	}
	schema := k.right.Describe().Schema
	at := len(schema.Fields)
	schema.Fields = append(slices.Clip(schema.Fields), leftRowField, rightRowField)

	found := k.test.tested(k.job, k.rightCandidates(left, rightParts))
	pairs := onWorkers(k.job, found, func(_ context.Context, block matchBlock) (*column.Batch, error) {
		lefts, rights := rowsOf(slices.DeleteFunc(block.matches, match.isUnmatched))
		b, err := block.right(rights, rightParts)
		if err == nil {
			b.Columns = append(b.Columns[:at:at], numberColumn(leftRowField, lefts), numberColumn(rightRowField, b.Numbers))
		}
		return b, err
	})
	byLeft := sorting{job: k.job, schema: &schema, keys: []int{at}, descending: []bool{false}}
	sorted := byLeft.inOrder(inBudget(pairs), rightParts.With(at, at+1), math.MaxInt)
	return do(left.rows, sortedMatches(left.rows, &schema, sorted))
}

// inBudget cuts the batches that have grown by repeating large rows, and leaves out the empty ones.
func inBudget(batches Stream) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		return each(batches, func(b *column.Batch) error {
			return each(listed(slices.Collect(b.Split(2*column.BatchBytes))), emit)
		})
	})
}

// rightCandidates streams the right rows, and yields the pairs whose keys match.
func (k *keyJoin) rightCandidates(left *keyTable, wanted column.Parts) iter.Seq2[matchBlock, error] {
	skipsRepeats := k.oneWillDo() && !slices.Contains(k.kinds, asValue)
	return produced(func(emit func(matchBlock) error) error {
		met := make([]bool, left.rows.Len) // by the first left row of a key
		return each(k.lookUp(left, wanted), func(right lookedUp) error {
			for row, first := range right.first {
				if skipsRepeats && first != noRow {
					if met[first] {
						right.first[row] = noRow
					}
					met[first] = true
				}
			}
			return each(converted(k.candidates(right, left), turned), emit)
		})
	})
}

// turned returns the pairs of a block with their sides exchanged.
func turned(block matchBlock) matchBlock {
	pairs := slices.DeleteFunc(block.matches, match.isUnmatched)
	for i := range pairs {
		pairs[i].Left, pairs[i].Right = pairs[i].Right, pairs[i].Left
	}
	return matchBlock{matches: pairs, left: block.right, right: block.left}
}

// sortedMatches yields a match for each sorted right row, and one for each left row that has none. The last two fields of a right
// row are its left row and its own number.
func sortedMatches(left *column.Batch, schema *column.Schema, sorted Stream) iter.Seq2[matchBlock, error] {
	return produced(func(emit func(matchBlock) error) error {
		var matches []match
		next := 0 // the first left row that has no match yet
		passTo := func(end int) {
			for ; next < end; next++ {
				matches = append(matches, unmatched(next))
			}
		}
		flush := func(right *column.Batch) error {
			for some := range slices.Chunk(matches, longestBlock) {
				if err := emit(matchBlock{matches: some, left: takerOf(left), right: takerOf(right)}); err != nil {
					return err
				}
			}
			return nil
		}
		err := each(sorted, func(right *column.Batch) error {
			lefts, numbers := right.Columns[len(right.Columns)-2].Ints, right.Columns[len(right.Columns)-1].Ints
			right.Numbers = make([]int, right.Len)
			matches = make([]match, 0, right.Len)
			for row := range right.Len {
				right.Numbers[row] = int(numbers[row])
				pair := processor.Pair{Left: int(lefts[row]), Right: row}
				passTo(pair.Left)
				matches = append(matches, match{Pair: pair})
				next = pair.Left + 1
			}
			return flush(right)
		})
		if err != nil {
			return err
		}
		matches = nil
		passTo(left.Len)
		return flush(column.NewBatch(schema))
	})
}
