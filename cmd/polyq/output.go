package main

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"
	"time"

	"github.com/polyq/polyq/internal/staging"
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

// writeFile makes a file of no layer format, whole or not at all, or writes to standard output.
func (a *app) writeFile(path string, write func(w *bufio.Writer) error) error {
	flushed := func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, 1<<16)
		if err := write(buffered); err != nil {
			return err
		}
		return buffered.Flush()
	}
	if path == "" || path == "-" {
		return flushed(a.stdout)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer device.Close()
		return flushed(device)
	}
	if err := a.protect(path); err != nil {
		return err
	}
	var (
		staged staging.Set
		file   *os.File
	)
	err := a.guard(func() (abort func(), err error) {
		file, err = staged.Create(path)
		return staged.Abort, err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := flushed(file); err != nil {
		return err
	}
	return staged.Commit(nil)
}

// protect refuses a path that is an input.
func (a *app) protect(path string) error {
	target, err := os.Stat(path)
	if err == nil && slices.ContainsFunc(a.inputs, func(input string) bool {
		info, err := os.Stat(input)
		return err == nil && os.SameFile(info, target)
	}) {
		return fmt.Errorf("%s: %w", path, loaders.ErrProtected)
	}
	return nil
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

// withFields returns the fields that a verb adds, and then those of its layers. A name that would occur
// twice gets its layer's suffix.
func withFields(added []loaders.Field, suffixes []string, layers ...[]loaders.Field) []loaders.Field {
	uses := map[string]int{}
	for _, f := range slices.Concat(added, slices.Concat(layers...)) {
		uses[f.Name]++
	}
	fields := slices.Clone(added)
	for i, layer := range layers {
		for _, f := range layer {
			if uses[f.Name] > 1 {
				for f.Name += suffixes[i]; uses[f.Name] > 0; {
					f.Name += suffixes[i]
				}
				uses[f.Name] = 1
			}
			fields = append(fields, f)
		}
	}
	return fields
}
