package row

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/drape"
	"github.com/polyq/polyq/internal/plan"
)

// A Pairing is the two sides of a join or an overlay, from which its results take their values.
type Pairing struct{ Left, Right column.Schema }

// Gatherer returns the function that makes a batch of results, given the rows that they name, which it sorts. Either all
// results have a geometry, which gets its heights and measures from those rows, or all get that of their left row.
func (p *Pairing) Gatherer(lefts, rights []Row) (Batcher, error) {
	left, err := Batch(&p.Left, Sort(lefts))
	if err != nil {
		return nil, err
	}
	right, err := Batch(&p.Right, Sort(rights))
	if err != nil {
		return nil, err
	}
	layout := plan.NewPairLayout(&p.Left, &p.Right)
	sides := drape.Sides{Left: drape.LayerOf(&left.Geometry), Right: drape.LayerOf(&right.Geometry)}
	return func(results []Row) (*column.Batch, error) {
		leftRows, rightRows := make([]int, len(results)), make([]int, len(results))
		for i, r := range results {
			var hasLeft, hasRight bool
			leftRows[i], hasLeft = slices.BinarySearch(left.Numbers, r.Number)
			rightRows[i], hasRight = slices.BinarySearch(right.Numbers, r.Rank)
			if !hasLeft || !hasRight {
				return nil, fmt.Errorf("the attributes of left row %d and right row %d did not reach their shard", r.Number, r.Rank)
			}
		}
		b := layout.Join(left.Take(leftRows, p.Left.All()), right.Take(rightRows, p.Right.All()))
		if results[0].Geometry == nil {
			return b, nil
		}
		b.Geometry = column.Geometries{}
		for i, r := range results {
			source, err := sides.Over(leftRows[i], rightRows[i])
			if err == nil {
				err = b.Geometry.Build(func(to *column.Flat) error { return source.Append(to, r.Geometry) })
			}
			if err != nil {
				return nil, err
			}
		}
		return b, nil
	}, nil
}
