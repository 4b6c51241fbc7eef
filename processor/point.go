package processor

import (
	"iter"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/slant"
	"github.com/polyq/polyq/raster"
)

// A point query first finds the point's cell in the point directory, and then takes one of three ways:
//
//  1. The cell is empty, or lies inside just one row. That is the answer.
//  2. The cell lists the rows that may hold the point, and decides most of them from its own edges.
//  3. The cell is unlisted, as all are at first. The box filter gives the candidates.
//
// pointQuery.rowHolds decides each candidate that is left.

// Point yields the rows that hold p, in their interior or on their boundary. Once the layer is warm it
// allocates nothing, unless more than some thirty rows overlap there.
func (l *Layer) Point(p orb.Point, options ...Option) iter.Seq2[int, error] {
	at := geom.PointOf(p)
	return func(yield func(int, error) bool) {
		cell := l.cellAt(at)
		row, sole := cell.Sole()
		switch {
		case len(options) > 0 || !sole && !cell.Empty():
			l.point(at, cell, options, yield)
		case sole:
			yield(row, nil)
		}
	}
}

// cellAt returns the cell of a point in the directory.
func (l *Layer) cellAt(p geom.Point) directory.Cell {
	if !l.made() || l.rows().err() != nil {
		return directory.Unlisted
	}
	return l.directory.Find(p)
}

// point yields the rows that hold p, by way of locate.
func (l *Layer) point(p geom.Point, cell directory.Cell, options []Option, yield func(int, error) bool) {
	if err := l.check(); err != nil {
		yield(NoRow, err)
		return
	}
	var (
		buf   [32]directory.Hit
		query = pointQuery{Point: p, layer: l}
	)
	if len(options) > 0 {
		s := apply(options)
		if err := s.check(optFilter); err != nil {
			yield(NoRow, err)
			return
		}
		query.keep = s.filter
		query.stats = s.stats
	}
	hits, err := query.locate(buf[:0], cell)
	if err != nil {
		yield(NoRow, err)
	}
	if query.stats != nil {
		query.report()
		query.stats.Results += int64(len(hits))
	}
	for i := range hits {
		if !yield(int(hits[i].Row), nil) {
			return
		}
	}
}

// pointQuery is a point with the options of its query. Keep and stats may be nil.
type pointQuery struct {
	geom.Point
	layer        *Layer
	interiorOnly bool // the boundary does not count
	announced    bool // the directory has been told of the point beforehand
	keep         func(row int) bool
	stats        *Stats

	tests   int                            // how many rows have had an exact test
	classes [directory.Undecided + 1]int64 // how many candidates the directory has put in each class
}

// report adds the candidates that the directory has decided to p.stats.
func (p *pointQuery) report() {
	byEdges := p.classes[directory.Exterior] + p.classes[directory.Interior] + p.classes[directory.Boundary]
	p.stats.ByExact += byEdges
	p.stats.ByRaster += p.classes[directory.Inside]
	p.stats.Candidates += byEdges + p.classes[directory.Inside]
}

// accepts reports whether a row holds the point, given a class that is not Undecided. It has no branch that
// depends on the class, as none could be predicted.
func (p *pointQuery) accepts(class directory.Class) bool {
	accepted := 1<<directory.Interior | 1<<directory.Inside | 1<<directory.Boundary
	if p.interiorOnly {
		accepted &^= 1 << directory.Boundary
	}
	return accepted>>(class%8)&1 != 0
}

// acceptsAt is accepts for the result of an exact test.
func (p *pointQuery) acceptsAt(where geom.Location) bool {
	return where == geom.Interior || where == geom.Boundary && !p.interiorOnly
}

// locate returns the rows that hold a point of a cell, in order. It uses the memory of buf, which must be empty.
func (p *pointQuery) locate(buf []directory.Hit, cell directory.Cell) (_ []directory.Hit, err error) {
	hits, listed := cell.Hits(buf, p.Point)
	if !listed {
		if hits, err = p.search(hits); err != nil {
			return nil, err
		}
	}
	return p.holders(hits, cell)
}

