package processor

import (
	"iter"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/raster"
	"github.com/polyq/polyq/spatialindex"
)

// Point yields the rows that hold p, in their interior or on their boundary. Once the layer is warm it
// allocates nothing, unless more than some thirty rows overlap there.
func (l *Layer) Point(p orb.Point, options ...Option) iter.Seq2[int, error] {
	at := geom.PointOf(p)
	return func(yield func(int, error) bool) {
		if len(options) > 0 {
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
	if directory := l.directory.Load(); directory != nil && l.changes.Load() == nil {
		return directory.At(p)
	}
	return raster.Glance{Class: raster.Border}
}

// glances is glance for many points, in the room given.
func (l *Layer) glances(room []raster.Glance, points []geom.Point) []raster.Glance {
	if directory := l.directory.Load(); directory != nil && l.changes.Load() == nil {
		return directory.AtEach(room, points)
	}
	for range points {
		room = append(room, raster.Glance{Class: raster.Border})
	}
	return room
}

func (l *Layer) point(p geom.Point, options []Option, yield func(int, error) bool) {
	var (
		room  [32]raster.Hit
		probe = pointProbe{Point: p}
	)
	if len(options) > 0 {
		s := apply(options)
		if err := s.check(useFilter); err != nil {
			yield(NoRow, err)
			return
		}
		probe.keep, probe.stats = s.filter, s.stats
	}
	hits, err := l.locate(room[:0], &probe)
	if err != nil {
		yield(NoRow, err)
	}
	if probe.stats != nil {
		probe.stats.Results += int64(len(hits))
	}
	for i := range hits {
		if !yield(int(hits[i].ID), nil) {
			return
		}
	}
}

// pointProbe is a point query.
type pointProbe struct {
	geom.Point
	strictly bool // the boundary does not count
	keep     func(row int) bool
	stats    *Stats
}

// locate returns the rows that hold a point, in the room given.
func (l *Layer) locate(room []raster.Hit, p *pointProbe) (hits []raster.Hit, err error) {
	if !p.Finite() {
		return nil, queryError(&geom.Flaw{Reason: geom.NotFinite, At: p.Orb()})
	}
	directory, known := l.directory.Load(), false
	if hits = room; directory != nil {
		hits, known = directory.Lookup(room, p.Point)
	}
	if !known || l.changes.Load() != nil {
		if hits, err = l.searchPoint(hits, p.Point, known); err != nil {
			return nil, err
		}
	}
	if p.keep != nil {
		hits = slices.DeleteFunc(hits, func(hit raster.Hit) bool { return !p.keep(int(hit.ID)) })
	}
	for i := 0; p.stats != nil && i < len(hits); i++ {
		if class := hits[i].Class; class == raster.Inside {
			p.stats.count(byRaster)
		} else if class == raster.Border {
			p.stats.count(byExact)
		}
	}
	if known {
		directory.Refine(hits, p.Point, l.originalVertices)
	}
	found := hits[:0]
	for _, hit := range hits {
		holds := hit.Class == raster.Inside
		if hit.Class >= raster.Border {
			if holds, err = l.rowHolds(hit, p); err != nil {
				return nil, err
			}
		}
		if holds {
			found = append(found, hit)
		}
	}
	return found, nil
}

// originalVertices returns those that a row began with, unless they have yet to be read from the image.
func (l *Layer) originalVertices(row uint32) []geom.Point {
	b := l.blocks[row/blockRows].Load()
	if b == nil {
		return nil
	}
	var shape geom.Shape
	return b.shapes().View(int(row%blockRows), &shape).Vertices()
}

// boxOnly is the class of a hit that came from the boxes, and not from the directory.
const boxOnly = raster.Border + 1

// rowHolds decides a hit that is not sure.
func (l *Layer) rowHolds(hit raster.Hit, p *pointProbe) (bool, error) {
	find := l.find
	if hit.Class != boxOnly {
		find = l.findOriginal
	}
	b, i, err := find(int(hit.ID))
	if err != nil {
		return false, err
	}
	var o object
	b.shapes().View(i, &o.Shape)
	o.building, o.slot, o.aids = &l.building, &b.aids[i], b.aids[i].Load()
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
	if p.strictly {
		return o.Locate(p.Point) == geom.Interior, nil
	}
	return o.holds(p.Point), nil
}

// searchPoint finds candidates by their boxes: all, or only the changed rows if the hits are the directory's.
func (l *Layer) searchPoint(hits []raster.Hit, p geom.Point, known bool) (_ []raster.Hit, err error) {
	w := borrowWorker()
	defer w.release()
	if !known {
		w.rows, err = l.search(w.rows[:0], spatialindex.Intersects, p.Box())
		l.chargeSearches(1 + len(w.rows))
	} else {
		c := l.changes.Load()
		hits = slices.DeleteFunc(hits, func(hit raster.Hit) bool { return c.block(int(hit.ID)) != nil })
		w.rows = c.amend(w.rows[:0], 0, spatialindex.Intersects, p.Box())
	}
	for _, row := range w.rows {
		hits = append(hits, raster.Hit{ID: uint32(row), Class: boxOnly})
	}
	if known {
		// A row that changed between the two looks is in both.
		slices.SortFunc(hits, func(a, b raster.Hit) int { return int(a.ID) - int(b.ID) })
		hits = slices.CompactFunc(hits, func(a, b raster.Hit) bool { return a.ID == b.ID })
	}
	return hits, err
}
