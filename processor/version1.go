package processor

import (
	"sync/atomic"

	"github.com/polyq/polyq/decompose"
	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/raster"
)

// An index file of version 1 holds the structs below, field by field, so neither they nor the types in them may
// change. Its section "directory" is ignored: the point directory grows as points are asked for.

type version1Head struct {
	box                  geom.Box
	rows, vertices       int64
	points, lines, areas int64
	groups               version1Tree
}

type version1Tree struct {
	boxes geom.BoxTree
	ids   []uint32
}

type version1Group struct {
	rows []uint32 // the layer's row for each id of the tree
	tree version1Tree
}

type version1Block struct {
	store    geom.Store
	prepared []struct {
		index    int // in the block
		raster   *raster.Raster
		balanced *decompose.Balanced
	}
}

func (l *Layer) readHeadOfVersion1() error {
	s := l.saved
	data, err := s.Block("layer", 0)
	if err != nil {
		return err
	}
	head, ok := archive.DecodeFlat[version1Head](data)
	if !ok {
		return s.Damaged("layer", 0)
	}
	l.summary = summary{
		box: head.box, rows: head.rows, vertices: head.vertices,
		points: head.points, lines: head.lines, areas: head.areas,
	}
	s.boxes.top = boxGroup{tree: head.groups.boxes, ids: head.groups.ids}
	s.boxes.groups = archive.NewSection(s.Reader, "boxes", decodeVersion1Group)
	s.blocks = archive.NewSection(s.Reader, "geometries", l.decodeVersion1Block)
	return nil
}

func decodeVersion1Group(data []byte) (*boxGroup, bool) {
	saved, ok := archive.DecodeFlat[version1Group](data)
	if !ok {
		return nil, false
	}
	group := &boxGroup{tree: saved.tree.boxes, ids: saved.tree.ids}
	for leaf, id := range group.ids {
		if int(id) >= len(saved.rows) {
			return nil, false
		}
		group.ids[leaf] = saved.rows[id]
	}
	return group, true
}

func (l *Layer) decodeVersion1Block(data []byte) (*block, bool) {
	saved, ok := archive.DecodeFlat[version1Block](data)
	if !ok {
		return nil, false
	}
	b := &block{store: saved.store, prepared: make([]atomic.Pointer[prepared], saved.store.Len())}
	for _, s := range saved.prepared {
		p := new(prepared)
		if !l.noRaster {
			p.raster.Store(s.raster)
		}
		if s.balanced != nil && !l.noDecomposition {
			p.pieces.Store(&pieces{balanced: s.balanced})
		}
		b.prepared[s.index].Store(p)
	}
	return b, true
}