// holders keeps those of a point's candidates that hold it, and tells the directory of the work.
func (p *pointQuery) holders(hits []directory.Hit, cell directory.Cell) (_ []directory.Hit, err error) {
	p.tests = 0
	kept := 0
	for _, hit := range hits {
		if p.keep != nil && !p.keep(int(hit.Row)) {
			continue
		}
		p.classes[hit.Class]++
		holds := p.accepts(hit.Class)
		if hit.Class == directory.Undecided {
			if holds, err = p.rowHolds(int(hit.Row)); err != nil {
				return nil, err
			}
		}
		hits[kept] = hit
		if holds {
			kept++
		}
	}
	if l := p.layer; !p.announced && l.wantsDirectory() {
		l.directory.Count(directoryRows{l}, cell, p.Point, p.tests)
	}
	return hits[:kept], nil
}

// search appends the candidates that the box filter gives.
func (p *pointQuery) search(hits []directory.Hit) (_ []directory.Hit, err error) {
	if !p.Finite() {
		return nil, queryError(&geom.Flaw{Reason: geom.NotFinite, At: p.Orb()})
	}
	w := borrowWorker()
	defer w.release()
	w.rows, err = searchIn(p.Box()).candidates(p.layer, w.rows)
	for _, row := range w.rows {
		hits = append(hits, directory.Hit{Row: uint32(row), Class: directory.Undecided})
	}
	return hits, err
}

// rowHolds reports whether a row holds the point.
func (p *pointQuery) rowHolds(row int) (bool, error) {
	l := p.layer
	store := l.rows()
	if s := store.unloaded(row); s != nil {
		if !s.rows.boxes[row].Covers(p.Box()) {
			return false, nil // and the row need not be loaded
		}
		if class := (directoryRows{l}).locateInPlace(s, row, p.Point); class != directory.Undecided {
			p.tests++
			p.stats.count(byExact)
			return p.accepts(class), nil
		}
	}
	if d, large := divisionOf(l, row); d != nil {
		if excerpt, err := d.excerpt(large, p.Box()); excerpt != nil {
			p.stats.count(byComponents)
			return p.acceptsAt(excerpt.Locate(p.Point)), nil
		} else if err != nil {
			return false, err
		}
	}
	b, i, err := store.find(row, nil)
	if err != nil || !b.box(i).Covers(p.Box()) {
		return false, err
	}
	// This is object.view without the Cover, which would move o to the heap.
	var o object
	b.shapes().View(i, &o.Shape)
	o.layerSettings = &l.layerSettings
	o.slot = &b.prepared[i]
	o.prepared = o.slot.Load()
	if o.useConvex && o.approximation().Misses(p.Box()) {
		p.stats.count(byConvex)
		return false, nil
	}
	if r := o.raster(); r != nil {
		if class := r.At(p.Point); class != raster.Border {
			p.stats.count(byRaster)
			return class == raster.Inside, nil
		}
	} else if !l.wantsDirectory() { // otherwise the work goes toward the directory
		o.chargeTest()
	}
	p.tests++
	// A row that the directory serves does not pay toward a decomposition too.
	whole := p.interiorOnly || o.Dimension() != geom.Areas || l.wantsDirectory() && o.prepared == nil
	if !whole {
		return o.holds(p.Point, p.stats), nil
	}
	p.stats.count(byExact)
	if len(o.Vertices()) >= slant.MinKeptVertices {
		return p.acceptsAt(p.locateInLarge(b, i)), nil
	}
	return p.acceptsAt(o.Locate(p.Point)), nil
}

// locateInLarge locates the point in geometry i of a block. It does so through a view with a Cover, so that a row whose
// edges are crowded gets an index of them.
func (p *pointQuery) locateInLarge(b *block, i int) geom.Location {
	w := borrowWorker()
	defer w.release()
	w.right.view(&p.layer.layerSettings, b, i)
	return w.right.Locate(p.Point)
}
