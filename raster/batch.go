package raster

import (
	"slices"

	"github.com/polyq/polyq/geom"
)

// AtEach appends the glances at the points. It takes them through each step side by side, so that their
// waits for memory overlap, and is the quicker way for more than a few.
func (dir *Directory) AtEach(glances []Glance, points []geom.Point) []Glance {
	var b batch
	for ; len(points) > 0; points = points[min(batchSize, len(points)):] {
		some, first := points[:min(batchSize, len(points))], len(glances)
		for n := b.start(dir, some); n > 0; {
			n = b.step(dir, n)
		}
		glances = slices.Grow(glances, len(some))[:first+len(some)]
		b.finish(dir, glances[first:])
	}
	return glances
}

const batchSize = 64

// batch is some points on their way down a directory. Its loops queue the points that have more to do by
// counting, not by branches, which would be mispredicted.
type batch struct {
	x, y   [batchSize]int64
	slots  [batchSize]slot
	shifts [batchSize]uint8
	queue  [batchSize]uint8
}

// start takes the shortcuts, and returns how many points have come to a table.
func (b *batch) start(dir *Directory, points []geom.Point) (n uint) {
	for i, p := range points {
		s := nothing
		if dir.box.Covers(p.Box()) {
			b.x[i], b.y[i] = dir.cell(p.X), dir.cell(p.Y)
			s = dir.shortcuts.at(b.x[i], b.y[i])
		} else if !p.Finite() {
			s = fromRoot
		}
		b.slots[i], b.shifts[i], b.queue[n%batchSize] = s, uint8(dir.shortcuts.shift), uint8(i)
		n += bit(s.kind() == table) & bit(s != fromRoot)
	}
	return n
}

// step takes the queued points through their tables, and returns how many have come to another.
func (b *batch) step(dir *Directory, queued uint) (n uint) {
	for _, i := range b.queue[:queued] {
		i %= batchSize
		s := dir.slots[uint(b.slots[i]>>kindBits)+b.digit(i)]
		b.slots[i], b.shifts[i], b.queue[n%batchSize] = s, b.shifts[i]-blockBits, i
		n += bit(s.kind() == table)
	}
	return n
}

func (b *batch) digit(i uint8) uint { return digit(b.x[i]>>(b.shifts[i]&63), b.y[i]>>(b.shifts[i]&63)) }

var slotClasses = [...]Class{nothing: Outside, table: Border, list: Border, sole: Inside}

func (b *batch) finish(dir *Directory, glances []Glance) {
	n := uint(0)
	for i, s := range b.slots[:len(glances)] {
		glances[i], b.queue[n%batchSize] = Glance{uint32(s >> kindBits), slotClasses[s.kind()]}, uint8(i)
		n += bit(s.kind() == list)
	}
	for _, i := range b.queue[:n] { // only to have all the lists on their way into the cache
		first := b.slots[i%batchSize] >> kindBits
		glances[i].ID = uint32(dir.entries[first].touched) | dir.entries[first+1].id
	}
	for _, i := range b.queue[:n] {
		glances[i] = dir.read(b.slots[i%batchSize], b.digit(i%batchSize))
	}
}

func bit(b bool) uint {
	if b {
		return 1
	}
	return 0
}
