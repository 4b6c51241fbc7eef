package cut

import (
	"slices"

	"github.com/paulmach/orb"
)

// joinLines joins lines at each point where just two of them end. A joined line runs the way of the first
// of its pieces, and takes that piece's place in the order. The pieces are used up.
func (c *Cutter) joinLines(lines orb.MultiLineString) (joined orb.MultiLineString) {
	if len(lines) < 2 {
		return lines
	}
	partners := c.pairEnds(lines)
	used := make([]bool, len(lines))
	// extend appends the lines that follow on from an end.
	extend := func(line orb.LineString, end int) orb.LineString {
		for next := partners[end]; next != noPartner && !used[next/2]; next = partners[otherEnd(next)] {
			used[next/2] = true
			piece := lines[next/2]
			if next%2 == 1 {
				piece.Reverse()
			}
			line = append(line, piece[1:]...)
		}
		return line
	}
	for i, line := range lines {
		if c.cancelled() {
			return nil
		}
		if used[i] {
			continue
		}
		used[i] = true
		line = extend(line, 2*i+1)
		if before := extend(nil, 2*i); before != nil {
			before.Reverse()
			line = slices.Concat(before, line)
		}
		joined = append(joined, line)
	}
	return joined
}

// The ends of line i are numbered 2i, for its first point, and 2i+1.
func otherEnd(end int) int { return end ^ 1 }

const noPartner = -1

// pairEnds returns, for each end of each line, the only other end at that point, or noPartner.
func (c *Cutter) pairEnds(lines orb.MultiLineString) (partners []int) {
	partners = slices.Repeat([]int{noPartner}, 2*len(lines))
	type node struct{ first, degree int }
	nodes := make(map[orb.Point]node, len(lines))
	for i, line := range lines {
		if c.cancelled() {
			break
		}
		for k, at := range [2]orb.Point{line[0], line[len(line)-1]} {
			end := 2*i + k
			n := nodes[at]
			n.degree++
			switch n.degree {
			case 1:
				n.first = end
			case 2:
				partners[n.first] = end
				partners[end] = n.first
			case 3:
				partners[partners[n.first]] = noPartner
				partners[n.first] = noPartner
			}
			nodes[at] = n
		}
	}
	return partners
}
