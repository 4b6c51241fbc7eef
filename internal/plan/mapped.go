package plan

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
)

// A Change makes a new geometry of one feature's, and appends it to a flat one. It reports whether the row is among those
// that its mapping's warning counts.
type Change func(row int, given column.Flat, to *column.Flat) (counted bool, err error)

// A Mapping changes each feature by itself: one of its fields, or else its geometry. Rows keep their numbers.
type Mapping struct {
	// Computes, if set, gives the field its values. All the rest is for a change of geometry.
	Computes *Computation
	// Begin returns the change for the rows of a batch. That is called from one goroutine, and should give up if the context ends.
	Begin func(ctx context.Context, b *column.Batch) Change
	// Reads is the columns that the change looks at.
	Reads []int
	// MayFlatten says that a result may have a lower dimension than Map is told.
	MayFlatten bool
	// Growth is about how many more vertices a row gets.
	Growth int
	// Warning is given of the rows that are counted.
	Warning string
	// End, if set, is called after the last row with the extent of those that were given, unless that is empty.
	End func(extent geom.Box)
	// Reduce, if set, returns what the job cannot do without of a geometry whose change has failed, which may be nil. The
	// change is then tried on that. It is called on the run's goroutine.
	Reduce func(given orb.Geometry) orb.Geometry
}

// mapped is the node of a mapping. Conditions pass through it, so that a row which is not wanted is never changed.
// Only those on a computed field wait for it.
type mapped struct {
	Schema
	Mapping
	job     *Job
	input   Node
	asGiven bool // it changes geometries before they are checked
}

// Map returns the input for a verb that is a mapping, whose geometries are valid and all of a given dimension.
func (j *Job) Map(in Input, m Mapping, dimension geom.Dimension) Input {
	from := in.Describe()
	n := &mapped{Schema: j.jobSchema(from.Schema, from.CRS), Mapping: m, job: j, input: in}
	n.rows = from.rows
	n.footprint = from.footprint
	n.fromJob = from.fromJob
	n.filtered = from.filtered
	n.dimension = func([]*expr.Condition, geom.Dimension) (geom.Dimension, error) { return dimension, nil }
	if m.MayFlatten {
		n.dimension = j.scanForDimension(n, dimension)
	}
	return j.keep(n, j.cache())
}

func (m *mapped) Batches(need Need) Stream {
	j := m.job
	if m.Computes != nil {
		asked, awaited := m.Computes.divide(need)
		asked.AsGiven = need.AsGiven && m.input.Describe().lightNeed(asked.Parts).AsGiven
		return timed(j.Run, &j.stats.Query, j.meeting(&m.Schema, m.computed(m.input.Batches(asked), awaited.partsRead()), awaited))
	}
	const vertices = 1 << 13 // in the results of one task
	need.Parts = need.With(m.Reads...)
	need.Geometry = true
	need.Near = nil
	need.AsGiven = m.asGiven
	tasks := byVertices(m.input.Batches(need), vertices, m.Growth)
	return timed(j.Run, &j.stats.Query, produced(func(emit func(*column.Batch) error) error {
		var counted rowCount
		extent := geom.EmptyBox()
		err := each(onWorkers(j, tasks, m.change), func(done changedBatch) error {
			if err := m.retry(&done); err != nil {
				return err
			}
			extent = extent.Union(done.extent)
			for _, number := range done.counted {
				counted.add(number)
			}
			return emit(done.Batch)
		})
		j.warnOfRows(m.input.Describe(), counted, m.Warning)
		if m.End != nil && !extent.Empty() {
			m.End(extent)
		}
		return err
	}))
}

