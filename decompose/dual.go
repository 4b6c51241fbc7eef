package decompose

// dual is the graph of which pieces adjoin. Besides the pieces it has junctions, which stand for none
// and keep every degree at three or less.
type dual []dualNode

type dualNode struct {
	piece  int32 // or none
	degree int32
	links  [3]int32
}

const none = -1

func (d *dual) add(piece int, neighbours ...int32) int32 {
	n := int32(len(*d))
	*d = append(*d, dualNode{piece: int32(piece)})
	for _, other := range neighbours {
		d.link(n, other)
	}
	return n
}

func (d dual) link(a, b int32) {
	if a != none && b != none && d[a].degree < 3 && d[b].degree < 3 {
		d[a].links[d[a].degree], d[b].links[d[b].degree] = b, a
		d[a].degree++
		d[b].degree++
	}
}

// groups returns the pieces in connected groups of least to 2·least−1, and one smaller group at most
// for each part of the polygon. Within a group, pieces that follow each other mostly adjoin.
//
// It climbs a spanning tree, in which no node has more than two children, and cuts off a subtree as
// soon as that has enough pieces. In depth-first order a subtree's uncut pieces end the list of open ones.
func (d dual) groups(least int) [][]int32 {
	type frame struct{ node, tried, open int32 }
	var (
		groups [][]int32
		open   []int32
		stack  []frame
	)
	seen, all := make([]bool, len(d)), make([]int32, 0, len(d))
	enter := func(n int32) {
		seen[n], stack = true, append(stack, frame{n, 0, int32(len(open))})
		if d[n].piece != none {
			open = append(open, d[n].piece)
		}
	}
	for root := range d {
		if seen[root] || d[root].degree == 3 {
			continue
		}
		for enter(int32(root)); len(stack) > 0; {
			top := &stack[len(stack)-1]
			if node := &d[top.node]; top.tried < node.degree {
				if top.tried++; !seen[node.links[top.tried-1]] {
					enter(node.links[top.tried-1])
				}
				continue
			}
			stack = stack[:len(stack)-1]
			if group := open[top.open:]; len(group) >= least || len(stack) == 0 && len(group) > 0 {
				all = append(all, group...)
				groups, open = append(groups, all[len(all)-len(group):]), open[:top.open]
			}
		}
	}
	return groups
}
