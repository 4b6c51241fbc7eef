package layerfile

import (
	"slices"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
)

// Boxes is a packed R-tree in an index file. It is cut into groups of boxes that lie near each other, a block
// to a group, so that a search reads only the groups that it enters. The boxes of the groups are in the file's head.
type Boxes struct {
	top    group // its ids are the numbers of the groups
	groups *archive.Section[group]
}

// group is a tree of boxes, with the id of each leaf.
type group struct {
	tree geom.BoxTree
	ids  []uint32
}

// groupSize is the number of row boxes in a group: three full levels of a tree.
const groupSize = 512

// spatialGroups returns the positions of boxes, in groups that lie near each other.
func spatialGroups(boxes []geom.Box) [][]uint32 {
	return slices.Collect(slices.Chunk(geom.SpatialOrder(boxes), groupSize))
}

// writeBoxes adds a section of boxes, with their positions as ids, and appends the boxes of its groups to the head.
func writeBoxes(out *archive.Writer, section string, head *archive.Encoder, boxes []geom.Box, groups [][]uint32) {
	head.Count(len(groups))
	var block archive.Encoder
	for number, ids := range groups {
		block.Data = block.Data[:0]
		block.Count(len(ids))
		cover := geom.EmptyBox()
		for _, id := range ids {
			block.Count(int(id))
			block.Box(boxes[id])
			cover = cover.Union(boxes[id])
		}
		out.Add(section, block.Data)
		head.Count(number)
		head.Box(cover)
	}
}

// newBoxes returns a section of boxes whose ids are all less than limit.
func newBoxes(r *archive.Reader, section string, top group, limit int, decode func(block []byte) (group, bool)) Boxes {
	checked := func(block []byte) (*group, bool) {
		g, ok := decode(block)
		return &g, ok && len(g.ids) > 0 && int(slices.Max(g.ids)) < limit
	}
	return Boxes{top: top, groups: archive.NewSection(r, section, checked)}
}

func decodeGroup(block []byte) (group, bool) {
	in := &archive.Decoder{Data: block}
	g := readGroup(in)
	return g, in.Done()
}

func readGroup(in *archive.Decoder) group {
	ids := make([]uint32, in.Length())
	tree := geom.NewBoxTree(len(ids), func(leaf int) geom.Box {
		ids[leaf] = uint32(in.Count())
		return in.Box()
	})
	return group{tree: tree, ids: ids}
}

// Search calls visit with each box that meets the window, in no order.
func (b *Boxes) Search(window geom.Box, visit func(id int, box geom.Box)) (err error) {
	b.top.tree.Search(window, func(leaf int) bool {
		var g *group
		g, err = b.groups.Get(int(b.top.ids[leaf]))
		return err == nil && g.tree.Search(window, func(leaf int) bool {
			visit(int(g.ids[leaf]), g.tree.Leaf(leaf))
			return true
		})
	})
	return err
}

// Nearest calls visit with each box that is near, roughly the nearest first.
func (b *Boxes) Nearest(probe geom.Probe, visit func(id int)) (err error) {
	b.top.tree.NearestBy(probe, func(leaf int) {
		if err != nil {
			return
		}
		var g *group
		if g, err = b.groups.Get(int(b.top.ids[leaf])); err == nil {
			g.tree.NearestBy(probe, func(leaf int) { visit(int(g.ids[leaf])) })
		}
	})
	return err
}
