package processor

import (
	"sync/atomic"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/layerfile"
)

// An index file holds each huge polygon twice: whole, and as components under a tree of their boxes. A test or an
// overlay that concerns a small window reads just the components there. From them it makes an excerpt, a small shape that
// stands in for the row and gives the same results (decompose.Excerpt).
//
// A row that is asked about again and again, or over a wide window, is read whole after all. Its raster and its edge
// index are then quicker.

// division is the components of the rows of an index file.
type division struct {
	file   *layerfile.File
	isRead func(row int) bool // whether a row is in memory, whole
	spent  []atomic.Int64     // by large row: what its excerpts have cost
}

// Costs are in units of the time that an excerpt spends on a component that is in memory.
const (
	componentReadCost = 4 // reading a component
	rowPrice          = 2 // reading a whole row, for each of its components
)

// newDivision returns nil if the file has no components.
func newDivision(file *layerfile.File, isRead func(row int) bool) *division {
	if file.Components.Len() == 0 {
		return nil
	}
	return &division{file, isRead, make([]atomic.Int64, len(file.Large))}
}

// divisionOf returns the division of a layer if a row may be taken from it, and the index of that among the large rows.
func divisionOf(l *Layer, row int) (_ *division, large int) {
	store := l.rows()
	d := store.base().indexes().division
	if d == nil || l.noDecomposition || store.changed(row) {
		return nil, 0
	}
	i, found := d.file.FindLarge(row)
	if !found || d.spent[i].Load() >= d.price(i) || d.isRead(row) {
		return nil, 0
	}
	return d, i
}

func (d *division) price(large int) int64 { return rowPrice * int64(d.file.Large[large].Components) }

// excerpt returns a stand-in for a large row within a window, or nil if the row had better be read whole.
func (d *division) excerpt(large int, window geom.Box) (*geom.Shape, error) {
	row := &d.file.Large[large]
	if window.Covers(row.Box) || !window.Intersects(row.Box) {
		return nil, nil
	}
	ids, err := d.file.ComponentsNear(nil, row, window.Intersection(row.Box))
	cost := 1 + len(ids)
	for _, id := range ids {
		if d.file.Components.Cached(id) == nil {
			cost += componentReadCost
		}
	}
	if err != nil || d.spent[large].Add(int64(cost)) > d.price(large) {
		return nil, err
	}
	near := make([]*decompose.Decoded, len(ids))
	for i, id := range ids {
		if near[i], err = d.file.Components.Get(id); err != nil {
			return nil, err
		}
	}
	return decompose.Excerpt(near, row.Box, window), nil
}

// excerptSettings are those of every excerpt. It is used once, so nothing is built for it.
var excerptSettings = layerSettings{noRaster: true, noDecomposition: true}

func (o *object) isExcerpt() bool { return o.layerSettings == &excerptSettings }

// loadExcerpt makes o a stand-in for a row, in tests by a rule against whatever lies in a box. It reports whether it has:
// if not, the row must be loaded whole.
func (o *object) loadExcerpt(l *Layer, row int, r *rule, box geom.Box) (bool, error) {
	d, large := divisionOf(l, row)
	if d == nil || r.wholeRight || r.boxesOnly { // an approximate answer goes by the raster of the whole row
		return false, nil
	}
	window := r.window(box)
	if r.wraps(window, d.file.Large[large].Box) {
		return false, nil
	}
	shape, err := d.excerpt(large, window)
	if shape != nil {
		*o = object{Shape: *shape, layerSettings: &excerptSettings}
	}
	return shape != nil, err
}

// eachNear is worker.each for a visit that only tests w.right, by a rule, against what lies in a box. So w.right may be an
// excerpt.
func (w *worker) eachNear(l *Layer, rows []int, keep func(int) bool, r *rule, box geom.Box, visit func(row int) bool) error {
	if l.rows().base().indexes().division == nil {
		return w.each(l, rows, keep, visit)
	}
	for _, row := range rows {
		if keep != nil && !keep(row) {
			continue
		}
		excerpted, err := w.right.loadExcerpt(l, row, r, box)
		if !excerpted && err == nil {
			err = w.right.load(l, row, w.stop)
		}
		if err != nil || !visit(row) {
			return err
		}
	}
	return nil
}

// maxExcerptPaths is the most paths of a shape that is tested against an excerpt, which is slow to locate each.
const maxExcerptPaths = 128

// eachAgainstLeft is eachNear for tests against w.left.
func (w *worker) eachAgainstLeft(l *Layer, rows []int, keep func(int) bool, r *rule, visit func(row int) bool) error {
	// A collection is related and cut by other means, which need whole rings.
	if isCollection(&w.left.Shape) || w.left.NumPaths() > maxExcerptPaths {
		return w.each(l, rows, keep, visit)
	}
	return w.eachNear(l, rows, keep, r, w.left.Box(), visit)
}
