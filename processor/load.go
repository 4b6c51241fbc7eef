package processor

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/internal/parallel"
)

// shelfRows is how many rows share their arrays. If any is mended, all are flattened again, which costs
// little beside checking them, and leaves no gaps.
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
	groups := slices.Collect(slices.Chunk(geometries, blockRows))
	s.flatten(groups, workers)

	began, flaws := time.Now(), make([][]*RowError, len(groups))
	err := parallel.Each(workers, len(groups), func(_, i int) (err error) {
		if s.refused[i] != nil || p != Trust && s.blocks[i].points == nil {
			groups[i], flaws[i], err = p.check(groups[i], firstRow+i*blockRows, &s.blocks[i].store, s.refused[i])
		}
		return err
	})
	if s.flaws = slices.Concat(flaws...); err == nil && len(s.flaws) > 0 {
		s.flatten(groups, workers)
	}
	s.checking = time.Since(began)
	return s, err
}

// newBlock returns a block of one row.
func (p Policy) newBlock(g orb.Geometry, row int) (*block, *RowError) {
	s, err := cmp.Or(p, Repair).newShelf([]orb.Geometry{g}, row, 1)
	bad, _ := errors.AsType[*RowError](err)
	return &s.blocks[0], bad
}

func (s *shelf) flatten(groups [][]orb.Geometry, workers int) {
	s.blocks, s.summaries, s.refused = make([]block, len(groups)), make([]summary, len(groups)), make([]map[int]error, len(groups))
	others, points := slices.Clone(groups), 0
	for i, group := range groups {
		if !slices.ContainsFunc(group, notPoint) {
			others[i], points = nil, points+len(group)
		}
	}
	room := pages.Make[geom.Point](points)
	for i, store := range geom.NewStores(others...) {
		if s.blocks[i].store = store; others[i] == nil {
			s.blocks[i].points, room = room[:len(groups[i])], room[len(groups[i]):]
		}
	}
	_ = parallel.Each(workers, len(groups), func(_, i int) error { // none fails
		b := &s.blocks[i]
		if b.points == nil || !b.takePoints(groups[i]) {
			s.refused[i] = b.flatten(groups[i])
		}
		s.summaries[i] = b.summary()
		return nil
	})
}

func notPoint(g orb.Geometry) bool {
	_, is := g.(orb.Point)
	return !is
}