// computed gives batches the computed field, whose column stays empty unless it is wanted.
func (m *mapped) computed(batches Stream, wanted column.Parts) Stream {
	c := m.Computes
	if !wanted.Has(c.at) {
		return converted(batches, func(b *column.Batch) *column.Batch { return c.with(b, column.Column{Field: c.Field}) })
	}
	type progress struct{ done, rest *column.Batch }
	work := func(_ context.Context, b *column.Batch) (progress, error) {
		values, err := c.Values(b)
		return progress{c.with(b.Slice(0, values.Len()), values), b.Slice(values.Len(), b.Len)}, err
	}
	if c.Reads.Geometry {
		batches = byVertices(batches, taskVertices, 0)
	}
	return produced(func(emit func(*column.Batch) error) error {
		return each(onWorkers(m.job, batches, work), func(p progress) (err error) {
			for err == nil { // a batch whose text has grown goes on in pieces, so that few are in memory at once
				if err = cmp.Or(emit(p.done), m.job.ctx.Err()); err != nil || p.rest.Len == 0 {
					break
				}
				p, err = work(m.job.ctx, p.rest)
			}
			return err
		})
	})
}

type changedBatch struct {
	*column.Batch
	counted []int    // the numbers of the rows that the mapping's warning counts
	extent  geom.Box // of the rows as they were given

	given  *column.Batch
	failed []int // the rows that are yet to be tried again
}

// retry changes what is needed of the rows that have failed.
func (m *mapped) retry(done *changedBatch) error {
	if len(done.failed) == 0 {
		return nil
	}
	change := m.Begin(m.job.ctx, done.given)
	var geometries column.Geometries
	for _, row := range done.failed {
		err := geometries.Build(func(to *column.Flat) error {
			var needed column.Flat
			given := done.given.Geometry.At(row)
			if err := drape.AppendLike(&needed, m.Reduce(given.Orb()), given); err != nil {
				return err
			}
			counted, err := change(row, needed, to)
			if counted {
				done.counted = append(done.counted, done.Number(row))
			}
			return err
		})
		if err != nil {
			return m.input.Describe().errorAt(done.Number(row), err)
		}
	}
	slices.Sort(done.counted)
	done.Geometry = done.Geometry.Replace(done.failed, &geometries)
	return nil
}

func (m *mapped) change(ctx context.Context, b *column.Batch) (done changedBatch, err error) {
	change := m.Begin(ctx, b)
	var geometries column.Geometries
	vertices := 0
	for row := range b.Len {
		vertices += b.Geometry.Vertices(row) + m.Growth
	}
	geometries.Grow(b.Len, b.Len, vertices)
	for row := 0; row < b.Len && ctx.Err() == nil; row++ {
		err := geometries.Build(func(to *column.Flat) error {
			counted, err := change(row, b.Geometry.At(row), to)
			if counted {
				done.counted = append(done.counted, b.Number(row))
			}
			return err
		})
		if err != nil && m.Reduce != nil {
			done.failed = append(done.failed, row)
		} else if err != nil {
			return done, m.input.Describe().errorAt(b.Number(row), err)
		}
	}
	done.given = b
	done.Batch = withGeometry(b, geometries)
	done.extent = boxOfBatch(b)
	return done, ctx.Err()
}

// boxOfBatch returns the box around the finite geometries of a batch.
func boxOfBatch(b *column.Batch) geom.Box {
	all := geom.EmptyBox()
	for row := range b.Len {
		if box := b.Geometry.At(row).Box(); box.Finite() {
			all = all.Union(box)
		}
	}
	return all
}

// geometriesOf returns a column of some results' geometries. If over is not nil, their lines and points are draped over
// the source that it gives.
func geometriesOf[T any](results []T, geometry func(T) orb.Geometry, over func(T) (*drape.Source, error),
) (geometries column.Geometries, err error) {
	geometries.GrowFor(len(results), func(row int) orb.Geometry { return geometry(results[row]) })
	for _, result := range results {
		g := geometry(result)
		var source *drape.Source
		if over != nil && hasLinesOrPoints(g) {
			if source, err = over(result); err != nil {
				return geometries, err
			}
		}
		if err := geometries.Build(func(to *column.Flat) error { return source.Append(to, g) }); err != nil {
			return geometries, err
		}
	}
	return geometries, nil
}
