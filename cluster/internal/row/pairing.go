package row

import (
	"fmt"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/plan"
)

// A Pairing is the two sides of a join or an overlay, from which its results take their values.
type Pairing struct{ Left, Right column.Schema }

// Gatherer returns the function that makes a batch of results, given the rows that they name, which it sorts. Either all
// results have a geometry, or all get that of their left row.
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
		pieces, err := Batch(&column.Schema{}, results)
		if err != nil {
			return nil, err
		}
		b.Geometry = pieces.Geometry
		return b, nil
	}, nil
}
