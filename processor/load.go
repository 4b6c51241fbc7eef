package processor

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/internal/parallel"
)

// shelfRows is how many rows are loaded together. If any is mended, all are flattened again, which costs
// little beside checking them, and leaves no gaps in the arrays that they share.
const shelfRows = 1024 * blockRows

// shelf is consecutive rows on their way into a layer.
type shelf struct {
	blocks    []block
	summaries []summary
	refused   []map[int]error // by block, and by place in it

	flaws    []*RowError
	checking time.Duration
}

// newShelf flattens, checks and mends the geometries of the rows from firstRow on. Its error is a *RowError.
func (p Policy) newShelf(geometries []orb.Geometry, firstRow, workers int) (*shelf, error) {
	s := new(shelf)
	s.flatten(geometries, workers)
	if p == Trust && !slices.ContainsFunc(s.refused, func(rows map[int]error) bool { return rows != nil }) {
		return s, nil
	}
	defer func(began time.Time) { s.checking = time.Since(began) }(time.Now())

	var (
		mu     sync.Mutex
		mended []orb.Geometry
	)
	err := eachRow(workers, len(geometries), func(row int) error {
		g, flaw, err := p.check(geometries[row], &s.blocks[row/blockRows], row%blockRows, s.refused[row/blockRows][row%blockRows])
		if err != nil {
			return &RowError{Row: firstRow + row, Err: err}
		}
		if flaw != nil {
			mu.Lock()
			defer mu.Unlock()
			if mended == nil {
				mended = slices.Clone(geometries)
			}
			mended[row], s.flaws = g, append(s.flaws, &RowError{Row: firstRow + row, Err: flaw})
		}
		return nil
	})
	if err == nil && mended != nil {
		slices.SortFunc(s.flaws, func(a, b *RowError) int { return a.Row - b.Row })
		s.flatten(mended, workers)
	}
	return s, err
}

// eachRow shares out the rows a few at a time, so that a layer of a few large ones keeps every worker busy too.
func eachRow(workers, rows int, do func(row int) error) error {
	step := taskSize(workers, rows, blockRows)
	return parallel.Each(workers, (rows+step-1)/step, func(i int) (err error) {
		for row := i * step; row < min((i+1)*step, rows) && err == nil; row++ {
			err = do(row)
		}
		return err
	})
}

// newBlock returns a block of one row.
func (p Policy) newBlock(g orb.Geometry, row int) (*block, *RowError) {
	s, err := p.newShelf([]orb.Geometry{g}, row, 1)
	bad, _ := errors.AsType[*RowError](err)
	return &s.blocks[0], bad
}

func (s *shelf) flatten(geometries []orb.Geometry, workers int) {
	groups := slices.Collect(slices.Chunk(geometries, blockRows))
	s.blocks, s.summaries, s.refused = make([]block, len(groups)), make([]summary, len(groups)), make([]map[int]error, len(groups))
	share := (len(groups) + workers - 1) / workers
	_ = parallel.Each(workers, (len(groups)+share-1)/share, func(i int) error { // none fails
		makeRoom(s.blocks[i*share:], groups[i*share:min((i+1)*share, len(groups))])
		return nil
	})
	_ = parallel.Each(workers, len(groups), func(i int) error { // none fails
		b := &s.blocks[i]
		if b.points == nil || !b.takePoints(groups[i]) {
			s.refused[i] = b.flatten(groups[i])
		}
		s.summaries[i] = b.summary()
		return nil
	})
}

// makeRoom gives each block room for its group of geometries, in arrays that they share.
func makeRoom(blocks []block, groups [][]orb.Geometry) {
	others, points := slices.Clone(groups), 0
	for i, group := range groups {
		if !slices.ContainsFunc(group, notPoint) {
			others[i], points = nil, points+len(group)
		}
	}
	room := pages.Make[geom.Point](points)
	for i, store := range geom.NewStores(others...) {
		if blocks[i].store = store; others[i] == nil {
			blocks[i].points, room = room[:len(groups[i])], room[len(groups[i]):]
		}
	}
}

func notPoint(g orb.Geometry) bool {
	_, is := g.(orb.Point)
	return !is
}
