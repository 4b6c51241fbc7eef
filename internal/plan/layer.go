package plan

import (
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/units"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Verb is a source of features, or something to do with those of other layers. If it is an io.Closer, it is closed
// with its layer.
type Verb interface {
	// Bind opens and checks the job's inputs, and returns the node that will do the work.
	Bind(j *Job) (Input, error)
}

// Options are those that several verbs take. A verb's own are its fields.
type Options struct {
	Name    string // for messages
	Workers int    // 0 for one on every core

	Selection             // of a source's rows, or of a job's inputs
	Left, Right Selection // of one input of a job on two
	SkipSelf    bool      // of a job on pairs: no row goes with itself

	CRS        loaders.CRS  // to transform the same rows to; may be empty
	Transform  crs.Func     // that does so; nil for our own
	DatumGrids []*DatumGrid // that our own may go through
	IgnoreCRS  bool
	CRSFiles   []Origin // that the systems and the grids were taken from

	units.Measuring
	Distance, MinWidth *units.Distance // may be nil

	// Of a source.
	Policy        processor.Policy
	Indexing      []processor.Option
	AssumedCRS    loaders.CRS
	OverridingCRS loaders.CRS
	Antimeridian  meridian.Way
}

// A Layer is a verb with its options and inputs, and with what it keeps from one run to the next. It is safe for
// concurrent use.
type Layer struct {
	options Options
	verb    Verb
	lineage []*Layer // itself, and then all that it is made from, each once
	inputs  []*Layer

	caches       [readings]cache
	hasLongEdges atomic.Bool                 // it is a source, and has met a row whose edges may not be straight
	sieves       atomic.Bool                 // it has conditions that the table which it keeps has not been through
	choice       atomic.Pointer[shift]       // the datum shift that suits its rows, once that is known
	overruling   atomic.Pointer[loaders.CRS] // a source's own system, if it is not the assumed one
	extent       atomic.Pointer[geom.Box]    // of all rows of a source, once that is known
	transformed  transformedLayers
	lookup       atomic.Pointer[Lookup]
	log          log

	closed atomic.Bool
	users  atomic.Int64 // the runs that are going on
	freed  sync.Once
}

// New returns the layer of a verb. A job has as many workers as its first input, unless it says.
func New(verb Verb, options Options, inputs ...*Layer) *Layer {
	if options.Workers == 0 && len(inputs) > 0 {
		options.Workers = inputs[0].options.Workers
	}
	l := &Layer{options: options, verb: verb, inputs: inputs}
	l.lineage = []*Layer{l}
	for _, input := range inputs {
		for _, ancestor := range input.lineage {
			if !slices.Contains(l.lineage, ancestor) {
				l.lineage = append(l.lineage, ancestor)
			}
		}
	}
	return l
}

// Name returns what messages call the layer.
func (l *Layer) Name() string { return l.options.Name }

// checkOpen returns an error if the layer, or one that it is made from, has been closed.
func (l *Layer) checkOpen() error {
	for _, layer := range l.lineage {
		if layer.closed.Load() {
			return fmt.Errorf("%s: %w", layer.Name(), fs.ErrClosed)
		}
	}
	return nil
}

// acquire keeps the files of the layer's lineage open until release, unless it fails.
func (l *Layer) acquire() error {
	for _, layer := range l.lineage {
		layer.users.Add(1)
	}
	err := l.checkOpen()
	if err != nil {
		l.release()
	}
	return err
}

func (l *Layer) release() {
	for _, layer := range l.lineage {
		if layer.users.Add(-1) == 0 && layer.closed.Load() {
			_ = layer.free() // its file was only read
		}
	}
}

// Close refuses any further run. It frees the layer's file and memory now, or else when the last run ends.
func (l *Layer) Close() error {
	l.closed.Store(true)
	if l.users.Load() > 0 {
		return nil
	}
	return l.free()
}

func (l *Layer) free() (err error) {
	l.freed.Do(func() {
		l.lookup.Store(nil)
		l.transformed.clear()
		l.log.catchUp()
		l.log.follow(nil)
		for i := range l.caches {
			l.caches[i].kept.Store(nil)
		}
		if file, ok := l.verb.(io.Closer); ok {
			err = file.Close()
		}
	})
	return err
}

// sameRows reports whether equal row numbers stand for the same feature in two layers.
func sameRows(a, b *Layer) bool {
	a, b = a.numbering(), b.numbering()
	if a == b {
		return true
	}
	if inMemory, ok := a.verb.(*Memory); ok {
		other, ok := b.verb.(*Memory)
		return ok && reflect.DeepEqual(inMemory.table.Geometries, other.table.Geometries)
	}
	first, isFile := a.verb.(interface{ origin() Origin })
	second, isFileToo := b.verb.(interface{ origin() Origin })
	return isFile && isFileToo && first.origin().isSame(second.origin())
}

// numbering returns the layer that gave this one's rows their numbers.
func (l *Layer) numbering() *Layer {
	switch l.verb.(type) {
	case Filter, Add, Drop, Keep, Compute, Buffer, Centroid, Hull, Simplify, Round:
		return l.inputs[0].numbering()
	}
	return l
}

// onlyReads reports whether the layer is a source, or has no more than conditions and fields on one. To read a few of its
// rows again then costs little, and calls no function of the user's.
func (l *Layer) onlyReads() bool {
	switch l.verb.(type) {
	case Filter, Add, Drop:
		return l.inputs[0].onlyReads()
	}
	return len(l.inputs) == 0
}
