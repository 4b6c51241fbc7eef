package draw

import (
	"cmp"
	"maps"
	"slices"

	"github.com/polyq/polyq/internal/column"
	"github.com/polyq/polyq/internal/misuse"
)

// classes sorts the values of a layer into the entries of its legend.
type classes struct {
	captions []string // empty for a class that the legend leaves out
	colours  []colour
	of       []uint8 // by row
}

func (c *classes) add(caption string, colour colour) uint8 {
	c.captions, c.colours = append(c.captions, caption), append(c.colours, colour)
	return uint8(len(c.captions) - 1)
}

// A classifier returns the class of a value that is not null.
type classifier func(column.Value) uint8

// classify makes the classes of some values. The breaks are nil unless the user has chosen them.
func classify(values *column.Column, breaks []float64, paints *colourist) (classes, error) {
	c := classes{of: make([]uint8, values.Len())}
	numbers, allNumbers := sortedNumbers(values)
	var classOf classifier
	switch {
	case breaks != nil && !allNumbers:
		return c, misuse.Errorf("class breaks need numbers, and the field %s has other values", values.Name)
	case len(numbers) == 0 || breaks == nil && paints.chosen.scheme == categorical:
		classOf = c.addCategories(values, paints)
	case breaks != nil:
		classOf = c.addRanges(numbers, breaks, paints.forNumbers())
	default:
		classOf = c.addNumbers(numbers, paints.forNumbers())
	}
	null := -1
	for row := range c.of {
		value := values.Value(row)
		if value.Kind != column.IsNull {
			c.of[row] = classOf(value)
			continue
		}
		if null < 0 {
			null = int(c.add("no value", nullColour))
		}
		c.of[row] = uint8(null)
	}
	return c, nil
}

// addCategories gives a class to each of the commonest values, and one to all the rest.
func (c *classes) addCategories(values *column.Column, paints *colourist) classifier {
	counts := map[column.Value]int{}
	for row := range values.Len() {
		counts[values.Value(row)]++
	}
	delete(counts, column.Value{})
	named := slices.SortedFunc(maps.Keys(counts), func(a, b column.Value) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), compareValues(a, b))
	})
	palette := paints.forCategories(len(named))
	named = named[:min(len(named), len(palette.colours))]
	slices.SortFunc(named, compareValues)
	for i, value := range named {
		c.add(cmp.Or(spell(value, allDigits), `""`), palette.step(i, len(named)))
	}
	if pooled := len(counts) - len(named); pooled > 0 {
		c.add("other ("+counted(pooled, "value", "values")+")", otherColour)
	}
	return func(value column.Value) uint8 {
		if i := slices.Index(named, value); i >= 0 {
			return uint8(i)
		}
		return uint8(len(named))
	}
}

func compareValues(a, b column.Value) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Int, b.Int), cmp.Compare(a.Float, b.Float), cmp.Compare(a.Text, b.Text))
}

// spell returns the text of a value, with so many significant digits if it is a fraction.
func spell(value column.Value, digits int) string {
	if value.Kind == column.IsFloat {
		return numeral(value.Float, digits)
	}
	return string(value.AppendText(nil))
}
