package geoparquet

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/format"
	"github.com/paulmach/orb"
)

// A covering is a column with the box of each geometry. The statistics of its leaves give the box of a row group.
type covering struct {
	column *node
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
