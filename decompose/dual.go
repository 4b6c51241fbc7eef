package decompose

// dual is the dual graph of a decomposition: it has a node for each piece, and links between pieces that
// adjoin. It also has junctions, nodes with no piece, which keep the degree of every node at three or
// less. That bound is what lets groups cut it into parts of about equal size.
type dual []dualNode

type dualNode struct {
	piece  int32 // none for a junction
	degree int32
	links  [3]int32
}

// none stands for no piece, or no node.
const none = -1

// add returns a new node for a piece, linked to its neighbours.
func (d *dual) add(piece int, neighbours ...int32) int32 {
	n := int32(len(*d))
	*d = append(*d, dualNode{piece: int32(piece)})
	for _, other := range neighbours {
		d.link(n, other)
	}
	return n
}

// link joins two nodes, unless one of them is none or has three links already.
func (d dual) link(a, b int32) {
	if a != none && b != none && d[a].degree < 3 && d[b].degree < 3 {
		d[a].links[d[a].degree] = b
		d[b].links[d[b].degree] = a
		d[a].degree++
		d[b].degree++
	}
}

// groups returns the pieces in connected groups of least to 2·least−1, and one smaller group at most
// for each part of the polygon. Within a group, pieces that follow each other mostly adjoin.
//
// It walks a spanning tree depth first, and on the way back up cuts off each subtree that has enough
// pieces. No node has more than two children, and each child has left fewer than least pieces, hence the
// upper bound. The pieces that a subtree has left are always the last ones in ungrouped.
func (d dual) groups(least int) [][]int32 {
	type frame struct {
		node  int32
		tried int32 // the number of its links that have been followed
		start int32 // where the pieces of its subtree begin in ungrouped
	}
	var (
		groups    [][]int32
		ungrouped []int32
		stack     []frame
	)
	seen := make([]bool, len(d))
	grouped := make([]int32, 0, len(d)) // one array for all the groups
	enter := func(n int32) {
		seen[n] = true
		stack = append(stack, frame{node: n, start: int32(len(ungrouped))})
		if d[n].piece != none {
			ungrouped = append(ungrouped, d[n].piece)
		}
	}
	for root := range d {
		if seen[root] || d[root].degree == 3 { // as a root, it could have three children
			continue
		}
		enter(int32(root))
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			if node := &d[top.node]; top.tried < node.degree {
				next := node.links[top.tried]
				top.tried++
				if !seen[next] {
					enter(next)
				}
				continue
			}
			stack = stack[:len(stack)-1]
			group := ungrouped[top.start:]
			leftAtRoot := len(stack) == 0 && len(group) > 0
			if len(group) >= least || leftAtRoot {
				grouped = append(grouped, group...)
				groups = append(groups, grouped[len(grouped)-len(group):])
				ungrouped = ungrouped[:top.start]
			}
		}
	}
	return groups
}
