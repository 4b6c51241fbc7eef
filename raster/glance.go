package raster

import "github.com/polyq/polyq/geom"

// Glance is what a directory shows of most points at once: that no shape holds it (Outside), or that
// surely just one does (Inside). For the rest (Border), [Directory.Lookup] tells more.
type Glance struct {
	ID    uint32
	Class Class
}

// At returns the glance at a point.
func (dir *Directory) At(p geom.Point) Glance {
	if !dir.box.Covers(p.Box()) {
		return Glance{}
	}
	x, y := dir.cell(p.X), dir.cell(p.Y)
	s, shift := dir.descend(dir.slots[dir.root(x, y)], x, y, dir.height())
	if s.kind() != list {
		return Glance{uint32(s >> kindBits), Class(s & 1)}
	}
	d := digit(x>>(shift&63), y>>(shift&63))
	id, weight := uint32(0), uint64(0) // an inside cell counts 1, and a border cell 2
	for i := s >> kindBits; ; i++ {
		e := &dir.entries[i]
		inside := e.inside >> d & 1
		id, weight = id|e.id&-uint32(inside), weight+2*(e.touched>>d&1)-inside
		if e.id&lastEntry != 0 {
			if e.touched == 0 && dir.slots[uint(e.chain>>kindBits)+d] != nothing {
				return Glance{Class: Border}
			}
			return Glance{id &^ lastEntry, Class(min(weight, uint64(Border)))}
		}
	}
}
