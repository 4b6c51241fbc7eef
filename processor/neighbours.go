package processor

// The k rows nearest to a geometry are found by branch and bound. Rows come in the order of their boxes' distance, which
// is a lower bound of their own, and the search stops at boxes that are further than the k-th best row so far. That
// limit also goes into the measuring of each row, so that one with a large box and no near edge costs little.

import (
	"cmp"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/slant"
	"github.com/polyq/polyq/spatialindex/packed"
)

// finder searches a layer for the rows nearest to a worker's left object.
type finder struct {
	w     *worker
	layer *Layer
	k     int
	keep  func(row int) bool // may be nil
	globe *ground.Ellipsoid  // nil in the plane
	reach float64            // of the option Distance, or infinite
	store rowStore
	// base is taken before the changed rows are listed. A later one may lack a row that the list lacks too.
	base baseRows

	// Of one search.
	box      geom.Box
	ruler    ground.Ruler // from the box, if there is a globe
	limit    float64      // no row that is further can be among the k
	gaps     geom.GapBuffer
	found    []Neighbour
	measured []int        // every row that was looked at
	putOff   []int        // rows with components, none of which meets the left object
	listed   map[int]bool // the changed rows, which are visited apart from the base; may be nil
	err      error
}

// newFinder checks the options: those allowed, and the finder's own. The caller sets the worker.
func (s *settings) newFinder(l *Layer, k int, allowed optionSet) (finder, error) {
	f := finder{layer: l, k: k, keep: s.filter, reach: math.Inf(1)}
	if l.made() {
		f.store = l.rows()
		f.base = f.store.base()
	}
	if s.has(optDistance) {
		f.reach = s.distance
	}
	var err error
	f.globe, err = s.globe()
	return f, cmp.Or(s.check(allowed|optDistance|optOnGround), err)
}

// find returns the nearest rows in order, which are valid until the next call. Search must visit every row that is near.
func (f *finder) find(search func() error) ([]Neighbour, error) {
	previous := f.box
	f.box = f.w.left.Box()
	if f.box.Empty() {
		return nil, nil
	}
	if f.globe != nil {
		f.ruler = f.globe.Ruler(f.box)
	}
	guess := f.guessLimit(previous)
	err := f.searchWithin(guess, search)
	if err == nil && guess < f.reach && len(f.found) < f.k {
		err = f.searchWithin(f.reach, search)
	}
	if len(f.measured) >= manyCandidates {
		s := searchFor(&f.w.left.Shape, &rule{near: true, reach: f.limit, globe: f.globe})
		s.nearest = f.k
		s.last = f.w.right.Box()
		s.charge(f.layer, f.measured)
	}
	return f.found, cmp.Or(f.err, err)
}

// guessLimit returns a distance that should take in the k nearest rows, or else the reach. From a point, those that were
// found for the point before are no further than they were, plus the step between the two. With a limit from the start,
// a search leaves most boxes out of its queue, and on the ground takes less care over their gaps.
func (f *finder) guessLimit(previous geom.Box) float64 {
	const margin = 1.01
	isPoint := func(b geom.Box) bool { return b.MinX == b.MaxX && b.MinY == b.MaxY }
	if len(f.found) < f.k || !isPoint(previous) || !isPoint(f.box) {
		return f.reach
	}
	f.limit = math.Inf(1) // so that the step is measured with care
	step, _ := f.gap(previous)
	if guess := f.found[f.k-1].Distance + margin*step; margin*guess < f.reach {
		return guess
	}
	return f.reach
}

// searchWithin finds the nearest rows up to a limit.
func (f *finder) searchWithin(limit float64, search func() error) error {
	f.limit = limit
	f.found = f.found[:0]
	f.measured = f.measured[:0]
	err := search()
	f.visitPutOff()
	f.trim()
	return err
}

// near reports whether a box at some distance may hold one of the nearest. The margin allows for rounding.
func (f *finder) near(distance float64) bool { return distance <= f.limit*(1+1e-12) && f.err == nil }

