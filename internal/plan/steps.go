package plan

// A step is a verb that only chooses or arranges what its input has: Filter, Drop, Explode, Sort, Limit. It tests no
// geometry, so its input is read as the step itself is (edges.go), and the job below it still reports the progress.

import (
	"errors"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/processor"
)

// step is embedded in such a verb.
type step struct{}

func (step) isStep() {}

// isStep reports whether the layer's verb is a step.
func (l *Layer) isStep() bool {
	_, is := l.verb.(interface{ isStep() })
	return is
}

// stepReader returns the function by which a step reads its input. It counts the rows, unless the job below does.
func (j *Job) stepReader(in Input) func(Need) Stream {
	if j.counts {
		return in.Batches
	}
	return func(need Need) Stream { return j.read(in, need) }
}

// rearranged returns the node of a step that makes rows of its input's, which are numbered anew. Produce is as in [Result].
func (j *Job) rearranged(in Input, produce func(wanted column.Parts) Stream) *result {
	j.counts = true
	n := &result{Schema: *in.Describe(), job: j, produce: produce}
	n.Name = j.Name
	n.policy = processor.Trust // the input has applied its own
	n.fromJob = !n.hasLostItsFields()
	n.indexed, n.filtered = false, false
	n.extent = geom.EmptyBox()
	n.dimension = j.scanForDimensionWithin(n, in)
	return n
}

// Limit is the step that keeps the first rows, and then stops the work.
type Limit struct {
	step
	Rows int
}

// Bind opens the input.
func (v Limit) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, Streamed)
	if err != nil {
		return nil, err
	}
	read := j.stepReader(in)
	first := func(wanted column.Parts) Stream {
		if inOrder, ok := in.(*sorted); ok {
			return inOrder.firstRows(wanted, v.Rows)
		}
		return firstRows(read(Need{Parts: wanted}), v.Rows)
	}
	return j.keep(j.rearranged(in, first), j.cache()), nil
}

// firstRows yields so many rows of a stream, and draws no batch after the last of them.
func firstRows(batches Stream, rows int) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		left := rows
		if left == 0 {
			return nil
		}
		err := each(batches, func(b *column.Batch) error {
			b = b.Slice(0, min(b.Len, left))
			left -= b.Len
			if err := emit(b); err != nil || left > 0 {
				return err
			}
			return errEnough
		})
		if errors.Is(err, errEnough) {
			return nil
		}
		return err
	})
}

// Drop is the step that leaves out some fields. It shares its input's index.
type Drop struct {
	step
	Fields []string
}

// Bind opens the input, and finds the fields.
func (v Drop) Bind(j *Job) (Input, error) {
	in, err := j.Open(0, j.access)
	if err != nil {
		return nil, err
	}
	dropped := newChoice(in)
	if err := choose(Selection{Fields: v.Fields}, dropped); err != nil {
		return nil, err
	}
	rest := newChoice(in)
	rest.selects = true
	rest.columns = slices.DeleteFunc(column.UpTo(len(in.Describe().Fields)), func(field int) bool { return slices.Contains(dropped.columns, field) })
	p := rest.projection()
	p.HasIDs = p.HasIDs && !slices.Contains(dropped.columns, column.Key)
	return &selected{p, in}, nil
}
