package plan

// Geometry that streams is checked here, a batch at a time. That of a table is checked by its index (table.go).

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/cut"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/flaws"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/processor"
)

// onlyThoseNear follows a count of invalid features that is not of all rows.
const onlyThoseNear = ", counting only those that the job came near"

// onlyThoseRead follows the count of a job that was stopped early, as by a limit.
const onlyThoseRead = ", counting only those that were read before the job stopped"

// taskVertices is how many vertices a worker checks or measures at a time.
const taskVertices = 1 << 16

// A checker applies a policy to one geometry after another.
type checker struct {
	policy     processor.Policy
	cutter     cut.Cutter
	unfollowed meridian.Rule // see Schema
	copied     bool          // likewise
}

func newChecker(ctx context.Context, policy processor.Policy) *checker {
	return &checker{policy: policy, cutter: cut.Cutter{Cancelled: func() bool { return ctx.Err() != nil }}}
}

// flawOf returns why a geometry is not valid, or nil. The error is for one that is too large to tell.
func flawOf(f column.Flat) (*geom.Flaw, error) {
	if f.Form() == 0 || f.Form() == column.Point && len(f.XY) == 1 && geom.PointOf(f.XY[0]).Finite() {
		return nil, nil
	}
	w := geom.BorrowWorkspace()
	defer w.Release()
	_, err := w.Valid(f.Orb())
	if flaw, ok := errors.AsType[*geom.Flaw](err); ok {
		return flaw, nil
	}
	return nil, err
}

// check returns the flaw of a geometry, if it has one, and then what replaces it.
func (c *checker) check(given column.Flat) (replacement orb.Geometry, flaw *geom.Flaw, err error) {
	if c.policy == processor.Trust {
		return nil, nil, nil
	}
	flaw, err = flawOf(given)
	if flaw != nil && flaw.Reason != geom.NotFinite && c.copied && hasUprightEdge(given) {
		return nil, nil, nil
	}
	if flaw != nil {
		given, flaw, err = flawOfCopy(c.unfollowed, given, flaw)
	}
	switch {
	case flaw == nil || c.policy == processor.Skip:
	case c.policy == processor.Repair:
		replacement, err = c.cutter.Repair(given.Orb())
	default:
		err = flaw
	}
	return replacement, flaw, err
}

// A checkedBatch is a batch with what a policy has made of it.
type checkedBatch struct {
	given, used *column.Batch // the same rows, less any that are skipped
	flaws       []flawedRow
	count       flaws.Count
}

type flawedRow struct {
	number int
	*geom.Flaw
}

// check applies a policy to batches that have their geometry and the wanted parts.
func (j *Job) check(s *Schema, policy processor.Policy, batches Stream, wanted column.Parts) iter.Seq2[*checkedBatch, error] {
	wanted.Geometry = true
	work := func(ctx context.Context, b *column.Batch) (*checkedBatch, error) {
		c := newChecker(ctx, policy)
		c.unfollowed = s.unfollowed
		c.copied = s.copied
		checked, err := c.checkBatch(b, wanted)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		}
		return checked, nil
	}
	return timed(j.Run, &j.stats.Validate, onWorkers(j, byVertices(batches, taskVertices, 0), work))
}

// CheckBatch applies a policy to a batch that has its geometry and the wanted parts. It returns the rows as a job uses
// them, and what it found.
func CheckBatch(ctx context.Context, policy processor.Policy, b *column.Batch, wanted column.Parts) (*column.Batch, flaws.Count, error) {
	checked, err := newChecker(ctx, policy).checkBatch(b, wanted)
	if err != nil {
		return nil, flaws.Count{}, err
	}
	return checked.used, checked.count, nil
}

func (c *checker) checkBatch(b *column.Batch, wanted column.Parts) (*checkedBatch, error) {
	checked := &checkedBatch{given: b, used: b}
	var invalid []int
	var replacements column.Geometries
	for row := range b.Len {
		if p, isPoint := b.Geometry.Point(row); isPoint && geom.PointOf(p).Finite() {
			continue
		}
		given := b.Geometry.At(row)
		replacement, flaw, err := c.check(given)
		if err == nil && flaw == nil {
			continue
		}
		if err == nil {
			err = replacements.Build(func(to *column.Flat) error { return drape.AppendLike(to, replacement, given) })
		}
		if err != nil {
			return nil, &processor.RowError{Row: b.Number(row), Err: err}
		}
		invalid = append(invalid, row)
		checked.flaws = append(checked.flaws, flawedRow{b.Number(row), flaw})
		checked.count.AddInvalid(b.Number(row), flaw, given.Orb(), replacement)
	}
	switch {
	case len(invalid) == 0:
	case c.policy == processor.Skip:
		checked.given = b.Take(allBut(b.Len, invalid), wanted)
		checked.used = checked.given
	default:
		checked.used = withGeometry(b, b.Geometry.Replace(invalid, &replacements))
	}
	return checked, nil
}

// checkAndWarn is check by the node's own policy, with the warnings of what that found. Partial says that the batches
// may not be all of the node's.
func (j *Job) checkAndWarn(s *Schema, batches Stream, wanted column.Parts, partial bool) iter.Seq2[*checkedBatch, error] {
	return produced(func(emit func(*checkedBatch) error) error {
		var count flaws.Count
		err := each(j.check(s, s.policy, batches, wanted), func(checked *checkedBatch) error {
			count.Add(checked.count, 0)
			return emit(checked)
		})
		counted := scope(partial)
		if errors.Is(err, errEnough) {
			counted = onlyThoseRead
		}
		s.log.addInvalid(count.Warnings(s.Name, s.policy, counted), !partial && err == nil)
		return err
	})
}

// scope returns what follows a count of invalid features.
func scope(partial bool) string {
	if partial {
		return onlyThoseNear
	}
	return ""
}

// allBut returns the numbers below n that are not among some, which are in order.
func allBut(n int, some []int) (others []int) {
	for i := range n {
		if len(some) > 0 && some[0] == i {
			some = some[1:]
			continue
		}
		others = append(others, i)
	}
	return others
}

// withGeometry returns the rows of a batch with other geometries.
func withGeometry(b *column.Batch, geometries column.Geometries) *column.Batch {
	changed := *b
	changed.Geometry = geometries
	return &changed
}

// dimensionOf returns that of a geometry, which may be nil.
func dimensionOf(g orb.Geometry) geom.Dimension {
	if geom.CountVertices(g) == 0 {
		return geom.Nothing
	}
	return geom.Dimension(g.Dimensions())
}
