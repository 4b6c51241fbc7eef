package main

import (
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/polyq/polyq/indexfile"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// input is a file that is open, and what is wanted of it.
type input struct {
	path   string
	schema loaders.Schema // of the whole file
	rows   int
	selection
	searched    bool // by its boxes, so the flags that choose filters apply
	collections bool // keep geometry collections as they are, outside the layer

	// Just one of these is set.
	table  *loaders.Table
	reader *loaders.Reader
	index  *indexfile.File

	flaws     int
	mixed     int // valid collections that are no valid multi-geometry
	firstFlaw error
}

// A file larger than streamFrom is read batchRows at a time, where the work allows it.
var (
	streamFrom int64 = 32 << 20
	batchRows        = 1 << 16
)

func isIndex(path string) bool { return strings.EqualFold(filepath.Ext(path), ".polyq") }

// access says how a file is to be read.
type access struct{ attributes, streamed, searched bool }

func (a *app) open(path string, how access) (in *input, err error) {
	defer a.reading.since(time.Now())
	in = &input{path: path, searched: how.searched}
	options := []loaders.Option{loaders.Workers(a.workers), loaders.Encoding(a.encoding), loaders.GeometryColumns(a.geometryColumns...)}
	if !how.attributes {
		options = append(options, loaders.SkipAttributes())
	}
	info, statErr := os.Stat(path)
	switch stdin := loaders.Name("standard input"); {
	case isIndex(path):
		in.index, err = indexfile.Open(path, a.layerOptions(in)...)
	case path == "-" && how.streamed:
		in.reader, err = loaders.NewReader(a.stdin, append(options, stdin)...)
	case path == "-":
		in.table, err = loaders.Decode(a.stdin, append(options, stdin)...)
	case how.streamed && statErr == nil && info.Size() > streamFrom:
		in.reader, err = loaders.Open(path, options...)
	default:
		in.table, err = loaders.Read(path, options...)
	}
	switch {
	case err != nil:
		return nil, err
	case in.index != nil:
		in.schema, in.rows, a.closers = in.index.Schema, in.index.Layer.Len(), append(a.closers, in.index)
	case in.reader != nil:
		in.schema, in.rows, a.closers = in.reader.Schema(), in.reader.Len(), append(a.closers, in.reader)
	default:
		in.schema, in.rows = in.table.Schema, in.table.Len()
	}
	if path == "-" {
		in.path = "standard input"
	}
	return in, nil
}

// openSelected opens the only layer of a verb.
func (a *app) openSelected(path string, how access) (*input, error) {
	how.attributes = how.attributes || a.where != "" || a.fields != nil
	in, err := a.open(path, how)
	if err != nil {
		return nil, err
	}
	return in, in.choose(a.selection)
}

func (a *app) layerOptions(in *input) []processor.Option {
	options := []processor.Option{processor.Workers(a.workers), processor.Invalid(a.invalid), processor.Record(&a.stats)}
	if method := methods[a.index]; method != nil && in.searched {
		options = append(options, processor.Index(method))
	}
	if kind, ok := convexKinds[a.convex]; ok {
		options = append(options, processor.Convex(kind))
	}
	if a.eager {
		options = append(options, processor.Eager())
	}
	return options
}

// whole returns all rows of an input that is not streamed.
func (a *app) whole(in *input) (all *batch, err error) {
	for all, err = range a.batches(in) { //nolint:revive // the loop's end gives the warnings
	}
	return all, err
}

// batches yields the rows of an input, at least once, and then gives its warnings.
func (a *app) batches(in *input) iter.Seq2[*batch, error] {
	return func(yield func(*batch, error) bool) {
		emit := func(table *loaders.Table, err error) bool {
			var b *batch
			if err == nil {
				b, err = a.newBatch(in, table)
			}
			return yield(b, err) && err == nil
		}
		var warnings []loaders.Warning
		switch {
		case in.reader != nil && in.rows > 0:
			began := time.Now()
			for table, err := range in.reader.Batches(batchRows) {
				if a.reading.since(began); !emit(table, err) {
					return
				}
				began = time.Now()
			}
			warnings = in.reader.Warnings()
		case in.table != nil:
			if warnings = in.table.Warnings; !emit(in.table, nil) {
				return
			}
		case !emit(in.blank(), nil):
			return
		}
		a.warnOf(warnings)
		a.warnOfFlaws(in)
	}
}

func (a *app) warnOfFlaws(in *input) {
	done, kept := "repaired", "kept only the union of the members of the highest dimension in"
	if a.invalid == processor.Skip {
		done, kept = "skipped", "skipped"
	}
	if in.flaws > 0 && !a.listsFlaws {
		a.warn(fmt.Sprintf("%s: %s %s (%v); 'polyq validate' gives the list", in.path, done, plural(in.flaws, "invalid feature"), in.firstFlaw))
	}
	if in.mixed > 0 {
		a.warn(fmt.Sprintf("%s: %s %s whose members overlap or mix dimensions", in.path, kept, plural(in.mixed, "geometry collection")))
	}
}
