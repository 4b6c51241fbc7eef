package processor

import (
	"cmp"
	"sync"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/layerfile"
	"github.com/polyq/polyq/spatialindex"
)

// savedRows is the rows of an index file. They are valid already. A block is flattened when a query first reads it, and
// rasters are built on demand, as in any other layer.
type savedRows struct {
	fixedRows
	file   *layerfile.File
	blocks layerfile.Rows[*block]
	// geometries are the same blocks before flattening. They are read only for Layer.Shared.
	geometries func() *layerfile.Rows[[]orb.Geometry]
}

func openRows(file *layerfile.File) *savedRows {
	saved := &savedRows{file: file, blocks: layerfile.NewRows(file, flattenValid)}
	saved.summary = file.Summary
	saved.division = newDivision(file, saved.blocks.Cached)
	saved.geometries = sync.OnceValue(func() *layerfile.Rows[[]orb.Geometry] {
		return new(layerfile.NewRows(file, func(all []orb.Geometry) ([]orb.Geometry, bool) { return all, true }))
	})
	return saved
}

// readAll reads every block of the file, and so finds any damage.
func (s *savedRows) readAll() error { return cmp.Or(s.blocks.Check(), s.file.Check()) }

func (s *savedRows) base() baseRows { return s }
func (s *savedRows) err() error     { return s.file.Err() }

func (s *savedRows) find(row int, _ interrupt) (*block, int, error) { return s.blocks.Get(row) }

func (s *savedRows) measure(row int) (box geom.Box, vertices int, err error) {
	b, i, err := s.blocks.Get(row)
	if err != nil {
		return box, 0, err
	}
	return b.box(i), b.vertices(i), nil
}

func (s *savedRows) shared(row int) (orb.Geometry, error) {
	geometries, i, err := s.geometries().Get(row)
	if err != nil {
		return nil, err
	}
	return geometries[i], nil
}

func (s *savedRows) search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error) {
	window := query
	if r == spatialindex.Covers || r == spatialindex.Equals {
		window.MaxX = query.MinX // such a box holds this corner
		window.MaxY = query.MinY
	}
	err := s.file.RowBoxes.Search(window, func(row int, box geom.Box) {
		if r == spatialindex.Intersects || r.Holds(box, query) {
			rows = append(rows, row)
		}
	})
	return rows, cmp.Or(err, s.err())
}

func (s *savedRows) nearest(f *finder) error {
	return cmp.Or(s.file.RowBoxes.Nearest(f, f.visitOriginal), s.err())
}
