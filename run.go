package polyq

// A run is one pass over a layer's features, from a call such as Write to its return. It has two steps.
// First the job starts: it opens its inputs, checks their fields and coordinate systems, and returns a
// result, which knows its schema but has done no work. Only then is the output created, and the result's
// features pushed into it. A job that is another job's input has a run of its own, inside that one's.

import (
	"bufio"
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

type run struct {
	ctx      context.Context
	layer    *Layer
	report   func(done, total int) // may be nil
	stats    Stats
	cleanups []func()
	// reprojections have chosen a datum shift. The runs inside this one share the list.
	reprojections *[]*reprojection
}

// result is a job that has started.
type result struct {
	schema loaders.Schema
	// load, if set, reads and checks what the job holds in memory. A second call does nothing.
	load func() error
	// Either of these does the work, once. Only a job on two layers has writePairs.
	each       func(emit emitter) error
	writePairs func(w *bufio.Writer) error
}

// prepare meets the faults of the inputs that it can, before anything is written to a stream.
func (res *result) prepare() error {
	if res.load == nil {
		return nil
	}
	return res.load()
}

// onlyError returns a result's load, given the function that loads its one input.
func onlyError(load func() (*batch, error)) func() error {
	return func() error {
		_, err := load()
		return err
	}
}

// emitter takes a feature, whose Values it may use only until it returns. A nil emitter tells a job to count
// its results, and make no features of them.
type emitter func(row int, f loaders.Feature) error

// errEnough is how an emitter stops a job whose consumer wants no more.
var errEnough = errors.New("no more features are wanted")

func newRun(ctx context.Context, l *Layer, progress func(done, total int)) *run {
	return &run{ctx: ctx, layer: l, report: progress, reprojections: new([]*reprojection)}
}

// beginRun returns the run for a call that takes options.
func (l *Layer) beginRun(ctx context.Context, name string, c call, options []Option) (*run, settings, error) {
	if err := l.check(); err != nil {
		return nil, settings{}, err
	}
	s, err := configure(name, c, options)
	return newRun(ctx, l, s.progress), s, err
}

func (r *run) atEnd(cleanup func()) { r.cleanups = append(r.cleanups, cleanup) }

func (r *run) end() {
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
	if r.layer != nil {
		r.layer.log.record(&r.stats)
	}
}

func (r *run) progress(done, total int) {
	if r.report != nil {
		r.report(done, total)
	}
}

// engineOptions returns what every call of the processor is given.
func (r *run) engineOptions() []processor.Option {
	return []processor.Option{processor.Workers(r.layer.workers), processor.Record(&r.stats.Stats)}
}

// start starts the layer's job. For a layer that is no job, or whose result is in memory, that is to copy its rows.
func (r *run) start() (*result, error) {
	if r.layer.job != nil && r.layer.cache.table() == nil {
		return r.layer.job(r)
	}
	return r.copyRows(r.layer)
}

// copyRows starts the job that gives the rows of a layer as they are.
func (r *run) copyRows(l *Layer) (*result, error) {
	in, err := r.open(l, streamed)
	if err != nil {
		return nil, err
	}
	each := func(emit emitter) error {
		for b, err := range in.batches() {
			if err != nil {
				return err
			}
			if err := drain(r, b.rowsWithoutError, b.emitRows(emit)); err != nil {
				return err
			}
			r.progress(b.end(), max(b.end(), in.rows))
		}
		return nil
	}
	return &result{schema: in.schema(), each: each}, nil
}

// drainSize is how many results are written between two readings of the clock.
const drainSize = 256

// drain counts the results of a query and, unless write is nil, writes them. It times the two apart.
func drain[T any](r *run, results iter.Seq2[T, error], write func(T) error) error {
	var pending []T
	began := time.Now()
	flush := func() error {
		addTime(&r.stats.Query, began)
		began = time.Now()
		for _, result := range pending {
			if err := write(result); err != nil {
				return err
			}
		}
		pending = pending[:0]
		addTime(&r.stats.Write, began)
		began = time.Now()
		return r.ctx.Err()
	}
	for result, err := range results {
		if err != nil {
			return err
		}
		r.stats.Features++
		if write == nil {
			continue
		}
		pending = append(pending, result)
		if len(pending) == drainSize {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
}

// emitAs returns what drain needs to emit each result as a feature, or nil if results are only counted.
func emitAs[T any](emit emitter, feature func(T) (loaders.Feature, error)) func(T) error {
	if emit == nil {
		return nil
	}
	return func(result T) error {
		f, err := feature(result)
		if err != nil {
			return err
		}
		return emit(processor.NoRow, f)
	}
}

// mapped converts the results of a query.
func mapped[From, To any](results iter.Seq2[From, error], convert func(From) To) iter.Seq2[To, error] {
	return func(yield func(To, error) bool) {
		for result, err := range results {
			if !yield(convert(result), err) {
				return
			}
		}
	}
}

// tables yields the features of a result in batches, and at least one batch.
func (res *result) tables(yield func(*loaders.Table, error) bool) {
	table := &loaders.Table{Schema: res.schema}
	err := res.each(func(_ int, f loaders.Feature) error {
		if table.Len() == batchRows {
			if !yield(table, nil) {
				return errEnough
			}
			table = &loaders.Table{Schema: res.schema, Offset: table.Offset + table.Len()}
		}
		f.Values = slices.Clone(f.Values)
		appendFeature(table, f)
		return nil
	})
	if !errors.Is(err, errEnough) {
		yield(table, err)
	}
}

func appendFeature(t *loaders.Table, f loaders.Feature) {
	t.Geometries = append(t.Geometries, f.Geometry)
	t.Rows = append(t.Rows, f.Values)
	if t.HasIDs {
		t.IDs = append(t.IDs, f.ID)
	}
}

// failed returns a query that yields only an error.
func failed[T any](err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) { yield(*new(T), err) }
}
