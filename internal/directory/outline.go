package directory

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/polyq/polyq/internal/geom"
)

// outline is the rings of a row that has many vertices, cut into runs with an R-tree over them. Dividing a cell
// then reads only the runs near it, and takes a run that lies in one of the new cells without reading its vertices.
type outline struct {
	rings     [][]geom.Point
	firstRing int // where they start in tree.rings
	vertices  int
	located   atomic.Int64 // how many points Locate has been asked about
	paid      atomic.Int64 // toward the runs and their tree, in vertices

	once sync.Once
	runs []chain
	tree geom.BoxTree // a leaf for each run
}

// chain is the vertices of a ring from first to last.
type chain struct{ ring, first, last int32 }

const (
	runEdges = 64
	// MinOutlineVertices is the size from which a row has an outline. A smaller one is read whole.
	MinOutlineVertices = 2 * runEdges
	// With more rings than this, runs that follow each other may lie far apart, and are put in spatial order.
	maxUnorderedRings = 8
)

// outlineOf returns the outline of a row. If the row is too small to have one, it returns nil, and puts its
// rings in buf. The row must not change meanwhile.
func (t *tree) outlineOf(layer Layer, row int, buf *[][]geom.Point) (_ *outline, err error) {
	if o := t.knownOutline(row); o != nil {
		return o, nil
	}
	if *buf, err = layer.Rings((*buf)[:0], row); err != nil {
		return nil, err
	}
	vertices := 0
	for _, ring := range *buf {
		vertices += len(ring)
	}
	if vertices < MinOutlineVertices {
		return nil, nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if o := t.knownOutline(row); o != nil {
		return o, nil
	}
	first := len(*t.rings.Load())
	all := append(*t.rings.Load(), *buf...)
	t.rings.Store(&all)
	o := &outline{rings: slices.Clone(*buf), firstRing: first, vertices: vertices}
	t.outlines.Store(row, o)
	return o, nil
}

func (t *tree) knownOutline(row int) *outline {
	value, _ := t.outlines.Load(row)
	o, _ := value.(*outline)
	return o
}

// allOutlines yields the rows that have outlines, in no order.
func (t *tree) allOutlines(yield func(row int, o *outline) bool) {
	for key := range t.outlines.Range {
		row, _ := key.(int)
		if !yield(row, t.knownOutline(row)) {
			return
		}
	}
}

// index builds the runs and their tree, unless that has been done.
func (o *outline) index() {
	o.once.Do(func() {
		runs := make([]chain, 0, o.vertices/runEdges+len(o.rings))
		for i, ring := range o.rings {
			for first := 0; first < len(ring)-1; first += runEdges {
				runs = append(runs, chain{int32(i), int32(first), int32(min(first+runEdges, len(ring)-1))})
			}
		}
		if len(o.rings) > maxUnorderedRings {
			runs = o.inSpatialOrder(runs)
		}
		o.runs = runs
		o.tree = geom.NewBoxTree(len(runs), func(i int) geom.Box {
			return geom.BoxAround(o.rings[runs[i].ring][runs[i].first : runs[i].last+1])
		})
	})
}

// inSpatialOrder reorders groups of consecutive runs of a ring, each by its first vertex.
func (o *outline) inSpatialOrder(runs []chain) []chain {
	const groupRuns = 64
	var starts []int
	var places []geom.Box
	for i, run := range runs {
		if run.first%(groupRuns*runEdges) == 0 {
			starts = append(starts, i)
			places = append(places, o.rings[run.ring][run.first].Box())
		}
	}
	starts = append(starts, len(runs))
	ordered := make([]chain, 0, len(runs))
	for _, group := range geom.SpatialOrder(places) {
		ordered = append(ordered, runs[starts[group]:starts[group+1]]...)
	}
	return ordered
}