// Gaps makes a finder a geom.Probe. In the plane they are the squares of the distances, and on the ground metres.
func (f *finder) Gaps(children []geom.Box) []float64 {
	if f.globe == nil {
		return f.box.SquaresTo(children, &f.gaps)
	}
	for i, child := range children {
		f.gaps[i] = f.ruler.Gap(f.box, child, f.limit)
	}
	return f.gaps[:len(children)]
}

// Near is near for one of the Gaps.
func (f *finder) Near(gap float64) bool {
	if f.globe == nil {
		return gap <= geom.SquareAbove(f.limit*(1+1e-12)) && f.err == nil
	}
	return f.near(gap)
}

// gap returns a lower bound of the distance to what a box holds, and whether that is near.
func (f *finder) gap(b geom.Box) (distance float64, near bool) {
	if f.globe != nil {
		distance = f.ruler.Gap(f.box, b, f.limit)
	} else {
		distance = f.box.Distance(b)
	}
	return distance, f.near(distance)
}

// visit measures a row, now or at the end of the search.
func (f *finder) visit(row int) {
	if f.keep != nil && !f.keep(row) {
		return
	}
	if !f.visitWithin(row, 0) {
		f.putOff = append(f.putOff, row)
	}
	if len(f.measured)%manyCandidates == 0 {
		f.err = cmp.Or(f.err, f.w.stop.err())
	}
}

// visitWithin measures a row, and reports whether it is done with it. Of a row that has components it reads only those
// within a radius. It is not done if the row lies beyond that, and may yet be within the limit.
func (f *finder) visitWithin(row int, radius float64) (done bool) {
	w := f.w
	r := rule{near: true, reach: radius * (1 + 1e-9), globe: f.globe} // the margin allows for rounding
	done = true
	err := w.eachAgainstLeft(f.layer, []int{row}, nil, &r, func(int) bool {
		if w.right.NumPaths() == 0 { // skipped or deleted since its box was noted
			return true
		}
		distance, near := f.measure(&w.left.Shape, &w.right.Shape)
		if w.right.isExcerpt() && distance > radius && radius < f.limit {
			done = false
			return true
		}
		w.stats.count(w.right.exactFilter())
		f.measured = append(f.measured, row)
		if near {
			f.found = append(f.found, Neighbour{Row: row, Distance: distance})
			if len(f.found) == f.k || len(f.found)/2 >= f.k { // sorting only then keeps the cost for each row low
				f.trim()
			}
		}
		return true
	})
	f.err = cmp.Or(f.err, err)
	return done
}

// visitPutOff measures the rows that have been put off, all within one radius that grows. So the nearest of them set
// the limit before much is read of the others.
func (f *finder) visitPutOff() {
	const firstShare, growth = 0x1p-16, 4
	if len(f.putOff) == 0 {
		return
	}
	cover := f.store.cover()
	radius := firstShare * (cover.MaxY - cover.MinY)
	if f.globe != nil {
		radius = firstShare * f.globe.MajorAxis()
	}
	for radius = max(radius, math.SmallestNonzeroFloat64); len(f.putOff) > 0; radius *= growth {
		f.putOff = slices.DeleteFunc(f.putOff, func(row int) bool { return f.visitWithin(row, min(radius, f.limit)) })
	}
}

// visitOriginal visits a row that was found in the base. One that has changed only since the changed rows were listed
// is in no list, and so must be visited here.
func (f *finder) visitOriginal(row int) {
	if c, changing := f.store.(*changingRows); !changing || !f.listed[row] && !c.isDeleted(row) {
		f.visit(row)
	}
}

