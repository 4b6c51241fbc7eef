package raster

import "github.com/polyq/polyq/geom"

// Glance is what a directory shows of most points at once: that no shape holds it (Outside), or that
// surely just one does (Inside). For the rest (Border), [Directory.Lookup] tells more.
type Glance struct {
	ID    uint32
	Class Class
}

// At returns the glance at a point. That at one which is not finite is Border.
func (dir *Directory) At(p geom.Point) Glance {
	if !dir.box.Covers(p.Box()) {
		if !p.Finite() {
			return Glance{Class: Border}
		}
		return Glance{}
	}
	x, y := dir.cell(p.X), dir.cell(p.Y)
	s := dir.shortcuts.at(x, y)
	if s <= fromRoot {
		return Glance{Class: Border * Class(s)}
	}
	s, shift := dir.descend(s, x, y, uint(dir.shortcuts.shift))
	return dir.read(s, digit(x>>(shift&63), y>>(shift&63)))
}

// read returns the glance at cell d of a block that is not divided. It does not branch on whether there
// is a list, or on one of up to two entries, so that the processor can go on while it waits for memory.
func (dir *Directory) read(s slot, d uint) Glance {
	// An inside cell weighs 1, and a border cell 2.
	d, number, weight := d&63, uint32(s>>kindBits), uint32(s&1)
	id := number & -weight
	for i := uint(number &^ id); ; i += 2 {
		a, b := &dir.entries[i], &dir.entries[i+1]
		second := ^a.id >> 31
		inA, inB := uint32(a.inside>>d)&1, uint32(b.inside>>d)&second
		weight += 2*(uint32(a.touched>>d)&1+uint32(b.touched>>d)&second) - inA - inB
		if id |= a.id&-inA | b.id&-inB; (a.id|b.id)&lastEntry != 0 {
			return Glance{id &^ lastEntry, Class(min(weight, uint32(Border)))}
		}
	}
}
