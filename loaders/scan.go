package loaders

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// Scan yields, in order, the wanted parts of the rows that meet all the conditions. A batch has at least one row, and
// up to about column.BatchBytes. Rows that miss the windows may be left out. To break out of the loop, or to cancel the
// context, stops the workers.
//
// However the scan ends, warn, which may be nil, gets the warnings of what it has decoded. Those of a resident file are
// in its header instead.
func (f *File) Scan(ctx context.Context, wanted column.Parts, conditions []*expr.Condition, windows []orb.Bound,
	warn func(...Warning),
) iter.Seq2[*column.Batch, error] {
	return func(yield func(*column.Batch, error) bool) {
		if err := f.acquire(); err != nil {
			yield(nil, err)
			return
		}
		defer f.release()
		p, err := f.startScan(ctx, wanted, conditions, windows)
		if err != nil {
			yield(nil, f.fail(err))
			return
		}
		err = p.each(ctx, func(pieces []*column.Batch) error {
			for _, b := range pieces {
				if !yield(b, nil) {
					return errStopped
				}
			}
			return nil
		})
		if warn != nil && len(p.warnings) > 0 {
			warn(publicWarnings(f.in.name, p.warnings)...)
		}
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, f.fail(err))
		}
	}
}

var errStopped = errors.New("the loop has ended")

func (f *File) startScan(ctx context.Context, wanted column.Parts, conditions []*expr.Condition, windows []orb.Bound) (*pass[[]*column.Batch], error) {
	l, err := f.settle(ctx, 0)
	if err != nil {
		return nil, err
	}
	wanted.IDs = wanted.IDs && l.header.HasIDs
	request := driver.Request{Parts: wanted, Windows: windows, Conditions: conditions}
	for _, c := range conditions {
		request.Parts = request.With(c.Columns()...)
	}
	source, err := l.scan(ctx, request)
	if err != nil {
		return nil, err
	}
	return newPass(source, f.in.workers, func(b *record.Batch) ([]*column.Batch, error) {
		selected, err := l.selectFrom(&b.Batch, wanted, conditions)
		if err != nil {
			return nil, err
		}
		return slices.Collect(selected.Split(column.BatchBytes)), nil
	}), nil
}

// selectFrom returns just the wanted parts of the rows of a batch that meet the conditions.
func (l *layer) selectFrom(b *column.Batch, wanted column.Parts, conditions []*expr.Condition) (*column.Batch, error) {
	parts := partsOf(b, &l.header.Schema, wanted)
	if len(conditions) == 0 || b.Len == 0 {
		return parts, nil
	}
	rows, err := filter(conditions, b)
	if err != nil || len(rows) == b.Len {
		return parts, err
	}
	taken := parts.Take(rows, wanted)
	if !l.resident && 2*len(rows) < b.Len { // or they would keep the rest in memory
		taken.Compact()
	}
	return taken, nil
}

// partsOf returns a batch of a schema with just the wanted parts of another.
func partsOf(b *column.Batch, schema *column.Schema, wanted column.Parts) *column.Batch {
	parts := column.NewBatch(schema)
	parts.Len = b.Len
	parts.First = b.First
	parts.Numbers = b.Numbers
	parts.Borrow(b, wanted)
	return parts
}

// filter is expr.Filter, with an error whose row inFile knows.
func filter(conditions []*expr.Condition, b *column.Batch) ([]int, error) {
	rows, err := expr.Filter(conditions, b)
	if failed, ok := errors.AsType[*expr.RowError](err); ok {
		return nil, record.At(failed.Row, 0, failed.Err)
	}
	return rows, err
}
