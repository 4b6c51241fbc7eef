package job

// Apportioning keeps the total of a field only where the zones cover the data exactly once. So each apportioned field is
// summed twice, in the data and in the results, and a warning tells of any difference. The sums are kept under the place
// of their aggregate.

import (
	"github.com/polyq/polyq/cluster/internal/row"
	"github.com/polyq/polyq/internal/aggregate"
	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/plan"
	"github.com/polyq/polyq/loaders"
)

// aggregates returns the columns of those that the user has asked for.
func (g *Grouper) aggregates() []aggregate.Column { return g.columns[measures+g.by:] }

// Given emits the numbers that a feature of the data has to apportion.
func (g *Grouper) Given(it Item, emit func(place int, term float64)) {
	for place, c := range g.aggregates() {
		if c.Func == aggregate.Apportion {
			emit(place, numberOf(g.inputs[measures+g.by+place], it.Values[g.by+place]))
		}
	}
}

// Apportioned emits the numbers that a row of [Worker.Rows] has received.
func (g *Grouper) Apportioned(r row.Row, emit func(place int, term float64)) {
	values := r.Values[len(r.Values)-len(g.aggregates()):]
	for place, c := range g.aggregates() {
		if c.Func == aggregate.Apportion {
			emit(place, numberOf(c.Output, values[place]))
		}
	}
}

func numberOf(field column.Field, stored column.Value) float64 {
	v := row.Column(field, stored).Value(0)
	return v.Float + float64(v.Int) // a number is in one of the two, and null in neither
}

// Balance returns a warning if the two sums of an aggregate differ, given the name of the data.
func (g *Grouper) Balance(name string, place int, given, apportioned float64) []loaders.Warning {
	return plan.Unapportioned(name, g.inputs[measures+g.by+place].Name, given, apportioned)
}
