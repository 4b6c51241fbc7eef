package polyq

// A job on two layers puts the left one, a batch at a time, to the whole of the right one. The processor
// knows only rows. This file turns its pairs of rows into features with the attributes of both sides.

import (
	"bufio"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/misuse"
	"github.com/polyq/polyq/loaders"
	"github.com/polyq/polyq/processor"
)

// OnLeft gives the options [Where] and [Select] to the left layer of [Join], [Overlay] or [Summarize] alone.
func OnLeft(options ...Option) Option {
	return sideOption("OnLeft", options, func(s *settings) *selection { return &s.left })
}

// OnRight gives them to the right layer alone.
func OnRight(options ...Option) Option {
	return sideOption("OnRight", options, func(s *settings) *selection { return &s.right })
}

func sideOption(name string, options []Option, sideOf func(*settings) *selection) Option {
	return Option{name, anyPairing, func(s *settings) error {
		given, err := configure(name, callSide, options)
		side := sideOf(s)
		side.conditions = append(side.conditions, given.conditions...)
		side.fields = append(side.fields, given.fields...)
		side.selects = side.selects || given.selects
		return err
	}}
}

// match is a result of any job on two layers. Its left row counts from the start of its batch.
type match struct {
	processor.Pair
	piece orb.Geometry
	extra any // the value of the job's own field
}

// pairing is a job on two layers, in one run.
type pairing struct {
	*run
	left, right  *input
	crs          loaders.CRS
	rightOffered []int // the places of the right layer's fields, before the job selects any

	// The job sets these.
	matches      func(left, right *processor.Layer, options []processor.Option) iter.Seq2[match, error]
	added        []loaders.Field // its own field, if it has one
	leftGeometry bool            // a match without a piece has the geometry of its left row
	reach        float64         // how far apart the two of a pair can be
	distances    *gauge          // of the distances between the two; may be nil
	finish       func() error    // may be nil
	// Whether only those rows of a side count that are within reach of the other, so that an excerpt will do.
	onlyNearLeft, onlyNearRight bool
	byDimension                 bool // the job goes by the dimension of each whole layer

	leftBatches         iter.Seq2[*batch, error]
	nextLeft            func() (*batch, error, bool)
	leftRows, rightRows *batch // the left batch in hand, which is nil after the last, and the right layer
}

// openPairing opens and checks the two inputs of the run's job.
func (r *run) openPairing(leftAccess, rightAccess access) (*pairing, error) {
	left, err := r.open(r.layer.inputs[0], leftAccess)
	if err != nil {
		return nil, err
	}
	right, err := r.open(r.layer.inputs[1], rightAccess)
	if err != nil {
		return nil, err
	}
	if rightAccess == whole {
		right.searchedBy(r.layer.workers)
	}
	p := &pairing{run: r, left: left, right: right, rightOffered: right.places, leftBatches: left.batches()}
	if leftAccess == whole {
		p.leftBatches = func(yield func(*batch, error) bool) { yield(left.whole()) }
	}
	if err := p.applySelections(); err != nil {
		return nil, err
	}
	if p.crs, err = r.commonCRS(left, right); err != nil {
		return nil, err
	}
	_, err = newGauge(&r.layer.settings, left.name, p.crs, nil) // Units needs a system, whatever the job measures
	return p, err
}

func (p *pairing) applySelections() error {
	s := &p.layer.settings
	if err := choose(s.left, p.left); err != nil {
		return err
	}
	if err := choose(s.right, p.right); err != nil {
		return err
	}
	for _, text := range s.conditions {
		if err := p.addCondition(text); err != nil {
			return err
		}
	}
	if err := choose(selection{selects: s.selects, fields: s.fields}, p.left, p.right); err != nil {
		return err
	}
	p.left.dropUnpicked()
	p.right.dropUnpicked()
	return nil
}

