package bands

// A face lies above the contours that turn their higher side to it, and below the others. On a sound sheet that gives it
// one floor and one ceiling at most, and so its band.
//
// A gap that could not be bridged, or one wrong height, spoils a face that may reach across the whole sheet. There each
// triangle goes by its nearest contour, and the ground around every disagreement between these is undecided.

// A span is the levels that some ground lies between. An end is noLevel if it is open.
type span struct{ floor, ceiling level }

var (
	undecided = span{}
	outside   = span{-1, -1}
)

// claim returns what a side says of the ground beside it: a floor, a ceiling or nothing.
func (s *slopes) claim(of side) span {
	switch {
	case s.higher[of]:
		return span{floor: s.strand(of).high}
	case s.higher[of^1]:
		return span{ceiling: s.strand(of).low}
	}
	return undecided
}

// closed gives a span with one end the next level as its other, if there is one.
func (s *slopes) closed(p span) span {
	switch {
	case p.floor == noLevel && p.ceiling != noLevel:
		p.floor = p.ceiling - 1
	case p.ceiling == noLevel && p.floor != noLevel && int(p.floor) < len(s.heights)-1:
		p.ceiling = p.floor + 1
	}
	return p
}

// claims is the first few different claims on a face.
type claims struct {
	made    [3]span
	n       int
	unknown bool // a side makes none
}

func (c *claims) add(p span) {
	switch {
	case p == undecided:
		c.unknown = true
	case c.n < len(c.made) && p != c.made[0] && p != c.made[1]:
		c.made[c.n] = p
		c.n++
	}
}

// agreed returns the span that meets all the claims, if there is one.
func (c *claims) agreed() (span, bool) {
	a, b := c.made[0], c.made[1]
	both := span{max(a.floor, b.floor), max(a.ceiling, b.ceiling)}
	return both, c.n < 2 || c.n == 2 && noLevel < both.floor && both.floor < both.ceiling
}

// label returns the span of each triangle.
func (s *slopes) label() []span {
	spans := make([]span, len(s.triangles))
	var inDoubt []bool // for each vertex
	for _, f := range s.faces {
		whole, isWhole := s.spanOf(f)
		if isWhole {
			for i := f.first; i < f.end; i++ {
				spans[i] = whole
			}
			continue
		}
		if inDoubt == nil {
			inDoubt = make([]bool, len(s.points))
		}
		s.labelByNearest(f, spans, inDoubt)
	}
	return spans
}

// spanOf returns the span of a face, if all of it has the same.
func (s *slopes) spanOf(f face) (_ span, isWhole bool) {
	triangles := s.triangles[f.first:f.end]
	if !triangles[0].inside {
		return outside, true
	}
	var c claims
	hasContour := false
	for _, t := range triangles {
		c.add(s.claim(t.nearest)) // in a face without contours, these lie beyond the border
		for _, e := range s.sidesOf(t.edge) {
			if own := s.sideOf[e]; own != noSide {
				c.add(s.claim(own))
				hasContour = true
			}
		}
	}
	agreed, ok := c.agreed()
	if ok && !c.unknown {
		return s.closed(agreed), true
	}
	// A face whose only floor is not below its only ceiling lies between contours that have crossed. No part of it is right.
	inverted := c.n == 2 && agreed.floor >= agreed.ceiling && agreed.ceiling != noLevel
	return undecided, inverted || !hasContour
}

// labelByNearest labels the triangles of a face whose contours disagree. It leaves inDoubt as it finds it, all false.
func (s *slopes) labelByNearest(f face, spans []span, inDoubt []bool) {
	for i := f.first; i < f.end; i++ {
		spans[i] = s.closed(s.claim(s.triangles[i].nearest))
	}
	var marked []vertex
	for i := f.first; i < f.end; i++ {
		for _, e := range s.sidesOf(s.triangles[i].edge) {
			acrossDiffers := s.tag(e) == untagged && spans[s.triangleOf[e^1]] != spans[i]
			contourDiffers := s.sideOf[e] != noSide && s.closed(s.claim(s.sideOf[e])) != spans[i]
			if acrossDiffers || contourDiffers {
				inDoubt[s.from(e)] = true
				marked = append(marked, s.from(e))
			}
		}
	}
	for i := f.first; i < f.end; i++ {
		if e := s.triangles[i].edge; inDoubt[s.from(e)] || inDoubt[s.to(e)] || inDoubt[s.apex(e)] {
			spans[i] = undecided
		}
	}
	for _, v := range marked {
		inDoubt[v] = false
	}
}
