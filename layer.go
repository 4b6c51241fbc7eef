package polyq

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"slices"
	"sync/atomic"

	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
)

// A Layer is features: those of a file, those in memory, or the result of a job. Its rows are numbered
// from 0. It never changes, and is safe for concurrent use.
type Layer struct {
	settings
	err    error // what was wrong with the call that made it
	call   call
	inputs []*Layer // of its job

	// Its rows come from one of these. With neither, it is a Filter of its one input.
	source *source
	job    job

	cache  cache
	lookup atomic.Pointer[lookup] // what At needs, after its first call
	closed atomic.Bool
	log    log
}

// job opens and checks the inputs of a job, and returns what will do the work.
type job func(r *run) (*result, error)

// newJob returns the layer of a job, for the caller to complete.
func newJob(name string, c call, options []Option, inputs ...*Layer) *Layer {
	l := &Layer{call: c, inputs: inputs}
	l.settings, l.err = configure(name, c, options)
	l.name = cmp.Or(l.name, "the result of "+name)
	l.policy = Trust // a job's geometries are valid, or were trusted before
	for _, input := range inputs {
		l.err = cmp.Or(l.err, input.check())
	}
	if l.err == nil && l.workers == 0 && len(inputs) > 0 {
		l.workers = inputs[0].workers
	}
	if l.err == nil && l.targetCRS != "" && c != callFilter {
		l.inputs = slices.Clone(inputs)
		for i, input := range inputs {
			asksAbout := c == callQuery && i > 0 || c == callDraw
			if !asksAbout || !input.isBare() {
				l.inputs[i] = Filter(input, CRS(l.targetCRS))
			}
		}
	}
	return l
}

// Filter returns the rows and fields of a layer that the options [Where] and [Select] name. Rows keep their
// numbers. The layer's index is shared, unless [CRS] or [Transform] moves the geometries.
func Filter(layer *Layer, options ...Option) *Layer {
	if layer != nil {
		options = append([]Option{Name(layer.name)}, options...)
	}
	l := newJob("Filter", callFilter, options, layer)
	if l.err == nil {
		l.policy = layer.policy
		l.indexing = layer.indexing
	}
	return l
}

// check returns why the layer cannot be used, or nil.
func (l *Layer) check() error {
	switch {
	case l == nil, l.err == nil && l.name == "":
		return misuse.Errorf("a Layer must come from Open, a From function or a job")
	case l.closed.Load():
		return fmt.Errorf("%s: %w", l.name, fs.ErrClosed)
	}
	return l.err
}

// lineage returns the layer and all that it is made from, each once.
func (l *Layer) lineage() []*Layer {
	if l == nil {
		return nil
	}
	layers := []*Layer{l}
	for i := 0; i < len(layers); i++ {
		for _, input := range layers[i].inputs {
			if input != nil && !slices.Contains(layers, input) {
				layers = append(layers, input)
			}
		}
	}
	return layers
}

// Schema returns the layer's fields and coordinate system. It checks a job, but does not do it.
func (l *Layer) Schema(ctx context.Context) (loaders.Schema, error) {
	r := newRun(ctx, l, nil)
	defer r.end()
	in, err := r.open(l, streamed)
	if err != nil {
		return loaders.Schema{}, err
	}
	return in.schema(), nil
}

// CRS returns the layer's coordinate system. It is empty if that is unknown, or if [Layer.Schema] fails.
func (l *Layer) CRS() loaders.CRS {
	schema, _ := l.Schema(context.Background()) // any job on the layer reports the error
	return schema.CRS
}

// Close releases the layer's index, and any file that it holds open: an index file, or a large one. It
// leaves the inputs of a job open. To use the layer afterwards is an error that matches fs.ErrClosed.
func (l *Layer) Close() error {
	if l == nil || l.closed.Swap(true) {
		return nil
	}
	l.lookup.Store(nil)
	l.cache.clear()
	if l.source == nil {
		return nil
	}
	return l.source.close()
}
