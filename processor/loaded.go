package processor

import (
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/pages"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// loadedRows is rows in memory that have all been flattened and checked.
type loadedRows struct {
	fixedRows
	blocks []*block
	whole  extent
	tree   func() *packed.Tree // built on first use
}

// newLoadedRows returns a store whose blocks have yet to be set.
func newLoadedRows(rows, workers int) *loadedRows {
	m := &loadedRows{blocks: make([]*block, blocksFor(rows))}
	m.summary = geom.NoRows()
	m.whole = m.fixedRows.extent()
	m.tree = sync.OnceValue(func() *packed.Tree {
		boxes := pages.Make[geom.Box](rows)
		for row := range boxes {
			boxes[row] = m.blocks[row/blockRows].box(row % blockRows)
		}
		return packed.NewParallel(boxes, workers)
	})
	return m
}

// add sets the next block.
func (m *loadedRows) add(b *block, summary geom.Summary) {
	m.blocks[m.summary.Rows/blockRows] = b
	m.summary.Include(summary)
	m.whole = m.fixedRows.extent()
}

// loadRows loads and checks all geometries of a new layer.
func (s *settings) loadRows(geometries []orb.Geometry) (baseRows, error) {
	m := newLoadedRows(len(geometries), s.workerCount())
	for chunk := range slices.Chunk(geometries, batchRows) {
		batch, err := s.policy.newBatch(chunk, m.len(), s.workerCount(), nil)
		if err != nil {
			return nil, err
		}
		for i := range batch.blocks {
			m.add(&batch.blocks[i], batch.summaries[i])
		}
		m.flaws = append(m.flaws, batch.flaws...)
		s.validating += batch.validating
	}
	return m, nil
}

// loadPoints is loadRows for points, which stay where they are. A block with one that is not finite is left to the policy.
func (s *settings) loadPoints(points []geom.Point) (baseRows, error) {
	m := newLoadedRows(len(points), s.workerCount())
	blocks := make([]block, len(m.blocks))
	for n := range blocks {
		b := &blocks[n]
		b.points = points[m.len():min(m.len()+blockRows, len(points))]
		if slices.ContainsFunc(b.points, func(p geom.Point) bool { return !p.Finite() }) {
			batch, err := s.policy.newBatch(b.geometries(), m.len(), 1, nil)
			if err != nil {
				return nil, err
			}
			b = &batch.blocks[0]
			m.flaws = append(m.flaws, batch.flaws...)
		}
		m.add(b, b.summary())
	}
	return m, nil
}

func (m *loadedRows) base() baseRows                             { return m }
func (m *loadedRows) extent() extent                             { return m.whole }
func (m *loadedRows) treeFor(spatialindex.Relation) *packed.Tree { return m.tree() }

func (m *loadedRows) findLoaded(row int) (*block, int) {
	return m.blocks[uint(row)/blockRows], int(uint(row) % blockRows)
}

func (m *loadedRows) find(row int, _ interrupt) (*block, int, error) {
	b, i := m.findLoaded(row)
	return b, i, nil
}

func (m *loadedRows) measure(row int) (box geom.Box, vertices int, err error) {
	b, i := m.findLoaded(row)
	return b.box(i), b.vertices(i), nil
}

func (m *loadedRows) search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error) {
	return m.tree().Search(rows, r, query), nil
}

func (m *loadedRows) nearest(f *finder) error {
	m.tree().NearestBy(f, f.visitOriginal)
	return nil
}
