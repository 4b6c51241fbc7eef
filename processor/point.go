package processor

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/raster"
	"github.com/polyq/polyq/spatialindex"
)

// A point query takes the quickest of three ways that is open to it:
//
//  1. Layer.glance: the point directory says at once that no row holds the point, or that just one does.
//  2. Layer.locate with the directory, which lists the rows that may hold it and decides most of them.
//  3. Layer.locate without it: the box filter gives the candidates.
//
// Layer.rowHolds decides each candidate that is left.

// Point yields the rows that hold p, in their interior or on their boundary. Once the layer is warm it
// allocates nothing, unless more than some thirty rows overlap there.
func (l *Layer) Point(p orb.Point, options ...Option) iter.Seq2[int, error] {
	at := geom.PointOf(p)
	return func(yield func(int, error) bool) {
		if len(options) > 0 || l == nil {
			l.point(at, options, yield)
		} else if glance := l.glance(at); glance.Class == raster.Border {
			l.point(at, nil, yield)
		} else if glance.Class == raster.Inside {
			yield(int(glance.ID), nil)
		}
	}
}

// glance answers most points, once there is a directory and while no row has changed.
func (l *Layer) glance(p geom.Point) raster.Glance {
	if directory := l.directory.Load(); directory != nil && l.changes.Load() == nil && l.closed() == nil {
		return directory.At(p)
	}
	return raster.Glance{Class: raster.Border}
}

// glances is glance for many points, appended to buf.
func (l *Layer) glances(buf []raster.Glance, points []geom.Point) []raster.Glance {
	if directory := l.directory.Load(); directory != nil && l.changes.Load() == nil && l.closed() == nil {
		return directory.AtEach(buf, points)
	}
	for range points {
		buf = append(buf, raster.Glance{Class: raster.Border})
	}
	return buf
}

// point yields the rows that hold p, by way of locate.
func (l *Layer) point(p geom.Point, options []Option, yield func(int, error) bool) {
	var (
		buf   [32]raster.Hit
		query = pointQuery{Point: p}
	)
	if err := l.check(); err != nil {
		yield(NoRow, err)
		return
	}
	if len(options) > 0 {
		s := apply(options)
		if err := s.check(optFilter); err != nil {
			yield(NoRow, err)
			return
		}
		query.keep = s.filter
		query.stats = s.stats
	}
	hits, err := l.locate(buf[:0], &query)
	if err != nil {
		yield(NoRow, err)
	}
	if query.stats != nil {
		query.stats.Results += int64(len(hits))
	}
	for i := range hits {
		if !yield(int(hits[i].ID), nil) {
			return
		}
	}
}

// pointQuery is a point with the options of its query. Keep and stats may be nil.
type pointQuery struct {
	geom.Point
	interiorOnly bool // the boundary does not count
	keep         func(row int) bool
	stats        *Stats
}

// locate returns the rows that hold a point, in order. It uses the memory of buf, which must be empty.
func (l *Layer) locate(buf []raster.Hit, p *pointQuery) (hits []raster.Hit, err error) {
	if !p.Finite() {
		return nil, queryError(&geom.Flaw{Reason: geom.NotFinite, At: p.Orb()})
	}
	if err := l.closed(); err != nil {
		return nil, err
	}
	hits = buf
	known := false // whether the directory has given the candidates
	directory := l.directory.Load()
	if directory != nil {
		hits, known = directory.Lookup(buf, p.Point)
	}
	if !known || l.changes.Load() != nil {
		hits, err = l.searchPoint(hits, p, known)
		if err != nil {
			return nil, err
		}
	}
	if p.keep != nil {
		hits = slices.DeleteFunc(hits, func(hit raster.Hit) bool { return !p.keep(int(hit.ID)) })
	}
	if p.stats != nil {
		for _, hit := range hits {
			switch hit.Class { // rowHolds counts those of class boxOnly
			case raster.Inside:
				p.stats.count(byRaster)
			case raster.Border:
				p.stats.count(byExact)
			}
		}
	}
	if known {
		directory.Refine(hits, p.Point, l.originalVertices)
	}
	found := hits[:0]
	for _, hit := range hits {
		holds := hit.Class == raster.Inside
		if hit.Class >= raster.Border { // or boxOnly
			holds, err = l.rowHolds(hit, p)
			if err != nil {
				return nil, err
			}
		}
		if holds {
			found = append(found, hit)
		}
	}
	return found, nil
}

// originalVertices returns the vertices that a row had before any change, or nil if its block has yet to be
// loaded from the index file.
func (l *Layer) originalVertices(row uint32) []geom.Point {
	b, i := l.findLoaded(int(row))
	if b == nil {
		return nil
	}
	var shape geom.Shape
	return b.shapes().View(i, &shape).Vertices()
}

// boxOnly is the class of a hit that came from the boxes, and not from the directory.
const boxOnly = raster.Border + 1

// rowHolds reports whether the row of a hit of class Border or boxOnly holds the point.
func (l *Layer) rowHolds(hit raster.Hit, p *pointQuery) (bool, error) {
	find := l.find
	if hit.Class != boxOnly {
		find = l.findOriginal // the directory describes the original rows
	}
	b, i, err := find(int(hit.ID))
	if err != nil {
		return false, err
	}
	// This is object.view without the Cover, which would move o to the heap.
	var o object
	b.shapes().View(i, &o.Shape)
	o.layerSettings = &l.layerSettings
	o.slot = &b.prepared[i]
	o.prepared = o.slot.Load()
	if hit.Class == boxOnly {
		if o.useConvex && o.NumPaths() > 0 && o.approximation().Misses(p.Box()) {
			p.stats.count(byConvex)
			return false, nil
		}
		if r := o.raster(); r != nil {
			if class := r.At(p.Point); class != raster.Border {
				p.stats.count(byRaster)
				return class == raster.Inside, nil
			}
		} else if !l.awaitsDirectory() { // otherwise the work goes toward the directory
			o.chargeTest()
		}
		p.stats.count(byExact)
	}
	if p.interiorOnly {
		return o.Locate(p.Point) == geom.Interior, nil
	}
	return o.holds(p.Point), nil
}

// searchPoint appends the candidates that the box filter gives. If known is set, hits holds the directory's
// candidates already, and only the rows that have changed are searched for and replaced.
func (l *Layer) searchPoint(hits []raster.Hit, p *pointQuery, known bool) (_ []raster.Hit, err error) {
	sifted := false // whether the divided rows among the candidates are known to hold the point
	w := borrowWorker()
	defer w.release()
	if !known {
		w.rows, err = l.candidates(w.rows, searchIn(p.Box()))
		l.chargeSearches(1 + len(w.rows))
		if err == nil && !p.interiorOnly {
			w.rows, sifted, err = l.sift(w.rows, &component.Query{Box: p.Box()})
		}
	} else {
		c := l.changes.Load()
		hits = slices.DeleteFunc(hits, func(hit raster.Hit) bool { return c.block(int(hit.ID)) != nil })
		w.rows = c.applyTo(w.rows[:0], 0, spatialindex.Intersects, p.Box())
	}
	for _, row := range w.rows {
		hit := raster.Hit{ID: uint32(row), Class: boxOnly}
		if sifted && l.division.has(row) {
			hit.Class = raster.Inside
		}
		hits = append(hits, hit)
	}
	if known {
		// A row that changed between DeleteFunc and applyTo is there twice.
		slices.SortFunc(hits, func(a, b raster.Hit) int { return int(a.ID) - int(b.ID) })
		hits = slices.CompactFunc(hits, func(a, b raster.Hit) bool { return a.ID == b.ID })
	}
	return hits, err
}
