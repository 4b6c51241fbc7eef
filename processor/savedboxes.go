package processor

import (
	"slices"

	"github.com/polyq/polyq/internal/archive"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// savedBoxes is a packed R-tree in an index file. It is cut into groups of boxes that lie near each other, a block
// to a group, so that a search reads only the groups that it enters. The boxes of the groups are in the file's head.
type savedBoxes struct {
	top    boxGroup // its ids are the numbers of the groups
	groups *archive.Section[boxGroup]
}

// boxGroup is a tree of boxes, with the id of each leaf.
type boxGroup struct {
	tree geom.BoxTree
	ids  []uint32
}

// groupSize is the number of boxes in a group: three full levels of a tree.
const groupSize = 512

// writeBoxes adds a section of boxes, with their positions as ids, and appends the boxes of its groups to the head.
func writeBoxes(out *archive.Writer, section string, head *archive.Encoder, boxes []geom.Box) {
	order := geom.SpatialOrder(boxes)
	head.Count((len(order) + groupSize - 1) / groupSize)
	var group archive.Encoder
	for number, ids := range slices.Collect(slices.Chunk(order, groupSize)) {
		group.Data = group.Data[:0]
		group.Count(len(ids))
		cover := geom.EmptyBox()
		for _, id := range ids {
			group.Count(int(id))
			group.Box(boxes[id])
			cover = cover.Union(boxes[id])
		}
		out.Add(section, group.Data)
		head.Count(number)
		head.Box(cover)
	}
}

// readBoxes returns what writeBoxes wrote of so many boxes.
func readBoxes(r *archive.Reader, section string, head *archive.Decoder, count int) savedBoxes {
	decode := func(data []byte) (*boxGroup, bool) {
		in := &archive.Decoder{Data: data}
		group := readGroup(in)
		return &group, in.Done() && len(group.ids) > 0 && int(slices.Max(group.ids)) < count
	}
	return savedBoxes{top: readGroup(head), groups: archive.NewSection(r, section, decode)}
}

func readGroup(in *archive.Decoder) boxGroup {
	ids := make([]uint32, in.Length())
	tree := geom.NewBoxTree(len(ids), func(leaf int) geom.Box {
		ids[leaf] = uint32(in.Count())
		return in.Box()
	})
	return boxGroup{tree: tree, ids: ids}
}

// search calls visit with each box that meets the window, in no order.
func (s *savedBoxes) search(window geom.Box, visit func(id int, box geom.Box)) (err error) {
	s.top.tree.Search(window, func(leaf int) bool {
		var group *boxGroup
		group, err = s.groups.Get(int(s.top.ids[leaf]))
		return err == nil && group.tree.Search(window, func(leaf int) bool {
			visit(int(group.ids[leaf]), group.tree.Leaf(leaf))
			return true
		})
	})
	return err
}

// search appends the rows whose boxes stand in a relation to the query, in no order.
func (s *savedLayer) search(rows []int, r spatialindex.Relation, query geom.Box) ([]int, error) {
	window := query
	if r == spatialindex.Covers || r == spatialindex.Equals {
		window.MaxX = query.MinX // such a box holds this corner
		window.MaxY = query.MinY
	}
	err := s.boxes.search(window, func(row int, box geom.Box) {
		if r == spatialindex.Intersects || r.Holds(box, query) {
			rows = append(rows, row)
		}
	})
	return rows, err
}

// nearest is finder.originals for the rows in the file.
func (s *savedLayer) nearest(f *finder, visit func(row int)) (err error) {
	s.boxes.top.tree.NearestBy(f.gap, func(leaf int, distance float64) bool {
		if !f.near(distance) {
			return false
		}
		var group *boxGroup
		group, err = s.boxes.groups.Get(int(s.boxes.top.ids[leaf]))
		if err != nil {
			return false
		}
		group.tree.NearestBy(f.gap, while(f.near, func(leaf int) { visit(int(group.ids[leaf])) }))
		return true
	})
	if err == nil {
		return s.Err()
	}
	return err
}
