package main

import (
	"fmt"
	"iter"
	"time"

	"github.com/polyq/polyq/loaders"
)

// writeFeatures runs a job whose results are features, or only counted.
func (a *app) writeFeatures(schema loaders.Schema, job func(w *loaders.Writer) error) error {
	if a.count {
		if err := job(nil); err != nil {
			return err
		}
		a.endProgress()
		_, err := fmt.Fprintln(a.stdout, a.results)
		return err
	}
	if a.output == "" && a.format == loaders.Shapefile && isTerminal(a.stdout) {
		return usage("a shapefile is no text; name a file with -o")
	}
	var w *loaders.Writer
	options := []loaders.Option{loaders.Workers(a.workers), loaders.As(a.format), loaders.Protect(a.inputs...)}
	err := a.guard(func() (abort func(), err error) {
		if a.output == "" {
			w, err = loaders.NewWriter(a.stdout, schema, options...)
		} else {
			w, err = loaders.Create(a.output, schema, options...)
		}
		return func() { w.Abort() }, err
	})
	if err != nil {
		return err
	}
	a.willWriteGeometry()
	if err := job(w); err != nil {
		return err
	}
	defer a.writing.since(time.Now())
	err = w.Close()
	a.warnOf(w.Warnings())
	return err
}

// drain counts the results of a query and, unless write is nil, writes them. It takes them a few at a
// time, so that reading the clock costs nothing.
func drain[T any](a *app, results iter.Seq2[T, error], write func(T) error) error {
	var some []T
	began := time.Now()
	flush := func() error {
		a.querying.since(began)
		defer func(writing time.Time) { a.writing.since(writing); began = time.Now() }(time.Now())
		for _, result := range some {
			if err := write(result); err != nil {
				return err
			}
		}
		some = some[:0]
		return nil
	}
	for result, err := range results {
		if err != nil {
			return err
		}
		if a.results++; write == nil {
			continue
		}
		if some = append(some, result); len(some) == 256 {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return flush()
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

// features returns what drain needs to write each result as a feature, or nil if there is no writer.
func features[T any](w *loaders.Writer, feature func(T) (loaders.Feature, error)) func(T) error {
	if w == nil {
		return nil
	}
	return func(result T) error {
		f, err := feature(result)
		if err != nil {
			return err
		}
		return w.Write(f)
	}
}
