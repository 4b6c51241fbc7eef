package processor

import (
	"slices"
	"sync/atomic"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/component"
	"github.com/polyq/polyq/internal/geom"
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
	sizes  []int      // the number of components of each
	owners []uint32   // the row of each component

	// The components and their R-tree are either in memory or in an index file.
	components atomic.Pointer[[]*component.Component] // nil once the layer has been compacted
	tree       boxGroup
	saved      *archive.Section[component.Component]
	savedBoxes savedBoxes
	spent      []atomic.Int64 // for each divided row of a file, the queries that have used its components
}

// add notes the next row that may have components.
func (d *division) add(row int, box geom.Box, components int) {
	if components == 0 {
		return
	}
	d.rows = append(d.rows, uint32(row))
	d.boxes = append(d.boxes, box)
	d.sizes = append(d.sizes, components)
	for range components {
		d.owners = append(d.owners, uint32(row))
	}
}

// has reports whether a row is divided.
func (d *division) has(row int) bool {
	_, found := slices.BinarySearch(d.rows, uint32(row))
	return found
}

// divide gives a new layer its division, from the components that its rows have.
func (l *Layer) divide() error {
	d := new(division)
	var components []*component.Component
	var boxes []geom.Box
	var o object
	for row := range int(l.rows) {
		if err := l.load(row, &o); err != nil {
			return err
		}
		polygon := o.components()
		if polygon == nil || !o.huge() {
			continue
		}
		d.add(row, o.Box(), len(polygon.Components))
		for i := range polygon.Components {
			components = append(components, &polygon.Components[i])
			boxes = append(boxes, polygon.Components[i].Box())
		}
	}
	if len(d.rows) > 0 {
		order := geom.SpatialOrder(boxes)
		d.tree = boxGroup{ids: order, tree: geom.NewBoxTree(len(order), func(leaf int) geom.Box { return boxes[order[leaf]] })}
		d.components.Store(&components)
		l.division = d
	}
	return nil
}

// sift decides the divided rows among the candidates of a query by their components, if that is the quicker way. It
// then drops those that miss the query, and returns true: the divided rows that are left meet it.
func (l *Layer) sift(rows []int, q *component.Query) (left []int, sifted bool, err error) {
	d := l.division
	if d == nil {
		return rows, false, nil
	}
	components := d.components.Load() // before worthSifting sees that nothing has changed
	if !l.worthSifting(rows, q) {
		return rows, false, nil
	}
	var buf [16]uint32
	met := buf[:0]
	test := func(id int, _ geom.Box) {
		if err != nil || slices.Contains(met, d.owners[id]) {
			return
		}
		var part *component.Component
		if d.saved == nil {
			part = (*components)[id]
		} else {
			part, err = d.saved.Get(id)
		}
		if err == nil && part.Meets(q) {
			met = append(met, d.owners[id])
		}
	}
	if d.saved == nil {
		d.tree.tree.Search(q.Box, func(leaf int) bool {
			test(int(d.tree.ids[leaf]), geom.Box{})
			return true
		})
	} else if searchErr := d.savedBoxes.search(q.Box, test); searchErr != nil {
		return nil, false, searchErr
	}
	return slices.DeleteFunc(rows, func(row int) bool { return !slices.Contains(met, uint32(row)) && d.has(row) }), true, err
}

// worthSifting reports whether the components can decide the divided candidates, and more quickly than the rows
// themselves.
func (l *Layer) worthSifting(rows []int, q *component.Query) bool {
	if l.noDecomposition || l.changes.Load() != nil { // the components are those of the original rows
		return false
	}
	d := l.division
	worth := false
	for _, row := range rows {
		i, found := slices.BinarySearch(d.rows, uint32(row))
		if !found {
			continue
		}
		if !small(q, d.boxes[i]) {
			return false
		}
		if d.saved == nil || l.spareReading(i) {
			worth = true
		}
	}
	return worth
}

// queriesPerComponent is the price of reading a whole row: so many queries for each of its components.
const queriesPerComponent = 2

// spareReading charges a query to divided row i of an index file, and reports whether the row should stay unread.
func (l *Layer) spareReading(i int) bool {
	d := l.division
	if loaded, _ := l.findLoaded(int(d.rows[i])); loaded != nil {
		return false
	}
	return d.spent[i].Add(1) <= int64(queriesPerComponent*d.sizes[i])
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

// eachSifted is worker.each for the rows that may meet a query. It calls visit only with those that do, which meets
// tells of w.right unless their components have.
func (w *worker) eachSifted(l *Layer, rows []int, q *component.Query, keep func(int) bool, meets func() bool, visit func(row int) bool) error {
	rows, sifted, err := l.sift(rows, q)
	if err != nil {
		return err
	}
	for _, row := range rows {
		if keep != nil && !keep(row) {
			continue
		}
		if sifted && l.division.has(row) {
			w.stats.count(byExact)
		} else if err := l.load(row, &w.right); err != nil {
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
