package processor

import (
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

// This file writes a layer into an index file and reads it back. The layer takes three sections:
//
//   - the head: its summary, and an R-tree over the boxes of the groups;
//   - the rows, a block at a time, each with its rasters and decompositions;
//   - the groups: R-trees over groupRows rows that lie near each other.
//
// Some files have a section "directory" too, which is ignored: the point directory grows as points are asked for.
//
// Restore reads only the head. Any other block is checksummed and decoded when a query first needs it,
// and points into the mapped file from then on.

// The names of the sections. Their blocks are savedHead, savedBlock and savedGroup, field by field,
// so the fields are the file format: see docs/index-files.md.
const (
	headSection  = "layer"
	rowSection   = "geometries"
	groupSection = "boxes"
)

type savedHead struct {
	summary summary
	groups  packed.Tree
}

type savedBlock struct {
	store    geom.Store
	prepared []savedPrepared
}

type savedPrepared struct {
	index    int // in the block
	raster   *raster.Raster
	balanced *decompose.Balanced
}

// savedGroup is a subtree of the packed R-tree, so that a search need not checksum the whole tree.
type savedGroup struct {
	rows []uint32 // the layer's row for each item of the tree
	tree packed.Tree
}

const groupRows = 4096

// Save writes a layer into an index file, after building all that [Eager] would. It is an engine part, exported
// for the indexfile package: call indexfile.Write instead.
func Save(out *archive.Writer, l *Layer) error {
	if err := l.check(); err != nil {
		return err
	}
	l, err := l.fullyBuilt()
	if err != nil {
		return err
	}
	boxes := l.boxes()
	for i := range l.blocks {
		out.Add(rowSection, encodeBlock(l.blocks[i].Load()))
	}
	var groupBoxes []geom.Box
	for rows := range slices.Chunk(geom.SpatialOrder(boxes), groupRows) {
		members := make([]geom.Box, len(rows))
		groupBox := geom.EmptyBox()
		for i, row := range rows {
			members[i] = boxes[row]
			groupBox = groupBox.Union(boxes[row])
		}
		groupBoxes = append(groupBoxes, groupBox)
		out.Add(groupSection, archive.Encode(&savedGroup{rows: rows, tree: *packed.New(members)}))
	}
	out.Add(headSection, archive.Encode(&savedHead{summary: l.summary, groups: *packed.New(groupBoxes)}))
	return nil
}

func encodeBlock(b *block) []byte {
	saved := savedBlock{store: *b.shapes()}
	for i := range b.prepared {
		if p := b.prepared[i].Load(); p != nil {
			saved.prepared = append(saved.prepared, savedPrepared{index: i, raster: p.raster.Load(), balanced: p.balanced.Load()})
		}
	}
	return archive.Encode(&saved)
}

// fullyBuilt returns the layer with everything built. One that has changed, is lazy or came from a file is copied first.
func (l *Layer) fullyBuilt() (*Layer, error) {
	if l.changes.Load() == nil && l.saved == nil && l.lazy == nil {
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
	return New(geometries, Invalid(Trust), Decomposition(l.decomposition), Eager())
}

// Restore returns the layer that [Save] wrote. It is an engine part, exported for the indexfile package:
// call indexfile.Open instead.
func Restore(r *archive.Reader, options ...Option) (*Layer, error) {
	s := apply(options)
	if err := s.checkForLayer(); err != nil {
		return nil, err
	}
	head, err := archive.Decode[savedHead](r, headSection, 0)
	if err != nil {
		return nil, err
	}
	l := &Layer{
		layerSettings: s.layerSettings,
		summary:       head.summary,
		blocks:        make([]atomic.Pointer[block], r.Count(rowSection)),
		saved: &savedLayer{
			Reader: r,
			top:    &head.groups,
			groups: make([]atomic.Pointer[savedGroup], r.Count(groupSection)),
		},
	}
	if l.eager || l.newIndex != nil { // an index of the user's choice is filled from every block
		if err := l.loadAll(s.workerCount()); err != nil {
			return nil, err
		}
	}
	if l.newIndex != nil {
		l.changes.Store(l.newChanges())
	}
	return l, nil
}

// loadAll decodes every block of a restored layer, and so finds any damage.
func (l *Layer) loadAll(workers int) error {
	if err := l.buildAll(workers); err != nil {
		return err
	}
	for i := range l.saved.groups {
		if _, err := l.saved.group(i); err != nil {
			return err
		}
	}
	return nil
}

// loadBlock decodes block i of a restored layer. Goroutines that race to do so all get the same one.
func (l *Layer) loadBlock(i int) (*block, error) {
	saved, err := archive.Decode[savedBlock](l.saved.Reader, rowSection, i)
	if err != nil {
		return nil, err
	}
	b := &block{store: saved.store, prepared: make([]atomic.Pointer[prepared], saved.store.Len())}
	for _, s := range saved.prepared {
		p := new(prepared)
		if !l.noRaster {
			p.raster.Store(s.raster)
		}
		p.balanced.Store(s.balanced)
		b.prepared[s.index].Store(p)
	}
	l.blocks[i].CompareAndSwap(nil, b)
	return l.blocks[i].Load(), nil
}

// savedLayer is the index file behind a restored layer. Its two levels of trees stand in for the layer's R-tree.
type savedLayer struct {
	*archive.Reader
	top    *packed.Tree                 // over the boxes of the groups
	groups []atomic.Pointer[savedGroup] // each nil until first used
}

func (s *savedLayer) group(i int) (*savedGroup, error) {
	if g := s.groups[i].Load(); g != nil {
		return g, nil
	}
	g, err := archive.Decode[savedGroup](s.Reader, groupSection, i)
	s.groups[i].Store(g)
	return g, err
}

// search appends the rows whose boxes stand in a relation to the query, in no order.
func (s *savedLayer) search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error) {
	var buf [16]int
	for _, i := range s.top.Search(buf[:0], spatialindex.Intersects, query) {
		g, err := s.group(i)
		if err != nil {
			return rows, err
		}
		start := len(rows)
		rows = g.tree.Search(rows, r, query)
		for j := start; j < len(rows); j++ {
			rows[j] = int(g.rows[rows[j]])
		}
	}
	return rows, nil
}

// nearest is Layer.byDistance for the rows in the file.
func (s *savedLayer) nearest(p geom.Point, near func(distance float64) bool, visit func(row int)) (err error) {
	s.top.Nearest(p, func(i int, distance float64) bool {
		if !near(distance) {
			return false
		}
		var g *savedGroup
		g, err = s.group(i)
		if err != nil {
			return false
		}
		g.tree.Nearest(p, while(near, func(j int) { visit(int(g.rows[j])) }))
		return true
	})
	return err
}
