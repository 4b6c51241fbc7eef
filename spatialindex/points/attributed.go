package points

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/spatialindex"
)

// Attributes are the values of one or two numeric fields of an object, such as its height.
type Attributes [2]float64

// Attributed is an index of boxes whose attributes are further keys of a point method, as section 5.1 of the
// thesis asks. One search finds the boxes in a window whose attributes lie in a range, and skips the pages
// that either rules out. For points, and not boxes, a [File] of three or four dimensions does the same.
//
// The key of a box is its centre and its attributes. A search must therefore widen its window by half the
// size of the largest box. So that a few large boxes do not slow the search for all, boxes whose sizes are
// within a factor of four have a file to themselves. Long, thin boxes count as large.
//
// Searches may run in many goroutines at once, but not during Insert or Delete.
type Attributed struct {
	method  Method
	dims    int
	classes []*sizeClass // by rising scale; none is empty
	boxes   map[int]geom.Box
}

// sizeClass holds the boxes of about one size.
type sizeClass struct {
	scale int // the power of four of their size
	file  *File
	count int

	// reach bounds the distance on each axis from the centre of a box to its sides.
	reach geom.Point
}

// NewAttributed returns an empty index that uses the first count attributes of each box, and ignores the
// rest. It takes count below 1 as 1, and above 2 as 2.
func NewAttributed(m Method, count int) *Attributed {
	return &Attributed{method: m, dims: 2 + min(max(count, 1), len(Attributes{})), boxes: map[int]geom.Box{}}
}

// Len returns the number of boxes.
func (x *Attributed) Len() int { return len(x.boxes) }

// Insert adds a box. It is an error if the id is in use, the box is empty, or a coordinate or an attribute
// is not finite. Let some number out of the field's range stand for a missing value.
func (x *Attributed) Insert(id int, box geom.Box, values Attributes) error {
	if _, used := x.boxes[id]; used {
		return fmt.Errorf("id %d is in use", id)
	}
	if box.Empty() || !finite(box.MinX, box.MinY, box.MaxX, box.MaxY) {
		return fmt.Errorf("id %d: the box %v is empty or not finite", id, box)
	}
	if used := values[:x.dims-2]; !finite(used...) {
		return fmt.Errorf("id %d: the attributes %v are not all finite", id, slices.Clone(used))
	}
	reach, scale := sizeOf(box)
	i, found := x.class(scale)
	if !found {
		x.classes = slices.Insert(x.classes, i, &sizeClass{scale: scale, file: NewFile(x.method, x.dims)})
	}
	c := x.classes[i]
	c.file.Insert(id, attributedKey(box, values))
	c.count++
	c.reach = geom.Point{X: max(c.reach.X, reach.X), Y: max(c.reach.Y, reach.Y)}
	x.boxes[id] = box
	return nil
}

// Delete removes the id that was inserted with this box and these attributes, and reports whether it was there.
func (x *Attributed) Delete(id int, box geom.Box, values Attributes) bool {
	stored, used := x.boxes[id]
	if !used || stored != box || !finite(values[:x.dims-2]...) {
		return false
	}
	_, scale := sizeOf(stored)
	i, _ := x.class(scale)
	c := x.classes[i]
	if !c.file.Delete(id, attributedKey(stored, values)) {
		return false
	}
	delete(x.boxes, id)
	c.count--
	if c.count == 0 {
		x.classes = slices.Delete(x.classes, i, i+1)
	}
	return true
}

// Search appends to ids, in any order, the id of each box that stands in relation r to query and has
// attributes between low and high, ends included. The ends may be infinite. It returns the number of
// pages that it read.
func (x *Attributed) Search(ids []int, r spatialindex.Relation, query geom.Box, low, high Attributes) (found []int, pages int) {
	probe := r.Range(query).Probe()
	start := len(ids)
	for _, c := range x.classes {
		// Rounding loses no centre, since it never carries a bound past a float64.
		from := Key{probe.MinX - c.reach.X, probe.MinY - c.reach.Y, low[0], low[1]}
		to := Key{probe.MaxX + c.reach.X, probe.MaxY + c.reach.Y, high[0], high[1]}
		var read int
		ids, read = c.file.Range(ids, from, to)
		pages += read
	}
	answers := slices.DeleteFunc(ids[start:], func(id int) bool { return !r.Holds(x.boxes[id], query) })
	return ids[:start+len(answers)], pages
}

// class returns the position that the class of a scale has or would have, and reports whether it is there.
func (x *Attributed) class(scale int) (int, bool) {
	return slices.BinarySearchFunc(x.classes, scale, func(c *sizeClass, scale int) int { return cmp.Compare(c.scale, scale) })
}

// sizeOf returns the distances from the centre of b to its farther sides, rounded up, and the scale of its class.
func sizeOf(b geom.Box) (reach geom.Point, scale int) {
	centre := b.Centre()
	reach.X = math.Nextafter(max(b.MaxX-centre.X, centre.X-b.MinX), inf)
	reach.Y = math.Nextafter(max(b.MaxY-centre.Y, centre.Y-b.MinY), inf)
	return reach, math.Ilogb(max(reach.X, reach.Y)) >> 1
}

func attributedKey(b geom.Box, values Attributes) Key {
	centre := b.Centre()
	return Key{centre.X, centre.Y, values[0], values[1]}
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}