// addCondition gives a condition to the one side whose fields it names.
func (p *pairing) addCondition(text string) error {
	before := len(p.left.conditions) + len(p.right.conditions)
	if err := offer([]*input{p.left, p.right}, text, (*input).addCondition); err != nil {
		return fmt.Errorf("%w\nA condition names the fields of one layer; for both, use polyq.OnLeft and polyq.OnRight", err)
	}
	if len(p.left.conditions)+len(p.right.conditions) == before+2 {
		return misuse.Errorf("both layers have the fields of polyq.Where; use polyq.OnLeft or polyq.OnRight")
	}
	return nil
}

// load reads and indexes the right layer, and the first batch of the left one.
func (p *pairing) load() (err error) {
	if p.rightRows != nil {
		return p.loadLeft()
	}
	leftIsSmall := 0 < p.left.rows && p.left.rows <= batchRows && p.left.rows < p.right.rows
	if leftIsSmall && p.onlyNearRight && p.right.allowsExcerpt() {
		if err := p.loadLeft(); err != nil {
			return err
		}
		p.narrowToNear(p.right, p.leftRows)
	}
	if p.rightRows, err = p.right.whole(); err != nil {
		return err
	}
	if p.nextLeft == nil && p.onlyNearLeft && p.left.allowsExcerpt() {
		p.narrowToNear(p.left, p.rightRows)
	}
	return p.loadLeft()
}

func (p *pairing) loadLeft() (err error) {
	if p.nextLeft == nil {
		var stop func()
		p.nextLeft, stop = iter.Pull2(p.leftBatches)
		p.atEnd(stop)
		p.leftRows, err, _ = p.nextLeft()
	}
	return err
}

// narrowToNear lets one side leave out the rows that are out of reach of all those of the other.
func (p *pairing) narrowToNear(in *input, other *batch) {
	in.narrowTo(other.surroundings(p.reach))
	if p.byDimension {
		in.keepExcerptIfPolygons()
	}
}

// measureOverlaps makes the job find the size of each overlap, with some options of its own. The name of that
// field goes by the lower dimension of the two layers, so they are loaded now.
func (p *pairing) measureOverlaps(own ...processor.Option) error {
	p.byDimension = true
	if err := p.load(); err != nil {
		return err
	}
	g, err := newGauge(&p.layer.settings, p.left.name, p.crs, nil)
	if err != nil {
		return err
	}
	dimension := min(p.leftRows.index.Dimension(), p.rightRows.index.Dimension())
	name := sizeName(dimension)
	p.added = []loaders.Field{{Name: name, Type: loaders.Float}}
	if dimension != geom.Points {
		p.warnOfMeasures(g, "each "+name+" is", dimension, extentOf(p.leftRows.index).Intersection(extentOf(p.rightRows.index)))
	}
	own = append(own, g.engineOptions()...)
	p.matches = func(left, right *processor.Layer, options []processor.Option) iter.Seq2[match, error] {
		overlaps := processor.Measure(p.ctx, left, right, append(options, own...)...)
		return mapped(overlaps, func(o processor.Overlap) match { return match{Pair: o.Pair, extra: g.output(o.Size, dimension)} })
	}
	return nil
}

// sizeName returns the name of the field for the size of geometries of a dimension.
func sizeName(dimension geom.Dimension) string {
	switch dimension {
	case geom.Points:
		return "points"
	case geom.Lines:
		return "length"
	}
	return "area"
}

func (p *pairing) result() *result {
	fields := pairFields(p.added, p.left.schema(), p.right.schema())
	each := func(emit emitter) error {
		values := make([]any, 0, len(fields))
		return p.each(emitAs(emit, func(m match) (loaders.Feature, error) { return p.feature(m, values) }))
	}
	return &result{schema: loaders.Schema{CRS: p.crs, Fields: fields}, load: p.load, each: each, writePairs: p.writePairs}
}

// each does the job, and passes the matches to write, which is nil if they are only counted.
func (p *pairing) each(write func(match) error) error {
	return p.eachBatch(func(left, right *processor.Layer, options []processor.Option) error {
		return drain(p.run, p.matches(left, right, options), write)
	})
}

