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
// allocates nothing.
func (l *Layer) Point(p orb.Point, options ...Option) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) { l.point(geom.PointOf(p), options, yield) }
}

func (l *Layer) point(p geom.Point, options []Option, yield func(int, error) bool) {
	var s settings
	if len(options) > 0 {
		s = apply(options)
	}
	var (
		room  [16]raster.Hit
		stats Stats
	)
	hits, err := l.locate(room[:0], p, false, s.filter, &stats)
	if s.stats != nil {
		stats.Results = int64(len(hits))
		s.stats.add(&stats)
	}
	if err != nil {
		yield(NoRow, err)
		return
	}
	for _, hit := range hits {
		if !yield(int(hit.ID), nil) {
			return
		}
	}
}

// locate returns, in the room given, the rows that hold p; if strictly, in their interior.
func (l *Layer) locate(room []raster.Hit, p geom.Point, strictly bool, keep func(int) bool, stats *Stats) (hits []raster.Hit, err error) {
	directory := l.directory.Load()
	switch {
	case !p.Finite():
		return nil, queryError(&geom.Flaw{Reason: geom.NotFinite, At: p.Orb()})
	case directory != nil && l.changes.Load() == nil:
		hits = directory.Lookup(room, p)
	default:
		if hits, err = l.searchPoint(room, p, directory); err != nil {
			return nil, err
		}
	}
	found := hits[:0]
	for _, hit := range hits {
		if keep != nil && !keep(int(hit.ID)) {
			continue
		}
		holds := hit.Class == raster.Inside
		if holds {
			stats.ByRaster++
		} else if holds, err = l.rowHolds(int(hit.ID), p, strictly, directory == nil, stats); err != nil {
			return nil, err
		}
		if holds {
			found = append(found, hit)
		}
	}
	return found, nil
}

// rowHolds asks the row's own aids first, if no directory has already told what its raster could.
func (l *Layer) rowHolds(row int, p geom.Point, strictly, alone bool, stats *Stats) (bool, error) {
	b, i, err := l.find(row)
	if err != nil {
		return false, err
	}
	o := object{building: &l.building, slot: &b.aids[i]}
	b.store.View(i, &o.Shape)
	o.aids = o.slot.Load()
	if alone {
		if o.useConvex && o.NumPaths() > 0 && o.approximation().Misses(p.Box()) {
			stats.ByConvex++
			return false, nil
		}
		if r := o.raster(); r == nil {
			o.chargeTest()
		} else if class := r.At(p); class != raster.Border {
			stats.ByRaster++
			return class == raster.Inside, nil
		}
	}
	stats.ByExact++
	if strictly {
		return o.Locate(p) == geom.Interior, nil
	}
	return o.holds(p), nil
}

// searchPoint finds the candidates where there is no directory, or none for the rows that have changed.
func (l *Layer) searchPoint(hits []raster.Hit, p geom.Point, directory *raster.Directory) (_ []raster.Hit, err error) {
	w := borrowWorker()
	defer w.release()
	if directory == nil {
		w.rows, err = l.search(w.rows[:0], spatialindex.Intersects, p.Box())
		if l.wantsDirectory() && l.directory.due(searchCost*(1+len(w.rows)), l.directoryPrice()) {
			l.buildDirectory()
		}
	} else {
		c := l.changes.Load()
		hits = slices.DeleteFunc(directory.Lookup(hits, p), func(hit raster.Hit) bool { return c.block(int(hit.ID)) != nil })
		w.rows = c.amend(w.rows[:0], 0, spatialindex.Intersects, p.Box())
	}
	for _, row := range w.rows {
		hits = append(hits, raster.Hit{ID: uint32(row), Class: raster.Border})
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
		return raster.NewDirectory(l.box, func(yield func(int, *geom.Shape) bool) {
			var shape geom.Shape
			for row := range int(l.rows) {
				if !yield(row, l.blocks[row/blockRows].Load().store.View(row%blockRows, &shape)) {
					return
				}
			}
		})
	})
}
