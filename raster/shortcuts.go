package raster

// shortcuts are a plain grid of the directory's slots at one depth, which saves the steps down to there.
type shortcuts struct {
	x, y, columns int64 // the first column and row, and how many columns
	shift         int64 // from the finest cells to those in the slots' blocks
	slots         []slot
}

// fromRoot stands where there is a list on the way down. No table starts at 0.
const fromRoot = table

// newShortcuts picks the greatest depth at which they are at most a quarter more than the slots.
func (dir *Directory) newShortcuts() (s shortcuts) {
	x0, y0, x1, y1 := dir.cell(dir.box.MinX), dir.cell(dir.box.MinY), dir.cell(dir.box.MaxX), dir.cell(dir.box.MaxY)
	count := func(up int64) float64 { return float64(x1>>up-x0>>up+1) * float64(y1>>up-y0>>up+1) }
	up := int64(dir.height()) + blockBits
	for up > blockBits && count(up-blockBits) <= 1.25*float64(len(dir.slots)) {
		up -= blockBits
	}
	s = shortcuts{x0 >> up, y0 >> up, x1>>up - x0>>up + 1, up - blockBits, make([]slot, int(count(up)))}
	for i := range roots {
		s.fill(dir, dir.slots[i], dir.rootBlock(i))
	}
	return s
}

// fill sets the shortcuts into a block.
func (s *shortcuts) fill(dir *Directory, own slot, at block) {
	up := at.level - dir.level - s.shift
	switch {
	case own == nothing:
		return
	case up > 0 && own.kind() == table:
		for d, cell := range dir.slots[own>>kindBits:][:64] {
			s.fill(dir, cell, at.child(d))
		}
		return
	case up > 0 && own.kind() == list:
		own = fromRoot
	}
	for y := max(at.y<<up-s.y, 0); y < min((at.y+1)<<up-s.y, int64(len(s.slots))/s.columns); y++ {
		for x := max(at.x<<up-s.x, 0); x < min((at.x+1)<<up-s.x, s.columns); x++ {
			s.slots[y*s.columns+x] = own
		}
	}
}

// at returns the slot at which to begin the descent to one of the finest cells.
func (s *shortcuts) at(x, y int64) slot {
	up := (s.shift + blockBits) & 63
	return s.slots[(y>>up-s.y)*s.columns+x>>up-s.x]
}
