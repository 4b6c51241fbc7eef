package clean

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/buffer"
	"github.com/polyq/polyq/internal/geom"
	"github.com/polyq/polyq/internal/ground"
	"github.com/polyq/polyq/internal/parallel"
	"github.com/polyq/polyq/internal/unionfind"
)

// A survey is where the faults of a coverage are.
type survey struct {
	clusters [][]int               // rising rows; all those around a fault are in one
	gapEdges map[geom.Segment]bool // those that have a narrow gap on their left
	splits   []geom.Point          // where edges cross, or a vertex lies on one
}

func (c *coverage) survey() *survey {
	found := c.cutter(c.Workers).Survey(c.shapes)
	s := &survey{gapEdges: map[geom.Segment]bool{}, splits: found.Splits}
	gaps := c.narrowGaps(found.Gaps)
	for _, gap := range gaps {
		for _, ring := range gap {
			for i, p := range geom.AsPoints(ring[1:]) {
				s.gapEdges[geom.Segment{A: geom.PointOf(ring[i]), B: p}] = true
			}
		}
	}

	linked := unionfind.New(len(c.shapes))
	faulty := make([]bool, len(c.shapes))
	var rows []int
	link := func(fault geom.Box, leastRows int) {
		rows = c.appendRowsAt(rows[:0], fault)
		for _, row := range rows {
			linked.Merge(rows[0], row)
			faulty[row] = faulty[row] || len(rows) >= leastRows
		}
	}
	for _, face := range slices.Concat(found.Overlaps, gaps) {
		link(geom.BoxAround(geom.AsPoints(face[0])), 1)
	}
	for _, at := range found.Splits {
		link(at.Box(), 2) // the rings of one row may touch each other
	}
	s.clusters = unionfind.Group(linked, func(row int) int { return row })
	s.clusters = slices.DeleteFunc(s.clusters, func(rows []int) bool { return !faulty[rows[0]] })
	return s
}

// appendRowsAt appends the rows that meet a box, whose corners may have been rounded.
func (c *coverage) appendRowsAt(rows []int, box geom.Box) []int {
	const rounding = 0x1p-48 // 16 ulps or more
	box = box.Grow(rounding * geom.Magnitude(box))
	if c.ctx.Err() == nil {
		c.search(box, func(row int) {
			if c.shapes[row].Meets(box) {
				rows = append(rows, row)
			}
		})
	}
	return rows
}

// narrowGaps returns those gaps of which nothing is left if they shrink by half the width. A lake is wide, however many
// cracks lead into it.
func (c *coverage) narrowGaps(gaps []orb.Polygon) []orb.Polygon {
	if c.Gaps == 0 {
		return nil
	}
	const taskGaps = 256
	tasks := slices.Collect(slices.Chunk(gaps, taskGaps))
	_ = parallel.Each(c.Workers, len(tasks), func(task int) error { // no call fails
		metrics := ground.Metrics{Surface: c.Surface}
		shrinker := buffer.Maker{Distance: -c.Gaps / 2, Cutter: *c.cutter(1)}
		for i, gap := range tasks[task] {
			if c.ctx.Err() != nil || !isNarrow(onGround(gap, &metrics), &shrinker) {
				tasks[task][i] = nil
			}
		}
		return nil
	})
	return slices.DeleteFunc(gaps, func(gap orb.Polygon) bool { return gap == nil })
}

func isNarrow(gap orb.Polygon, shrinker *buffer.Maker) bool {
	radius := -shrinker.Distance
	switch shape := geom.ShapeOf(gap); {
	case shape.Area() < math.Pi*radius*radius:
		return true
	case shape.Area() > radius*shape.Length()+float64(len(gap)-1)*math.Pi*radius*radius: // more than lies so near its rings
		return false
	}
	rest, err := shrinker.Buffer(gap)
	return rest == nil && err == nil
}

// onGround returns a polygon in the metric of its middle.
func onGround(polygon orb.Polygon, metrics *ground.Metrics) orb.Polygon {
	centre := geom.BoxAround(geom.AsPoints(polygon[0])).Centre()
	metric := metrics.At(centre)
	polygon = polygon.Clone()
	for _, ring := range polygon {
		for i, p := range ring {
			ring[i] = metric.Step(centre, geom.PointOf(p)).Orb()
		}
	}
	return polygon
}
