package plan

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/clean"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/units"
)

// Clean is the verb that makes a coverage of a layer's polygons. The job's distance, if it has one, is that of snapping.
type Clean struct {
	Gaps *units.Distance // may be nil
}

// Bind opens the layer, and checks the distances against its system.
func (v Clean) Bind(j *Job) (Input, error) {
	in, err := j.OpenSelected(Held)
	if err != nil {
		return nil, err
	}
	options, g, err := j.cleaningOptions(in.Describe(), v.Gaps)
	if err != nil {
		return nil, err
	}
	produce := func(wanted column.Parts, emit func(*column.Batch) error) error {
		t, err := j.hold(in, Need{Parts: wanted})
		if err != nil {
			return err
		}
		geometries, err := t.coverage(options.Surface)
		if err != nil {
			return err
		}
		cleaned, err := clean.Clean(j.ctx, geometries, options)
		if err != nil {
			return in.Describe().errorAt(noRow, err)
		}
		j.noteMoves(g, cleaned.Vertices, cleaned.Area)
		changed := make([]bool, len(geometries))
		var emptied rowCount
		for i, row := range cleaned.Rows {
			changed[row] = true
			geometries[row] = withArea(geometries[row], cleaned.Geometries[i])
			if cleaned.Geometries[i] == nil {
				emptied.add(t.number(row))
			}
		}
		j.warnOfRows(in.Describe(), emptied, "all of its area has gone to the rows that it overlaps, so the row has no polygon")
		return j.emitChanged(t, wanted, geometries, changed, emit)
	}
	r := resultOf(in, in.Describe().Schema, nil)
	r.Produce = func(wanted column.Parts) Stream {
		return produced(func(emit func(*column.Batch) error) error { return produce(wanted, emit) })
	}
	r.KeepsDimension = true
	return j.Result(r), nil
}

// cleaningOptions returns those for a layer, and the gauge that they go by.
func (j *Job) cleaningOptions(s *Schema, gaps *units.Distance) (o clean.Options, g *units.Gauge, err error) {
	if g, err = j.gauge(j.Measuring, s, geom.Lines); err != nil {
		return o, nil, err
	}
	o = clean.Options{Surface: g.Surface, Workers: j.workers()}
	if j.Distance != nil {
		o.Snap, err = g.Distance(*j.Distance)
	}
	if gaps != nil && err == nil {
		o.Gaps, err = g.Distance(*gaps)
	}
	return o, g, err
}

// noteMoves puts what a verb has moved into the job's stats. A node may be read more than once in a run, so each call
// replaces the one before.
func (j *Job) noteMoves(g *units.Gauge, vertices int, area float64) {
	j.stats.MovedVertices = vertices
	j.stats.MovedArea, j.stats.MovedInMetres = g.SquareMetres(area)
}

// coverage returns a geometry for each row of the table's index, which is nil if the table does not have the row.
func (t *Table) coverage(surface ground.Surface) ([]orb.Geometry, error) {
	if _, inDegrees := surface.(ground.Ellipsoid); inDegrees {
		if err := t.checkOnGlobe(); err != nil {
			return nil, err
		}
	}
	geometries := make([]orb.Geometry, t.index.Len())
	return geometries, t.eachGeometry(func(row int, g orb.Geometry) error {
		geometries[row] = g
		return nil
	})
}

// withArea returns a geometry with another area, which may be nil, in place of its polygons.
func withArea(g, area orb.Geometry) orb.Geometry {
	var members orb.Collection
	if area != nil {
		members = append(members, area)
	}
	walker := geom.Walker{
		Point: func(p orb.Point) { members = append(members, p) },
		Line:  func(line orb.LineString) { members = append(members, line) },
	}
	walker.Walk(g)
	return geom.Simplest(members)
}

// emitChanged emits the rows of a table, with new geometries for those that have changed.
func (j *Job) emitChanged(t *Table, wanted column.Parts, geometries []orb.Geometry, changed []bool, emit func(*column.Batch) error) error {
	all, err := t.rows()
	if err != nil {
		return err
	}
	appendNew := func(to *column.Flat, row int) error {
		given, err := t.flat(row)
		if err != nil {
			return err
		}
		return drape.AppendLike(to, geometries[row], given)
	}
	return each(inBlocks(listed(all), func(row int) int { return geom.CountVertices(geometries[row]) }), func(rows []int) error {
		b, err := t.take(slices.Clone(rows), wanted)
		if err == nil && wanted.Geometry {
			b.Geometry, err = replaceGeometries(b.Geometry, rows, func(row int) bool { return changed[row] }, appendNew)
		}
		if err != nil {
			return err
		}
		j.report(rows[len(rows)-1]+1, all[len(all)-1]+1)
		return emit(b)
	})
}
