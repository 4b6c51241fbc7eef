package raster

// mutableTrie is the trie of a raster while it is being built. Unlike the finished one it takes nodes in any
// order, since each node that has children has a table with a place for all 64.
type mutableTrie struct {
	nodes  []mutableNode // the roots come first
	tables [][64]uint32  // the node for each digit, or 0

	// The parent of the last block that was asked for, and its node. The next block mostly has the same one.
	lastParent     block
	lastParentNode uint32
}

type mutableNode struct {
	children uint64 // a mask of the digits that have one
	table    uint32 // meaningful once there are children
}

// reset leaves only the roots, and keeps the memory.
func (t *mutableTrie) reset() {
	t.nodes = append(t.nodes[:0], make([]mutableNode, roots)...)
	t.tables = t.tables[:0]
	t.lastParent.level = minLevel - 1 // matches no block
}

// findOrAdd returns the index of a block's node. If need be it adds the node, and those above it.
func (t *mutableTrie) findOrAdd(g *grid, b block) uint32 {
	if b.level == g.top {
		return g.rootOf(b)
	}
	if parent := b.parent(); parent != t.lastParent {
		t.lastParentNode = t.findOrAdd(g, parent)
		t.lastParent = parent
	}
	node := &t.nodes[t.lastParentNode]
	if node.children == 0 {
		node.table = uint32(len(t.tables))
		t.tables = append(t.tables, [64]uint32{})
	}
	d := digit(b.x, b.y)
	child := &t.tables[node.table][d]
	if *child == 0 {
		node.children |= 1 << d
		*child = uint32(len(t.nodes))
		t.nodes = append(t.nodes, mutableNode{})
	}
	return *child
}

// child returns the index of the child of node n with digit d.
func (t *mutableTrie) child(n uint32, d int) uint32 { return t.tables[t.nodes[n].table][d] }
