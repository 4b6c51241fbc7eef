package plan

// Where only those rows of one side count that lie near the other, a job says where that is (Need.Near). A file with its
// own index, or a table that is indexed already, then gives just the rows that its boxes leave in question.

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

const (
	// maxWindows is how many boxes stand for the features of a table.
	maxWindows = 64
	// fewRows is how many features are worth a look one by one, to say where they are.
	fewRows = 1 << 16
)

// surroundings returns a few boxes that hold everything within reach of the table's rows, or nil if it cannot tell.
func (t *Table) surroundings(reach float64) []geom.Box {
	if math.IsInf(reach, 1) {
		return nil
	}
	if t.index.Len() > fewRows || t.large {
		return []geom.Box{withinReach(extentOf(t.index), reach)}
	}
	var boxes []geom.Box
	err := t.eachGeometry(func(_ int, g orb.Geometry) error {
		if geom.CountVertices(g) > 0 {
			boxes = append(boxes, withinReach(geom.BoxOf(g.Bound()), reach))
		}
		return nil
	})
	if err != nil { // the job will meet it again
		return nil
	}
	return mergeBoxes(boxes, maxWindows)
}

// withinReach grows a box by a distance, and by more than the rounding of any that is measured.
func withinReach(box geom.Box, reach float64) geom.Box { return box.Grow(reach * (1 + 1e-9)) }

// mergeBoxes covers some boxes with at most limit, by halving them again and again across their longer side.
func mergeBoxes(boxes []geom.Box, limit int) []geom.Box {
	if len(boxes) <= limit {
		return boxes
	}
	all := geom.EmptyBox()
	for _, box := range boxes {
		all = all.Union(box)
	}
	if limit == 1 {
		return []geom.Box{all}
	}
	along := func(b geom.Box) float64 { return b.MinY + b.MaxY }
	if all.MaxX-all.MinX > all.MaxY-all.MinY {
		along = func(b geom.Box) float64 { return b.MinX + b.MaxX }
	}
	slices.SortFunc(boxes, func(a, b geom.Box) int { return cmp.Compare(along(a), along(b)) })
	half := len(boxes) / 2
	return slices.Concat(mergeBoxes(boxes[:half], limit/2), mergeBoxes(boxes[half:], limit/2))
}

// narrowing returns some windows, or nil if they would spare little: they cover over half of an extent, which may be
// unknown.
func narrowing(windows []geom.Box, extent geom.Box) []geom.Box {
	covered := 0.0
	for _, window := range windows {
		if window.Empty() || !window.Finite() {
			return nil
		}
		if window.Intersects(extent) {
			covered += window.Intersection(extent).Area()
		}
	}
	if len(windows) == 0 || covered > 0 && covered > extent.Area()/2 {
		return nil
	}
	return windows
}

// rowsNear returns the rows of the table whose boxes meet any of some windows, in order.
func (t *Table) rowsNear(windows []geom.Box) ([]int, error) {
	var rows []int
	for _, window := range windows {
		near, err := t.index.Near(window.Orb())
		if err != nil {
			return nil, err
		}
		rows = append(rows, near...)
	}
	slices.Sort(rows)
	rows = slices.DeleteFunc(slices.Compact(rows), func(row int) bool { return !t.has(row) })
	return rows, t.err()
}
