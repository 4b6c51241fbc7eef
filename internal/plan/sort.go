package plan

// A sort packs each row behind its key, and leaves the rest to package sorter. Workers sort the batches and unpack the
// result, and the merge between them runs on the caller's goroutine.
//
// Under a limit, few of the rows are wanted. If they come from a file, a first pass therefore sorts just their numbers. The
// second asks for the rows that have won, as a condition, so that a scan decodes as little of the others as it can.

import (
	"context"
	"encoding/binary"
	"iter"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/sorter"
)

// SortBytes is how much of its rows a sort holds in memory. Tests lower it.
var SortBytes = 128 << 20

// Sort is the step that puts rows in order.
type Sort struct {
	step
	Keys string // a list of fields or expressions, each of which may be followed by ASC or DESC
}

// Bind opens the input, and checks the keys.
func (v Sort) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	given := in.Describe()
	s := &sorting{job: j, schema: &given.Schema}
	items := given.itemsOf(v.Keys)
	if len(items) == 0 {
		return nil, misuse.Errorf("a sort needs a field or an expression to sort by")
	}
	if given.hasLostItsFields() { // and so has no rows
		return in, nil
	}
	s.descending = make([]bool, len(items))
	for i, item := range items {
		if !given.has(item) {
			items[i], s.descending[i] = expr.CutOrder(item)
		}
		if isConstant(in, items[i]) { // in SQL, 2 would stand for the second field
			return nil, misuse.Errorf("%.200q is the same for every row, so it sorts nothing; name a field", items[i])
		}
	}
	if s.keyed, s.keys, err = j.withExpressions(in, items...); err != nil {
		return nil, err
	}
	s.read = j.stepReader(s.keyed)
	n := j.rearranged(in, func(wanted column.Parts) Stream { return s.firstRows(wanted, math.MaxInt) })
	n.dimension = given.dimension
	return &sorted{j.keep(n, j.cache()), s}, nil
}

// isConstant reports whether a text is an expression that reads nothing of a node's rows.
func isConstant(in Node, text string) bool {
	if in.Describe().has(text) {
		return false
	}
	x, err := compileExpression(in, text)
	return err == nil && len(x.Columns()) == 0 && len(x.Measures()) == 0
}

// sorted is the input that a Sort gives. A Limit asks it for just the first rows.
type sorted struct {
	Input
	*sorting
}

// A sorting is a Sort in one run.
type sorting struct {
	job    *Job
	schema *column.Schema // of the result

	keyed      Input             // the input, with a last field for each key that is an expression
	read       func(Need) Stream // its batches, counted
	keys       []int             // the fields of keyed
	descending []bool            // by key
}

// firstRows yields the wanted parts of the rows in order, up to a limit.
func (s *sorting) firstRows(wanted column.Parts, limit int) Stream {
	from := s.keyed.Describe()
	need := Need{Parts: wanted.With(s.keys...)}
	if limit >= from.rows || from.fromJob || !s.job.layer.inputs[0].onlyReads() {
		return s.inOrder(s.read(need), wanted, limit)
	}
	return produced(func(emit func(*column.Batch) error) error {
		numbers, err := s.firstNumbers(limit)
		if err != nil {
			return err
		}
		need.Conditions = []*expr.Condition{expr.Numbered(numbers)}
		return each(s.inOrder(firstRows(s.keyed.Batches(need), len(numbers)), wanted, limit), emit)
	})
}

// firstNumbers returns those of the rows that sort first, from the least number up.
func (s *sorting) firstNumbers(limit int) (numbers []int, err error) {
	batches := s.read(s.keyed.Describe().lightNeed(column.Parts{}.With(s.keys...)))
	pack := func(b *column.Batch, to []byte, row int) []byte {
		return binary.AppendUvarint(to, uint64(b.Number(row)))
	}
	err = each(s.merged(batches, limit, pack), func(run sorter.Run) error {
		for packed := range run.Payloads() {
			number, _ := binary.Uvarint(packed)
			numbers = append(numbers, int(number))
		}
		return nil
	})
	slices.Sort(numbers)
	return numbers, err
}

// inOrder sorts batches that have the keys and the wanted parts.
func (s *sorting) inOrder(batches Stream, wanted column.Parts, limit int) Stream {
	pack := func(b *column.Batch, to []byte, row int) []byte { return b.AppendPacked(to, row, wanted) }
	return onWorkers(s.job, s.merged(batches, limit, pack), func(_ context.Context, run sorter.Run) (*column.Batch, error) {
		b := column.NewBatch(s.schema)
		for i := range b.Columns {
			if wanted.Has(i) {
				b.Columns[i].Grow(run.Len())
			}
		}
		for packed := range run.Payloads() {
			b.Unpack(packed, wanted)
		}
		return b, nil
	})
}

// merged yields what a function packs of the first rows, in order.
func (s *sorting) merged(batches Stream, limit int, pack func(b *column.Batch, to []byte, row int) []byte) iter.Seq2[sorter.Run, error] {
	j := s.job
	runs := onWorkers(j, batches, func(_ context.Context, b *column.Batch) (sorter.Run, error) {
		keys := make([]sorter.Key, len(s.keys))
		for i, field := range s.keys {
			keys[i] = sorter.Key{Column: b.Column(field), Descending: s.descending[i]}
		}
		return sorter.NewRun(keys, b.Len, limit, func(to []byte, row int) []byte { return pack(b, to, row) }), nil
	})
	return produced(func(emit func(sorter.Run) error) error {
		if limit == 0 {
			return nil
		}
		merger := sorter.New(limit, SortBytes)
		defer merger.Close()
		if err := each(runs, func(run sorter.Run) error { return merger.Add(j.ctx, run) }); err != nil {
			return err
		}
		return merger.Finish(j.ctx, column.BatchBytes/2, emit)
	})
}
