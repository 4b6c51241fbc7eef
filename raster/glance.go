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
	s, shift := dir.start(x, y)
	if s == nothing {
		return Glance{}
	}
	s, shift = dir.descend(s, x, y, shift)
	// Nothing below branches on a list of one or two entries, or on whether there is a list, so that the
	// processor can go on to the next point while it waits for memory. An inside cell weighs 1, and a border cell 2.
	d, number := digit(x>>(shift&63), y>>(shift&63)), uint32(s>>kindBits)
	weight := uint32(s & (s >> 1) & 1)
	id, more := number&-weight, ^uint32(0)
	for i := number & -uint32(s>>1&^s&1); more != 0; i += 2 {
		pair := (*[2]entry)(dir.entries[i:])
		a, b := &pair[0], &pair[1]
		second := ^uint32(int32(a.id) >> 31)
		inA, inB := uint32(a.inside>>d&1), uint32(b.inside>>d&1)&second
		weight += 2*(uint32(a.touched>>d&1)+uint32(b.touched>>d&1)&second) - inA - inB
		id |= a.id&-inA | b.id&-inB
		more = (a.id|b.id)&lastEntry ^ lastEntry
	}
	return Glance{id &^ lastEntry, Class(min(weight, uint32(Border)))}
}
