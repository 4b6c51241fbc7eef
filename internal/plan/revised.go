package plan

import (
	"context"
	"sync/atomic"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/generalize"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/units"
	"github.com/polyq/polyq/processor"
)

// A revision is one pass of a verb that changes each feature in the light of all the others. It is shown every path, then
// studies them, and then changes the rows as a mapping does. Points need no study, so a layer of those is never held.
type revision interface {
	note(layer *generalize.Layer, given column.Flat)
	study(layer *generalize.Layer) (areaMoved float64, err error)
	// begin is [Mapping.Begin]. The change counts the vertices that it moves or drops.
	begin(ctx context.Context, moved *atomic.Int64) Change
}

// revised is the node of such a verb. Conditions do not pass through it, since a row that is not wanted still has a say.
type revised struct {
	Schema
	job     *Job
	read    func(Need) Stream
	gauge   *units.Gauge
	warning string
	start   func() revision
}

// revise returns the node for a verb whose rows are those of an input, and as valid as those.
func (j *Job) revise(in Input, g *units.Gauge, start func() revision) *revised {
	n := &revised{Schema: *in.Describe(), job: j, read: in.Batches, gauge: g, start: start}
	n.Name = j.Name
	n.policy = processor.Trust // the input has applied its own
	n.indexed = false
	n.extent = geom.EmptyBox()
	n.dimension = j.scanForDimensionWithin(n, in)
	return n
}

func (r *revised) Batches(need Need) Stream {
	j := r.job
	changed := produced(func(emit func(*column.Batch) error) error {
		var moved atomic.Int64
		pass := r.start()
		m := reshaping{from: &r.Schema}
		m.Warning = r.warning
		m.Begin = func(ctx context.Context, _ *column.Batch) Change { return pass.begin(ctx, &moved) }
		asked, _ := m.divide(Need{Parts: need.partsRead()})
		err := each(m.apply(j, r.studied(pass, asked), asked.Parts), emit)
		j.stats.MovedVertices = int(moved.Load())
		return err
	})
	return timed(j.Run, &j.stats.Query, j.meeting(&r.Schema, changed, need))
}

// studied yields the input's rows. From the first line or polygon on, it holds them until a pass has studied them all.
func (r *revised) studied(pass revision, need Need) Stream {
	j := r.job
	return produced(func(emit func(*column.Batch) error) error {
		layer := generalize.Layer{Ground: r.gauge.Surface, Workers: j.workers(), Cancelled: func() bool { return j.ctx.Err() != nil }}
		var held []*column.Batch
		err := each(r.read(need), func(b *column.Batch) error {
			for row := range b.Len {
				pass.note(&layer, b.Geometry.At(row))
			}
			if held == nil && b.Geometry.Dimension() <= geom.Points {
				return emit(b)
			}
			held = append(held, b)
			return nil
		})
		if err != nil || held == nil {
			return err
		}
		area, err := pass.study(&layer)
		if err != nil {
			return r.errorAt(noRow, err)
		}
		j.stats.MovedArea, j.stats.MovedInMetres = r.gauge.SquareMetres(area)
		if err := j.ctx.Err(); err != nil {
			return err
		}
		return each(listed(held), emit)
	})
}
