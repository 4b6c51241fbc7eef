package polyq

import (
	"context"
	"fmt"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/crs"
	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/inventory"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/loaders"
)

// Buffer returns each feature of a layer with the area that lies within a distance of it. A negative distance
// shrinks polygons. A feature of which nothing is left keeps its row, with no geometry, and a warning counts those.
// To unite the buffers, give the result to [Dissolve].
//
// A bare number is in the units of the coordinates. A [Length], such as 100*Metre, is measured on the ellipsoid
// in longitude and latitude, and in a projected system too with [Geodesic].
//
// Ends and corners are round, with 96 edges to a circle, unless [FlatEnds], [SquareEnds] or [MitredCorners] says
// otherwise. Buffer also takes the options [Where], [Select] and [Workers].
func Buffer[N Number](layer *Layer, distance N, options ...Option) *Layer {
	l := newJob("Buffer", callBuffer, options, layer)
	l.distance = distanceOf(distance)
	l.job = startBuffer
	return l
}

// FlatEnds makes [Buffer] stop at the ends of a line. A point then has no buffer.
func FlatEnds() Option {
	return option("FlatEnds", callBuffer, func(s *settings) { s.bufferStyle.Ends = buffer.Flat })
}

// SquareEnds makes [Buffer] square off the ends of a line, at the distance beyond them, and put a square around a point.
func SquareEnds() Option {
	return option("SquareEnds", callBuffer, func(s *settings) { s.bufferStyle.Ends = buffer.Square })
}

// MitredCorners makes [Buffer] keep corners pointed. A point that would lie more than limit times the distance
// from its vertex is cut off there. The limit must be at least 1; 5 is usual, and cuts corners sharper than 23°.
func MitredCorners(limit float64) Option {
	return Option{"MitredCorners", callBuffer, func(s *settings) error {
		if !(limit >= 1) || math.IsInf(limit, 1) {
			return misuse.Errorf("the mitre limit %v is not a finite number of 1 or more", limit)
		}
		s.bufferStyle.MitreLimit = limit
		return nil
	}}
}

// buffering is a run of Buffer.
type buffering struct {
	in     *input
	makers []buffer.Maker // one for each worker
	detour *detour        // nil unless the ground is measured in other coordinates than degrees

	vanished, firstVanished int
}

func startBuffer(r *run) (*result, error) {
	in, err := r.open(r.layer.inputs[0], streamed)
	if err != nil {
		return nil, err
	}
	if err := in.narrow(r.layer.selection); err != nil {
		return nil, err
	}
	schema := in.schema()
	gauge, distance, err := r.gaugeDistance(in.name, schema.CRS, r.layer.distance)
	if err != nil {
		return nil, err
	}

	job := &buffering{in: in}
	maker := buffer.Maker{Style: r.layer.bufferStyle, Distance: distance}
	switch surface := gauge.surface.(type) {
	case ground.Ellipsoid:
		maker.Ellipsoid = &surface
	case ground.Projected:
		maker.Ellipsoid = &surface.Ellipsoid
		if job.detour, err = newDetour(parseCRS(schema.CRS), surface.Inverse); err != nil {
			return nil, fmt.Errorf("%s: %w", in.name, err)
		}
	}
	if err := maker.Check(); err != nil {
		return nil, misuse.Errorf("%v", err)
	}
	for range workerCount(r.layer.workers) {
		job.makers = append(job.makers, maker)
	}

	each := func(emit emitter) error {
		extent := geom.EmptyBox()
		defer func() {
			job.warnOfVanished()
			if distance != 0 {
				r.warnOfMeasures(gauge, "the distance is", geom.Lines, extent)
			}
		}()
		for b, err := range in.batches() {
			if err != nil {
				return err
			}
			extent = extent.Union(extentOf(b.index))
			if err := drain(r, job.buffers(b), emitBuffers(b, emit)); err != nil {
				return err
			}
			r.progress(b.end(), max(b.end(), in.rows))
		}
		return nil
	}
	return &result{schema: schema, each: each}, nil
}

// bufferRow is a row of a batch on its way through a worker: first with its geometry, and then with its buffer.
type bufferRow struct {
	row      int
	geometry orb.Geometry
	vanished bool
	err      error
}

