package plan

import (
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/expr"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// A Result describes the new rows that a verb makes.
type Result struct {
	Schema column.Schema
	CRS    loaders.CRS
	From   []Input // what it is made from
	// Produce does the work. Its batches have a column for each field, and at least the wanted parts. It need not number
	// their rows.
	Produce func(wanted column.Parts) Stream

	// A later job may ask for the result's dimension, and this job then runs until it has made a geometry of the highest
	// dimension that GeometryFrom has. Under KeepsDimension it need not run at all.
	GeometryFrom   []Input // the inputs whose geometries it passes on, or makes its own from
	KeepsDimension bool    // it is sure to make such a geometry
	MakesPolygons  bool    // it may, whatever GeometryFrom has

	alsoWithin footprint // if it is set, every geometry lies there too
	pairs      int       // see Schema
}

// resultOf describes rows that are made from one input, with all their parts.
func resultOf(in Input, schema column.Schema, produce func(emit func(*column.Batch) error) error) Result {
	only := []Input{in}
	all := func(column.Parts) Stream { return produced(produce) }
	return Result{Schema: schema, CRS: in.Describe().CRS, From: only, GeometryFrom: only, Produce: all}
}

// Result returns the input for a verb's new rows. It numbers them from 0, and tests the conditions of whoever reads them.
func (j *Job) Result(r Result) Input {
	j.counts = true
	n := &result{Schema: j.jobSchema(r.Schema, r.CRS), job: j, produce: r.Produce}
	n.pairs = r.pairs
	n.Tabular = len(r.GeometryFrom) > 0 && r.GeometryFrom[0].Describe().Tabular
	if j.layer.passesOn() {
		from := r.GeometryFrom[0].Describe()
		n.verbatim, n.unfollowed, n.Spherical = from.verbatim, from.unfollowed, from.Spherical
	}
	for _, in := range r.From {
		n.rows = max(n.rows, in.Describe().rows)
	}
	n.footprint = footprintOf(geom.EmptyBox())
	for _, in := range r.GeometryFrom {
		n.footprint = n.footprint.union(in.Describe().footprint)
	}
	if r.alsoWithin != nil {
		n.footprint = r.alsoWithin.intersection(n.footprint)
	}
	n.dimension = func(conditions []*expr.Condition, enough geom.Dimension) (geom.Dimension, error) {
		if r.MakesPolygons {
			return j.scanForDimension(n, geom.Areas)(conditions, enough)
		}
		limit := geom.Nothing
		for _, in := range r.GeometryFrom {
			highest, err := in.Describe().dimension(nil, enough)
			if err != nil {
				return 0, err
			}
			limit = max(limit, highest)
		}
		if r.KeepsDimension && len(conditions) == 0 {
			return limit, nil
		}
		return j.scanForDimension(n, limit)(conditions, enough)
	}
	return j.keep(n, j.cache())
}

// jobSchema returns the schema of rows whose geometries the job has made, and so are valid.
func (j *Job) jobSchema(columns column.Schema, system loaders.CRS) Schema {
	return Schema{Schema: columns, Name: j.Name, CRS: system, extent: geom.EmptyBox(), policy: processor.Trust, fromJob: true, valid: true, verbatim: j.Planar}
}

type result struct {
	Schema
	job     *Job
	produce func(wanted column.Parts) Stream
}

func (r *result) Batches(need Need) Stream {
	j := r.job
	numbered := produced(func(emit func(*column.Batch) error) error {
		rows := 0
		return each(nonEmpty(r.produce(need.partsRead())), func(b *column.Batch) error {
			b.First, b.Numbers = rows, nil
			rows += b.Len
			return emit(b)
		})
	})
	return timed(j.Run, &j.stats.Query, j.meeting(&r.Schema, numbered, need))
}
