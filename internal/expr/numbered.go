package expr

import "slices"

// Numbered returns the condition that a row has one of some numbers in its layer. They must be in order. It is for one pass
// over the rows: any two such conditions are [Condition.Equal].
func Numbered(numbers []int) *Condition {
	return &Condition{program: program{noun: "condition", given: "(some row numbers)"}, root: numbered(numbers)}
}

type numbered []int

func (numbered) within(func(*field) Bounds) truth { return anything }

func (n numbered) test(e *evaluation, rows []int, out []truth) {
	for i, row := range rows {
		_, found := slices.BinarySearch(n, e.batch.Number(row))
		out[i] = truthOf(found)
	}
}

// sift searches only among the numbers that the batch may have, which are often none.
func (n numbered) sift(e *evaluation, rows []int, answer truth, possible bool) []int {
	if b := e.batch; b.Numbers == nil {
		first, _ := slices.BinarySearch(n, b.First)
		end, _ := slices.BinarySearch(n, b.First+b.Len)
		n = n[first:end]
	}
	if len(n) == 0 && no.may(answer) != possible {
		return nil
	}
	return siftByTest(e, n, rows, answer, possible)
}
