package clean

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/polyq/polyq/internal/geom"
)

// A Fault is an overlap or a narrow gap, in one piece.
type Fault struct {
	IsGap bool
	Rows  []int // that cover the overlap, or lie around the gap; rising
	At    geom.Point
	Area  float64
}

// Faults returns those among the polygons of some valid geometries, ordered by their rows.
func Faults(ctx context.Context, geometries []orb.Geometry, o Options) ([]Fault, error) {
	c := newCoverage(ctx, geometries, o)
	s := c.survey()
	found := make([][]Fault, len(s.clusters))
	err := c.eachCluster(s, func(i int, k *cluster) error {
		for _, face := range k.disputed {
			polygon := k.polygonOf(face)
			area, err := c.sizeOf(polygon)
			if err != nil || len(polygon) == 0 { // which it is only if the work is cancelled
				return err
			}
			at, _ := geom.ShapeOf(polygon).PointOnSurface() // it is not empty
			found[i] = append(found[i], Fault{len(k.Covers[face]) == 0, k.rowsOf(face), at, area})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	faults := slices.Concat(found...)
	faults = append(faults, c.hairlines(s.splits, faults)...)
	for i := range faults {
		faults[i].Rows = c.withCopies(faults[i].Rows)
	}
	slices.SortStableFunc(faults, func(a, b Fault) int { return cmp.Or(slices.Compare(a.Rows, b.Rows), a.At.Compare(b.At)) })
	return faults, ctx.Err()
}

// rowsOf returns the rows that cover a disputed face, or else those around it.
func (k *cluster) rowsOf(face int) []int {
	rows := slices.Clone(k.Covers[face])
	if len(rows) == 0 {
		for _, b := range k.around[face] {
			rows = append(rows, k.Covers[b.Right]...)
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
	}
	for i, position := range rows {
		rows[i] = k.rows[position]
	}
	return rows
}

// hairlines returns the overlaps that are too thin to make a face once their crossings are rounded: one for each two
// rows that have no other.
func (c *coverage) hairlines(splits []geom.Point, faults []Fault) (thin []Fault) {
	overlapsOf := map[int][][]int{}
	for _, f := range faults {
		for _, row := range f.Rows {
			if !f.IsGap {
				overlapsOf[row] = append(overlapsOf[row], f.Rows)
			}
		}
	}
	seen := map[[2]int]bool{}
	var splitter geom.Splitter
	var rows []int
	for _, at := range splits {
		rows = c.appendRowsAt(rows[:0], at.Box())
		slices.Sort(rows)
		for i, a := range rows {
			for _, b := range rows[i+1:] {
				if seen[[2]int{a, b}] {
					continue
				}
				seen[[2]int{a, b}] = true
				listed := slices.ContainsFunc(overlapsOf[a], func(rows []int) bool { return slices.Contains(rows, b) })
				if !listed && splitter.Relate(c.shapes[a], c.shapes[b])[geom.Interior][geom.Interior] == geom.Areas {
					thin = append(thin, Fault{Rows: []int{a, b}, At: at})
				}
			}
		}
	}
	return thin
}