// buffers yields the buffer of each wanted row of a batch, in order.
func (job *buffering) buffers(b *batch) iter.Seq2[bufferRow, error] {
	return func(yield func(bufferRow, error) bool) {
		r := job.in.run
		ctx, stop := context.WithCancel(r.ctx)
		defer stop()
		cancelled := func() bool { return ctx.Err() != nil }
		work := func(worker int, task []bufferRow) []bufferRow {
			maker := &job.makers[worker]
			maker.Cutter.Cancelled = cancelled
			for i := 0; i < len(task) && !cancelled(); i++ {
				job.buffer(maker, &task[i])
			}
			return task
		}
		for task := range parallel.Map(len(job.makers), 16, bufferTasks(b), work, stop) {
			for _, done := range task {
				err := ctx.Err()
				if err == nil && done.err != nil {
					err = &loaders.Error{Path: job.in.name, Row: b.table.Offset + done.row, Err: done.err}
				}
				if !yield(done, err) || err != nil {
					return
				}
				if done.vanished {
					job.countVanished(b.table.Offset + done.row)
				}
			}
			r.progress(b.table.Offset+task[len(task)-1].row, max(b.end(), job.in.rows))
		}
	}
}

// bufferTasks yields the wanted rows of a batch, a few at a time.
func bufferTasks(b *batch) iter.Seq[[]bufferRow] {
	const taskVertices = 4096 // roughly, in the results; each has about a circle's worth more than its row
	return func(yield func([]bufferRow) bool) {
		var task []bufferRow
		vertices := 0
		for row := range b.each {
			g, err := b.geometry(row)
			task = append(task, bufferRow{row: row, geometry: g, err: err})
			vertices += inventory.Vertices(g) + 4*buffer.QuarterSegments
			if vertices >= taskVertices {
				if !yield(task) {
					return
				}
				task = nil
				vertices = 0
			}
		}
		if task != nil {
			yield(task)
		}
	}
}

func (job *buffering) buffer(maker *buffer.Maker, row *bufferRow) {
	if row.err != nil || inventory.Vertices(row.geometry) == 0 {
		row.geometry = nil
		return
	}
	if job.detour == nil || maker.Distance == 0 {
		row.geometry, row.err = maker.Buffer(row.geometry)
	} else {
		row.geometry, row.err = job.detour.buffer(maker, row.geometry)
	}
	row.vanished = row.geometry == nil
}

// emitBuffers returns what drain needs to emit rows with their buffers, or nil if they are only counted.
func emitBuffers(b *batch, emit emitter) func(bufferRow) error {
	if emit == nil {
		return nil
	}
	values := make([]any, 0, len(b.places))
	return func(done bufferRow) error {
		f, err := b.attributes(done.row, values)
		if err != nil {
			return err
		}
		f.Geometry = done.geometry
		return emit(b.table.Offset+done.row, f)
	}
}

func (job *buffering) countVanished(row int) {
	if job.vanished == 0 {
		job.firstVanished = row
	}
	job.vanished++
}

func (job *buffering) warnOfVanished() {
	if job.vanished > 0 {
		job.in.run.layer.log.add(loaders.Warning{
			Kind:    loaders.WarnGeometry,
			Path:    job.in.name,
			Message: "the buffer is empty, so the row has no geometry",
			Row:     job.firstVanished,
			Count:   job.vanished,
		})
	}
}

// detour leads from a system to longitude and latitude in degrees, where buffers on the ground are made, and back.
type detour struct {
	system, degrees crs.System
	there, back     crs.Func
}

func newDetour(system crs.System, there crs.Func) (*detour, error) {
	back, err := system.FromLonLat()
	return &detour{system: system, degrees: crs.Parse("EPSG:4326"), there: there, back: back}, err // only its unit is used
}

func (d *detour) buffer(maker *buffer.Maker, g orb.Geometry) (orb.Geometry, error) {
	g, err := crs.Reproject(g, d.system, d.degrees, d.there)
	if err == nil {
		g, err = maker.Cutter.Repair(g)
	}
	if err == nil {
		g, err = maker.Buffer(g)
	}
	if err != nil || g == nil {
		return nil, err
	}
	if g, err = crs.Reproject(g, d.degrees, d.system, d.back); err != nil {
		return nil, fmt.Errorf("its buffer leaves the map: %w", err)
	}
	return maker.Cutter.Repair(g)
}
