package polyq

import (
	"cmp"
	"context"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Layer is features: those of a file, those in memory, or the result of a job. Its rows are numbered
// from 0. It never changes, and is safe for concurrent use.
type Layer struct {
	plan *plan.Layer
	err  error // what was wrong with the call that made it
}

// newJob returns the layer of a verb, unless its settings or one of its inputs are at fault.
func newJob(verb plan.Verb, s *settings, inputs ...*Layer) *Layer {
	var plans []*plan.Layer
	for _, input := range inputs {
		if err := input.check(); err != nil {
			return &Layer{err: cmp.Or(s.err, err)}
		}
		plans = append(plans, input.plan)
	}
	if s.err != nil {
		return &Layer{err: s.err}
	}
	s.Name = cmp.Or(s.Name, "the result of "+s.call)
	return &Layer{plan: plan.New(verb, s.Options, plans...)}
}

// check returns why the layer cannot be used, or nil.
func (l *Layer) check() error {
	if l == nil || l.plan == nil && l.err == nil {
		return misuse.Errorf("a Layer must come from Open, a From function or a job")
	}
	return l.err
}

// Schema returns the layer's fields and coordinate system. It checks a job, but does not do it.
func (l *Layer) Schema(ctx context.Context) (loaders.Schema, error) {
	if err := l.check(); err != nil {
		return loaders.Schema{}, err
	}
	return l.plan.Schema(ctx)
}

// CRS returns the layer's coordinate system. It is empty if that is unknown, or if [Layer.Schema] fails.
func (l *Layer) CRS() loaders.CRS {
	schema, _ := l.Schema(context.Background()) // any job on the layer reports the error
	return schema.CRS
}

// Count does all of the layer's job but the making of features, and returns their number. It takes the
// option [Progress].
func (l *Layer) Count(ctx context.Context, options ...Option) (int, error) {
	s := configure("Count", callRun, options)
	if err := cmp.Or(l.check(), s.err); err != nil {
		return 0, err
	}
	count, err := l.plan.Count(ctx, s.progress)
	if err != nil {
		return 0, err
	}
	return count, nil
}

// Load reads the layer or does its job, checks and indexes the features, and keeps them in memory until [Layer.Close].
// A server calls it at its start, so that it learns of a bad file then, and no request waits for the reading. Queries on a
// loaded layer no longer read its file, even if that is an index file.
func (l *Layer) Load(ctx context.Context) error {
	if err := l.check(); err != nil {
		return err
	}
	return l.plan.Load(ctx)
}

// Info sums up a layer.
type Info struct {
	_ struct{} // so that fields can be added

	loaders.Schema
	Features, Vertices int
	Types              map[string]int // features by GeoJSON type, or "null"
	HasZ, HasM         bool           // whether any vertex has a height, and a measure
	Invalid            int            // features that were repaired or skipped; under Trust, none is checked
	// These are measured after repair. Length is that of the lines. Bound is nil without any geometry.
	Area, Length float64
	Bound        *orb.Bound
}

// Info goes through the layer, and sums it up. It takes the options [Units], [Geodesic], [Planar] and [Progress].
func (l *Layer) Info(ctx context.Context, options ...Option) (Info, error) {
	s := configure("Info", callInfo, options)
	if err := cmp.Or(l.check(), s.err); err != nil {
		return Info{}, err
	}
	sum, err := l.plan.Info(ctx, s.Measuring, s.progress)
	if err != nil {
		return Info{}, err
	}
	info := Info{
		Schema: sum.Schema, Features: sum.Features, Vertices: sum.Vertices, Types: sum.Types, Invalid: sum.Invalid,
		Area: sum.Area, Length: sum.Length, HasZ: sum.Ordinates.Has(column.Z), HasM: sum.Ordinates.Has(column.M),
	}
	if !sum.Extent.Empty() {
		info.Bound = new(sum.Extent.Orb())
	}
	return info, nil
}

// Stats is the work that has gone into a layer.
type Stats struct {
	_ struct{} // so that fields can be added

	// The candidates that each filter decided, the slivers dropped, and the times of checking and indexing.
	processor.Stats
	Rows     int // that were taken from inputs
	Features int // that the layer itself gave
	// What snapping, cleaning, simplifying and rounding have changed: how many vertices of the rows are no longer where they
	// were, and the area that has changed hands. That is in square metres if MovedInMetres is set, and else in the units of
	// the coordinates, whose system is unknown or whose degrees are taken as [Planar].
	MovedVertices int
	MovedArea     float64
	MovedInMetres bool
	// The stages of a job run at once, and each time is that which the call spent in waiting for one, so they add up to
	// about its whole time. What is indexed or checked on demand counts under Query.
	Read, Query, Write time.Duration
}

// Stats returns the work of every finished call on the layer, and on those that it is made from.
// [Layer.At] is not counted.
func (l *Layer) Stats() Stats {
	if l.check() != nil {
		return Stats{}
	}
	s := l.plan.Stats()
	return Stats{
		Stats: s.Stats, Rows: s.Rows, Features: s.Features,
		MovedVertices: s.MovedVertices, MovedArea: s.MovedArea, MovedInMetres: s.MovedInMetres,
		Read: s.Read, Query: s.Query, Write: s.Write,
	}
}

// Warnings returns what has been repaired, guessed or left out so far, in the layer and in those that it is
// made from: each warning once, the latest last. Ask when the job has ended, since it finds most of them.
func (l *Layer) Warnings() []loaders.Warning {
	if l.check() != nil {
		return nil
	}
	return l.plan.Warnings()
}

// Close releases the layer's file and its index. Calls that are running finish first, and Close does not wait for them.
// It leaves the inputs of a job open. To use the layer afterwards, or one that is made from it, is an error that matches
// fs.ErrClosed.
func (l *Layer) Close() error {
	if l.check() != nil {
		return nil
	}
	return l.plan.Close()
}
