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
	directory := l.directory.Load()
	switch {
	case !p.Finite():
		return nil, queryError(&geom.Flaw{Reason: geom.NotFinite, At: p.Orb()})
	case directory != nil && l.changes.Load() == nil:
		hits = directory.Lookup(room, p.Point)
	default:
		if hits, err = l.searchPoint(room, p.Point, directory); err != nil {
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
	if directory != nil {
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
		} else if !l.wantsDirectory() || l.directory.Load() != nil { // otherwise the work goes toward the directory
			o.chargeTest()
		}
		p.stats.count(byExact)
	}
	if p.strictly {
		return o.Locate(p.Point) == geom.Interior, nil
	}
	return o.holds(p.Point), nil
}

// searchPoint finds the candidates where there is no directory, or none for the rows that have changed.
func (l *Layer) searchPoint(hits []raster.Hit, p geom.Point, directory *raster.Directory) (_ []raster.Hit, err error) {
	w := borrowWorker()
	defer w.release()
	if directory == nil {
		w.rows, err = l.search(w.rows[:0], spatialindex.Intersects, p.Box())
		l.chargeSearches(1 + len(w.rows))
	} else {
		c := l.changes.Load()
		hits = slices.DeleteFunc(directory.Lookup(hits, p), func(hit raster.Hit) bool { return c.block(int(hit.ID)) != nil })
		w.rows = c.amend(w.rows[:0], 0, spatialindex.Intersects, p.Box())
	}
	for _, row := range w.rows {
		hits = append(hits, raster.Hit{ID: uint32(row), Class: boxOnly})
	}
	if directory != nil {
		// A row that changed between the two looks is in both.
		slices.SortFunc(hits, func(a, b raster.Hit) int { return int(a.ID) - int(b.ID) })
		hits = slices.CompactFunc(hits, func(a, b raster.Hit) bool { return a.ID == b.ID })
	}
	return hits, err
}

// searchCost is what a search, or one of its candidates, is worth in vertices built into a directory.
const searchCost = 4

// chargeSearches notes searches for points, done or about to be, that the directory would save.
func (l *Layer) chargeSearches(n int) {
	if l.wantsDirectory() && l.directory.due(searchCost*n, l.directoryPrice()) {
		l.buildDirectory()
	}
}

// wantsDirectory reports whether the layer is one of polygons, and has no access method of the user's choice.
func (l *Layer) wantsDirectory() bool { return l.points+l.lines == 0 && l.method == nil && !l.noRaster }

func (l *Layer) directoryPrice() int {
	if l.image != nil {
		return int(l.vertices/64) + 1 // it is only to be checked
	}
	return int(l.vertices) + 1
}

func (l *Layer) buildDirectory() {
	l.directory.build(func() *raster.Directory {
		if l.image != nil {
			return l.image.directory()
		}
		return raster.NewDirectory(func(yield func(int, *geom.Shape) bool) {
			var shape geom.Shape
			for row := range int(l.rows) {
				if !yield(row, l.blocks[row/blockRows].Load().shapes().View(row%blockRows, &shape)) {
					return
				}
			}
		})
	})
}
