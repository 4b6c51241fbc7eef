package plan

import (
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

// A Mapping changes the geometry of each feature by itself.
type Mapping struct {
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

// mapped is the node that changes each feature by itself. Rows keep their numbers.
type mapped struct {
	Schema
	job      *Job
	input    Node
	function rowFunction
}

// A rowFunction is what a mapped node does to its rows: a [reshaping] or a [Computation].
type rowFunction interface {
	// divide returns what a need asks of the rows as they are given, and what is left for afterwards.
	divide(need Need) (before, after Need)
	// apply changes some batches, on the job's workers.
	apply(j *Job, batches Stream, wanted column.Parts) Stream
}

func (m *mapped) Batches(need Need) Stream {
	j := m.job
	before, after := m.function.divide(need)
	changed := m.function.apply(j, m.input.Batches(before), after.partsRead())
	return timed(j.Run, &j.stats.Query, j.meeting(&m.Schema, changed, after))
}

// Map returns the input for a verb that is a mapping, whose geometries are valid and all of a given dimension.
func (j *Job) Map(in Input, m Mapping, dimension geom.Dimension) Input {
	from := in.Describe()
	n := &mapped{Schema: j.jobSchema(from.Schema, from.CRS), job: j, input: in, function: &reshaping{Mapping: m, from: from}}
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

// reshaping is the function of a Mapping.
type reshaping struct {
	Mapping
	from    *Schema // of the rows as they are given
	asGiven bool    // it changes geometries before they are checked
}

// divide lets all conditions go first, so that a row which is not wanted is never changed.
func (m *reshaping) divide(need Need) (before, after Need) {
	need.Parts = need.With(m.Reads...)
	need.Geometry = true
	need.Near = nil
	need.AsGiven = m.asGiven
	return need, Need{}
}

func (m *reshaping) apply(j *Job, batches Stream, _ column.Parts) Stream {
	const vertices = 1 << 13 // in the results of one task
	tasks := byVertices(batches, vertices, m.Growth)
	return produced(func(emit func(*column.Batch) error) error {
		var counted rowCount
		extent := geom.EmptyBox()
		err := each(onWorkers(j, tasks, m.change), func(done changedBatch) error {
			if err := m.retry(j.ctx, &done); err != nil {
				return err
			}
			extent = extent.Union(done.extent)
			for _, number := range done.counted {
				counted.add(number)
			}
			return emit(done.Batch)
		})
		j.warnOfRows(m.from, counted, m.Warning)
		if m.End != nil && !extent.Empty() {
			m.End(extent)
		}
		return err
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
func (m *reshaping) retry(ctx context.Context, done *changedBatch) error {
	if len(done.failed) == 0 {
		return nil
	}
	change := m.Begin(ctx, done.given)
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
			return m.from.errorAt(done.Number(row), err)
		}
	}
	slices.Sort(done.counted)
	done.Geometry = done.Geometry.Replace(done.failed, &geometries)
	return nil
}

func (m *reshaping) change(ctx context.Context, b *column.Batch) (done changedBatch, err error) {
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
			return done, m.from.errorAt(b.Number(row), err)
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
