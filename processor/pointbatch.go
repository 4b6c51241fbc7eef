package processor

import (
	"math/bits"

	"github.com/polyq/polyq/internal/bitmask"
	"github.com/polyq/polyq/internal/directory"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// A batch takes up to 64 points through the steps of pointQuery.locate together, one step after another, so that their
// cache misses overlap. A set of its points is a mask with a bit for each. A loop over the set bits needs no branch
// on what kind of cell a point has, which the processor could not predict.

// pointBatch is the rows that hold each of some points.
type pointBatch struct {
	held    uint64                      // the points that some row holds
	several uint64                      // those that more than one does
	first   [directory.BatchSize]uint32 // for those that are held, the first such row

	cells directory.Batch
	hits  []directory.Hit
	spans [directory.BatchSize]struct{ start, end int } // in hits, for the points of mixed cells
}

// hitsOf returns the candidates of point i, and after locate the rows that hold it, if there are several.
func (b *pointBatch) hitsOf(i int) []directory.Hit { return b.hits[b.spans[i].start:b.spans[i].end] }

// locate finds the rows that hold the wanted points. With an error it returns the point that it is about.
func (b *pointBatch) locate(w *worker, points []geom.Point, wanted uint64, query *pointQuery) (int, error) {
	l := query.layer
	l.directory.FindEach(&b.cells, points)
	sole := b.cells.Sole & wanted
	mixed := b.cells.Mixed & wanted
	if query.keep != nil {
		mixed |= sole
		sole = 0
	}
	for i := range bitmask.Ones(sole) {
		b.first[i] = b.cells.SoleRow(i)
	}
	query.classes[directory.Inside] += int64(bits.OnesCount64(sole))
	b.held = sole
	b.several = 0

	unlisted := b.readLists(l, points, mixed)
	if unlisted != 0 {
		unlisted = b.searchAhead(l, w, points, unlisted)
	}
	for i := range bitmask.Ones(mixed) {
		query.Point = points[i]
		if unlisted>>i&1 != 0 {
			hits, err := query.search(b.hits)
			if err != nil {
				return i, err
			}
			b.add(i, hits)
		}
		holders, err := query.holders(b.hitsOf(i), b.cells.Cell(i))
		if err != nil {
			return i, err
		}
		b.note(i, holders)
	}
	query.report()
	return 0, nil
}

// readLists adds the candidates of some points from the lists of their cells. It returns the points that have none.
func (b *pointBatch) readLists(l *Layer, points []geom.Point, some uint64) (unlisted uint64) {
	b.hits = b.hits[:0]
	for i := range bitmask.Ones(some) {
		hits, listed := b.cells.Cell(i).Hits(b.hits, points[i])
		b.add(i, hits)
		if !listed {
			unlisted |= 1 << i
		}
	}
	if store := uncached(l); store != nil {
		for _, hit := range b.hits {
			if hit.Class == directory.Undecided {
				prefetch(store, int(hit.Row))
			}
		}
	}
	return unlisted
}

// searchAhead adds the candidates of some points from the R-tree, where that pays. It returns the others.
func (b *pointBatch) searchAhead(l *Layer, w *worker, points []geom.Point, some uint64) (left uint64) {
	store := aheadOf(l, spatialindex.Intersects)
	if store == nil {
		return some
	}
	windows := make([]geom.Box, 0, aheadRows)
	for i := range bitmask.Ones(some) {
		if points[i].Finite() {
			windows = append(windows, points[i].Box())
		} else {
			left |= 1 << i
		}
	}
	if len(windows) == 0 {
		return left
	}
	candidates := w.searchAhead(store, spatialindex.Intersects, windows)
	for i := range bitmask.Ones(some &^ left) {
		searchIn(points[i].Box()).charge(l, candidates[0])
		hits := b.hits
		for _, row := range candidates[0] {
			hits = append(hits, directory.Hit{Row: uint32(row), Class: directory.Undecided})
		}
		b.add(i, hits)
		candidates = candidates[1:]
	}
	return left
}

// add takes b.hits with the candidates of point i appended.
func (b *pointBatch) add(i int, hits []directory.Hit) {
	b.spans[i].start = len(b.hits)
	b.spans[i].end = len(hits)
	b.hits = hits
}

// note records the rows that hold point i, which have taken the place of its candidates.
func (b *pointBatch) note(i int, holders []directory.Hit) {
	if len(holders) > 0 {
		b.held |= 1 << i
		b.first[i] = holders[0].Row
	}
	if len(holders) > 1 {
		b.several |= 1 << i
		b.spans[i].end = b.spans[i].start + len(holders)
	}
}