// eachBatch calls do with each left batch in hand, and with the processor's options for it.
func (p *pairing) eachBatch(do func(left, right *processor.Layer, options []processor.Option) error) error {
	err := p.load()
	extent := geom.EmptyBox()
	for err == nil && p.leftRows != nil {
		extent = extent.Union(extentOf(p.leftRows.index))
		var left, right *processor.Layer
		if left, right, err = p.indexes(); err != nil {
			return err
		}
		if err := do(left, right, p.batchOptions()); err != nil {
			return err
		}
		p.leftRows, err, _ = p.nextLeft()
	}
	if err != nil {
		return err
	}
	extent = p.left.extent(extent)
	other := p.right.extent(extentOf(p.rightRows.index))
	if !other.Empty() && !extent.Empty() && extent.Distance(other) > p.reach {
		p.warnOfCRS(fmt.Sprintf("the extents of %s and %s do not meet; are they in the same coordinate system?", p.left.name, p.right.name))
	}
	if p.finish == nil {
		return nil
	}
	return p.finish()
}

// indexes returns what the job searches: of the left batch in hand, and of the right layer.
func (p *pairing) indexes() (left, right *processor.Layer, err error) {
	if left, err = p.left.searchable(p.distances, p.leftRows); err != nil {
		return nil, nil, err
	}
	right, err = p.right.searchable(p.distances, p.rightRows)
	return left, right, err
}

func (p *pairing) batchOptions() []processor.Option {
	offset := p.leftRows.table.Offset
	return append(p.engineOptions(),
		processor.FilterLeft(p.leftRows.filter()),
		processor.FilterRight(p.rightRows.filter()),
		processor.Progress(func(done, total int) { p.progress(offset+done, max(offset+total, p.left.rows)) }))
}

// feature returns a match as a feature, whose values it appends to those given.
func (p *pairing) feature(m match, values []any) (loaders.Feature, error) {
	left := p.leftRows
	values = append(values, left.number(m.Left), p.rightRows.number(m.Right))
	if len(p.added) > 0 {
		values = append(values, m.extra)
	}
	withLeft, err := left.attributes(m.Left, values)
	if err != nil {
		return loaders.Feature{}, err
	}
	withBoth, err := p.rightRows.attributes(m.Right, withLeft.Values)
	if err != nil {
		return loaders.Feature{}, err
	}
	f := loaders.Feature{Geometry: m.piece, Values: withBoth.Values}
	if p.left.all.HasIDs {
		f.Values = append(f.Values, withLeft.ID)
	}
	if p.right.all.HasIDs {
		f.Values = append(f.Values, withBoth.ID)
	}
	if p.leftGeometry && m.piece == nil && m.Left != processor.NoRow {
		f.Geometry, err = left.geometry(m.Left)
	}
	return f, err
}

// writePairs writes only the rows of each match, and the job's own field, as CSV.
func (p *pairing) writePairs(w *bufio.Writer) error {
	header := append([]string{"left", "right"}, fieldNames(p.added)...)
	fmt.Fprintln(w, strings.Join(header, ",")) // an error sticks to the writer
	return p.each(func(m match) error {
		_, err := w.Write(p.appendPair(w.AvailableBuffer(), m))
		return err
	})
}

func (p *pairing) appendPair(line []byte, m match) []byte {
	if m.Left != processor.NoRow {
		line = strconv.AppendInt(line, int64(p.leftRows.table.Number(m.Left)), 10)
	}
	line = append(line, ',')
	if m.Right != processor.NoRow {
		line = strconv.AppendInt(line, int64(p.rightRows.table.Number(m.Right)), 10)
	}
	if len(p.added) > 0 {
		line = append(line, ',')
	}
	switch extra := m.extra.(type) {
	case float64:
		line = strconv.AppendFloat(line, extra, 'f', -1, 64)
	case bool:
		line = strconv.AppendBool(line, extra)
	}
	return append(line, '\n')
}
