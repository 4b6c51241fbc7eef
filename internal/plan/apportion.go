package plan

// Apportioning keeps a total, such as a population, only where the zones cover the data exactly once. The zones' values
// are right in any case, but a user who adds them up should know what is missing.

import (
	"fmt"
	"math"

	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/loaders"
)

// negligibleShare is the part of a total that slivers between two layers' borders may account for.
const negligibleShare = 1e-4

// balanced passes on the batches of a summary, and then warns of each apportioned field whose total they do not keep.
func (s *summary) balanced(batches Stream) Stream {
	return produced(func(emit func(*column.Batch) error) error {
		g := s.grouper
		totals := make([]aggregate.Sum, len(g.aggregates))
		width := 1 // the columns of each aggregate
		if g.pivot != nil {
			width = g.pivot.width()
		}
		err := each(batches, func(b *column.Batch) error {
			for i, c := range b.Columns[len(b.Columns)-width*len(totals):] {
				if g.aggregates[i/width].Func == aggregate.Apportion {
					addUp(&totals[i/width], &c)
				}
			}
			return emit(b)
		})
		for i := 0; i < len(totals) && err == nil; i++ {
			if g.aggregates[i].Func == aggregate.Apportion && g.inputs[i].column != allNull {
				err = s.compareTotal(g.inputs[i], totals[i].Value())
			}
		}
		return err
	})
}

func addUp(sum *aggregate.Sum, c *column.Column) {
	for row := range c.Len() {
		v := c.Value(row)
		sum.Add(v.Float + float64(v.Int)) // a number is in one of the two, and null in neither
	}
}

// compareTotal warns if what has been apportioned of a field is not its total in the data.
func (s *summary) compareTotal(field groupedField, apportioned float64) error {
	data := s.data.Describe()
	var sum aggregate.Sum
	for b, err := range s.data.Batches(data.lightNeed(column.Parts{}.With(field.column))) {
		if err != nil {
			return err
		}
		addUp(&sum, b.Column(field.column))
	}
	s.job.layer.log.add(Unapportioned(data.Name, field.Name, sum.Value(), apportioned)...)
	return nil
}

// Unapportioned returns a warning if what has been apportioned of a layer's field is not its total.
func Unapportioned(layer, field string, total, apportioned float64) []loaders.Warning {
	share := 1 - apportioned/total
	if total == 0 || !(math.Abs(share) > negligibleShare) {
		return nil
	}
	fate := "lies outside every zone"
	if share < 0 {
		fate = "is counted more than once, where zones overlap"
	}
	message := fmt.Sprintf("of the %.6g in the field %s, %.6g (%.3g%%) %s", total, field, math.Abs(total-apportioned), 100*math.Abs(share), fate)
	return []loaders.Warning{{Kind: loaders.WarnAttribute, Path: layer, Message: message, Row: noRow, Count: 1}}
}
