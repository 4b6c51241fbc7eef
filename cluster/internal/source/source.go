// Package source reads an input in spans, as [loaders.SpanFile] describes, and applies the policy for invalid geometries.
// Geometries are checked during the survey, so that a job starts with every fault and warning of its inputs known.
//
// Which way an edge runs depends on the file's coordinate system, which only the survey settles. So a file with edges that
// may not be straight is surveyed twice: see [Input.Resurvey].
package source

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/flaws"
	"github.com/polyq/polyq/internal/meridian"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/loaders"
	_ "github.com/polyq/polyq/loaders/flatgeobuf" // an input may have any format
	_ "github.com/polyq/polyq/loaders/geopackage"
	_ "github.com/polyq/polyq/loaders/geoparquet"
	"github.com/polyq/polyq/processor"
)

// A File is an input that has not been surveyed.
type File struct {
	loaders.SpanFile
	Policy     processor.Policy
	Edges      meridian.Rule // which is a guess, unless EdgesKnown
	EdgesKnown bool
}

// Options says how an input is read.
type Options struct {
	Policy     processor.Policy
	Attributes bool
	SpanBytes  int64
	Way        meridian.Way
	Planar     bool // every edge is straight
}

// Divide reads the headers of a file, and decides on its spans.
func Divide(ctx context.Context, name string, o Options) (File, error) {
	if strings.EqualFold(filepath.Ext(name), ".polyq") {
		return File{}, fmt.Errorf("%s: a cluster cannot read an index file; give the layer that it was made from", name)
	}
	path, err := filepath.Abs(name) // workers have other working folders
	if err != nil {
		return File{}, err
	}
	f, err := loaders.SpanFile{Path: path, Name: name, Attributes: o.Attributes}.Divide(ctx, o.SpanBytes)
	file := File{SpanFile: f, Policy: o.Policy, EdgesKnown: o.Planar}
	if !o.Planar {
		file.Edges = meridian.Rule{HalfTurn: 180, Way: o.Way, Spherical: f.Spherical}
	}
	return file, err
}

// A Tally is what checking some rows found.
type Tally struct {
	Flaws    flaws.Count
	Vertices int
	Extent   Extent
	Deferred bool // some rows were left out, since their edges may not be straight
}

// A Report is the survey of one span. Its rows count from 0.
type Report struct {
	Span   int
	Survey []byte
	Tally  Tally
}

// Survey reads and checks span i.
func (f File) Survey(ctx context.Context, i int) (Report, error) {
	report := Report{Span: i}
	var err error
	report.Survey, err = f.SpanFile.Survey(ctx, i, f.tallyIn(ctx, &report.Tally))
	return report, errors.Join(err, ctx.Err()) // a survey that was cancelled has found no fault
}

// Settle takes the reports of all spans, in any order.
func (f File) Settle(ctx context.Context, reports []Report) (Input, error) {
	surveys := make([][]byte, f.Spans)
	tallies := make([]Tally, f.Spans)
	for _, report := range reports {
		surveys[report.Span] = report.Survey
		tallies[report.Span] = report.Tally
	}
	var rest Tally
	layout, err := f.SpanFile.Settle(ctx, surveys, f.tallyIn(ctx, &rest))
	if err != nil {
		return Input{}, err
	}
	in := Input{File: f, Layout: layout}
	for i, tally := range tallies[:layout.Spans()-1] {
		in.add(tally, layout.Starts[i])
	}
	in.add(rest, 0)
	return in, nil
}

func (f File) tallyIn(ctx context.Context, t *Tally) func(*column.Batch) error {
	return func(b *column.Batch) error {
		if !f.EdgesKnown && bends(f.Edges, b) {
			t.Deferred = true
			return nil
		}
		b, err := f.follow(b)
		if err != nil {
			return err
		}
		used, found, err := plan.CheckBatch(ctx, f.Policy, b, column.Parts{Geometry: true})
		if err != nil {
			return err
		}
		t.Flaws.Add(found, 0)
		for i := range used.Len {
			t.Vertices += used.Geometry.Vertices(i)
			t.Extent.add(extentOf(used.Geometry.At(i)))
		}
		return nil
	}
}

func bends(rule meridian.Rule, b *column.Batch) bool {
	for i := range b.Len {
		if g := b.Geometry.At(i); rule.Concerns(g) && rule.Bends(g) {
			return true
		}
	}
	return false
}

// follow returns a batch whose edges are straight.
func (f File) follow(b *column.Batch) (*column.Batch, error) {
	if !f.EdgesKnown { // the survey has found that they all are
		return b, nil
	}
	b, number, err := f.Edges.Rows(b, f.Edges.Follow)
	if err != nil {
		return nil, &processor.RowError{Row: number, Err: err}
	}
	return b, nil
}

// An Input is a file that has been surveyed, any span of which can be read.
type Input struct {
	File
	Layout *loaders.SpanLayout
	Tally  Tally
	Flawed []bool // by span, whether it has an invalid geometry
}

// add takes in the tally of the next span, whose rows count from first.
func (in *Input) add(t Tally, first int) {
	in.Tally.Flaws.Add(t.Flaws, first)
	in.Tally.Vertices += t.Vertices
	in.Tally.Deferred = in.Tally.Deferred || t.Deferred
	in.Tally.Extent.add(t.Extent)
	in.Flawed = append(in.Flawed, t.Flaws.Invalid > 0)
}

// Assume gives the input a coordinate system, unless that is "" or the file names its own.
func (in *Input) Assume(system loaders.CRS) { in.Layout.CRS = plan.Assume(in.Layout.CRS, system) }

// Resurvey returns the file with the rule for its edges, now that its system is known. It reports whether that file must
// be surveyed in place of this one.
func (in Input) Resurvey() (File, bool) {
	f := in.File
	if f.EdgesKnown {
		return f, false
	}
	f.Edges, f.EdgesKnown = meridian.RuleFor(units.Parse(in.Layout.CRS), f.Edges.Way, f.Spherical), true
	return f, in.Tally.Deferred || f.Edges.HalfTurn != 0 && f.Edges != in.Edges
}

// Warnings returns those that one machine gives of the file.
func (in Input) Warnings() []loaders.Warning {
	return slices.Concat(in.Layout.Warnings, in.Tally.Flaws.Warnings(in.Name, in.Policy, ""))
}

// Lopsided reports whether one span has most of the rows, as in a file that cannot be divided.
func (in Input) Lopsided() bool {
	starts := in.Layout.Starts
	for i := range in.Layout.Spans() {
		if starts[i+1]-starts[i] > in.Layout.Rows/2 {
			return true
		}
	}
	return false
}

// Read emits the rows of span i. Invalid geometries are repaired, or their rows left out, so all can be trusted.
func (in Input) Read(ctx context.Context, i int, emit func(row.Row)) error {
	return in.SpanFile.Read(ctx, in.Layout, i, func(b *column.Batch) (err error) {
		if b, err = in.follow(b); err != nil {
			return err
		}
		if in.Flawed[i] {
			if b, _, err = plan.CheckBatch(ctx, in.Policy, b, in.Layout.All()); err != nil {
				return err
			}
		}
		for j := range b.Len {
			emit(row.Of(b, j))
		}
		return ctx.Err()
	})
}
