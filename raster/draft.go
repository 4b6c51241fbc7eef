package raster

// draft is a trie under construction, whose nodes can be added in any order.
type draft struct {
	nodes  []draftNode
	tables [][64]uint32

	// The parent of the block that was last reached, which is mostly that of the next one too.
	recent     block
	recentNode uint32
}

type draftNode struct {
	children uint64
	table    uint32
}

func (t *draft) reset() {
	t.nodes, t.tables = append(t.nodes[:0], make([]draftNode, roots)...), t.tables[:0]
	t.recent.level = minLevel - 1
}

// reach returns the node of a block, which it adds if need be.
func (t *draft) reach(g *grid, b block) uint32 {
	if b.level == g.top {
		return g.rootOf(b)
	}
	if parent := b.parent(); parent != t.recent {
		t.recentNode = t.reach(g, parent)
		t.recent = parent
	}
	d, node := digit(b.x, b.y), &t.nodes[t.recentNode]
	if node.children == 0 {
		node.table, t.tables = uint32(len(t.tables)), append(t.tables, [64]uint32{})
	}
	child := &t.tables[node.table][d]
	if *child == 0 {
		node.children |= 1 << d
		*child, t.nodes = uint32(len(t.nodes)), append(t.nodes, draftNode{})
	}
	return *child
}

func (t *draft) child(n uint32, d int) uint32 { return t.tables[t.nodes[n].table][d] }