// measure returns the distance between two shapes, and whether that is within the limit.
func (f *finder) measure(a, b *geom.Shape) (distance float64, near bool) {
	if f.globe != nil {
		distance = f.globe.Distance(a, b, f.limit)
		return distance, distance <= f.limit
	}
	distance = geom.DistanceUpTo(a, b, f.limit)
	if f.limit >= f.reach && distance < math.Inf(1) {
		// The reach is exact, as that of DWithin is. Rounding goes by the size of the shapes.
		both := a.Box().Union(b.Box())
		if math.Abs(distance-f.reach) <= 1e-12*(both.MaxX-both.MinX+both.MaxY-both.MinY) {
			return distance, geom.WithinDistance(a, b, f.reach)
		}
	}
	return distance, distance <= f.limit
}

// trim sorts the rows that were found, and keeps the first k.
func (f *finder) trim() {
	slices.SortFunc(f.found, Neighbour.compare)
	if len(f.found) >= f.k {
		f.found = f.found[:f.k]
		f.limit = min(f.found[f.k-1].Distance, f.reach) // a distance that is within reach may be rounded to beyond it
	}
}

// originals visits the original rows that are near, by their boxes or, where those fail, their trapezoids.
func (f *finder) originals() error {
	slanted := &f.base.indexes().slanted
	left := &f.w.left.Shape
	if index := slanted.ofDistinct.Load(); index != nil && candidatesPerVertex*len(left.Vertices()) <= len(index.boxes) {
		f.byParts(index)
		return nil
	}
	if index := slanted.ofRows.Load(); index != nil {
		if bound := slant.Around(left.Vertices()); index.crowded || bound.Thin() {
			f.nearBound(index, bound, func(item int) {
				row := index.rows[item]
				if _, near := f.gap(index.boxes[row]); near {
					f.visitOriginal(row)
				}
			})
			return nil
		}
	}
	return f.base.nearest(f)
}

// byParts visits the first k rows that take part, of each distinct part that is near a part of the left object.
func (f *finder) byParts(index *slantedIndex) {
	counts := map[int]bool{} // for each row that has been seen, whether it was measured as the index has it
	visitItem := func(item int) {
		wanted := f.k
		for _, row := range index.shared[item] {
			if _, seen := counts[row]; !seen {
				if _, near := f.gap(index.boxes[row]); !near {
					return // and so the item is not near either
				}
				before := len(f.measured)
				f.visitOriginal(row)
				counts[row] = len(f.measured) > before && !f.layer.rows().changed(row)
			}
			if counts[row] {
				wanted--
			}
			if wanted == 0 {
				return
			}
		}
	}
	for part := range partsOf(&f.w.left.Shape) {
		f.nearBound(index, slant.Around(part), visitItem)
	}
}

// nearBound visits each item that may be near a bound.
func (f *finder) nearBound(index *slantedIndex, bound slant.Bound, visit func(item int)) {
	reach := f.limit * (1 + 1e-12)
	floor := bound.Gap
	if f.globe != nil {
		floor = func(b *slant.Bound) float64 { return f.ruler.SlantGap(&bound, b, reach) }
	}
	index.tree.Least(floor, reach, func(i int) float64 {
		visit(i)
		reach = f.limit * (1 + 1e-12)
		return reach
	})
}

// changedRows is an index of the rows that had been inserted or updated at some moment. A layer's own index of
// them can be searched only from a point.
type changedRows struct {
	tree *packed.Tree
	rows []int // by the tree's ids
	has  map[int]bool
}

// changedRowsOf returns nil if there are none.
func changedRowsOf(store rowStore) *changedRows {
	c, changing := store.(*changingRows)
	if !changing {
		return nil
	}
	changed := &changedRows{has: map[int]bool{}}
	var boxes []geom.Box
	for key, value := range c.blocks.Range {
		row, _ := key.(int)
		b, _ := value.(*block)
		changed.rows = append(changed.rows, row)
		changed.has[row] = true
		boxes = append(boxes, b.box(0))
	}
	changed.tree = packed.New(boxes)
	return changed
}

// all visits every row that is near. Changed may be nil.
func (f *finder) all(changed *changedRows) error {
	if changed != nil {
		f.listed = changed.has
		changed.tree.NearestBy(f, func(i int) { f.visit(changed.rows[i]) })
	}
	return f.originals()
}
