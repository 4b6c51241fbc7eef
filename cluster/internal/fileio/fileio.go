// Package fileio is the Beam transforms that read a job's inputs and write its results. Packages source and shard
// do the work.
//
// A job over files takes two pipelines. [Survey] runs the first, after which the fields of the inputs are known. The
// second is built from [Read], the job's own transforms, and [Write].
//
// What the steps are told, or tell each other, travels as gob. Beam would send a step's fields as JSON, which alters a
// file's name unless that is UTF-8.
package fileio

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"reflect"
	"regexp"
	"strconv"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/sdf"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/rtrackers/offsetrange"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/cluster/internal/shard"
	"github.com/polyq/polyq/cluster/internal/wire"
)

// A worker is another process, and finds the types and functions of a pipeline by name.
func init() {
	beam.RegisterType(reflect.TypeFor[shard.Sample]())
	beam.RegisterType(reflect.TypeFor[shard.Plan]())

	// Beam calls these by reflection. Its generic wrappers for them are slow to compile.
	beam.RegisterDoFn(&surveyFn{})
	beam.RegisterDoFn(&settleFn{})
	beam.RegisterDoFn(&readFn{})
	beam.RegisterDoFn(&writeFn{})
	beam.RegisterDoFn(&writePairingFn{})
	beam.RegisterDoFn(&receiptsFn{})
	beam.RegisterDoFn(&warningsFn{})
	beam.RegisterType(reflect.TypeFor[planFn]())
	beam.RegisterDoFn(&placeFn{})
	beam.RegisterDoFn(&requestFn{})

	register.Function4x0(sendRow)
	register.Iter1[[]byte]()
	register.Iter1[int]()
	register.Iter1[row.Row]()
	register.Iter1[shard.Plan]()
	register.Emitter1[[]byte]()
	register.Emitter2[int, int]()
	register.Emitter2[int, row.Row]()
}

// A Runner runs a pipeline to its end.
type Runner func(context.Context, *beam.Pipeline) error

// run runs a pipeline. If a step of this package failed it, the error is that step's own.
func (runner Runner) run(ctx context.Context, p *beam.Pipeline) error {
	err := runner(ctx, p)
	if err == nil {
		return nil
	}
	if match := markedError.FindStringSubmatch(err.Error()); match != nil {
		if message, err := strconv.Unquote(match[1]); err == nil {
			return errors.New(message)
		}
	}
	return err
}

var markedError = regexp.MustCompile(`polyq failed: ("(?:[^"\\]|\\.)*")`)

// mark makes a worker's error one that can be found in the runner's account of the failure, which arrives as text.
func mark(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("polyq failed: %q", err.Error())
}

// decodeAll returns the messages of a side input.
func decodeAll[M any](next func(*[]byte) bool) (all []M, err error) {
	for data := []byte(nil); next(&data); {
		var m M
		if err := wire.FromGob(data, &m); err != nil {
			return nil, err
		}
		all = append(all, m)
	}
	return all, nil
}

// post leaves the submitter a file.
func post[M any](folder scratch.Folder, name string, m M) error {
	if err := folder.WriteFile(name, wire.ToGob(m)); err != nil {
		return mark(fmt.Errorf("a worker cannot write to the scratch folder; is it shared? %w", err))
	}
	return nil
}

// fetch reads what a worker has posted. Beam takes a job that was cancelled for one that succeeded.
func fetch[M any](folder scratch.Folder, name string, m *M) error {
	data, err := os.ReadFile(folder.Path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the job left no results; was it cancelled? %w", err)
	}
	if err != nil {
		return err
	}
	return wire.FromGob(data, m)
}

// spans makes a DoFn splittable. Its restriction is a range of the spans of one file.
type spans struct{ Count int }

func (s spans) CreateInitialRestriction([]byte) offsetrange.Restriction {
	return offsetrange.Restriction{End: int64(s.Count)}
}

// SplitRestriction splits all the way, since some runners never split work that has begun.
func (spans) SplitRestriction(_ []byte, r offsetrange.Restriction) []offsetrange.Restriction {
	return r.SizedSplits(1)
}

func (spans) RestrictionSize(_ []byte, r offsetrange.Restriction) float64 { return r.Size() }

func (spans) CreateTracker(r offsetrange.Restriction) *sdf.LockRTracker {
	return sdf.NewLockRTracker(offsetrange.NewTracker(r))
}

// claimed yields the spans of a restriction, for as long as the runner does not take them away.
func claimed(tracker *sdf.LockRTracker) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := tracker.GetRestriction().(offsetrange.Restriction).Start; tracker.TryClaim(i); i++ {
			if !yield(int(i)) {
				return
			}
		}
	}
}
