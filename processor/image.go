package processor

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/geom"
	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/raster"
	"github.com/polyq/polyq/spatialindex"
	"github.com/polyq/polyq/spatialindex/packed"
)

// The sections of an image. Their blocks are the types below, field by field: see docs/index-files.md.
const (
	headSection      = "layer"
	rowSection       = "geometries"
	groupSection     = "boxes"
	directorySection = "directory"
)

type savedHead struct {
	summary summary
	groups  packed.Tree
}

type savedBlock struct {
	store geom.Store
	aids  []savedAids
}

type savedAids struct {
	index    int // in the block
	raster   *raster.Raster
	balanced *decompose.Balanced
}

// savedGroup is a subtree of the packed R-tree, so that a search need not check the whole.
type savedGroup struct {
	rows []uint32
	tree packed.Tree
}

const groupRows = 4096

// Save is how the indexfile package writes a layer, and is of no use to others. It first builds all that
// [Eager] would.
func Save(out *archive.Writer, l *Layer) error {
	if err := l.check(); err != nil {
		return err
	}
	l, err := l.settled()
	if err != nil {
		return err
	}
	boxes := l.boxes()
	for i := range l.blocks {
		b := l.blocks[i].Load()
		saved := savedBlock{store: *b.shapes()}
		for i := range b.aids {
			if a := b.aids[i].Load(); a != nil {
				saved.aids = append(saved.aids, savedAids{i, a.raster.Load(), a.balanced.Load()})
			}
		}
		out.Add(rowSection, archive.Encode(&saved))
	}
	var covers []geom.Box
	for rows := range slices.Chunk(geom.SpatialOrder(boxes), groupRows) {
		members, cover := make([]geom.Box, len(rows)), geom.EmptyBox()
		for i, row := range rows {
			members[i], cover = boxes[row], cover.Union(boxes[row])
		}
		covers = append(covers, cover)
		out.Add(groupSection, archive.Encode(&savedGroup{rows, *packed.New(members)}))
	}
	if directory := l.directory.Load(); directory != nil {
		out.Add(directorySection, archive.Encode(directory))
	}
	out.Add(headSection, archive.Encode(&savedHead{l.summary, *packed.New(covers)}))
	return nil
}

// settled returns the layer, or a copy of it, that is static, in memory, and eagerly built.
func (l *Layer) settled() (*Layer, error) {
	if l.changes.Load() == nil && l.image == nil {
		return l, l.buildAll(new(settings).workerCount())
	}
	geometries := make([]orb.Geometry, l.Len())
	for row := range geometries {
		b, i, err := l.find(row)
		if err != nil {
			return nil, err
		}
		geometries[row] = b.shapes().Geometry(i)
	}
	return New(geometries, Invalid(Trust), Decomposition(l.pieces), Eager())
}

// Restore is how the indexfile package opens a layer, and is of no use to others.
func Restore(r *archive.Reader, options ...Option) (*Layer, error) {
	s := apply(options)
	if err := s.checkBuilding(); err != nil {
		return nil, err
	}
	head, err := archive.Decode[savedHead](r, headSection, 0)
	if err != nil {
		return nil, err
	}
	l := &Layer{building: s.building, summary: head.summary, blocks: make([]atomic.Pointer[block], r.Count(rowSection))}
	l.image = &image{Reader: r, top: &head.groups, groups: make([]atomic.Pointer[savedGroup], r.Count(groupSection))}
	if l.eager || l.method != nil {
		err = l.buildAll(s.workerCount())
		for i := 0; err == nil && i < len(l.image.groups); i++ {
			_, err = l.image.group(i)
		}
		if err = cmp.Or(err, l.image.err()); err != nil {
			return nil, err
		}
	}
	if l.method != nil {
		l.changes.Store(l.newChanges())
	}
	return l, nil
}

type image struct {
	*archive.Reader
	top    *packed.Tree
	groups []atomic.Pointer[savedGroup]
	damage atomic.Pointer[error] // of the directory
}

func (l *Layer) loadBlock(i int) (*block, error) {
	saved, err := archive.Decode[savedBlock](l.image.Reader, rowSection, i)
	if err != nil {
		return nil, err
	}
	b := &block{store: saved.store, aids: make([]atomic.Pointer[aids], saved.store.Len())}
	for _, s := range saved.aids {
		a := new(aids)
		if !l.noRaster {
			a.raster.Store(s.raster)
		}
		a.balanced.Store(s.balanced)
		b.aids[s.index].Store(a)
	}
	l.blocks[i].CompareAndSwap(nil, b)
	return l.blocks[i].Load(), nil
}

func (m *image) group(i int) (g *savedGroup, err error) {
	if g = m.groups[i].Load(); g == nil {
		g, err = archive.Decode[savedGroup](m.Reader, groupSection, i)
		m.groups[i].Store(g)
	}
	return g, err
}

func (m *image) directory() *raster.Directory {
	if m.Count(directorySection) == 0 {
		return nil
	}
	directory, err := archive.Decode[raster.Directory](m.Reader, directorySection, 0)
	m.damage.Store(&err)
	return directory
}

func (m *image) err() error {
	if err := m.damage.Load(); err != nil {
		return *err
	}
	return nil
}

func (m *image) search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error) {
	var room [16]int
	for _, i := range m.top.Search(room[:0], spatialindex.Intersects, query) {
		g, err := m.group(i)
		if err != nil {
			return rows, err
		}
		start := len(rows)
		rows = g.tree.Search(rows, r, query)
		for j := start; j < len(rows); j++ {
			rows[j] = int(g.rows[rows[j]])
		}
	}
	return rows, m.err()
}

// nearest is Layer.byDistance for the image.
func (m *image) nearest(p geom.Point, near func(distance float64) bool, visit func(row int)) (err error) {
	m.top.Nearest(p, func(i int, distance float64) bool {
		if !near(distance) {
			return false
		}
		var g *savedGroup
		if g, err = m.group(i); err == nil {
			g.tree.Nearest(p, while(near, func(j int) { visit(int(g.rows[j])) }))
		}
		return err == nil
	})
	return err
}
