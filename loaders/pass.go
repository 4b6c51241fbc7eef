package loaders

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/loaders/internal/driver"
	"github.com/polyq/polyq/loaders/internal/record"
)

// A pass is one reading of a source from start to end. Its workers decode batches ahead, and make a T of each.
type pass[T any] struct {
	source   driver.Source
	finish   func(*record.Batch) (T, error)
	queue    *parallel.Queue[outcome[T]]
	rest     record.Job // of the latest batch, which comes before those in the queue
	ended    error      // io.EOF or the source's error; nil while it has more
	warnings record.Warnings
}

type outcome[T any] struct {
	value    T
	rest     record.Job
	warnings record.Warnings
	err      error
}

func newPass[T any](source driver.Source, workers int, finish func(*record.Batch) (T, error)) *pass[T] {
	const backlog = 2
	return &pass[T]{source: source, finish: finish, queue: parallel.NewQueue[outcome[T]](workers, backlog)}
}

// asDecoded is the finish of a pass that wants the batches themselves.
func asDecoded(b *record.Batch) (*record.Batch, error) { return b, nil }

// next returns io.EOF after the last batch.
func (p *pass[T]) next() (T, error) {
	for p.rest == nil && p.ended == nil && !p.queue.Due() {
		var job record.Job
		if job, p.ended = p.source.Next(); p.ended == nil {
			p.queue.Push(func(int) outcome[T] { return p.run(job) })
		}
	}
	o := outcome[T]{err: p.ended}
	if p.rest != nil {
		o = p.run(p.rest)
	} else if p.queue.Len() > 0 {
		o = p.queue.Pop()
	}
	p.rest = o.rest
	p.warnings.Merge(o.warnings)
	return o.value, o.err
}

func (p *pass[T]) run(job record.Job) outcome[T] {
	b, err := job()
	if err != nil {
		if errors.Is(err, io.EOF) { // which would pass for the end
			err = record.Corrupt("the file is cut off: %s", err.Error())
		}
		return outcome[T]{err: err}
	}
	value, err := p.finish(b)
	return outcome[T]{value, b.Rest, b.Warnings, err}
}

// each visits what is left, up to the first error, and closes the pass.
func (p *pass[T]) each(ctx context.Context, visit func(T) error) (err error) {
	defer func() { err = cmp.Or(err, p.close()) }()
	for ctx.Err() == nil {
		value, err := p.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(value)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// close stops the workers, and closes the source.
func (p *pass[T]) close() error {
	p.queue.Drop()
	return p.source.Close()
}
