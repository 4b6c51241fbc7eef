package fileio

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/sdf"

	"github.com/polyq/polyq/cluster"
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/cluster/internal/scratch"
	"github.com/polyq/polyq/cluster/internal/source"
	"github.com/polyq/polyq/cluster/internal/wire"
)

// Survey runs a pipeline that surveys the files. Its error is the first fault of the first file that has one.
func Survey(ctx context.Context, runner Runner, folder scratch.Folder, files ...source.File) ([]source.Input, error) {
	name := func(i int) string { return fmt.Sprint("input-", i) }
	p, root := beam.NewPipelineWithRoot()
	for i, file := range files {
		s := root.Scope(fmt.Sprint("polyq.Survey", i))
		reports := beam.ParDo(s, &surveyFn{spans: spans{file.Spans}, File: wire.ToGob(file)}, beam.Impulse(s))
		settle := &settleFn{File: wire.ToGob(file), Folder: []byte(folder), Name: name(i)}
		beam.ParDo0(s, settle, beam.Impulse(s), beam.SideInput{Input: reports})
	}
	if err := runner.run(ctx, p); err != nil {
		return nil, err
	}
	var inputs []source.Input
	for i := range files {
		var settled settlement
		if err := fetch(folder, name(i), &settled); err != nil {
			return nil, err
		}
		if settled.Fault != "" {
			return nil, errors.New(settled.Fault)
		}
		inputs = append(inputs, settled.Input)
	}
	return inputs, nil
}

// surveyFn emits a source.Report for each span.
type surveyFn struct {
	spans
	File []byte

	file source.File
}

func (fn *surveyFn) Setup() error { return wire.FromGob(fn.File, &fn.file) }

func (fn *surveyFn) ProcessElement(ctx context.Context, tracker *sdf.LockRTracker, _ []byte, emit func([]byte)) error {
	for i := range claimed(tracker) {
		report, err := fn.file.Survey(ctx, i)
		if err != nil {
			return readFailure(err)
		}
		emit(wire.ToGob(report))
	}
	return nil
}

// A settlement is how the survey of a file ended. A fault in the file does not fail the step, since a runner would
// only try it again.
type settlement struct {
	Input source.Input
	Fault string
}

// settleFn posts the settlement of a file.
type settleFn struct {
	File, Folder []byte
	Name         string
}

func (fn *settleFn) ProcessElement(ctx context.Context, _ []byte, packedReports func(*[]byte) bool) error {
	var file source.File
	if err := wire.FromGob(fn.File, &file); err != nil {
		return err
	}
	reports, err := decodeAll[source.Report](packedReports)
	if err != nil {
		return err
	}
	var settled settlement
	settled.Input, err = file.Settle(ctx, reports)
	if ctx.Err() != nil || ofFileSystem(err) {
		return readFailure(errors.Join(err, ctx.Err()))
	}
	if err != nil {
		settled.Fault = err.Error()
	}
	return post(scratch.Folder(fn.Folder), fn.Name, settled)
}

// ofFileSystem reports whether an error may be this worker's alone, or may pass.
func ofFileSystem(err error) bool {
	_, hasPath := errors.AsType[*fs.PathError](err)
	return hasPath || errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)
}

func readFailure(err error) error {
	if ofFileSystem(err) {
		err = fmt.Errorf("on a worker: %w", err)
	}
	return mark(err)
}

// A Layer is an input in a pipeline.
type Layer struct {
	source.Input
	// Features is a collection of cluster.Feature, which are valid: give cluster.Invalid the policy Trust.
	Features beam.PCollection
	// Rows is a collection of row.Row under their numbers, KV<int, row.Row>. It has the rows without a geometry too.
	Rows beam.PCollection

	rowBytes int64 // the mean size of those
}

// Keep says what a layer's Rows have.
type Keep int

// The choices.
const (
	KeepNothing    Keep = iota // there are no Rows
	KeepAttributes             // values and ids
	KeepHeights                // also the lines and points that have heights or measures, which the pieces of an overlay need
	KeepEverything             // geometries too
)

// Read has the workers read the spans of an input.
func Read(s beam.Scope, in source.Input, keep Keep) Layer {
	s = s.Scope("polyq.Read")
	l := Layer{Input: in}
	l.Features, l.Rows = beam.ParDo2(s, &readFn{spans: spans{in.Layout.Spans()}, Input: wire.ToGob(in), Keep: keep}, beam.Impulse(s))
	if in.Lopsided() { // or the one that reads would do the next steps too
		l.Features = beam.Reshuffle(s, l.Features)
	}
	switch keep {
	case KeepNothing:
	case KeepAttributes, KeepHeights:
		l.rowBytes = row.Bytes(0, len(in.Layout.Fields))
	case KeepEverything:
		l.rowBytes = row.Bytes(in.Tally.Vertices/max(in.Layout.Rows, 1), len(in.Layout.Fields))
	}
	return l
}

type readFn struct {
	spans
	Input []byte
	Keep  Keep

	input source.Input
}

func (fn *readFn) Setup() error { return wire.FromGob(fn.Input, &fn.input) }

func (fn *readFn) ProcessElement(ctx context.Context, tracker *sdf.LockRTracker, _ []byte, features func(cluster.Feature), rows func(int, row.Row)) error {
	emit := func(r row.Row) {
		features(cluster.Feature{Row: r.Number, Geometry: r.Geometry})
		if fn.Keep != KeepEverything && (fn.Keep != KeepHeights || !r.Drapes()) {
			r.Geometry, r.Z, r.M = nil, nil, nil
		}
		if fn.Keep != KeepNothing {
			rows(r.Number, r)
		}
	}
	for i := range claimed(tracker) {
		if err := fn.input.Read(ctx, i, emit); err != nil {
			return readFailure(err)
		}
	}
	return nil
}
