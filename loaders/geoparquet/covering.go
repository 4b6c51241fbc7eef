package geoparquet

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"

	"github.com/polyq/polyq/loaders/internal/driver"
)

// A covering is a column with the box of each geometry. The statistics of its leaves give the box of a row group. So do
// those of GeoArrow's x and y.
type covering struct {
	column *node    // nil for GeoArrow
	sides  [4]*node // in the order of boxSides
}

// findCovering returns nil unless the file has a covering as GeoParquet 1.1 describes it.
func findCovering(root *node, paths map[string][]string) *covering {
	var c covering
	for i, side := range boxSides {
		path := paths[side]
		leaf := root.find(path...)
		if len(path) != 2 || leaf == nil || !leaf.isScalar() || leaf.Type.V != format.Float && leaf.Type.V != format.Double {
			return nil
		}
		c.column = root.find(path[0])
		c.sides[i] = leaf
	}
	return &c
}

// holdsOnlyBoxes reports whether nothing is lost if the column is not read as a field.
func (c *covering) holdsOnlyBoxes() bool {
	return !slices.ContainsFunc(c.column.children, func(n *node) bool {
		return !slices.Contains(c.sides[:], n) && n.Name != "zmin" && n.Name != "zmax"
	})
}

// box returns a box around every geometry of a row group, if the statistics give one.
func (c *covering) box(group *format.RowGroup) (box orb.Bound, ok bool) {
	var least, greatest [4]float64
	for i, leaf := range c.sides {
		statistics := &group.Columns[leaf.first].MetaData.Statistics
		least[i] = statistic(leaf, statistics.MinValue, statistics.Min, math.Inf(-1))
		greatest[i] = statistic(leaf, statistics.MaxValue, statistics.Max, math.Inf(1))
	}
	// This fails for NaN, and where a box shows to end before it starts, as across the antimeridian.
	for axis := range 2 {
		if !(least[axis] <= least[axis+2] && greatest[axis] <= greatest[axis+2]) {
			return box, false
		}
	}
	return orb.Bound{Min: orb.Point(least[:2]), Max: orb.Point(greatest[2:])}, true
}

// statistic returns a least or greatest value from its present or its older field, or NaN. A float32 is moved a step
// outwards, in case its writer rounded to the nearest.
func statistic(leaf *node, present, older []byte, outwards float64) float64 {
	b := present
	if len(b) == 0 {
		b = older
	}
	switch {
	case len(b) != leaf.width():
		return math.NaN()
	case leaf.Type.V == format.Float:
		return float64(math.Nextafter32(math.Float32frombits(binary.LittleEndian.Uint32(b)), float32(outwards)))
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b))
}

// mayMeet returns false only if no geometry of a row group meets a window.
//
// In a covering, a box across the antimeridian has its xmin east of its xmax, and reaches beyond the statistics, in
// which other rows may hide it. So a group that is in the latitudes of a window is left out only after a look at its
// boxes, unless its coordinates or the file's extent show that it has none such.
func (f *file) mayMeet(group *format.RowGroup, r driver.Request) bool {
	if box, ok := nativeBox(group, f.geometry); ok {
		east, west := box, box
		if box.Left() > box.Right() {
			east.Max[0], west.Min[0] = math.Inf(1), math.Inf(-1)
		}
		return r.Wants(east) || r.Wants(west)
	}
	if f.covering == nil {
		return true
	}
	box, ok := f.covering.box(group)
	if !ok || r.Wants(box) {
		return true
	}
	if f.covering.column == nil {
		return false
	}
	inDegrees := -360 <= box.Left() && box.Right() <= 360
	extent := f.layer.Extent
	isRegional := extent != nil && extent.Right()-extent.Left() < 180
	box.Min[0], box.Max[0] = math.Inf(-1), math.Inf(1)
	return inDegrees && !isRegional && r.Wants(box) && f.mayCross(group)
}

// mayCross reports whether a row's box crosses the antimeridian, or the boxes cannot be read.
func (f *file) mayCross(group *format.RowGroup) bool {
	leaves := []*node{f.covering.sides[0], f.covering.sides[2]}
	s := &source{file: f, wanted: leaves, groups: []format.RowGroup{*group}}
	for {
		j, err := s.nextJob()
		if err != nil {
			return !errors.Is(err, io.EOF)
		}
		j.start()
		west, westErr := j.selection(leaves[0]).column()
		east, eastErr := j.selection(leaves[1]).column()
		if westErr != nil || eastErr != nil {
			return true
		}
		for row, x := range west.Floats {
			if x > east.Floats[row] {
				return true
			}
		}
	}
}
