package processor

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/internal/parallel"
)

// Geometries enter a layer in batches. A batch is flattened into blocks that share a few large arrays, and
// validated in that form. If any geometry has to be repaired or skipped, the whole batch is flattened again
// with the replacements. That costs little beside the validation, and leaves no gaps in the arrays.

// batchRows is how many rows are loaded together.
const batchRows = 1024 * blockRows

// batch is consecutive rows that are being loaded.
type batch struct {
	blocks    []block
	summaries []geom.Summary  // by block
	refused   []map[int]error // why the store refused a geometry: by block, then by index in it

	flaws      []*RowError
	validating time.Duration
}

// flattenValid returns a block of geometries that need no check. It reports false if a store refuses one of them.
func flattenValid(geometries []orb.Geometry) (*block, bool) {
	var b batch
	b.flatten([][]orb.Geometry{geometries}, 1)
	return &b.blocks[0], b.refused[0] == nil
}

// newBatch loads the geometries of the rows from firstRow on, and applies the policy. Its error is a *RowError.
func (p Policy) newBatch(geometries []orb.Geometry, firstRow, workers int, stop interrupt) (*batch, error) {
	b := new(batch)
	b.flatten(inBlocks(geometries), workers)
	anyRefused := slices.ContainsFunc(b.refused, func(rows map[int]error) bool { return rows != nil })
	if p == Trust && !anyRefused {
		return b, nil
	}
	began := time.Now()
	defer func() { b.validating = time.Since(began) }()

	var (
		mu       sync.Mutex     // guards repaired and b.flaws
		repaired []orb.Geometry // a copy of geometries, made at the first flaw
	)
	err := parallel.EachRow(workers, len(geometries), func(row int) error {
		n, i := row/blockRows, row%blockRows
		replacement, flaw, err := p.check(geometries[row], &b.blocks[n], i, b.refused[n][i], stop)
		if err != nil {
			return &RowError{Row: firstRow + row, Err: err}
		}
		if flaw == nil {
			return nil
		}
		mu.Lock()
		defer mu.Unlock()
		if repaired == nil {
			repaired = slices.Clone(geometries)
		}
		repaired[row] = replacement
		b.flaws = append(b.flaws, &RowError{Row: firstRow + row, Err: flaw})
		return nil
	})
	if err == nil && repaired != nil {
		slices.SortFunc(b.flaws, func(x, y *RowError) int { return x.Row - y.Row })
		b.flatten(inBlocks(repaired), workers)
	}
	return b, err
}

// newBlock loads one geometry as a block of its own. To skip it would leave nothing, so under Skip too an invalid
// one is an error. The row is only for the error.
func (p Policy) newBlock(g orb.Geometry, row int) (*block, *RowError) {
	if p == Skip {
		p = Error
	}
	b, err := p.newBatch([]orb.Geometry{g}, row, 1, nil)
	rowErr, _ := errors.AsType[*RowError](err)
	return &b.blocks[0], rowErr
}

// inBlocks cuts geometries into the groups that make a block each.
func inBlocks(geometries []orb.Geometry) [][]orb.Geometry {
	return slices.Collect(slices.Chunk(geometries, blockRows))
}

// flatten makes the batch's blocks anew, one from each group of geometries.
func (b *batch) flatten(groups [][]orb.Geometry, workers int) {
	b.blocks = make([]block, len(groups))
	b.summaries = make([]geom.Summary, len(groups))
	b.refused = make([]map[int]error, len(groups))

	perWorker := (len(groups) + workers - 1) / workers
	_ = parallel.Each(workers, (len(groups)+perWorker-1)/perWorker, func(i int) error { // none fails
		first := i * perWorker
		end := min(first+perWorker, len(groups))
		allocate(b.blocks[first:end], groups[first:end])
		return nil
	})
	_ = parallel.Each(workers, len(groups), func(i int) error { // none fails
		block := &b.blocks[i]
		if block.points == nil || !block.takePoints(groups[i]) {
			b.refused[i] = block.flatten(groups[i])
		}
		b.summaries[i] = block.summary()
		return nil
	})
}

// allocate gives each block the memory for its group of geometries, out of arrays that the blocks share.
// A group that is all points gets block.points, and any other a store.
func allocate(blocks []block, groups [][]orb.Geometry) {
	forStores := slices.Clone(groups) // nil where a group is all points
	pointCount := 0
	for i, group := range groups {
		if !slices.ContainsFunc(group, notPoint) {
			forStores[i] = nil
			pointCount += len(group)
		}
	}
	points := pages.Make[geom.Point](pointCount)
	for i, store := range geom.NewStores(forStores...) {
		blocks[i].store = store
		if forStores[i] == nil {
			n := len(groups[i])
			blocks[i].points = points[:n]
			points = points[n:]
		}
	}
}

func notPoint(g orb.Geometry) bool {
	_, is := g.(orb.Point)
	return !is
}
