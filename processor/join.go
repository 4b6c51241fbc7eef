package processor

import (
	"cmp"
	"context"
	"iter"
)

// Pair is a row of the left layer and a row of the right one. Either may be [NoRow].
type Pair struct{ Left, Right int }

var noPair = Pair{NoRow, NoRow}

// Join yields the pairs of rows for which "left PREDICATE right" holds.
func Join(ctx context.Context, left, right *Layer, p Predicate, options ...Option) iter.Seq2[Pair, error] {
	return func(yield func(Pair, error) bool) {
		j, err := newJob[Pair](left, right, p, options, optUnmatched)
		if err != nil {
			yield(noPair, err)
			return
		}
		setJoin(j, p)
		if pairs, ok := joinFromRight(ctx, j, p); ok {
			pairs.stream(ctx, j, yield)
			return
		}
		j.run(ctx, noPair, yield)
	}
}

// setJoin sets a job's callbacks to give the pairs for which its predicate holds.
func setJoin(j *job[Pair], p Predicate) {
	j.onPair = func(w *worker, pair Pair, pairs []Pair) []Pair {
		if w.judge(&j.rule, false) == yes {
			pairs = append(pairs, pair)
		}
		return pairs
	}
	same := func(pair Pair) Pair { return pair }
	if p == Intersects || p == CoveredBy || p == Within {
		j.pointResult = same
		j.interiorOnly = p == Within
	}
	j.keepUnmatched(same)
}

// PairGuess is a pair that may answer a join.
type PairGuess struct {
	_ struct{} // so that fields can be added

	Pair
	Sure bool // the pair is proved to answer; otherwise it may or may not
}

// ApproximateJoin is a [Join] that skips the exact test. It yields every pair that
// Join would, and some that it might.
func ApproximateJoin(ctx context.Context, left, right *Layer, p Predicate, options ...Option) iter.Seq2[PairGuess, error] {
	return func(yield func(PairGuess, error) bool) {
		j, err := newJob[PairGuess](left, right, p, options, optUnmatched)
		if err != nil {
			yield(PairGuess{Pair: noPair}, err)
			return
		}
		j.rule.boxesOnly = true
		j.onPair = func(w *worker, pair Pair, guesses []PairGuess) []PairGuess {
			if v := w.judge(&j.rule, true); v != no {
				guesses = append(guesses, PairGuess{Pair: pair, Sure: v == yes})
			}
			return guesses
		}
		j.keepUnmatched(func(pair Pair) PairGuess { return PairGuess{Pair: pair, Sure: true} })
		j.run(ctx, PairGuess{Pair: noPair}, yield)
	}
}

// newJob checks the arguments and returns a job without callbacks. The caller allows some options besides
// the filters and the predicate's own.
func newJob[T any](left, right *Layer, p Predicate, options []Option, allowed optionSet) (j *job[T], err error) {
	j = &job[T]{settings: apply(options), left: left, right: right}
	j.rule, err = j.settings.rule(p, allowed|optFilterLeft|optFilterRight)
	return j, cmp.Or(left.check(), right.check(), err)
}

// keepUnmatched carries out the option KeepUnmatched, if it was given: a left row that has no results gets
// one, which result makes from a pair with NoRow on the right.
func (j *job[T]) keepUnmatched(result func(Pair) T) {
	if !j.has(optUnmatched) {
		return
	}
	j.afterRow = func(_ *worker, row int, results []T, start int) []T {
		if len(results) == start {
			results = append(results, result(Pair{row, NoRow}))
		}
		return results
	}
}
