package processor

import (
	"slices"
	"sync/atomic"

	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/layerfile"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// The box of a huge polygon says little: most of it is not the polygon. So an index file, and an eager layer
// that has no rasters, keep a second R-tree over the components of such polygons (pieces.go says which). A point, a
// window or a small region that finds them among its candidates searches that tree once, and tests the few components
// that it finds. That decides them all, and none of them is read.
//
// A row of an index file that is asked about again and again is read whole after all, since its raster is quicker
// still.

// division is the components of a layer's huge polygons. They are numbered from 0, row after row.
type division struct {
	rows   []uint32   // the divided rows, in order
	boxes  []geom.Box // of those rows
	owners []uint32   // the row of each component

	// The components and their R-tree are either in memory or in an index file.
	search    func(ids []int, window geom.Box) ([]int, error) // appends the components whose boxes meet the window
	component func(id int) (*component.Component, error)
	// quicker charges a query to divided row i, and reports whether its components are quicker than the row itself.
	quicker func(i int) bool
}

// add notes the next divided row.
func (d *division) add(row int, box geom.Box, components int) {
	d.rows = append(d.rows, uint32(row))
	d.boxes = append(d.boxes, box)
	for range components {
		d.owners = append(d.owners, uint32(row))
	}
}

// has reports whether a row is divided. In a nil division none is.
func (d *division) has(row int) bool {
	if d == nil {
		return false
	}
	_, found := slices.BinarySearch(d.rows, uint32(row))
	return found
}

// loadedDivision returns the division of the components that huge rows have been given, or nil if there are none.
func loadedDivision(store *loadedRows, settings *layerSettings) *division {
	d := &division{quicker: func(int) bool { return true }}
	var components []*component.Component
	var boxes []geom.Box
	var o object
	for row := range store.len() {
		b, i := store.findLoaded(row)
		o.view(settings, b, i)
		polygon := o.components()
		if polygon == nil || !component.Huge(&o.Shape) {
			continue
		}
		d.add(row, o.Box(), len(polygon.Components))
		for i := range polygon.Components {
			components = append(components, &polygon.Components[i])
			boxes = append(boxes, polygon.Components[i].Box())
		}
	}
	if len(d.rows) == 0 {
		return nil
	}
	tree := packed.New(boxes)
	d.search = func(ids []int, window geom.Box) ([]int, error) {
		return tree.Search(ids, spatialindex.Intersects, window), nil
	}
	d.component = func(id int) (*component.Component, error) { return components[id], nil }
	return d
}

// queriesPerComponent is the price of reading a whole row: so many queries for each of its components.
const queriesPerComponent = 2

// savedDivision returns the division of an index file, or nil if it has none. IsRead tells whether a row is in memory.
func savedDivision(file *layerfile.File, isRead func(row int) bool) *division {
	d := &division{component: file.Components.Get}
	queriesLeft := make([]atomic.Int64, len(file.Large)) // by divided row, until it is read whole
	for _, large := range file.Large {
		if large.Components > 0 {
			queriesLeft[len(d.rows)].Store(int64(queriesPerComponent * large.Components))
			d.add(large.Row, large.Box, large.Components)
		}
	}
	if len(d.rows) == 0 {
		return nil
	}
	d.search = func(ids []int, window geom.Box) ([]int, error) {
		err := file.ComponentBoxes.Search(window, func(id int, _ geom.Box) { ids = append(ids, id) })
		return ids, err
	}
	d.quicker = func(i int) bool { return !isRead(int(d.rows[i])) && queriesLeft[i].Add(-1) >= 0 }
	return d
}

// sift decides the divided rows among the candidates in w.rows by their components, if that is the quicker way. It then
// drops those that miss the query, and returns the division: its rows that are left meet the query. Otherwise it returns nil.
func (w *worker) sift(l *Layer, q *component.Query) (_ *division, err error) {
	store := l.rows()
	d := store.base().indexes().division
	if d == nil || l.noDecomposition || !unchanged(store) || !d.worthSifting(w.rows, q) {
		return nil, nil
	}
	if w.components, err = d.search(w.components[:0], q.Box); err != nil {
		return nil, err
	}
	met := make([]uint32, 0, 16)
	for _, id := range w.components {
		if slices.Contains(met, d.owners[id]) {
			continue
		}
		part, err := d.component(id)
		if err != nil {
			return nil, err
		}
		if part.Meets(q) {
			met = append(met, d.owners[id])
		}
	}
	w.rows = slices.DeleteFunc(w.rows, func(row int) bool { return !slices.Contains(met, uint32(row)) && d.has(row) })
	return d, nil
}

// worthSifting reports whether the components can decide the divided candidates, and more quickly than the rows
// themselves.
func (d *division) worthSifting(rows []int, q *component.Query) bool {
	worth := false
	for _, row := range rows {
		i, found := slices.BinarySearch(d.rows, uint32(row))
		if !found {
			continue
		}
		if !small(q, d.boxes[i]) {
			return false
		}
		if d.quicker(i) {
			worth = true
		}
	}
	return worth
}

// A query is small beside a polygon if it is no wider and no higher than this share of it. A shape must also have
// few vertices, since a piece is tested against each of its edges.
const (
	smallShare    = 1.0 / 16
	smallVertices = 64
)

func small(q *component.Query, polygon geom.Box) bool {
	if q.Shape != nil && (len(q.Shape.Vertices()) > smallVertices || isCollection(q.Shape)) {
		return false
	}
	side := smallShare * max(polygon.MaxX-polygon.MinX, polygon.MaxY-polygon.MinY)
	return q.Box.MaxX-q.Box.MinX <= side && q.Box.MaxY-q.Box.MinY <= side
}

// eachSifted is worker.each for the candidates of a query, which are in w.rows. It calls visit only with those that meet
// the query. Where components do not decide that, meets tells it of w.right.
func (w *worker) eachSifted(l *Layer, q *component.Query, keep func(int) bool, meets func() bool, visit func(row int) bool) error {
	sifted, err := w.sift(l, q)
	if err != nil {
		return err
	}
	for _, row := range w.rows {
		if keep != nil && !keep(row) {
			continue
		}
		if sifted.has(row) {
			w.stats.count(byExact)
		} else if err := w.right.load(l, row, nil); err != nil {
			return err
		} else if !meets() {
			continue
		}
		w.stats.Results++
		if !visit(row) {
			break
		}
	}
	return nil
}
