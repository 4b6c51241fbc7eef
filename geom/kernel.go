package geom

// These loops are where searching and loading spend their time. On amd64 each has a twin in AVX2.

// meetingGo returns a bit for each of up to eight boxes, set if it meets the window. Like its twin it
// does not branch on the answers, which no processor could predict.
func meetingGo(boxes []Box, window Box) (hits uint) {
	for i := len(boxes) - 1; i >= 0; i-- {
		b := &boxes[i]
		hits = hits<<1 | bit(b.MinX <= window.MaxX)&bit(window.MinX <= b.MaxX)&bit(b.MinY <= window.MaxY)&bit(window.MinY <= b.MaxY)
	}
	return hits
}

// chainMeetingGo returns a bit for each of up to eight edges of a chain, set if its box meets the window.
func chainMeetingGo(chain []Point, window Box) (hits uint) {
	next := window.outcode(chain[len(chain)-1])
	for i := len(chain) - 2; i >= 0; i-- {
		code := window.outcode(chain[i])
		hits, next = hits<<1|bit(code&next == 0), code
	}
	return hits
}

// boundGo returns the box of one or more finite points.
func boundGo(points []Point) Box {
	// The greatest of x is minus the least of −x, and min takes fewer instructions than max.
	minX, minY, negX, negY := points[0].X, points[0].Y, -points[0].X, -points[0].Y
	for _, p := range points[1:] {
		minX, minY, negX, negY = min(minX, p.X), min(minY, p.Y), min(negX, -p.X), min(negY, -p.Y)
	}
	return Box{minX, minY, -negX, -negY}
}

// boundRunsGo sets the box of each of a line's first runs, which must be whole.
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

// surveyGo returns twice the signed area of a ring, and whether a vertex follows its equal. Size bounds the
// sum of the area's terms, whatever their signs, and so its error. It is not finite if a coordinate is not,
// unless that is all there is.
func surveyGo(line []Point) (area, size float64, repeats bool) {
	for i, q := range line[1:] {
		p := line[i]
		u, v, rise := p.X-line[0].X, q.X-line[0].X, q.Y-p.Y
		area, size, repeats = area+(u+v)*rise, size+(v*v+rise*rise), repeats || p == q
	}
	return area, size, repeats
}

// outcode has a bit for each side of b that p lies beyond.
func (b Box) outcode(p Point) uint {
	return bit(p.X < b.MinX) | bit(p.X > b.MaxX)<<1 | bit(p.Y < b.MinY)<<2 | bit(p.Y > b.MaxY)<<3
}

func bit(b bool) uint {
	if b {
		return 1
	}
	return 0
}
