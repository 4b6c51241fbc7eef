package geom

// These loops, the kernels, are where searching and loading spend their time. Each is called without the
// suffix Go. On amd64 that name is a version in AVX2 assembly; elsewhere, on a processor without AVX2, and
// with the build tag purego, it leads here.

// boxesMeetingGo returns a mask with bit i set if box i, of up to eight, meets the window. It does not
// branch on the comparisons, which a processor could not predict.
func boxesMeetingGo(boxes []Box, window Box) (hits uint) {
	for i := len(boxes) - 1; i >= 0; i-- {
		b := &boxes[i]
		hits = hits<<1 |
			bit(b.MinX <= window.MaxX)&bit(window.MinX <= b.MaxX)&
				bit(b.MinY <= window.MaxY)&bit(window.MinY <= b.MaxY)
	}
	return hits
}

// squaresToBoxesGo gives the square of the distance from the window to each of up to eight boxes. It may overwrite the
// rest of the squares.
func squaresToBoxesGo(squares *[fanout]float64, boxes []Box, window Box) {
	for i := range boxes {
		b := &boxes[i]
		x := between(window.MinX, window.MaxX, b.MinX, b.MaxX)
		y := between(window.MinY, window.MaxY, b.MinY, b.MaxY)
		squares[i] = x*x + y*y
	}
}

// chainMeetingGo returns a mask with bit i set if the box of edge i, of a chain of up to eight, meets the
// window. It misses the window just if both ends of the edge lie beyond the same side.
func chainMeetingGo(chain []Point, window Box) (hits uint) {
	next := window.outcode(chain[len(chain)-1])
	for i := len(chain) - 2; i >= 0; i-- {
		code := window.outcode(chain[i])
		hits = hits<<1 | bit(code&next == 0)
		next = code
	}
	return hits
}

// boundGo returns the box of one or more points. If a coordinate is NaN, so is a side of the box.
func boundGo(points []Point) Box {
	// The greatest of x is minus the least of −x, and min takes fewer instructions than max.
	minX, minY := points[0].X, points[0].Y
	negX, negY := -points[0].X, -points[0].Y
	for _, p := range points[1:] {
		minX, minY = min(minX, p.X), min(minY, p.Y)
		negX, negY = min(negX, -p.X), min(negY, -p.Y)
	}
	return Box{minX, minY, -negX, -negY}
}

// boundRunsGo sets boxes[i] to the box of run i of a line. Each of those runs must have runLength edges.
func boundRunsGo(boxes []Box, line []Point) {
	for i := range boxes {
		boxes[i] = boundGo(line[i*runLength:][:runLength+1])
	}
}

// unionGo returns the box of one or more boxes.
func unionGo(boxes []Box) Box {
	cover := boxes[0]
	for _, b := range boxes[1:] {
		cover = cover.Union(b)
	}
	return cover
}

// scanPathGo learns in one pass what a Store must know of a new path:
//   - area is twice its signed area, if it is a closed ring;
//   - size bounds the sum of the magnitudes of the area's terms, and so its rounding error. In a path of two
//     or more vertices, size is not finite if a coordinate is not;
//   - repeats is whether two consecutive vertices are equal.
func scanPathGo(line []Point) (area, size float64, repeats bool) {
	for i, q := range line[1:] {
		p := line[i]
		u, v := p.X-line[0].X, q.X-line[0].X
		rise := q.Y - p.Y
		area += (u + v) * rise
		size += v*v + rise*rise
		repeats = repeats || p == q
	}
	return area, size, repeats
}

// outcode is the Cohen–Sutherland code of p: it has a bit for each side of b that p lies beyond. If b is a
// single point, the code tells the quadrant or half axis in which p lies from there.
func (b Box) outcode(p Point) uint {
	return bit(p.X < b.MinX) | bit(p.X > b.MaxX)<<1 | bit(p.Y < b.MinY)<<2 | bit(p.Y > b.MaxY)<<3
}

// dropLowest clears the lowest set bit of a mask.
func dropLowest(mask uint) uint { return mask & (mask - 1) }

// bit returns 1 for true and 0 for false. It compiles to no branch.
func bit(b bool) uint {
	if b {
		return 1
	}
	return 0
}
